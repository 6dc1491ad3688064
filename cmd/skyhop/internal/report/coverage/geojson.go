package coverage

import (
	"io"

	"github.com/paulmach/orb"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/features"
	"github.com/skyhop/skyhop/sim"
)

// attributes are the properties of a terminal's or a cell's feature.
type attributes struct {
	Name             string          `json:"name,omitempty"` // of a terminal
	Lat              float64         `json:"lat_deg"`
	Lon              float64         `json:"lon_deg"`
	Covered          analysis.Figure `json:"covered_percent"`
	Gaps             int             `json:"gaps"`
	LongestGap       analysis.Figure `json:"longest_gap_s"`
	LeastInView      analysis.Figure `json:"satellites_in_view_min"`
	MeanInView       analysis.Figure `json:"satellites_in_view_mean"`
	MostInView       analysis.Figure `json:"satellites_in_view_max"`
	Handovers        int             `json:"handovers"`
	HandoversPerHour analysis.Figure `json:"handovers_per_hour"`
}

// GeoJSON writes a polygon for each cell of a grid, or else a point where each terminal starts.
func GeoJSON(w io.Writer, c *sim.CoverageSummary) error {
	return features.Write(w, func(yield func(features.Feature[attributes]) bool) {
		for _, t := range c.Terminals {
			place := orb.Point{t.Lon, t.Lat}
			f := features.Feature[attributes]{Shape: place, Row: attributes{
				Name: t.Name, Lat: t.Lat, Lon: t.Lon,
				Covered: 100 * t.Covered, Gaps: t.Gaps, LongestGap: analysis.Figure(t.LongestGapS),
				LeastInView: t.InView.Min, MeanInView: t.InView.Mean, MostInView: t.InView.Max,
				Handovers: t.Handovers, HandoversPerHour: t.HandoversPerHour,
			}}
			if c.GridDegrees > 0 {
				f.Shape, f.Row.Name = features.Cell(place.Bound().Pad(c.GridDegrees/2)), ""
			}
			if !yield(f) {
				return
			}
		}
	})
}
