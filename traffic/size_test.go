package traffic

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/skyhop/skyhop/random"
)

func TestMeanSizeAllowsForRoundingAndTheLargestPacket(t *testing.T) {
	for size, cdf := range map[random.Distribution]func(float64) float64{
		random.Exponential{Scale: 1}:          distuv.Exponential{Rate: 1}.CDF,
		random.Exponential{Scale: 500}:        distuv.Exponential{Rate: 1.0 / 500}.CDF,
		random.Exponential{Scale: 60_000}:     distuv.Exponential{Rate: 1.0 / 60_000}.CDF,
		random.Pareto{Scale: 0.3, Shape: 1.5}: distuv.Pareto{Xm: 0.3, Alpha: 1.5}.CDF,
		random.Pareto{Scale: 64, Shape: 1.1}:  distuv.Pareto{Xm: 64, Alpha: 1.1}.CDF,
		random.Pareto{Scale: 900, Shape: 5}:   distuv.Pareto{Xm: 900, Alpha: 5}.CDF,
		random.Geometric{P: 1e-4}:             func(x float64) float64 { return 1 - math.Pow(1-1e-4, math.Floor(x)) },
	} {
		want := cdf(1.5) + MaxSize*(1-cdf(MaxSize-0.5))
		for k := 2.0; k < MaxSize; k++ {
			want += k * (cdf(k+0.5) - cdf(k-0.5))
		}
		near(t, fmt.Sprintf("the mean of %#v", size), Line{Size: size}.MeanSize(), want, 5e-4)
	}
}

func TestIPMixIsHansTable(t *testing.T) {
	line := testLine(1)
	line.Size = IPMix()
	var sizes []float64
	for _, offer := range take(CBR(line), 200_000) {
		sizes = append(sizes, float64(offer.Size))
	}
	for size, want := range map[float64]float64{63: 1, 64: 0.97, 579: 0.80, 580: 0.62, 1517: 0.50, 1518: 0} {
		near(t, fmt.Sprint("the share above ", size), shareAbove(sizes, size), want, 0.008)
	}
	near(t, "the mean", line.MeanSize(), 0.03*64+0.17*322+0.18*580+0.12*1049+0.5*1518, 1e-12)
}
