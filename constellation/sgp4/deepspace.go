package sgp4

import (
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"
)

const (
	// Within nearlyEquatorial of the equator, 3°, the Sun and Moon do not make the node drift.
	nearlyEquatorial = 5.2359877e-2

	// Below lyddaneInclination periodic terms are added in a form that does not divide by sin i.
	lyddaneInclination = 0.2
)

// deepSpace holds what SDP4 adds to SGP4.
type deepSpace struct {
	sun, moon tide
	drift     meanOrbit  // the change that they make in a minute
	resonance *resonance // nil unless the period is near a day or half a day
}

func newDeepSpace(epoch time.Time, m meanOrbit, rates secularRates) *deepSpace {
	days := daysSinceJ2000(epoch) + 36525 // since noon on the last day of 1899
	d := &deepSpace{sun: newTide(sunAt(days), m), moon: newTide(moonAt(days), m)}

	rate := d.sun.secular.plus(1, d.moon.secular)
	d.drift = meanOrbit{
		eccentricity: rate.eccentricity,
		inclination:  rate.inclination,
		perigee:      rate.apse,
		anomaly:      rate.anomaly,
	}
	if m.inclination >= nearlyEquatorial && m.inclination <= math.Pi-nearlyEquatorial {
		tilt := angleOf(m.inclination)
		d.drift.node = rate.pole / tilt.sin
		d.drift.perigee -= tilt.cos * d.drift.node
	}
	d.resonance = newResonance(m, SiderealAngle(epoch), rates, d.drift)
	return d
}

// deepSpaceAt finishes At, given the orbit under the Earth's oblateness alone.
func (o *Orbit) deepSpaceAt(m *meanOrbit, minutes float64) (position, velocity r3.Vec, err error) {
	d := o.deep
	m.eccentricity += d.drift.eccentricity * minutes
	m.inclination += d.drift.inclination * minutes
	m.node += d.drift.node * minutes
	m.perigee += d.drift.perigee * minutes
	m.anomaly += d.drift.anomaly * minutes
	if d.resonance != nil {
		// The resonant angle is tied to the node as drag leaves it.
		d.resonance.apply(m, m.node+o.drag.node*minutes*minutes, minutes)
	}
	if !(m.motion > 0) {
		return r3.Vec{}, r3.Vec{}, ErrMeanMotion
	}
	if err := o.drag.apply(m, minutes); err != nil {
		return r3.Vec{}, r3.Vec{}, err
	}
	d.sun.periodic(minutes).plus(1, d.moon.periodic(minutes)).apply(m)
	if !(m.eccentricity >= 0 && m.eccentricity <= 1) {
		return r3.Vec{}, r3.Vec{}, ErrEccentricity
	}
	pl := newPlane(m.inclination)
	return pl.state(m)
}

// A perturbation is a small change in an orbit, in terms that stay defined on the equator.
type perturbation struct {
	eccentricity, inclination, anomaly float64

	apse float64 // δω + cos i · δΩ
	pole float64 // sin i · δΩ
}

// plus returns p + kq.
func (p perturbation) plus(k float64, q perturbation) perturbation {
	return perturbation{
		eccentricity: p.eccentricity + k*q.eccentricity,
		inclination:  p.inclination + k*q.inclination,
		anomaly:      p.anomaly + k*q.anomaly,
		apse:         p.apse + k*q.apse,
		pole:         p.pole + k*q.pole,
	}
}

func (p perturbation) times(k float64) perturbation { return perturbation{}.plus(k, p) }

func (p perturbation) apply(m *meanOrbit) {
	m.eccentricity += p.eccentricity
	m.inclination += p.inclination
	m.anomaly += p.anomaly
	tilt := angleOf(m.inclination)
	if m.inclination >= lyddaneInclination {
		turn := p.pole / tilt.sin
		m.node += turn
		m.perigee += p.apse - tilt.cos*turn
		return
	}
	// Lyddane's form moves the orbit's pole and reads the node from it. Its last term holds the
	// node itself, so the result depends on the node being reduced just as the report reduces it.
	node := math.Mod(m.node, 2*math.Pi)
	turn := math.Atan2(p.pole, tilt.sin+p.inclination*tilt.cos)
	m.node = node + turn
	m.perigee += p.apse - tilt.cos*turn - p.inclination*tilt.sin*node
}
