package coverage

import (
	"math"
	"strings"
	"testing"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/sim"
)

func TestGeoJSON(t *testing.T) {
	const figures = `"lat_deg":10,"lon_deg":20,"covered_percent":25,"gaps":2,"longest_gap_s":30,` +
		`"satellites_in_view_min":0,"satellites_in_view_mean":0.5,"satellites_in_view_max":3,"handovers":4,"handovers_per_hour":null}}`
	terminal := sim.TerminalCoverage{Name: `a"b`, Lat: 10, Lon: 20, Service: sim.Service{
		Covered: 0.25, Gaps: 2, LongestGapS: 30, InView: analysis.Spread{Mean: 0.5, Max: 3}, Handovers: 4, HandoversPerHour: analysis.Figure(math.NaN()),
	}}
	for grid, want := range map[float64]string{
		0: `{"type":"Point","coordinates":[20,10]},"properties":{"name":"a\"b",` + figures,
		2: `{"type":"Polygon","coordinates":[[[19,9],[21,9],[21,11],[19,11],[19,9]]]},"properties":{` + figures,
	} {
		var text strings.Builder
		if err := GeoJSON(&text, &sim.CoverageSummary{GridDegrees: grid, Terminals: []sim.TerminalCoverage{terminal}}); err != nil || !strings.Contains(text.String(), want) {
			t.Errorf("got %s%v, want %s", &text, err, want)
		}
	}
}
