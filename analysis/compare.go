package analysis

import (
	"math"
	"slices"

	"github.com/skyhop/skyhop/analysis/internal/estimate"
	"github.com/skyhop/skyhop/internal/advice"
)

// A Verdict says whether a difference is more than chance.
type Verdict string

// The verdicts.
const (
	Real       Verdict = "real"        // the interval leaves out zero
	NotShown   Verdict = "not shown"   // it holds zero, which does not prove that the two are equal
	CannotTell Verdict = "cannot tell" // there is no interval that can be trusted
)

// A Difference is how much more of one figure a flow has in scenario B than in scenario A.
type Difference struct {
	Name    string   `json:"name"` // delay, jitter, loss, propagation, sending or queueing
	Unit    string   `json:"unit"` // ms, or empty for the share lost
	A       Figure   `json:"a"`
	B       Figure   `json:"b"`
	Mean    Figure   `json:"difference"` // B - A
	CI95    Interval `json:"ci95"`
	Verdict Verdict  `json:"verdict"`
	Reason  string   `json:"reason"` // for the verdict, as a sentence
}

// Compare returns the differences in mean delay, jitter and loss between the runs of one flow in two scenarios,
// and then those in each part of the delay if both have them. Each interval is 95 % by itself, not jointly.
//
// Replications with the same number share their random streams, so two sets of equal size are compared run by run
// (the paired t interval, which holds whether or not they are correlated). Sets of unequal size get Welch's
// interval. A single run brings its interval from batch means. Those two take the scenarios to be independent,
// and so are too wide if they share streams or orbits. A difference under 1 ns is rounding, and never real.
func Compare(a, b []Summary) []Difference {
	sumA, sumB := Across(a), Across(b)
	measuresA, measuresB := sumA.measures(), sumB.measures()
	differences := make([]Difference, min(len(measuresA), len(measuresB)))
	for i := range differences {
		differences[i] = difference(newSample(a, sumA, i), newSample(b, sumB, i))
	}
	return differences
}

// A sample is one measure in the runs of one scenario.
type sample struct {
	measure
	values   []float64 // from the runs that have it
	runs     int
	doubtful bool
}

func newSample(runs []Summary, across Summary, i int) sample {
	m := across.measures()[i]
	return sample{m, existing(runs, measured(i)), len(runs), slices.Contains(across.Doubtful, m.name)}
}

func difference(a, b sample) Difference {
	d := Difference{Name: a.name, Unit: "ms", A: *a.mean, B: *b.mean, Mean: *b.mean - *a.mean}
	if a.share {
		d.Unit = ""
	}
	halfWidth := halfWidthBetween(a, b)
	d.CI95 = around(d.Mean, halfWidth)
	d.Verdict, d.Reason = verdict(a, b, math.Abs(float64(d.Mean)), halfWidth)
	return d
}

func halfWidthBetween(a, b sample) float64 {
	switch {
	case a.nothingLost() && b.nothingLost():
		return math.NaN()
	case len(a.values) < 2 || len(b.values) < 2:
		// Banerjee's bound, which needs no degrees of freedom.
		return math.Hypot(a.ownHalfWidth(), b.ownHalfWidth())
	case a.runs != b.runs || len(a.values) < a.runs || len(b.values) < b.runs:
		return estimate.Welch(a.values, b.values)
	}
	gaps := make([]float64, a.runs)
	for i := range gaps {
		gaps[i] = b.values[i] - a.values[i]
	}
	_, halfWidth := meanAcross(gaps)
	return halfWidth
}

func (s sample) ownHalfWidth() float64 {
	if s.nothingLost() {
		return 0
	}
	return s.halfWidth()
}

func verdict(a, b sample, size, halfWidth float64) (Verdict, string) {
	single := a.runs == 1 || b.runs == 1
	switch {
	case math.IsNaN(size):
		return CannotTell, "One of the two has too few packets to give this figure."
	case a.nothingLost() && b.nothingLost():
		return NotShown, "Neither lost a packet."
	case size <= a.noise():
		return NotShown, "The two are the same, but for rounding."
	case math.IsNaN(halfWidth):
		return CannotTell, "Too few packets arrived to give an interval."
	case a.doubtful || b.doubtful:
		return CannotTell, "The batches of a single run give no interval that can be trusted." + advice.ForRun
	case size <= halfWidth && single:
		return NotShown, "The interval from batch means holds zero. Replications may narrow it."
	case size <= halfWidth:
		return NotShown, "The interval across replications holds zero."
	case single:
		return Real, "The interval from batch means leaves out zero."
	case halfWidth <= a.noise():
		return Real, "Every replication gives the same difference."
	}
	return Real, "The interval across replications leaves out zero."
}
