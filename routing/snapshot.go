package routing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/skyhop/skyhop/constellation"
)

// A snapshot is the nodes' positions at one time, worked out as they are asked for.
type snapshot struct {
	sky    *constellation.Sky
	time   float64
	places []place
}

type place struct {
	time     float64
	position r3.Vec
}

func newSnapshot(sky *constellation.Sky) snapshot {
	return snapshot{sky: sky, places: slices.Repeat([]place{{time: -1}}, sky.Nodes())}
}

func (s *snapshot) position(node int32) r3.Vec {
	p := &s.places[node]
	if p.time != s.time {
		*p = place{s.time, s.sky.Position(int(node), s.time)}
	}
	return p.position
}

func (s *snapshot) distance(a, b int32) float64 {
	return math.Sqrt(r3.Norm2(r3.Sub(s.position(a), s.position(b))))
}
