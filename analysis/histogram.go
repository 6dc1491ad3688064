package analysis

import (
	"iter"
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
	if bucket < h.base || bucket >= h.base+len(h.counts) {
		h.reach(bucket)
	}
	count := &h.counts[bucket-h.base]
	if *count++; *count == 0 {
		if h.carries == nil {
			h.carries = map[int]int64{}
		}
		h.carries[bucket]++
	}
}

// reach widens the histogram to the page that holds the bucket.
func (h *histogram) reach(bucket int) {
	page := bucket - bucket%pageBuckets
	if h.counts == nil {
		h.base = page
	}
	base := min(h.base, page)
	counts := make([]uint16, max(h.base+len(h.counts), page+pageBuckets)-base)
	copy(counts[h.base-base:], h.counts)
	h.base, h.counts = base, counts
}

// cumulative yields the middle of each bucket in use, in seconds, with the count up to and including it.
func (h *histogram) cumulative() iter.Seq2[float64, int64] {
	return func(yield func(float64, int64) bool) {
		var sum int64
		for i, low := range h.counts {
			bucket := h.base + i
			count := int64(low) + h.carries[bucket]<<16
			if count == 0 {
				continue
			}
			sum += count
			middle := math.Float64frombits(uint64(bucket)<<bucketShift | 1<<(bucketShift-1))
			if bucket == firstBucket {
				middle = 0
			}
			if !yield(middle, sum) {
				return
			}
		}
	}
}

// ranked returns the rank-th least time, counting from 1, or NaN if there are fewer.
func (h *histogram) ranked(rank int64) float64 {
	for seconds, count := range h.cumulative() {
		if count >= rank {
			return seconds
		}
	}
	return math.NaN()
}
