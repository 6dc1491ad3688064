package features

import (
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

func TestCellsAreCutAtTheDateLineAndEndAtThePoles(t *testing.T) {
	type box = [4]float64 // west, south, east, north
	bound := func(b box) orb.Bound { return orb.Bound{Min: orb.Point{b[0], b[1]}, Max: orb.Point{b[2], b[3]}} }
	for given, want := range map[box][]box{
		{10, 20, 11, 21}:          {{10, 20, 11, 21}},
		{179, 0, 182, 3}:          {{179, 0, 180, 3}, {-180, 0, -178, 3}},
		{-181, 0, -178, 3}:        {{179, 0, 180, 3}, {-180, 0, -178, 3}},
		{177, 0, 180 + 1e-9, 3}:   {{177, 0, 180, 3}},
		{-180 - 1e-9, 0, -177, 3}: {{-180, 0, -177, 3}},
		{0, 88, 45, 91}:           {{0, 88, 45, 90}},
		{-1000, -90.1, 1000, -89}: {{-180, -90, 180, -89}},
	} {
		parts, isCut := Cell(bound(given)).(orb.MultiPolygon)
		if !isCut {
			parts = orb.MultiPolygon{Cell(bound(given)).(orb.Polygon)}
		}
		if len(parts) != len(want) {
			t.Fatalf("%v gives %v", given, parts)
		}
		for i, part := range parts {
			ring, w := part[0], want[i]
			if ring.Bound() != bound(w) || !ring.Closed() || ring.Orientation() != orb.CCW || math.Abs(planar.Area(part)-(w[2]-w[0])*(w[3]-w[1])) > 1e-9 {
				t.Errorf("%v gives %v, want %v anticlockwise", given, ring, w)
			}
		}
	}
}
