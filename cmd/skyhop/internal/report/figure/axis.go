package figure

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// An Axis is the scale along one side of a figure.
type Axis struct {
	Label string // with the unit: "Delay (ms)"
	Log   bool
	// Min and Max fix the range if Min < Max. Otherwise it comes from the data.
	Min, Max float64
	// FromZero makes a linear range that comes from the data include zero.
	FromZero bool
	// Step, if not 0, is that between ticks, where there is room for them.
	Step float64
	// UnitS, if not 0, makes this the time since the start, in units of so many seconds. A page can zoom such an axis.
	UnitS float64
	// Names label the places 0, 1, 2, … of an axis whose values are not numbers.
	Names []string
}

// Spanning returns the axis with a round range that holds all the values, unless it has a range already.
// Figures that are given the result share their range.
func (a Axis) Spanning(columns ...[]float64) Axis {
	if a.Min < a.Max && a.shows(a.Min) && a.shows(a.Max) {
		return a
	}
	least, most := math.Inf(1), math.Inf(-1)
	for _, column := range columns {
		for _, value := range column {
			if a.shows(value) {
				least, most = min(least, value), max(most, value)
			}
		}
	}
	switch {
	case len(a.Names) > 0:
		a.Min, a.Max = -0.5, float64(len(a.Names))-0.5
	case a.Log && least > most:
		a.Min, a.Max = 1, 10
	case a.Log:
		a.Min, a.Max = math.Pow10(int(math.Floor(math.Log10(least)))), math.Pow10(int(math.Ceil(math.Log10(most))))
		a.Min, a.Max = max(a.Min, least/2), min(a.Max, most*2)
		if a.Min >= a.Max {
			a.Min, a.Max = least/2, most*2
		}
	case least > most:
		a.Min, a.Max = 0, 1
	case a.FromZero:
		a.Min, a.Max = roundRange(min(least, 0), max(most, 0))
	default:
		a.Min, a.Max = roundRange(least, most)
	}
	return a
}

// shows reports whether the value has a place on the axis, in its range or beyond.
func (a Axis) shows(value float64) bool {
	const huge = 1e100 // keeps differences and quotients finite
	return math.Abs(value) < huge && (!a.Log || value > 1/huge)
}

// holds reports whether the value lies in the range, but for rounding.
func (a Axis) holds(value float64) bool {
	share := a.share(value)
	return share > -1e-9 && share < 1+1e-9
}

// share returns where the value lies, from 0 at Min to 1 at Max.
func (a Axis) share(value float64) float64 {
	if a.Log {
		return math.Log(value/a.Min) / math.Log(a.Max/a.Min)
	}
	return (value - a.Min) / (a.Max - a.Min)
}

func roundRange(least, most float64) (low, high float64) {
	size := max(math.Abs(least), math.Abs(most))
	if size < 1e-100 {
		return 0, 1
	}
	if most-least < 1e-9*size { // a flat line, but for rounding
		least, most = least-size/100, most+size/100
	}
	step := RoundStep((most - least) / 12)
	return math.Floor(least/step) * step, math.Ceil(most/step) * step
}

// RoundStep returns the least of 1, 2 or 5 times a power of ten that is at least the step.
func RoundStep(step float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(step))))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= step*(1-1e-9) {
			return factor * power
		}
	}
	return 10 * power
}

// ticks returns at most about n labelled places.
func (a Axis) ticks(n int) (ticks []plot.Tick) {
	switch {
	case len(a.Names) > 0:
		for i := 0; i < len(a.Names); i += (len(a.Names) + n - 1) / n {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: Printable(a.Names[i])})
		}
	case a.Log && a.Max/a.Min >= 5:
		first, last := int(math.Floor(math.Log10(a.Min))), int(math.Ceil(math.Log10(a.Max)))
		factors := []float64{1}
		if 3*math.Log10(a.Max/a.Min) <= float64(n) || a.Max/a.Min < 100 {
			factors = []float64{1, 2, 5}
		}
		for exponent := last; exponent >= first; exponent -= (last-first-1)/n + 1 {
			for _, factor := range factors {
				ticks = a.appendTick(ticks, factor*math.Pow10(exponent))
			}
		}
	default:
		step := RoundStep((a.Max - a.Min) / float64(n))
		if a.Step > 0 && (a.Max-a.Min)/a.Step <= float64(n+1) {
			step = a.Step
		}
		for i := range n + 2 {
			ticks = a.appendTick(ticks, (math.Floor(a.Min/step)+float64(i))*step)
		}
	}
	return ticks
}

func (a Axis) appendTick(ticks []plot.Tick, value float64) []plot.Tick {
	if !a.holds(value) {
		return ticks
	}
	label := strconv.FormatFloat(value, 'g', 12, 64)
	if math.Abs(value) >= 1e7 {
		tidy, _ := strconv.ParseFloat(label, 64)
		label = strconv.FormatFloat(tidy, 'g', -1, 64)
	}
	return append(ticks, plot.Tick{Value: min(max(value, a.Min), a.Max), Label: label})
}

// PercentAxis leaves room for a point or a line at either end.
func PercentAxis(label string) Axis { return Axis{Label: label, Min: -2, Max: 102} }

// TimeAxis runs from 0 to a time in seconds. With 0 its range comes from the data.
func TimeAxis(untilS float64) Axis { return Axis{Label: "Time (s)", Max: untilS, UnitS: 1} }
