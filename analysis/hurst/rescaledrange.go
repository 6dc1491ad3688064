package hurst

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// poxBlocks is the most blocks of one size that a pox plot shows.
const poxBlocks = 32

// A RangeEstimate has the mean R/S of each size of block as its Points.
type RangeEstimate struct {
	Estimate
	Pox []Point `json:"-"` // the R/S of single blocks, spread evenly through the series
}

// RescaledRange estimates H by Hurst's R/S statistic, which grows as m^H in blocks of m values. R is the range of
// the running sum of a block's deviations from its mean, and S is its standard deviation.
//
// By default it fits blocks from 16 values, below which R/S grows faster even without memory, to an eighth of
// the series, or a quarter of a short one. It reads high near H = ½ and low near 1. The cost is O(n log n).
func RescaledRange(series []float64, scales Scales) (RangeEstimate, error) {
	series, err := normalise(series)
	if err != nil {
		return RangeEstimate{}, err
	}
	var points, pox []Point
	for _, size := range halfOctaves(4, len(series)/2) {
		ratios := rescaledRanges(series, size)
		if len(ratios) == 0 {
			points = append(points, Point{Scale: size})
			continue
		}
		points = append(points, Point{Scale: size, Value: stat.Mean(ratios, nil)})
		shown := min(poxBlocks, len(ratios))
		for i := range shown {
			pox = append(pox, Point{Scale: size, Value: ratios[i*len(ratios)/shown]})
		}
	}
	e, err := fit("rescaled range", points, nil, scales.or(Scales{Min: 16, Max: max(64, len(series)/8)}))
	if err != nil {
		return RangeEstimate{}, err
	}
	e.H = e.slope
	return RangeEstimate{Estimate: e, Pox: pox}, nil
}

// rescaledRanges returns the R/S of each whole block of a size, except those that are constant and so have none.
func rescaledRanges(series []float64, size int) []float64 {
	ratios := make([]float64, 0, len(series)/size)
	for ; len(series) >= size; series = series[size:] {
		block := series[:size]
		mean := stat.Mean(block, nil)
		var sum, low, high, squares float64
		for _, x := range block {
			sum += x - mean
			low, high = min(low, sum), max(high, sum)
			squares += (x - mean) * (x - mean)
		}
		if variance := squares / float64(size); variance > negligible {
			ratios = append(ratios, (high-low)/math.Sqrt(variance))
		}
	}
	return ratios
}
