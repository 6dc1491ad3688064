package sgp4

import (
	"math"
	"testing"
	"time"
)

func TestSiderealAngle(t *testing.T) {
	for _, c := range []struct {
		at      time.Time
		degrees float64
	}{
		// The formula's constant, 18h 41m 50.54841s.
		{time.Date(2000, 1, 1, 12, 0, 0, 0, time.UTC), 280.460618375},
		// python-sgp4's gstime, at times that a Julian date holds exactly.
		{time.Date(1992, 8, 20, 12, 0, 0, 0, time.UTC), 149.069205169},
		{time.Date(2025, 3, 1, 7, 0, 0, 0, time.FixedZone("", 3600)), 249.299174634},
	} {
		if got := SiderealAngle(c.at) / degree; math.Abs(got-c.degrees) > 1e-8 {
			t.Errorf("at %v: got %.9f°, want %.9f°", c.at, got, c.degrees)
		}
	}
}

func TestSiderealAngleResolvesAMicrosecond(t *testing.T) {
	const want = 7.2921159e-5 * 1e-6
	at := time.Date(2026, 5, 30, 3, 4, 5, 0, time.UTC)
	if got := SiderealAngle(at.Add(time.Microsecond)) - SiderealAngle(at); math.Abs(got/want-1) > 0.01 {
		t.Errorf("the Earth turns %g radians in a microsecond, want %g", got, want)
	}
}
