package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/skyhop/skyhop/analysis/internal/estimate"
)

// A Difference is how much more of one figure a flow has in scenario B than in scenario A.
type Difference struct {
	Name    string   `json:"name"` // delay, jitter, loss, propagation, sending, queueing, queues, frames_and_holds, throughput, p99, completion, completion_p99, rtt or rtt_p99
	Unit    string   `json:"unit"` // ms, bit/s, s, or empty for the share lost
	A       Figure   `json:"a"`
	B       Figure   `json:"b"`
	Mean    Figure   `json:"difference"` // B - A
	CI95    Interval `json:"ci95"`
	Verdict Verdict  `json:"verdict"`
	Reason  string   `json:"reason"` // for the verdict, as a sentence
}

// Compare returns the differences between the runs of one flow in two scenarios: in mean delay, jitter and loss, the
// parts of the delay, throughput, the 99th percentile of delay, completion time and round trip, as far as both have them.
// Each interval is 95 % by itself, not jointly.
//
// Replications with the same number share their random streams, so two sets of equal size are compared run by run
// (the paired t interval, which holds whether or not they are correlated). Sets of unequal size get Welch's
// interval. Two single runs over the same time are paired likewise, by 32 windows of it. Otherwise a single run
// brings its own interval, which is too wide if the two share streams or orbits. Where nothing is random the
// difference is exact. One that rounding could make is never real.
func Compare(a, b []Summary) (differences []Difference) {
	if slices.ContainsFunc(a, splitsQueueing) || slices.ContainsFunc(b, splitsQueueing) {
		a, b = withQueueingParts(a), withQueueingParts(b)
	}
	sumA, sumB := Across(a), Across(b)
	for _, m := range sumA.measures() {
		if other, found := sumB.measure(m.name); found {
			differences = append(differences, difference(sample{m, &sumA, a}, sample{other, &sumB, b}))
		}
	}
	return slices.Concat(differences, roundTrip.compare(a, b), compareTransfers(a, b, &sumA, &sumB))
}

// A sample is one measure in the runs of one scenario.
type sample struct {
	measure
	all  *Summary
	runs []Summary
}

func difference(a, b sample) Difference {
	d := Difference{Name: a.name, Unit: a.unit, A: *a.mean, B: *b.mean, Mean: *b.mean - *a.mean}
	m := marginBetween(a, b)
	d.Verdict, d.Reason = verdict(a, b, m)
	dependsOnPhases := d.Verdict == CannotTell && a.all.Chance.Exact() && b.all.Chance.Exact()
	if dependsOnPhases || a.doubtedFor(drawnOnce) || b.doubtedFor(drawnOnce) || a.nothingLost() && b.nothingLost() {
		m.halfWidth = math.NaN()
	}
	d.CI95 = around(d.Mean, m.halfWidth)
	return d
}

// A margin is the interval of a difference.
type margin struct {
	halfWidth float64
	parts     int // the windows, batches or replications whose spread gave it
	doubtful  bool
	longTail  float64 // if skew is the only doubt, its sign is the side on which the interval is too short
}

func marginBetween(a, b sample) margin {
	if a.all.Chance.Exact() && b.all.Chance.Exact() {
		return margin{}
	}
	doubtful := slices.Contains(a.all.Doubtful, a.name) || slices.Contains(b.all.Doubtful, b.name)
	if gaps := gapsByTime(a, b); gaps != nil {
		halfWidth := estimate.HalfWidth(gaps)
		doubtful = a.doubtOutlastsPairing() || b.doubtOutlastsPairing() || halfWidth > a.noise() && estimate.Correlated(gaps)
		return margin{halfWidth, len(gaps), doubtful, 0}
	}
	_, errorsA := errorsAcross(a.runs, a.name)
	_, errorsB := errorsAcross(b.runs, b.name)
	switch n := len(a.runs); {
	case len(errorsA) < 2 || len(errorsB) < 2:
		// Banerjee's bound, which needs no degrees of freedom.
		return margin{math.Hypot(a.ownHalfWidth(), b.ownHalfWidth()), minBatches, doubtful, 0}
	case len(b.runs) != n || len(errorsA) < n || len(errorsB) < n:
		return margin{estimate.Welch(errorsA, errorsB), max(len(errorsA), len(errorsB)), doubtful, 0}
	}
	gaps := floats.SubTo(errorsB, errorsB, errorsA)
	m := margin{halfWidth: estimate.HalfWidth(gaps), parts: len(gaps)}
	switch {
	case m.halfWidth <= a.noise():
	case a.all.causeOfDoubt(a.name) == heavyTail || b.all.causeOfDoubt(b.name) == heavyTail:
		m.doubtful = true
	case estimate.Skewed(gaps):
		m.doubtful, m.longTail = true, estimate.LongTail(gaps)
	}
	return m
}

// gapsByTime returns the error of the difference in each window, or nil unless the two are single runs over the same time.
func gapsByTime(a, b sample) []float64 {
	for _, s := range []sample{a, b} {
		if !s.all.windowsGive(s.measure) || math.IsNaN(s.ownHalfWidth()) {
			return nil
		}
	}
	seriesA, seriesB := a.all.series, b.all.series
	if seriesA.start != seriesB.start || seriesA.stop != seriesB.stop {
		return nil
	}
	errors := seriesB.errors(b.measure)
	return ifEnough(floats.SubTo(errors, errors, seriesA.errors(a.measure)))
}

// doubtOutlastsPairing is false of a drift, which may cancel. A percentile does not: it lies where the drift peaks.
func (s sample) doubtOutlastsPairing() bool {
	cause := s.all.causeOfDoubt(s.name)
	return cause != "" && (cause != correlated || s.name == p99Name)
}

func (s sample) ownHalfWidth() float64 {
	if lostAll := s.all.Received == 0 && s.all.Dropped.Total() >= minBatches; lostAll || s.nothingLost() {
		return 0
	}
	return s.halfWidth()
}
