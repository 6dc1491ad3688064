package analysis

import (
	"iter"
	"maps"
	"math"
)

// The bits of a positive float rise with its value, so its exponent and the top of its mantissa number a bucket
// on a log scale. With 2048 buckets an octave, a bucket's middle is within 0.025 % of all that it holds.
const (
	bucketBits  = 11
	bucketShift = 52 - bucketBits
	firstBucket = (1023 - 30) << bucketBits // 2^-30 s, about 1 ns, and all below
	lastBucket  = (1023 + 30) << bucketBits // 2^30 s and all above
	pageBuckets = 256
)

// A histogram counts times. It spans only the pages between the least and the greatest, at 4 kB an octave.
type histogram struct {
	base    int // the bucket of counts[0]
	counts  []uint16
	carries map[int]int64 // how often a bucket's count has wrapped
}

func bucketOf(seconds float64) int { return int(int64(math.Float64bits(seconds)) >> bucketShift) }

// tryAdd is the common case of add, small enough to be inlined. It reports whether it counted the time.
func (h *histogram) tryAdd(seconds float64) bool {
	i := uint(bucketOf(seconds) - h.base)
	if i >= uint(len(h.counts)) || h.counts[i] == math.MaxUint16 {
		return false
	}
	h.counts[i]++
	return true
}

func (h *histogram) add(seconds float64) {
	bucket := min(max(bucketOf(seconds), firstBucket), lastBucket)
	h.reach(bucket)
	count := &h.counts[bucket-h.base]
	*count++
	if *count == 0 {
		if h.carries == nil {
			h.carries = map[int]int64{}
		}
		h.carries[bucket]++
	}
}

// reach widens the histogram to the page that holds the bucket, if need be.
func (h *histogram) reach(bucket int) {
	if bucket >= h.base && bucket < h.base+len(h.counts) {
		return
	}
	page := bucket - bucket%pageBuckets
	if h.counts == nil {
		h.base = page
	}
	base := min(h.base, page)
	counts := make([]uint16, max(h.base+len(h.counts), page+pageBuckets)-base)
	copy(counts[h.base-base:], h.counts)
	h.base, h.counts = base, counts
}

func (h *histogram) count(bucket int) int64 {
	switch i := bucket - h.base; {
	case i < 0 || i >= len(h.counts):
		return 0
	case len(h.carries) == 0: // even an empty map costs a call
		return int64(h.counts[i])
	default:
		return int64(h.counts[i]) + h.carries[bucket]<<16
	}
}

// addedSince yields each bucket that has grown since an earlier state, and by how much, from the greatest down.
func (h *histogram) addedSince(earlier *histogram) iter.Seq2[int, int64] {
	const run = 16 // buckets that are compared at once, since most have not grown
	counts := func(h *histogram, first int) (counts [run]uint16) {
		if i := first - h.base; i >= 0 && i < len(h.counts) {
			counts = [run]uint16(h.counts[i:])
		}
		return counts
	}
	return func(yield func(int, int64) bool) {
		for first := h.base + len(h.counts) - run; first >= h.base; first -= run {
			if len(h.carries) == 0 && counts(h, first) == counts(earlier, first) {
				continue
			}
			for bucket := first + run - 1; bucket >= first; bucket-- {
				if added := h.count(bucket) - earlier.count(bucket); added > 0 && !yield(bucket, added) {
					return
				}
			}
		}
	}
}

func middleOf(bucket int) (seconds float64) {
	if bucket == firstBucket {
		return 0
	}
	return math.Float64frombits(uint64(bucket)<<bucketShift | 1<<(bucketShift-1))
}

// cumulative yields the middle of each bucket in use, in seconds, with the count up to and including it.
func (h *histogram) cumulative() iter.Seq2[float64, int64] {
	return func(yield func(float64, int64) bool) {
		var sum int64
		for bucket := h.base; bucket < h.base+len(h.counts); bucket++ {
			count := h.count(bucket)
			sum += count
			if count > 0 && !yield(middleOf(bucket), sum) {
				return
			}
		}
	}
}

// percentile is by nearest rank among the n times. It is NaN if there are none.
func (h *histogram) percentile(percent, n int64) (seconds float64) {
	greater := n - (percent*n+99)/100
	for bucket := h.base + len(h.counts) - 1; bucket >= h.base; bucket-- {
		greater -= h.count(bucket)
		if greater < 0 {
			return middleOf(bucket)
		}
	}
	return math.NaN()
}

func (h *histogram) copyFrom(other *histogram) {
	h.base, h.counts, h.carries = other.base, append(h.counts[:0], other.counts...), maps.Clone(other.carries)
}

// merge adds another's counts.
func (h *histogram) merge(other *histogram) {
	if len(other.counts) == 0 {
		return
	}
	if h.carries == nil {
		h.carries = map[int]int64{}
	}
	h.reach(other.base)
	h.reach(other.base + len(other.counts) - 1)
	counts := h.counts[other.base-h.base:]
	for i, count := range other.counts {
		counts[i] += count
		if counts[i] < count {
			h.carries[other.base+i]++
		}
	}
	for bucket, wraps := range other.carries {
		h.carries[bucket] += wraps
	}
}
