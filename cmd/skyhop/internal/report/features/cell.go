package features

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Cell returns the outline of a box of latitude and longitude. The box ends at a pole, and is cut in two at the date line.
func Cell(box orb.Bound) orb.Geometry {
	const sliver = 1e-6 // degrees; a box that ends on the date line may pass it by a rounding error
	west, east, south, north := box.Left(), box.Right(), max(box.Bottom(), -90), min(box.Top(), 90)
	if east-west >= 360 {
		return rectangle(-180, 180, south, north)
	}
	turns := 360 * math.Floor((west+180+sliver)/360)
	west, east = max(west-turns, -180), east-turns
	if east < 180+sliver {
		return rectangle(west, min(east, 180), south, north)
	}
	return orb.MultiPolygon{rectangle(west, 180, south, north), rectangle(-180, east-360, south, north)}
}

// rectangle runs anticlockwise. Its long edges get more points, so that they still follow their parallels in another projection.
func rectangle(west, east, south, north float64) orb.Polygon {
	const longestEdge = 10 // degrees
	edges := math.Ceil((east - west) / longestEdge)
	var ring orb.Ring
	for i := 0.0; i <= edges; i++ {
		ring = append(ring, orb.Point{west + (east-west)*i/edges, south})
	}
	for _, below := range slices.Backward(ring) {
		ring = append(ring, orb.Point{below.Lon(), north})
	}
	return orb.Polygon{append(ring, ring[0])}
}
