package loss

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A gmres solves linear equations that are given only as a product, by Saad and Schultz's method.
// It keeps the memory of its basis from one solution to the next.
type gmres struct{ basis [][]float64 }

func (g *gmres) vector(i, n int) []float64 {
	if i == len(g.basis) {
		g.basis = append(g.basis, make([]float64, n))
	}
	return g.basis[i]
}

// solve returns, in b's place, the z that brings apply(z) nearest to b among those that the given number of steps reach.
func (g *gmres) solve(apply func(dst, z []float64), b []float64, steps int) []float64 {
	size := math.Sqrt(floats.Dot(b, b))
	floats.ScaleTo(g.vector(0, len(b)), 1/size, b)
	// Givens rotations keep the Hessenberg matrix triangular as its columns come.
	var columns [][]float64
	var cos, sin []float64
	target := []float64{size}
	for j := range steps {
		w, column := g.vector(j+1, len(b)), make([]float64, j+1)
		apply(w, g.basis[j])
		for i := range column {
			column[i] = floats.Dot(w, g.basis[i])
			floats.AddScaled(w, -column[i], g.basis[i])
		}
		below := math.Sqrt(floats.Dot(w, w))
		for i := range j {
			column[i], column[i+1] = cos[i]*column[i]+sin[i]*column[i+1], cos[i]*column[i+1]-sin[i]*column[i]
		}
		pivot := math.Hypot(column[j], below)
		if pivot < tolerance {
			break
		}
		cos, sin = append(cos, column[j]/pivot), append(sin, below/pivot)
		column[j] = pivot
		columns = append(columns, column)
		target = append(target[:j], cos[j]*target[j], -sin[j]*target[j])
		if math.Abs(target[j+1]) < tolerance/10 {
			break
		}
		floats.Scale(1/below, w)
	}
	clear(b)
	for j, column := range slices.Backward(columns) {
		y := target[j] / column[j]
		floats.AddScaled(target[:j], -y, column[:j])
		floats.AddScaled(b, y, g.basis[j])
	}
	return b
}
