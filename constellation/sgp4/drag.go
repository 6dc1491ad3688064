package sgp4

import "math"

// Heights in km.
const (
	// The air's density at height h goes as ((densityTop − s)/(h − s))⁴. The floor s lies
	// densityDepth below the perigee, within the bounds given.
	densityTop      = 120
	densityDepth    = 78
	minDensityFloor = 20
	maxDensityFloor = 78

	// lowPerigee is the height below which the series in time stop at their leading terms.
	lowPerigee = 220
)

const (
	// Terms that divide by the eccentricity are dropped below nearlyCircular.
	nearlyCircular = 1e-4

	// Drag may take the eccentricity as low as lowestEccentricity; it then counts as minEccentricity.
	lowestEccentricity = -1e-3
	minEccentricity    = 1e-6
)

// drag is the secular effect of the air. C1 to C5 and D2 to D4 are the report's coefficients.
type drag struct {
	shrink       [4]float64   // √(a/a₀) falls by these times t, t², t³ and t⁴: C1, D2, D3, D4
	lead         [4]float64   // the mean anomaly gains these times t², t³, t⁴ and t⁵
	node         float64      // the node gains this times t²
	circularise  float64      // the eccentricity falls at this rate: B*·C4
	withinPeriod *orbitalDrag // nil if left out
}

// orbitalDrag is the part of drag that follows the satellite through thicker and thinner air.
type orbitalDrag struct {
	eta          float64
	perigeeRate  float64 // B*·C3·cos ω₀
	anomaly      float64 // multiplies the change in (1 + η cos M)³
	eccentricity float64 // multiplies the change in sin M: B*·C5
	cubeAtEpoch  float64
	sinAtEpoch   float64
}

func newDrag(m meanOrbit, bStar float64, deepSpace bool) drag {
	a, e, n := m.axis, m.eccentricity, m.motion
	tilt := angleOf(m.inclination)
	zonal := 3*tilt.cos*tilt.cos - 1
	beta2 := 1 - e*e

	perigeeHeight := (a*(1-e) - 1) * earthRadius
	floor := min(max(perigeeHeight-densityDepth, minDensityFloor), maxDensityFloor)
	s := 1 + floor/earthRadius
	xi := 1 / (a - s)
	eta := a * e * xi
	eta2, eEta := eta*eta, e*eta
	psi2 := math.Abs(1 - eta2)
	density := bStar * square(square((densityTop-floor)/earthRadius*xi))
	averaged := density / (cube(psi2) * math.Sqrt(psi2))

	c1 := averaged * n * (a*(1+1.5*eta2+eEta*(4+eta2)) + 0.375*j2*xi/psi2*zonal*polynomial(eta2, 8, 24, 3))
	oblateness := 0.75*tilt.sin*tilt.sin*(2*eta2-eEta*(1+eta2))*math.Cos(2*m.perigee) -
		3*zonal*(1-2*eEta+eta2*(1.5-0.5*eEta))
	d := drag{
		shrink:      [4]float64{c1},
		lead:        [4]float64{1.5 * n * c1},
		node:        -5.25 * j2 * n * tilt.cos * c1 / (a * a * beta2),
		circularise: 2 * n * averaged * a * beta2 * (eta*(2+0.5*eta2) + e*(0.5+2*eta2) - j2*xi/(a*psi2)*oblateness),
	}
	if deepSpace || perigeeHeight < lowPerigee || bStar == 0 {
		return d
	}

	d.extendSeries(m, s)
	anomaly := angleOf(m.anomaly)
	d.withinPeriod = &orbitalDrag{
		eta:          eta,
		eccentricity: 2 * averaged * a * beta2 * (1 + 2.75*(eta2+eEta) + eEta*eta2),
		cubeAtEpoch:  cube(1 + eta*anomaly.cos),
		sinAtEpoch:   anomaly.sin,
	}
	if e > nearlyCircular {
		d.withinPeriod.perigeeRate = -2 * density * xi * (j3 / j2) * n * tilt.sin / e * math.Cos(m.perigee)
		d.withinPeriod.anomaly = -2.0 / 3 * density / eEta
	}
	return d
}

// extendSeries adds the higher powers of time, for the density floor s in Earth radii.
func (d *drag) extendSeries(m meanOrbit, s float64) {
	a, n := m.axis, m.motion
	c1, xi := d.shrink[0], 1/(a-s)
	d2 := 4 * a * xi * c1 * c1
	d3 := d2 * xi * c1 * (17*a + s) / 3
	d4 := d2 * a * square(xi*c1) * (221*a + 31*s) / 6
	d.shrink = [4]float64{c1, d2, d3, d4}
	d.lead[1] = n * (d2 + 2*c1*c1)
	d.lead[2] = n * (3*d3 + c1*(12*d2+10*c1*c1)) / 4
	d.lead[3] = n * (3*d4 + 12*c1*d3 + 6*d2*d2 + 15*c1*c1*(2*d2+c1*c1)) / 5
}

// apply changes the orbit by t minutes of drag.
func (d *drag) apply(m *meanOrbit, t float64) error {
	if d.withinPeriod != nil {
		d.withinPeriod.apply(m, t)
	}
	scale := 1 - t*(d.shrink[0]+t*(d.shrink[1]+t*(d.shrink[2]+t*d.shrink[3])))
	m.axis *= scale * scale
	m.motion /= cube(scale)
	m.anomaly += t * t * (d.lead[0] + t*(d.lead[1]+t*(d.lead[2]+t*d.lead[3])))
	m.node += d.node * t * t
	m.eccentricity -= d.circularise * t

	switch {
	case !(m.eccentricity >= lowestEccentricity && m.eccentricity < 1):
		return ErrEccentricity
	case scale <= 0:
		// The orbit has shrunk to a point. The report's equations, which square the scale,
		// would raise the satellite again and fling it into space.
		return ErrDecayed
	}
	m.eccentricity = max(m.eccentricity, minEccentricity)
	return nil
}

func (d *orbitalDrag) apply(m *meanOrbit, t float64) {
	anomaly := angleOf(m.anomaly)
	shift := d.perigeeRate*t + d.anomaly*(cube(1+d.eta*anomaly.cos)-d.cubeAtEpoch)
	m.anomaly += shift
	m.perigee -= shift
	m.eccentricity -= d.eccentricity * (anomaly.plus(angleOf(shift)).sin - d.sinAtEpoch)
}
