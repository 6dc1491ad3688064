package units

import (
	"math"
	"math/big"
	"strconv"
)

// FormatDuration writes seconds so that Duration reads back the same number: "100ms", "5000s", "24h".
func FormatDuration(seconds float64) string {
	if seconds > 3600 && seconds < 1e12 && math.Mod(seconds, 3600) == 0 {
		return strconv.FormatFloat(seconds/3600, 'f', -1, 64) + "h"
	}
	return duration.format(seconds, "s", "s", "ms", "us", "ns")
}

// FormatRate writes bit/s so that Rate reads back the same number: "1.5Mbps".
func FormatRate(bitsPerSecond float64) string {
	return rate.format(bitsPerSecond, "bps", "Tbps", "Gbps", "Mbps", "kbps", "bps")
}

// FormatLength writes kilometres so that Length reads back the same number: "780km", "50m".
func FormatLength(km float64) string {
	return length.format(km, "km", "km", "m")
}

// format writes x in the first of the units that gives 1 or more. They are powers of ten
// of the base unit, so this only moves the point in x's shortest decimal form.
func (k kind) format(x float64, base string, descending ...string) string {
	shortest := strconv.FormatFloat(x, 'g', -1, 64)
	if exact, finite := new(big.Rat).SetString(shortest); finite && math.Abs(x) < 1e15 {
		for _, unit := range descending {
			scaled := new(big.Rat).Quo(exact, k.scale(unit))
			if scaled.Num().CmpAbs(scaled.Denom()) >= 0 {
				decimals, _ := scaled.FloatPrec()
				return scaled.FloatString(decimals) + unit
			}
		}
	}
	return shortest + base
}
