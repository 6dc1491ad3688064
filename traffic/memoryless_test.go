package traffic

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestPoissonGapsAndCounts(t *testing.T) {
	offers := take(Poisson(testLine(1)), 200_000)
	for _, ms := range []float64{0.1, 1, 3} {
		near(t, fmt.Sprintf("the share of gaps above %v ms", ms), shareAbove(gaps(offers), ms/1000), math.Exp(-ms), 0.03)
	}
	mean, variance := stat.MeanVariance(counts(offers, 0.01), nil)
	near(t, "the mean count in 10 ms", mean, 10, 0.01)
	near(t, "its variance", variance, 10, 0.04)
}

func TestBernoulliFillsSlotsIndependently(t *testing.T) {
	const load, slot = 0.3, 0.001
	offers := take(Bernoulli(testLine(1), load), 100_000)
	for _, offer := range offers {
		if slots := (offer.Born - 2) / slot; math.Abs(slots-math.Round(slots)) > 1e-6 {
			t.Fatalf("a packet comes %v slots after the start", slots)
		}
	}
	for _, k := range []float64{0, 1, 5} {
		near(t, fmt.Sprintf("the share of gaps above %v slots", k), shareAbove(gaps(offers), (k+0.5)*slot), math.Pow(1-load, k), 0.03)
	}
}

func TestBernoulliAtFullLoadUsesEverySlot(t *testing.T) {
	for i, offer := range take(Bernoulli(testLine(1), 1), 100) {
		near(t, "the time", offer.Born, 2+float64(i)/1000, 1e-12)
	}
}
