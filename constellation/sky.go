package constellation

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// A Sky holds every node of a network: the satellites, and then the terminals.
// It is not safe for concurrent use; give each goroutine a Clone.
type Sky struct {
	Earth      Earth
	satellites int
	bodies     []Body
	speeds     []float64 // of each terminal, at most, in km/s
	arcs       [2][]arc  // of each satellite, for even and odd stretches of time
}

// NewSky returns the sky of the given satellites and terminals.
func NewSky(earth Earth, satellites []Body, terminals []Terminal) *Sky {
	s := &Sky{Earth: earth, satellites: len(satellites), bodies: append([]Body(nil), satellites...)}
	for _, t := range terminals {
		body, speed := t.body(&s.Earth)
		s.bodies, s.speeds = append(s.bodies, body), append(s.speeds, speed)
	}
	return s.Clone()
}

// Clone returns a sky that gives the same answers, for use in another goroutine.
func (s *Sky) Clone() *Sky {
	c := *s
	c.arcs = [2][]arc{make([]arc, s.satellites), make([]arc, s.satellites)}
	return &c
}

// Nodes returns the number of satellites and terminals together.
func (s *Sky) Nodes() int { return len(s.bodies) }

// Satellites returns the number of satellites, which is also the number of the first terminal.
func (s *Sky) Satellites() int { return s.satellites }

// Body returns a node's exact motion.
func (s *Sky) Body(node int) Body { return s.bodies[node] }

// Position returns where a node is at time t ≥ 0. It is within a millimetre of Body(node).At(t),
// at a fiftieth of the cost.
func (s *Sky) Position(node int, t float64) r3.Vec {
	if node >= s.satellites {
		return s.bodies[node].At(t)
	}
	stretch := int64(t / arcSeconds)
	a, end := &s.arcs[stretch&1][node], float64(stretch+1)*arcSeconds
	if a.end != end {
		a.fit(s.bodies[node], end)
	}
	return a.at(t - (end - arcSeconds))
}

// Distance returns the km between two nodes at time t.
func (s *Sky) Distance(a, b int, t float64) float64 {
	return math.Sqrt(r3.Norm2(r3.Sub(s.Position(a, t), s.Position(b, t))))
}

// Speed returns a bound on how fast a node moves, in km/s.
func (s *Sky) Speed(node int) float64 {
	if node >= s.satellites {
		return s.speeds[node-s.satellites]
	}
	return 12 // escape speed, and the turning of the frame
}

// Stray returns a bound, in km, on how far a node gets from steady motion in a straight line
// between its positions at two times that are span seconds apart.
func (s *Sky) Stray(node int, span float64) float64 {
	if node >= s.satellites {
		return s.Speed(node) * span / 2 // it may turn round at a waypoint
	}
	const acceleration = 0.012 // km/s²: gravity at the surface, and Coriolis at escape speed
	return acceleration * span * span / 8
}

// An arc is a stretch of an orbit as a polynomial of degree 5, in Newton's form. For a circle of
// radius r flown at ω radians a second, it is off by at most r (ω × arcSeconds / 2)⁶ / (16 × 6!):
// 0.04 µm for the lowest orbits, which is less than SGP4's own rounding.
type arc struct {
	end          float64
	coefficients [len(arcKnots)]r3.Vec
}

const arcSeconds = 32

// The knots are the extrema of a Chebyshev polynomial. They include both ends, so arcs join.
var arcKnots = [...]float64{0, 3.056, 11.056, 20.944, 28.944, arcSeconds}

func (a *arc) fit(body Body, end float64) {
	a.end = end
	c := &a.coefficients
	for i, knot := range arcKnots {
		c[i] = body.At(end - arcSeconds + knot)
	}
	for order := 1; order < len(c); order++ {
		for i := len(c) - 1; i >= order; i-- {
			c[i] = r3.Scale(1/(arcKnots[i]-arcKnots[i-order]), r3.Sub(c[i], c[i-1]))
		}
	}
}

func (a *arc) at(seconds float64) r3.Vec {
	c := &a.coefficients
	t0, t1, t2, t3, t4 := seconds-arcKnots[0], seconds-arcKnots[1], seconds-arcKnots[2], seconds-arcKnots[3], seconds-arcKnots[4]
	return r3.Vec{
		X: c[0].X + t0*(c[1].X+t1*(c[2].X+t2*(c[3].X+t3*(c[4].X+t4*c[5].X)))),
		Y: c[0].Y + t0*(c[1].Y+t1*(c[2].Y+t2*(c[3].Y+t3*(c[4].Y+t4*c[5].Y)))),
		Z: c[0].Z + t0*(c[1].Z+t1*(c[2].Z+t2*(c[3].Z+t3*(c[4].Z+t4*c[5].Z)))),
	}
}
