package sgp4

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"
)

func orbitOf(meanMotion, eccentricity, inclination, bStar float64) Elements {
	return Elements{
		Epoch:      time.Date(2025, 3, 1, 6, 0, 0, 0, time.UTC),
		MeanMotion: meanMotion, Eccentricity: eccentricity, Inclination: inclination, BStar: bStar,
		AscendingNode: 310, ArgPerigee: 70, MeanAnomaly: 200,
	}
}

func mustNew(t testing.TB, e Elements) *Orbit {
	t.Helper()
	o, err := New(e)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

// Each branch of the theory has a case. The states are those of python-sgp4 2.15.
func TestStates(t *testing.T) {
	for _, c := range []struct {
		name     string
		elements Elements
		minutes  float64
		want     [6]float64
	}{
		{"low orbit with drag", orbitOf(15.2, 0.002, 53, 0.0003), 4000,
			[6]float64{3048.666592, -6168.610402, -150.647238, 4.156792055, 1.929820777, 6.080892178}},
		{"before the epoch", orbitOf(14.3, 0.02, 98, -0.0001), -3000,
			[6]float64{4487.505863, -5412.828702, -1376.072301, -0.006009338, -1.650013955, 7.279889070}},
		{"circular", orbitOf(14.8, 1e-07, 51.9, 0), 100,
			[6]float64{-2484.496972, -3676.814380, -5429.384259, 5.369533991, -5.179690986, 1.051122114}},
		{"nearly circular with drag", orbitOf(15.1, 5e-05, 70, 0.0004), 2000,
			[6]float64{-2724.999075, -208.279033, -6358.830676, 3.964663923, -6.285102523, -1.493454251}},
		{"equatorial", orbitOf(14, 1e-07, 0, 0.0001), 700,
			[6]float64{-6480.818067, 3291.841348, -0.000000, -3.355628127, -6.606385873, -0.000000000}},
		{"retrograde equatorial", orbitOf(14, 0.001, 180, 0.0001), 700,
			[6]float64{-2107.163685, 6961.682445, -0.000000, 7.085818590, 2.150652895, -0.000000000}},
		{"perigee under 220 km", orbitOf(16, 0.012, 65, 0.0002), 600,
			[6]float64{-2575.536343, 5397.952353, 2878.586759, -4.602291270, 1.198021179, -6.131269248}},
		{"perigee under 156 km", orbitOf(15.9, 0.025, 65, 0.0001), 300,
			[6]float64{4645.273890, -4152.273398, 2078.081767, 0.562635500, 4.189015854, 6.623536113}},
		{"perigee under 98 km", orbitOf(15, 0.07, 30, 1e-05), 200,
			[6]float64{-2415.827967, -6029.198852, -3275.484849, 6.326956203, -3.028622073, 1.733018365}},
		{"medium orbit", orbitOf(2.005, 0.01, 55, 0), 9000,
			[6]float64{7866.335506, 13649.739380, 21101.241696, -2.795982448, 2.651750220, -0.647181909}},
		{"transfer orbit", orbitOf(2.3, 0.72, 7, 0.0005), 5000,
			[6]float64{-37417.603660, -17256.315760, -4904.917886, 0.929241255, -1.380588348, -0.016338150}},
		{"geostationary", orbitOf(1.0027, 1e-07, 0, 0), 20000,
			[6]float64{-40993.303730, -9874.034632, -26.933604, 0.719999999, -2.989169246, -0.001676865}},
		{"inclined geosynchronous", orbitOf(1.003, 0.08, 43, 0), -5000,
			[6]float64{16892.391077, 23670.430330, 26281.670350, -2.371931982, 2.268994601, -0.329923804}},
		{"half a day, e 0.6", orbitOf(2.006, 0.6, 63.4, 0), 10000,
			[6]float64{-23594.334433, 825.815681, -35309.365295, 0.855582995, -1.591516422, -0.702874829}},
		{"half a day, e 0.68", orbitOf(2.006, 0.68, 63.4, 0.0001), 10000,
			[6]float64{-24675.523388, 786.619918, -37144.890618, 0.739356499, -1.391810436, -0.616934647}},
		{"half a day, e 0.71", orbitOf(2.006, 0.71, 63.4, 0), -10000,
			[6]float64{-18883.281115, -7501.058423, -38356.679953, 1.322280213, -1.189999392, 0.437522797}},
		{"half a day, e 0.74", orbitOf(2.006, 0.74, 63.4, 0.0001), 1440,
			[6]float64{-22797.502431, -3542.187831, -39483.380946, 0.986277323, -1.203826317, -0.032491761}},
		{"far and eccentric", orbitOf(0.08, 0.95, 28, 0), 10000,
			[6]float64{-241356.708829, -1178.239704, -97295.056619, -0.965516986, -0.345480910, -0.509718718}},
	} {
		p, v, err := mustNew(t, c.elements).At(c.minutes)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		if km := r3.Norm(r3.Sub(p, r3.Vec{X: c.want[0], Y: c.want[1], Z: c.want[2]})); !(km < 1e-5) {
			t.Errorf("%s: the position is off by %g km", c.name, km)
		}
		if speed := r3.Norm(r3.Sub(v, r3.Vec{X: c.want[3], Y: c.want[4], Z: c.want[5]})); !(speed < 1e-8) {
			t.Errorf("%s: the velocity is off by %g km/s", c.name, speed)
		}
	}
}

func TestFailures(t *testing.T) {
	for _, c := range []struct {
		name     string
		elements Elements
		minutes  float64
		want     error
	}{
		{"perigee underground", orbitOf(15, 0.2, 51, 0), 35, ErrDecayed},
		{"brought down by drag", orbitOf(15.5, 1e-7, 51, 0.02), 50000, ErrDecayed},
		{"long after, when the series raise it again", orbitOf(15.5, 1e-7, 51, 0.02), 100000, ErrDecayed},
		{"drag makes the eccentricity negative", orbitOf(16.2, 0.001, 51, 2e-3), 8000, ErrEccentricity},
		{"the Moon pulls the ellipse open", orbitOf(1e-5, 0.5, 60, 0), 0, ErrEccentricity},
		{"J3 pulls the ellipse open", orbitOf(4, 0.9995, 96, 0), 0, ErrEccentricity},
		{"a time without end", orbitOf(1, 0, 0, 0), math.Inf(1), ErrTime},
		{"no time at all", orbitOf(1, 0, 0, 0), math.NaN(), ErrTime},
	} {
		if _, _, err := mustNew(t, c.elements).At(c.minutes); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, err, c.want)
		}
	}
}

