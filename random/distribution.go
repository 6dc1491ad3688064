package random

import (
	"math"
	"slices"
)

// A Distribution turns a stream into values. Those in this package take one number from the
// stream for each value, except Fixed, which takes none.
type Distribution interface {
	Draw(*Stream) float64
	Mean() float64
}

// Fixed is always the same value.
type Fixed float64

// Draw returns the value.
func (f Fixed) Draw(*Stream) float64 { return float64(f) }

// Mean returns the value.
func (f Fixed) Mean() float64 { return float64(f) }

// Uniform is the continuous uniform distribution between Min and Max.
type Uniform struct{ Min, Max float64 }

// Draw returns Min + (Max − Min) U.
func (u Uniform) Draw(s *Stream) float64 { return u.Min + (u.Max-u.Min)*s.Float64() }

// Mean returns (Min + Max) / 2.
func (u Uniform) Mean() float64 { return (u.Min + u.Max) / 2 }

// Exponential is the distribution with P(X > x) = exp(−x/Scale).
type Exponential struct{ Scale float64 }

// Draw returns −Scale ln U.
func (e Exponential) Draw(s *Stream) float64 { return -e.Scale * math.Log(s.Float64()) }

// Mean returns Scale.
func (e Exponential) Mean() float64 { return e.Scale }

// Geometric is the number of trials up to and including the first success, when each succeeds with chance P.
type Geometric struct{ P float64 }

// Draw returns 1 + ⌊ln U / ln(1 − P)⌋.
func (g Geometric) Draw(s *Stream) float64 {
	return 1 + math.Floor(math.Log(s.Float64())/math.Log1p(-g.P))
}

// Mean returns 1 / P.
func (g Geometric) Mean() float64 { return 1 / g.P }

// Pareto is the distribution with P(X > x) = (Scale/x)^Shape for x ≥ Scale.
// Its mean is finite only for Shape > 1, and its variance only for Shape > 2.
type Pareto struct{ Scale, Shape float64 }

// ParetoWithMean returns the Pareto distribution with the given mean and a shape above 1.
func ParetoWithMean(mean, shape float64) Pareto {
	return Pareto{Scale: mean * (shape - 1) / shape, Shape: shape}
}

// Draw returns Scale / U^(1/Shape). It multiplies by the reciprocal, which rounds as ns-2 does.
func (p Pareto) Draw(s *Stream) float64 { return p.Scale * (1 / math.Pow(s.Float64(), 1/p.Shape)) }

// Mean returns Scale × Shape / (Shape − 1), or +Inf if Shape ≤ 1.
func (p Pareto) Mean() float64 {
	if p.Shape <= 1 {
		return math.Inf(1)
	}
	return p.Scale * p.Shape / (p.Shape - 1)
}

// A Table is a list of values, each drawn in proportion to its weight.
type Table struct {
	values     []float64
	cumulative []float64 // the sum of the weights up to and including each value's
	mean       float64
}

// NewTable returns the table of values with one weight each. No weight may be negative, and one must be positive.
func NewTable(values, weights []float64) *Table {
	t := &Table{values: slices.Clone(values), cumulative: make([]float64, len(values))}
	var total float64
	for i, value := range values {
		total += weights[i]
		t.cumulative[i] = total
		t.mean += value * weights[i]
	}
	t.mean /= total
	return t
}

// Draw returns one of the values, by binary search.
func (t *Table) Draw(s *Stream) float64 {
	i, _ := slices.BinarySearch(t.cumulative, s.Float64()*t.cumulative[len(t.cumulative)-1])
	return t.values[i]
}

// Mean returns the weighted mean of the values.
func (t *Table) Mean() float64 { return t.mean }
