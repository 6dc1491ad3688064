package link

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// An index finds the satellites in about the same direction from the Earth's centre as a given point.
// It sorts their unit vectors into a cube of cells.
type index struct {
	side       int     // cells along each edge
	starts     []int32 // where each cell begins in satellites
	satellites []int
	cells      []int32 // scratch
}

// build indexes the given satellites, for searches of about the given chord.
func (x *index) build(positions []r3.Vec, satellites []int, chord float64) {
	x.side = 1 + int(min(2/chord, 2*math.Cbrt(float64(len(satellites)))))
	cells := x.side * x.side * x.side
	x.starts = slices.Grow(x.starts[:0], cells+1)[:cells+1]
	clear(x.starts)
	x.cells = x.cells[:0]
	for _, satellite := range satellites {
		u := unit(positions[satellite])
		cell := (x.step(u.X)*x.side+x.step(u.Y))*x.side + x.step(u.Z)
		x.cells = append(x.cells, int32(cell))
		x.starts[cell]++
	}
	for cell := range cells {
		x.starts[cell+1] += x.starts[cell]
	}
	x.satellites = append(x.satellites[:0], satellites...)
	for i, cell := range x.cells {
		x.starts[cell]--
		x.satellites[x.starts[cell]] = satellites[i]
	}
}

// unit is r3.Unit without its slow care for overflow.
func unit(p r3.Vec) r3.Vec { return r3.Scale(1/math.Sqrt(r3.Norm2(p)), p) }

func (x *index) step(coordinate float64) int {
	return max(0, min(x.side-1, int((coordinate+1)/2*float64(x.side))))
}

// near appends every satellite whose unit vector is within chord of p's, and some more.
func (x *index) near(found []int, p r3.Vec, chord float64) []int {
	u := unit(p)
	firstY, lastY, firstZ, lastZ := x.step(u.Y-chord), x.step(u.Y+chord), x.step(u.Z-chord), x.step(u.Z+chord)
	for i, last := x.step(u.X-chord), x.step(u.X+chord); i <= last; i++ {
		for j := firstY; j <= lastY; j++ {
			row := (i*x.side + j) * x.side
			found = append(found, x.satellites[x.starts[row+firstZ]:x.starts[row+lastZ+1]]...)
		}
	}
	return found
}
