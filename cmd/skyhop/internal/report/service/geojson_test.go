package service

import (
	"bytes"
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/geojson"
	"github.com/paulmach/orb/planar"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/internal/cells"
	"github.com/skyhop/skyhop/sim"
)

func featuresOf(t *testing.T, s *sim.ServiceSummary) []*geojson.Feature {
	t.Helper()
	var text bytes.Buffer
	if err := GeoJSON(&text, s); err != nil {
		t.Fatal(err)
	}
	collection, err := geojson.UnmarshalFeatureCollection(text.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	return collection.Features
}

func TestGeoJSONJoinsTheDirections(t *testing.T) {
	got := featuresOf(t, &sim.ServiceSummary{
		CellSizeKm: 20,
		Delivery:   sim.Delivery{Cells: []sim.CellService{{Lat: 1, Subscribers: 5}, {Lat: 2, Subscribers: 7, RateBps: analysis.Spread{Min: 1, Mean: 2, Max: 3}, Limit: "cell"}}},
		Up:         &sim.Delivery{Cells: []sim.CellService{{Lat: 2, Subscribers: 6, RateBps: analysis.Spread{Min: 10, Mean: 20, Max: 30}, Limit: "isl"}}},
	})
	if len(got) != 2 {
		t.Fatalf("got %d features", len(got))
	}
	if rate, present := got[0].Properties["up_rate_mean_bps"]; rate != nil || !present {
		t.Errorf("got %v", got[0].Properties)
	}
	for key, want := range map[string]any{
		"down_subscribers": 7.0, "down_rate_min_bps": 1.0, "down_rate_mean_bps": 2.0, "down_rate_max_bps": 3.0, "down_limit": "cell",
		"up_subscribers": 6.0, "up_rate_min_bps": 10.0, "up_rate_mean_bps": 20.0, "up_rate_max_bps": 30.0, "up_limit": "isl",
	} {
		if got[1].Properties[key] != want {
			t.Errorf("%s is %v, want %v", key, got[1].Properties[key], want)
		}
	}
}

func TestGeoJSONCellsHaveTheAreaOfAHexagon(t *testing.T) {
	grid := cells.NewGrid(20)
	onGrid := grid.Bound(grid.At(orb.Point{30, 60}))
	for _, centre := range []orb.Point{onGrid.Center(), {30, 60}, {179.99, -17}, {0, 90}} {
		shape := featuresOf(t, &sim.ServiceSummary{CellSizeKm: 20, Delivery: sim.Delivery{Cells: []sim.CellService{{Lat: centre.Lat(), Lon: centre.Lon()}}}})[0].Geometry
		wantKm2 := 20 * 20 * math.Sqrt(3) / 2
		if centre.Lat() == 90 { // a cap as high as a cell
			wantKm2 = math.Pi * 75
		}
		if km2 := geo.Area(shape) / 1e6; math.Abs(km2/wantKm2-1) > 0.01 || !shape.Bound().Contains(centre) {
			t.Errorf("the cell at %v has %g km²: %v", centre, km2, shape)
		}
		if centre == onGrid.Center() && planar.Distance(shape.Bound().Min, onGrid.Min) > 1e-6 {
			t.Errorf("got %v, want %v", shape, onGrid)
		}
	}
}
