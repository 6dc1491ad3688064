package analysis

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Warmup returns the time, on the clock of the arrivals, by which the queues had forgotten their empty start.
// It is 0 if no start shows. If settled is false the queues were still changing, and the run is too short to tell.
//
// The rule is White's MSER: drop the first batches, up to half of them, so as to leave the mean with the least
// standard error. It looks at queueing alone, because the drift of propagation delay with the orbits is no
// transient. A batch is 1/64 to 1/32 of the arrivals, and so is the step of the answer.
func (f *Flow) Warmup() (seconds float64, settled bool) {
	batches := f.batches()
	waits := meanQueueing(batches)
	if len(batches) < minBatches || floats.Max(waits)-floats.Min(waits) < noise {
		return 0, true
	}
	half := len(waits) / 2
	dropped, least := 0, math.Inf(1)
	for d := range half + 1 {
		rest := waits[d:]
		// Once the waits left differ only by noise, dropping more of them gains nothing.
		if mser := max(stat.PopVariance(rest, nil), noise*noise) / float64(len(rest)); mser < least {
			dropped, least = d, mser
		}
	}
	settled = !growing(batches) && (dropped < half || math.Abs(trend(waits)) < clearTrend)
	if dropped == 0 {
		return 0, settled
	}
	return batches[dropped-1].end, settled
}

// growing reports whether queueing delay rose throughout the run and was still rising at its end.
func growing(batches []batch) bool {
	if len(batches) < minBatches {
		return false
	}
	// Steady growth from an empty queue puts the quarters in the ratio 1 : 3 : 5 : 7.
	const rise = 1.1
	quarters := meanQueueing(regroup(nil, batches, 4))
	for i := 1; i < len(quarters); i++ {
		if quarters[i] < rise*quarters[i-1]+noise {
			return false
		}
	}
	return trend(meanQueueing(regroup(nil, batches, minBatches/2))) > clearTrend
}

// clearTrend is a slope, in standard errors, that independent batches show in under one run of 1000.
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
