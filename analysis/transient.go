package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// byChance is a factor by which dropping batches from a steady queue seldom cuts the variance of their mean.
const byChance = 1.5

// Warmup returns the time, on the clock of the arrivals, by which the queues had forgotten their empty start.
// It is 0 if no start shows. If settled is false the queues were still changing, and the run is too short to tell.
//
// The rule is White's MSER: drop the first batches, up to half of them, so as to leave the mean with the least
// standard error. That alone often drops a burst that is no transient, so this takes the fewest batches that come
// near the least. It looks at queueing alone, because the drift of propagation delay with the orbits is no
// transient either. A batch is 1/64 to 1/32 of the arrivals, and so is the step of the answer.
func (f *Flow) Warmup() (seconds float64, settled bool) {
	batches := f.batches()
	waits := meanQueueing(batches)
	if len(batches) < minBatches || floats.Max(waits)-floats.Min(waits) < noise {
		return 0, true
	}
	half := len(waits) / 2
	variances := make([]float64, half+1)
	for d := range variances {
		// Once the waits left differ only by noise, dropping more of them gains nothing.
		variances[d] = max(stat.PopVariance(waits[d:], nil), noise*noise) / float64(len(waits)-d)
	}
	enough := byChance * floats.Min(variances)
	dropped := slices.IndexFunc(variances, func(v float64) bool { return v <= enough })
	settled = !growing(batches) && (floats.MinIdx(variances) < half || math.Abs(trend(waits)) < clearTrend)
	if dropped == 0 {
		return 0, settled
	}
	return batches[dropped-1].end, settled
}

// growing reports whether queueing delay was still rising at the end, as it had through the whole run,
// its last half or its last quarter.
func growing(batches []batch) bool {
	n := len(batches)
	if n < minBatches {
		return false
	}
	waits := meanQueueing(batches)
	// A late rise is told from one more burst by ending far above all that came before it.
	risingFrom := func(i int) bool { return waits[n-1] > 2*floats.Max(waits[:i]) && rising(batches[i:]) }
	return rising(regroup(nil, batches, minBatches/2)) || risingFrom(n/2) || risingFrom(n-n/4)
}

// rising reports whether queueing delay rose in each quarter of the batches, by enough to matter, and without levelling off.
func rising(batches []batch) bool {
	const matters = 0.01 // of the delay
	q := meanQueueing(regroup(nil, batches, 4))
	rise := q[3] - q[0]
	return rise > matters*q[3]+noise && slices.IsSorted(q) && q[3]-q[2] > rise/6 && trend(meanQueueing(batches)) > clearTrend
}

// clearTrend is a slope, in standard errors, that independent batches seldom show.
const clearTrend = 4

// trend returns the slope of the line that fits the values, in units of its standard error.
func trend(values []float64) float64 {
	n := len(values)
	r := stat.Correlation(floats.Span(make([]float64, n), 0, 1), values, nil)
	return r * math.Sqrt(float64(n-2)/max(1-r*r, 0))
}

func meanQueueing(batches []batch) []float64 {
	seconds := make([]float64, len(batches))
	for i, b := range batches {
		seconds[i] = b.queueing / float64(b.arrivals)
	}
	return seconds
}
