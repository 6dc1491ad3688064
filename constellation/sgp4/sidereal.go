package sgp4

import (
	"math"
	"time"
)

const (
	secondsPerDay = 86400
	j2000         = 946728000 // 2000-01-01T12:00:00Z in Unix time
)

// SiderealAngle returns Greenwich mean sidereal time by the IAU's formula of 1982, in radians from
// 0 to 2π. It takes UTC for UT1, from which it differs by under 0.9 s.
func SiderealAngle(t time.Time) float64 {
	// The formula's largest term is a turn a day. Dropping the whole days first keeps nanoseconds
	// that a Julian date in one float64, good to 40 µs, would lose.
	sinceNoon := float64((t.Unix()-j2000)%secondsPerDay) + float64(t.Nanosecond())/1e9
	centuries := daysSinceJ2000(t) / 36525
	turns := (sinceNoon + polynomial(centuries, 67310.54841, 8640184.812866, 0.093104, -6.2e-6)) / secondsPerDay
	return 2 * math.Pi * (turns - math.Floor(turns))
}

func daysSinceJ2000(t time.Time) float64 {
	return (float64(t.Unix()-j2000) + float64(t.Nanosecond())/1e9) / secondsPerDay
}
