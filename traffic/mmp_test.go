package traffic

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// With two states that send λ₁ and λ₂ packets a second and end at rates r₁ and r₂, counts over a time t have
// variance / mean = 1 + 2 (λ₁ − λ₂)² r₁ r₂ / (r² (λ₁ r₂ + λ₂ r₁)) × (1 − (1 − e^(−rt)) / rt), where r = r₁ + r₂.
func TestMMPIndexOfDispersion(t *testing.T) {
	const l1, l2, r1, r2, r = 2000, 100, 200, 50, 250
	offers := take(MMP(testLine(1), []State{
		{Rate: l1 * 1000, MeanStay: 1.0 / r1, Next: []float64{0, 1}},
		{Rate: l2 * 1000, MeanStay: 1.0 / r2, Next: []float64{1, 0}},
	}), 400_000)
	for _, width := range []float64{0.001, 0.01, 0.1} {
		want := 1 + 2.0*(l1-l2)*(l1-l2)*r1*r2/(r*r*(l1*r2+l2*r1))*(1-(1-math.Exp(-r*width))/(r*width))
		mean, variance := stat.MeanVariance(counts(offers, width), nil)
		near(t, fmt.Sprintf("the mean count in %v s", width), mean, width*(l1*r2+l2*r1)/r, 0.02)
		near(t, fmt.Sprintf("the index of dispersion over %v s", width), variance/mean, want, 0.05)
	}
}

// Of every 8 stays, 4 are in the first state, 3 in the second and 1 in the third.
func TestMMPFollowsItsWeights(t *testing.T) {
	offers := take(MMP(testLine(1), []State{
		{Rate: 0, MeanStay: 0.001, Next: []float64{0, 3, 1}},
		{Rate: 1e6, MeanStay: 0.002, Next: []float64{1, 0, 0}},
		{Rate: 4e6, MeanStay: 0.003, Next: []float64{5, 0, 0}},
	}), 200_000)
	near(t, "the rate", bitRate(offers), (3*2*1e6+1*3*4e6)/(4*1+3*2+1*3), 0.02)
}

func TestMMPEndsWhenItCanNeverSendAgain(t *testing.T) {
	const runs = 2000
	var packets float64
	for seed := range uint64(runs) {
		packets += float64(len(take(MMP(testLine(seed), []State{
			{Rate: 1e6, MeanStay: 0.01, Next: []float64{0, 1, 0}},
			{MeanStay: 1, Next: []float64{0, 0, 1}},
			{MeanStay: 1, Next: []float64{0, 1, 0}},
		}), 1000)))
	}
	near(t, "the mean number of packets", packets/runs, 10, 0.1)
}
