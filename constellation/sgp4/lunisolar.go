package sgp4

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// A body is the Sun or the Moon, on an ellipse about the Earth that is fixed at the epoch.
type body struct {
	strength            float64 // of its tide, in radians a minute
	motion              float64 // radians a minute
	eccentricity        float64
	anomaly             float64
	node, tilt, perigee angle // referred to the equator
}

var obliquity = angle{sin: 0.39785416, cos: 0.91744867}

// sunAt and moonAt take days since noon on the last day of 1899.
func sunAt(days float64) body {
	return body{
		strength:     2.9864797e-6,
		motion:       1.19459e-5,
		eccentricity: 0.01675,
		anomaly:      6.2565837 + 0.017201977*days,
		node:         angle{cos: 1},
		tilt:         obliquity,
		perigee:      angle{sin: -0.98088458, cos: 0.1945905},
	}
}

func moonAt(days float64) body {
	eclipticNode := 4.5236020 - 9.2422029e-4*days
	perigeeLongitude := 5.8351514 + 0.0019443680*days

	// Solve the spherical triangle between the equator, the ecliptic and the Moon's orbit.
	ecliptic := angleOf(eclipticNode)
	var node, tilt angle
	tilt.cos = 0.91375164 - 0.03568096*ecliptic.cos
	tilt.sin = math.Sqrt(1 - tilt.cos*tilt.cos)
	node.sin = 0.089683511 * ecliptic.sin / tilt.sin
	node.cos = math.Sqrt(1 - node.sin*node.sin)
	betweenNodes := math.Atan2(obliquity.sin*ecliptic.sin/tilt.sin,
		node.cos*ecliptic.cos+obliquity.cos*node.sin*ecliptic.sin)
	return body{
		strength:     4.7968065e-7,
		motion:       1.5835218e-4,
		eccentricity: 0.05490,
		anomaly:      4.7199672 + 0.22997150*days - perigeeLongitude,
		node:         node,
		tilt:         tilt,
		perigee:      angleOf(perigeeLongitude - eclipticNode + betweenNodes),
	}
}

// direction returns where the body lies when its argument of latitude is u, on the axes of the
// satellite's orbit: x to the ascending node and z to the pole.
func (b body) direction(u angle, m meanOrbit) r3.Vec {
	x, y := angleOf(m.node).minus(b.node).resolve(u.cos, u.sin*b.tilt.cos)
	y, z := angleOf(m.inclination).resolve(y, u.sin*b.tilt.sin)
	return r3.Vec{X: x, Y: y, Z: z}
}

// pull returns the body's effect on the orbit, averaged over one revolution of the satellite, for
// each half radian that the body moves while it lies in direction d.
func (b body) pull(d r3.Vec, m meanOrbit) perturbation {
	e2 := m.eccentricity * m.eccentricity
	beta := math.Sqrt(1 - e2)
	perigee := angleOf(m.perigee)
	along, across := perigee.resolve(d.X, d.Y)
	stretch := 12*along*along - 3*across*across
	return perturbation{
		eccentricity: -15 * m.eccentricity * beta * along * across,
		inclination:  3 * d.Z / beta * (d.X + e2*(4*along*perigee.cos+across*perigee.sin)),
		pole:         3 * d.Z / beta * (d.Y + e2*(4*along*perigee.sin-across*perigee.cos)),
		apse:         beta * (stretch - 3),
		anomaly:      7 + 3*e2 - 6*(d.X*d.X+d.Y*d.Y) - (1+e2)*stretch,
	}.times(b.strength / m.motion)
}

// A tide is the effect of one body on one orbit.
type tide struct {
	body
	secular perturbation // per minute

	// The amplitudes of the periodic terms, in the body's true anomaly f.
	cos2f, sin2f, sinf perturbation
}

// newTide integrates the pull over the body's motion. The pull is quadratic in the body's direction,
// P cos f + Q sin f, so a few values of it give its mean and its harmonics in f exactly. They equal
// the report's sums of products X and Z.
func newTide(b body, m meanOrbit) tide {
	p := b.direction(b.perigee, m)
	q := b.direction(b.perigee.plus(angle{sin: 1}), m)
	atP, atQ := b.pull(p, m), b.pull(q, m)
	return tide{
		body:    b,
		secular: atP.plus(1, atQ).times(b.motion),
		cos2f:   b.pull(r3.Sub(p, q), m).plus(-1, b.pull(r3.Add(p, q), m)).times(0.25),
		sin2f:   atP.plus(-1, atQ).times(0.5),
		sinf:    b.pull(r3.Vec{}, m).times(6 * b.eccentricity),
	}
}

func (t *tide) periodic(minutes float64) perturbation {
	anomaly := t.anomaly + t.motion*minutes
	f := angleOf(anomaly + 2*t.eccentricity*math.Sin(anomaly))
	twice := f.plus(f)
	return t.cos2f.times(twice.cos).plus(twice.sin, t.sin2f).plus(f.sin, t.sinf)
}
