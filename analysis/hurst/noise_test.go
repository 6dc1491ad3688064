package hurst

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
)

// autocovariance is that of fractional Gaussian noise of variance 1.
func autocovariance(h float64, lag int) float64 {
	k := float64(lag)
	return (math.Pow(k+1, 2*h) - 2*math.Pow(k, 2*h) + math.Pow(math.Abs(k-1), 2*h)) / 2
}

// noise returns a maker of exact fractional Gaussian noise, by Davies and Harte's circulant embedding.
func noise(h float64, length int) func(seed uint64) []float64 {
	circle := 2 * length
	fft := fourier.NewCmplxFFT(circle)
	row := make([]complex128, circle)
	for i := range row {
		row[i] = complex(autocovariance(h, min(i, circle-i)), 0)
	}
	eigenvalues := fft.Coefficients(nil, row)
	return func(seed uint64) []float64 {
		r := rand.New(rand.NewPCG(seed, uint64(1000*h)))
		for i, eigenvalue := range eigenvalues {
			sd := math.Sqrt(real(eigenvalue) / float64(circle))
			row[i] = complex(sd*r.NormFloat64(), sd*r.NormFloat64())
		}
		series := make([]float64, length)
		for i, z := range fft.Coefficients(nil, row)[:length] {
			series[i] = real(z)
		}
		return series
	}
}

func TestNoiseHasItsAutocovariance(t *testing.T) {
	const h, length, runs = 0.8, 64, 4000
	draw := noise(h, length)
	lags := []int{0, 1, 5, 63}
	sums := make([]float64, len(lags))
	for seed := range uint64(runs) {
		series := draw(seed)
		for i, lag := range lags {
			sums[i] += series[0] * series[lag]
		}
	}
	for i, lag := range lags {
		if got, want := sums[i]/runs, autocovariance(h, lag); math.Abs(got-want) > 0.05 {
			t.Errorf("lag %d: covariance %.3f, want %.3f", lag, got, want)
		}
	}
}
