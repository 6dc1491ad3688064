package figure

import (
	"encoding/json"
	"math"
	"slices"
	"testing"
)

// decoded reads the columns as the page's script does.
func decoded(t *testing.T, columns *Columns) (all [][]float64) {
	text, _ := columns.MarshalJSON()
	var stored [][]*float64
	if err := json.Unmarshal(text, &stored); err != nil {
		t.Fatal(err)
	}
	for _, column := range stored {
		values, unit, sum := []float64{}, *column[0], 0.0
		for _, value := range column[1:] {
			switch {
			case value == nil:
				values = append(values, math.NaN())
			case unit == 0:
				values = append(values, *value)
			default:
				sum += *value
				values = append(values, sum*unit)
			}
		}
		all = append(all, values)
	}
	return all
}

func TestAPlotKeepsItsValuesAndStoresSharedTimesOnce(t *testing.T) {
	times, values := []float64{0.25, 1.000001, 86400.5}, []float64{120.3456, math.NaN(), -0.001}
	var columns Columns
	plot, err := Figure{Name: "f", X: TimeAxis(0), Series: []Series{{X: times, Y: values}, {X: times, Y: []float64{1, 2, 3}}}}.Plot(&columns)
	if err != nil || plot.Series[0].X != plot.Series[1].X {
		t.Fatalf("the plot is %+v; error %v", plot, err)
	}
	within := func(tolerance float64) func(a, b float64) bool {
		return func(a, b float64) bool { return math.Abs(a-b) <= tolerance || math.IsNaN(a) && math.IsNaN(b) }
	}
	all := decoded(t, &columns)
	if x, y := all[plot.Series[0].X], all[plot.Series[0].Y]; !slices.EqualFunc(x, times, within(1e-7)) || !slices.EqualFunc(y, values, within(1e-3)) {
		t.Errorf("the page would read %v and %v", x, y)
	}
}

func TestALongCurveKeepsItsPeaksAndGaps(t *testing.T) {
	s := Series{X: make([]float64, 1e6), Y: make([]float64, 1e6)}
	for i := range s.X {
		s.X[i] = float64(i)
	}
	s.Y[123_457], s.Y[123_458], s.Y[500_001] = 7, -3, math.NaN()
	short := s.withinRows()
	at := func(x float64) float64 { return short.Y[max(0, slices.Index(short.X, x))] }
	if len(short.X) > 60_000 || at(123_457) != 7 || at(123_458) != -3 || !math.IsNaN(at(500_001)) || !slices.IsSorted(short.X) {
		t.Errorf("%d rows are left, with %g, %g and %g", len(short.X), at(123_457), at(123_458), at(500_001))
	}
}
