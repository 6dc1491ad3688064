package sgp4

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// A plane holds the periodic terms that depend on the inclination alone.
type plane struct {
	tilt angle

	// J3, the Earth's pear shape, gives the long-period terms.
	longEccentricity, longLongitude float64
}

func newPlane(inclination float64) plane {
	tilt := angleOf(inclination)
	pear := -0.5 * j3 / j2 * tilt.sin
	return plane{
		tilt:             tilt,
		longEccentricity: pear,
		longLongitude:    0.5 * pear * (3 + 5*tilt.cos) / max(1+tilt.cos, 1.5e-12), // finite at 180°
	}
}

// An ellipse is an orbit in terms that stay defined as it becomes a circle.
type ellipse struct {
	axis     float64
	ex, ey   float64 // the eccentricity vector, along the line of nodes and across it
	latitude float64 // the mean argument of latitude, M + ω
}

// polar is a satellite's motion in the plane of its orbit. Speeds are in Earth radii a minute.
type polar struct {
	radius          float64
	latitude        angle // the argument of latitude
	outward, onward float64
}

// state adds the periodic terms to a mean orbit, and returns the position in km and the velocity in km/s.
func (pl *plane) state(m *meanOrbit) (position, velocity r3.Vec, err error) {
	el := pl.longPeriod(m)
	beta2 := 1 - el.ex*el.ex - el.ey*el.ey
	if !(beta2 > 0) {
		return r3.Vec{}, r3.Vec{}, ErrEccentricity
	}
	beta := math.Sqrt(beta2)
	s := el.locate(beta)
	node, tilt := pl.shortPeriod(&s, m, beta)
	if !(s.radius >= 1) {
		return r3.Vec{}, r3.Vec{}, ErrDecayed
	}

	ascending := r3.Vec{X: node.cos, Y: node.sin}
	summit := r3.Vec{X: -node.sin * tilt.cos, Y: node.cos * tilt.cos, Z: tilt.sin}
	up := combine(s.latitude.cos, ascending, s.latitude.sin, summit)
	ahead := combine(-s.latitude.sin, ascending, s.latitude.cos, summit)
	const kmPerSecond = earthRadius / 60
	return r3.Scale(s.radius*earthRadius, up), combine(s.outward*kmPerSecond, up, s.onward*kmPerSecond, ahead), nil
}

// combine returns au + bv.
func combine(a float64, u r3.Vec, b float64, v r3.Vec) r3.Vec {
	return r3.Vec{X: a*u.X + b*v.X, Y: a*u.Y + b*v.Y, Z: a*u.Z + b*v.Z}
}

// longPeriod adds the terms that follow the turning of the perigee.
func (pl *plane) longPeriod(m *meanOrbit) ellipse {
	e, perigee := m.eccentricity, angleOf(m.perigee)
	overP := 1 / (m.axis * (1 - e*e))
	return ellipse{
		axis:     m.axis,
		ex:       e * perigee.cos,
		ey:       e*perigee.sin + overP*pl.longEccentricity,
		latitude: m.anomaly + m.perigee + overP*pl.longLongitude*e*perigee.cos,
	}
}

// solveKepler returns E + ω, where M = E − e sin E, by Newton's method.
func (el ellipse) solveKepler() angle {
	const (
		tolerance = 1e-12
		maxSteps  = 10
		maxStride = 0.95 // keeps the first steps from overshooting when e is near 1
	)
	eccentric, lead := angleOf(el.latitude), 0.0 // lead is E − M
	for range maxSteps {
		eCos, eSin := el.anomalyTerms(eccentric)
		step := (eSin - lead) / (1 - eCos)
		if size := math.Abs(step); size < tolerance {
			break
		} else if size > maxStride {
			step = math.Copysign(maxStride, step)
		}
		eccentric, lead = eccentric.plus(angleOf(step)), lead+step
	}
	return eccentric
}

// anomalyTerms returns e cos E and e sin E, given E + ω.
func (el ellipse) anomalyTerms(eccentric angle) (eCos, eSin float64) {
	return el.ex*eccentric.cos + el.ey*eccentric.sin, el.ex*eccentric.sin - el.ey*eccentric.cos
}

// locate returns the two-body motion on the ellipse, for which beta is √(1 − e²).
func (el ellipse) locate(beta float64) polar {
	eccentric := el.solveKepler()
	eCos, eSin := el.anomalyTerms(eccentric)
	closeness := 1 / (1 - eCos) // a/r
	skew := eSin / (1 + beta)
	speed := ke * closeness / math.Sqrt(el.axis)
	return polar{
		radius: el.axis * (1 - eCos),
		latitude: angle{
			sin: closeness * (eccentric.sin - el.ey - el.ex*skew),
			cos: closeness * (eccentric.cos - el.ex + el.ey*skew),
		},
		outward: speed * eSin,
		onward:  speed * beta,
	}
}

// shortPeriod adds the terms in J2 that repeat twice an orbit, and returns the node and inclination with theirs.
func (pl *plane) shortPeriod(s *polar, m *meanOrbit, beta float64) (node, tilt angle) {
	sinI, cosI := pl.tilt.sin, pl.tilt.cos
	sin2, cos2 := sinI*sinI, cosI*cosI
	zonal := 3*cos2 - 1
	twice := s.latitude.plus(s.latitude)
	overP := 1 / (m.axis * beta * beta)
	k1 := 0.5 * j2 * overP
	k2 := k1 * overP

	s.radius = s.radius*(1-1.5*k2*beta*zonal) + 0.5*k1*sin2*twice.cos
	s.latitude = s.latitude.minus(angleOf(0.25 * k2 * (7*cos2 - 1) * twice.sin))
	s.outward -= m.motion * k1 * sin2 * twice.sin
	s.onward += m.motion * k1 * (sin2*twice.cos + 1.5*zonal)
	return angleOf(m.node + 1.5*k2*cosI*twice.sin), pl.tilt.plus(angleOf(1.5 * k2 * cosI * sinI * twice.cos))
}
