package sgp4

import "math"

// An angle is held as its sine and cosine, so that adding a correction to it needs no trigonometry.
type angle struct{ sin, cos float64 }

func angleOf(radians float64) angle {
	if math.Abs(radians) < 1.0/128 {
		// Most corrections are this small. The first term left out is under 4e-16.
		x2 := radians * radians
		return angle{radians * (1 - x2*(1.0/6-x2*(1.0/120))), 1 - x2*(0.5-x2*(1.0/24))}
	}
	sin, cos := math.Sincos(radians)
	return angle{sin, cos}
}

func (a angle) plus(b angle) angle {
	return angle{a.sin*b.cos + a.cos*b.sin, a.cos*b.cos - a.sin*b.sin}
}

func (a angle) minus(b angle) angle { return a.plus(angle{-b.sin, b.cos}) }

// resolve returns the components of (x, y) on axes turned by the angle.
func (a angle) resolve(x, y float64) (along, across float64) {
	return x*a.cos + y*a.sin, y*a.cos - x*a.sin
}

// polynomial returns c[0] + c[1]x + c[2]x² + ….
func polynomial(x float64, c ...float64) float64 {
	sum := 0.0
	for i := len(c) - 1; i >= 0; i-- {
		sum = sum*x + c[i]
	}
	return sum
}

func square(x float64) float64 { return x * x }
func cube(x float64) float64   { return x * x * x }
