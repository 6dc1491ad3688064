package sgp4

import "math"

const (
	earthSpin      = 4.37526908801129966e-3 // radians a minute
	integratorStep = 720                    // minutes
)

// A resonance builds up when an orbit passes over the same bumps in the Earth's gravity every day.
// It acts through the slow angle λ = M + k(Ω − θ) + jω, where θ is sidereal time.
type resonance struct {
	k, j      float64
	harmonics []harmonic

	epoch       meanOrbit
	sidereal    float64 // θ at the epoch
	perigeeRate float64 // under the Earth's oblateness alone
	slip        float64 // dλ/dt − n
}

// A harmonic adds amplitude · sin(perigees·ω + lambdas·λ − phase) to dn/dt.
type harmonic struct{ perigees, lambdas, phase, amplitude float64 }

// newResonance returns nil for an orbit that has none.
func newResonance(m meanOrbit, sidereal float64, rates secularRates, drift meanOrbit) *resonance {
	r := &resonance{epoch: m, sidereal: sidereal, perigeeRate: rates.perigee}
	switch n := m.motion; {
	case n > 0.0034906585 && n < 0.0052359877: // 0.8 to 1.2 revolutions a day
		r.k, r.j, r.harmonics = 1, 1, dailyHarmonics(m)
	case n >= 0.00826 && n <= 0.00924 && m.eccentricity >= 0.5: // 1.89 to 2.12
		r.k, r.j, r.harmonics = 2, 0, halfDailyHarmonics(m)
	default:
		return nil
	}
	r.slip = rates.anomaly + drift.anomaly - m.motion +
		r.k*(rates.node+drift.node-earthSpin) + r.j*(rates.perigee+drift.perigee)
	return r
}

// apply sets the mean motion and anomaly that the resonance gives an orbit with the given node.
// It integrates from the epoch every time, so its cost grows with the minutes but it keeps no state.
func (r *resonance) apply(m *meanOrbit, node, minutes float64) {
	n := r.epoch.motion
	lambda := r.epoch.anomaly + r.k*(r.epoch.node-r.sidereal) + r.j*r.epoch.perigee
	for t, last := 0.0, false; !last; {
		dt := math.Copysign(integratorStep, minutes)
		if last = math.Abs(minutes-t) <= integratorStep; last {
			dt = minutes - t
		}
		lambdaRate := n + r.slip
		rate, gradient := r.forcing(lambda, r.epoch.perigee+r.perigeeRate*t)
		lambda += dt * (lambdaRate + dt/2*rate)
		n += dt * (rate + dt/2*gradient*lambdaRate)
		t += dt
	}
	m.motion, m.axis = n, axisOf(n)
	m.anomaly = lambda - r.k*(node-r.sidereal-earthSpin*minutes) - r.j*m.perigee
}

// forcing returns dn/dt and its derivative by λ.
func (r *resonance) forcing(lambda, perigee float64) (rate, gradient float64) {
	for _, h := range r.harmonics {
		sin, cos := math.Sincos(h.perigees*perigee + h.lambdas*lambda - h.phase)
		rate += h.amplitude * sin
		gradient += h.amplitude * h.lambdas * cos
	}
	return rate, gradient
}

// A tesseral is a term of the Earth's gravity that varies with longitude.
type tesseral struct{ degree, size, phase float64 }

// harmonic returns the term's effect through Kaula's functions F of inclination and G of eccentricity.
func (t tesseral) harmonic(m meanOrbit, perigees, lambdas, f, g float64) harmonic {
	amplitude := 3 * lambdas * m.motion * m.motion * t.size * f * g / math.Pow(m.axis, t.degree)
	return harmonic{perigees: perigees, lambdas: lambdas, phase: t.phase, amplitude: amplitude}
}

// dailyHarmonics act on geosynchronous orbits.
func dailyHarmonics(m meanOrbit) []harmonic {
	var (
		j22 = tesseral{degree: 2, size: 1.7891679e-6, phase: 2 * 2.8843198}
		j31 = tesseral{degree: 3, size: 2.1460748e-6, phase: 0.13130908}
		j33 = tesseral{degree: 3, size: 2.2123015e-7, phase: 3 * 0.37448087}
	)
	s, c := math.Sincos(m.inclination)
	e2 := m.eccentricity * m.eccentricity
	return []harmonic{
		j31.harmonic(m, 0, 1, 0.9375*s*s*(1+3*c)-0.75*(1+c), 1+2*e2),
		j22.harmonic(m, 0, 2, 0.75*square(1+c), polynomial(e2, 1, -2.5, 0.8125)),
		j33.harmonic(m, 0, 3, 1.875*cube(1+c), polynomial(e2, 1, -6, 6.60937)),
	}
}

