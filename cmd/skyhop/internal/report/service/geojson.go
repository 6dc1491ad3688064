package service

import (
	"io"
	"math"

	"github.com/paulmach/orb"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/features"
	"github.com/skyhop/skyhop/internal/cells"
	"github.com/skyhop/skyhop/internal/sphere"
	"github.com/skyhop/skyhop/sim"
)

// attributes are the properties of a cell's feature. A direction in which the cell asks for nothing is null.
type attributes struct {
	Lat float64 `json:"lat_deg"`
	Lon float64 `json:"lon_deg"`

	DownSubscribers *int64           `json:"down_subscribers"`
	DownMin         *analysis.Figure `json:"down_rate_min_bps"`
	DownMean        *analysis.Figure `json:"down_rate_mean_bps"`
	DownMax         *analysis.Figure `json:"down_rate_max_bps"`
	DownLimit       *string          `json:"down_limit"`

	UpSubscribers *int64           `json:"up_subscribers"`
	UpMin         *analysis.Figure `json:"up_rate_min_bps"`
	UpMean        *analysis.Figure `json:"up_rate_mean_bps"`
	UpMax         *analysis.Figure `json:"up_rate_max_bps"`
	UpLimit       *string          `json:"up_limit"`
}

// GeoJSON writes a polygon for each cell that has subscribers, with the figures of both directions.
func GeoJSON(w io.Writer, s *sim.ServiceSummary) error {
	grid := cells.NewGrid(s.CellSizeKm)
	return features.Write(w, func(yield func(features.Feature[*attributes]) bool) {
		for _, row := range attributesOf(s) {
			box := cellBox(grid, s.CellSizeKm, orb.Point{row.Lon, row.Lat})
			if !yield(features.Feature[*attributes]{Shape: features.Cell(box), Row: row}) {
				return
			}
		}
	})
}

// attributesOf joins the two directions, which need not have the same cells.
func attributesOf(s *sim.ServiceSummary) (rows []*attributes) {
	byCentre := map[orb.Point]*attributes{}
	rowOf := func(c sim.CellService) *attributes {
		centre := orb.Point{c.Lon, c.Lat}
		if byCentre[centre] == nil {
			byCentre[centre] = &attributes{Lat: c.Lat, Lon: c.Lon}
			rows = append(rows, byCentre[centre])
		}
		return byCentre[centre]
	}
	for _, c := range s.Cells {
		r := rowOf(c)
		r.DownSubscribers, r.DownMin, r.DownMean, r.DownMax, r.DownLimit = &c.Subscribers, &c.RateBps.Min, &c.RateBps.Mean, &c.RateBps.Max, &c.Limit
	}
	if s.Up != nil {
		for _, c := range s.Up.Cells {
			r := rowOf(c)
			r.UpSubscribers, r.UpMin, r.UpMean, r.UpMax, r.UpLimit = &c.Subscribers, &c.RateBps.Min, &c.RateBps.Mean, &c.RateBps.Max, &c.Limit
		}
	}
	return rows
}

// cellBox returns the grid's cell that has this centre. A cell of the user's has only a centre, and gets a box of a cell's size around it.
func cellBox(grid cells.Grid, sizeKm float64, centre orb.Point) orb.Bound {
	const sameKm = 1e-3
	if box := grid.Bound(grid.At(centre)); sphere.GreatCircleKm(box.Center(), centre) < sameKm {
		return box
	}
	halfHeight, halfWidth := cells.Aspect*sizeKm/sphere.KmPerDegree/2, sizeKm/sphere.KmPerDegree/2/math.Cos(centre.Lat()*math.Pi/180)
	if math.Abs(centre.Lat())+halfHeight > 90 { // it holds the pole
		halfWidth = 360
	}
	return orb.Bound{
		Min: orb.Point{centre.Lon() - halfWidth, centre.Lat() - halfHeight},
		Max: orb.Point{centre.Lon() + halfWidth, centre.Lat() + halfHeight},
	}
}