func TestImpossibleElements(t *testing.T) {
	for _, e := range []Elements{
		orbitOf(0, 0, 0, 0), orbitOf(math.Inf(1), 0, 0, 0),
		orbitOf(15, 1, 0, 0), orbitOf(15, -0.1, 0, 0), orbitOf(15, math.NaN(), 0, 0),
		orbitOf(15, 0, -1, 0), orbitOf(15, 0, 181, 0), orbitOf(15, 0, 0, math.NaN()),
	} {
		if _, err := New(e); !errors.Is(err, ErrElements) {
			t.Errorf("New(%+v): got %v, want %v", e, err, ErrElements)
		}
	}
}

// Kepler's laws hold to about J2 at every inclination, the two singular ones included.
func TestCircularOrbits(t *testing.T) {
	const gm = 398600.8
	for _, meanMotion := range []float64{1.0027, 2, 13, 15.5} {
		radius := math.Cbrt(gm / square(meanMotion*2*math.Pi/secondsPerDay))
		for inclination := 0.0; inclination <= 180; inclination += 15 {
			p, v, err := mustNew(t, orbitOf(meanMotion, 1e-7, inclination, 0)).At(777)
			tilt := math.Acos(r3.Unit(r3.Cross(p, v)).Z) / degree
			if err != nil || !(math.Abs(r3.Norm(p)/radius-1) < 3e-3 &&
				math.Abs(r3.Norm2(v)*radius/gm-1) < 5e-3 && math.Abs(tilt-inclination) < 0.1) {
				t.Errorf("%g a day at %g°: position %v, velocity %v, error %v", meanMotion, inclination, p, v, err)
			}
		}
	}
}

func TestFiniteOrAnError(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	wide := func() float64 { return math.Pow(10, 16*random.Float64()-12) }
	for range 20000 {
		e := orbitOf(wide(), min(wide(), random.Float64()), float64(random.IntN(181)), wide()-wide())
		p, v, err := mustNew(t, e).At(wide() - wide())
		if size := r3.Norm(p) + r3.Norm(v); err == nil && !(size >= earthRadius && size < math.Inf(1)) {
			t.Fatalf("%+v gives %v and %v", e, p, v)
		}
	}
}

func TestAtKeepsNoState(t *testing.T) {
	for _, e := range []Elements{orbitOf(15.2, 0.002, 53, 3e-4), orbitOf(1.0027, 0.001, 5, 0)} {
		o := mustNew(t, e)
		first, _, _ := o.At(1000)
		if n := testing.AllocsPerRun(10, func() { _, _, _ = o.At(5000) }); n != 0 {
			t.Errorf("At allocates %g times", n)
		}
		if again, _, _ := o.At(1000); again != first {
			t.Errorf("got %v, then %v", first, again)
		}
	}
}

func BenchmarkAt(b *testing.B) {
	for name, e := range map[string]Elements{
		"shell":         orbitOf(14.8, 1e-7, 51.9, 0),
		"drag":          orbitOf(15.2, 0.0002, 53, 3e-4),
		"geostationary": orbitOf(1.0027, 0.0002, 0.05, 0),
	} {
		b.Run(name, func(b *testing.B) {
			o := mustNew(b, e)
			for i := 0; b.Loop(); i++ {
				_, _, _ = o.At(float64(i % minutesPerDay))
			}
		})
	}
}
