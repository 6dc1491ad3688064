package random

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// Kolmogorov's statistic is over 1.95/√n in one sample of a thousand.
func TestContinuousDistributions(t *testing.T) {
	const n = 50_000
	for _, c := range []struct {
		ours   Distribution
		gonums interface {
			CDF(float64) float64
			Mean() float64
		}
	}{
		{Uniform{-2, 5}, distuv.Uniform{Min: -2, Max: 5}},
		{Exponential{0.25}, distuv.Exponential{Rate: 4}},
		{Pareto{Scale: 3, Shape: 2.5}, distuv.Pareto{Xm: 3, Alpha: 2.5}},
		{ParetoWithMean(0.5, 1.4), distuv.Pareto{Xm: 1.0 / 7, Alpha: 1.4}},
		{Pareto{Scale: 1, Shape: 0.9}, distuv.Pareto{Xm: 1, Alpha: 0.9}},
	} {
		values := draws(NewStream(Key{}), c.ours, n)
		slices.Sort(values)
		var distance float64
		for i, x := range values {
			distance = max(distance, math.Abs(c.gonums.CDF(x)-(float64(i)+0.5)/n))
		}
		if distance > 1.95/math.Sqrt(n) {
			t.Errorf("%#v is %.4f from its distribution function", c.ours, distance)
		}
		if got, want := c.ours.Mean(), c.gonums.Mean(); got != want && !(math.Abs(got-want) < 1e-12) {
			t.Errorf("%#v has the mean %v, want %v", c.ours, got, want)
		}
	}
}

func TestDiscreteDistributions(t *testing.T) {
	const n = 100_000
	for _, c := range []struct {
		d       Distribution
		mean    float64
		chances map[float64]float64
	}{
		{Fixed(7), 7, map[float64]float64{7: 1}},
		{Geometric{1}, 1, map[float64]float64{1: 1}},
		{Geometric{0.25}, 4, map[float64]float64{0: 0, 1: 0.25, 2: 0.1875, 5: 0.25 * 81 / 256}},
		{NewTable([]float64{9, 40, 1, 1500, 2}, []float64{0, 3, 0, 1, 0}), 405, map[float64]float64{9: 0, 40: 0.75, 1: 0, 1500: 0.25, 2: 0}},
	} {
		counts := map[float64]float64{}
		for _, x := range draws(NewStream(Key{}), c.d, n) {
			counts[x]++
		}
		for value, p := range c.chances {
			if math.Abs(counts[value]-n*p) > 4*math.Sqrt(n*p*(1-p)) {
				t.Errorf("%v gave %v in %v of %d draws, want about %v", c.d, value, counts[value], n, n*p)
			}
		}
		if got := c.d.Mean(); got != c.mean {
			t.Errorf("%v has the mean %v, want %v", c.d, got, c.mean)
		}
	}
}

// Matching ns-2 draw for draw depends on this.
func TestEachValueTakesOneNumber(t *testing.T) {
	for _, d := range []Distribution{Uniform{0, 1}, Exponential{1}, Geometric{0.1}, Pareto{1, 2}, NewTable([]float64{1}, []float64{1})} {
		s, plain := NS2Stream(1), NS2Stream(1)
		d.Draw(s)
		Fixed(1).Draw(s)
		plain.Float64()
		if *s != *plain {
			t.Errorf("%T and Fixed did not take one number between them", d)
		}
	}
}
