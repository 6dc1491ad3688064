// Package estimate gives means their 95 % confidence intervals, by Student's t.
package estimate

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A Batch is a sum over N observations. A run of its own is a batch with N = 1.
type Batch struct{ Sum, N float64 }

// Mean returns ΣSum / ΣN and the half-width of its interval, which is NaN for fewer than two batches.
// The batches are taken to be independent. They may differ in size: the variance is that of a ratio estimator.
func Mean(batches []Batch) (mean, halfWidth float64) {
	mean, n := ratio(batches)
	if len(batches) < 2 {
		return mean, math.NaN()
	}
	var squares float64
	for _, b := range batches {
		squares += b.residual(mean) * b.residual(mean)
	}
	k := float64(len(batches))
	return mean, student(k-1) * math.Sqrt(squares*k/(k-1)) / n
}

// Correlated reports whether neighbouring batches are more alike than independent ones would be in 99 runs of 100.
// For k independent batches, the lag-1 autocorrelation is about normal with mean -1/k and variance 1/k.
func Correlated(batches []Batch) bool {
	mean, _ := ratio(batches)
	var squares, products, previous float64
	for _, b := range batches {
		r := b.residual(mean)
		squares += r * r
		products += r * previous
		previous = r
	}
	k := float64(len(batches))
	return products > squares*(distuv.UnitNormal.Quantile(0.99)/math.Sqrt(k)-1/k)
}

// Welch returns the half-width of the interval for the difference between the means of two independent samples,
// each of two values or more.
func Welch(a, b []float64) float64 {
	na, nb := float64(len(a)), float64(len(b))
	va, vb := stat.Variance(a, nil)/na, stat.Variance(b, nil)/nb
	if va+vb <= 0 {
		return 0
	}
	share := va / (va + vb)
	freedom := 1 / (share*share/(na-1) + (1-share)*(1-share)/(nb-1))
	return student(freedom) * math.Sqrt(va+vb)
}

func ratio(batches []Batch) (mean, n float64) {
	var sum float64
	for _, b := range batches {
		sum += b.Sum
		n += b.N
	}
	return sum / n, n
}

func (b Batch) residual(mean float64) float64 { return b.Sum - mean*b.N }

func student(freedom float64) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(0.975)
}