// halfDailyHarmonics act on eccentric orbits of twelve hours, such as Molniya's.
func halfDailyHarmonics(m meanOrbit) []harmonic {
	var (
		j22 = tesseral{degree: 2, size: 1.7891679e-6, phase: 5.7686396}
		j32 = tesseral{degree: 3, size: 3.7393792e-7, phase: 0.95240898}
		j44 = tesseral{degree: 4, size: 7.3636953e-9, phase: 1.8014998}
		j52 = tesseral{degree: 5, size: 1.1428639e-7, phase: 1.0508330}
		j54 = tesseral{degree: 5, size: 2.1765803e-9, phase: 4.4108898}
	)
	s, c := math.Sincos(m.inclination)
	s2 := s * s
	g := fitEccentricity(m.eccentricity)
	return []harmonic{
		j22.harmonic(m, 2, 1, 0.75*square(1+c), g.g201),
		j22.harmonic(m, 0, 1, 1.5*s2, g.g211),
		j32.harmonic(m, 1, 1, 1.875*s*polynomial(c, 1, -2, -3), g.g310),
		j32.harmonic(m, -1, 1, -1.875*s*polynomial(c, 1, 2, -3), g.g322),
		j44.harmonic(m, 2, 2, 26.25*s2*square(1+c), g.g410),
		j44.harmonic(m, 0, 2, 39.375*s2*s2, g.g422),
		j52.harmonic(m, 1, 1, 9.84375*s*(s2*polynomial(c, 1, -2, -5)+0.33333333*polynomial(c, -2, 4, 6)), g.g520),
		j52.harmonic(m, -1, 1, s*(4.92187512*s2*polynomial(c, -2, -4, 10)+6.56250012*polynomial(c, 1, 2, -3)), g.g532),
		j54.harmonic(m, 1, 2, 29.53125*s*polynomial(c, 2, -8, -12, 8, 10), g.g521),
		j54.harmonic(m, -1, 2, 29.53125*s*polynomial(c, -2, -8, 12, 8, -10), g.g533),
	}
}

// eccentricityFunctions are Kaula's G, named by their subscripts in the report.
type eccentricityFunctions struct {
	g201, g211, g310, g322, g410, g422, g520, g521, g532, g533 float64
}

// fitEccentricity evaluates the report's piecewise fits, which hold for e ≥ 0.5.
func fitEccentricity(e float64) eccentricityFunctions {
	g := eccentricityFunctions{g201: -0.306 - 0.440*(e-0.64)}
	if e <= 0.65 {
		g.g211 = polynomial(e, 3.616, -13.2470, 16.2900)
		g.g310 = polynomial(e, -19.302, 117.3900, -228.4190, 156.5910)
		g.g322 = polynomial(e, -18.9068, 109.7927, -214.6334, 146.5816)
		g.g410 = polynomial(e, -41.122, 242.6940, -471.0940, 313.9530)
		g.g422 = polynomial(e, -146.407, 841.8800, -1629.014, 1083.4350)
	} else {
		g.g211 = polynomial(e, -72.099, 331.819, -508.738, 266.724)
		g.g310 = polynomial(e, -346.844, 1582.851, -2415.925, 1246.113)
		g.g322 = polynomial(e, -342.585, 1554.908, -2366.899, 1215.972)
		g.g410 = polynomial(e, -1052.797, 4758.686, -7193.992, 3651.957)
		g.g422 = polynomial(e, -3581.690, 16178.110, -24462.770, 12422.520)
	}
	switch {
	case e <= 0.65:
		g.g520 = polynomial(e, -532.114, 3017.977, -5740.032, 3708.2760)
	case e <= 0.715:
		g.g520 = polynomial(e, 1464.74, -4664.75, 3763.64)
	default:
		g.g520 = polynomial(e, -5149.66, 29936.92, -54087.36, 31324.56)
	}
	if e < 0.7 {
		g.g521 = polynomial(e, -822.71072, 4568.6173, -8491.4146, 5337.524)
		g.g532 = polynomial(e, -853.66600, 4690.2500, -8624.7700, 5341.4)
		g.g533 = polynomial(e, -919.22770, 4988.6100, -9064.7700, 5542.21)
	} else {
		g.g521 = polynomial(e, -51752.104, 218913.95, -309468.16, 146349.42)
		g.g532 = polynomial(e, -40023.880, 170470.89, -242699.48, 115605.82)
		g.g533 = polynomial(e, -37995.780, 161616.52, -229838.20, 109377.94)
	}
	return g
}
