package hurst

import "gonum.org/v1/gonum/stat"

// VarianceTime estimates H from the variance of the means of blocks of m values, which falls as m^(2H − 2).
// Its Points are those variances as shares of the series' own.
//
// By default it fits blocks from 4 values to a 256th of the series, or 16 values in a short one. Larger blocks
// are few and share the error of the overall mean, which makes the method read low near H = 1. The cost is O(n log n).
func VarianceTime(series []float64, scales Scales) (Estimate, error) {
	series, err := normalise(series)
	if err != nil {
		return Estimate{}, err
	}
	whole := stat.Variance(series, nil)
	var points []Point
	for _, size := range halfOctaves(1, len(series)/4) {
		point := Point{Scale: size}
		if variance := stat.Variance(Aggregate(series, size), nil); variance > negligible {
			point.Value = variance / whole
		}
		points = append(points, point)
	}
	e, err := fit("variance-time", points, nil, scales.or(Scales{Min: 4, Max: max(16, len(series)/256)}))
	if err != nil {
		return Estimate{}, err
	}
	e.H = 1 + e.slope/2
	return e, nil
}

// Aggregate returns the series at a coarser scale: the mean of each whole block of so many values.
func Aggregate(series []float64, scale int) []float64 {
	means := make([]float64, len(series)/scale)
	for i := range means {
		means[i] = stat.Mean(series[i*scale:(i+1)*scale], nil)
	}
	return means
}
