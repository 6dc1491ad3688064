package coverage

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/atlas"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/page"
	"github.com/skyhop/skyhop/internal/sphere"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

const coveredLabel, inViewLabel = "Time with a satellite (%)", "Satellites in view"

// Maps shades the share of the time with a satellite, and the mean number in view. The suffix ends their files' names.
func Maps(c *sim.CoverageSummary, suffix string) (covered, inView figure.Figure) {
	shares := &figure.WorldMap{Label: coveredLabel, CellDegrees: c.GridDegrees, Coasts: page.Coasts(), Classes: []figure.Class{
		{Label: "0", UpTo: 0}, {Label: "0–25", UpTo: 25}, {Label: "25–50", UpTo: 50}, {Label: "50–75", UpTo: 75},
		{Label: "75–95", UpTo: 95}, {Label: "95–100", UpTo: math.Nextafter(100, 0)}, {Label: "100", UpTo: 100},
	}}
	counts := &figure.WorldMap{Label: "Mean in view", CellDegrees: c.GridDegrees, Coasts: page.Coasts(), Classes: shares.Classes[:1:1]}
	most := 0.0
	for _, t := range c.Terminals {
		shares.Places = append(shares.Places, figure.Place{Lon: t.Lon, Lat: t.Lat, Value: 100 * float64(t.Covered)})
		counts.Places = append(counts.Places, figure.Place{Lon: t.Lon, Lat: t.Lat, Value: float64(t.InView.Mean)})
		most = max(most, float64(t.InView.Mean))
	}
	shares.Names, shares.Details = details(c)
	counts.Names, counts.Details = shares.Names, shares.Details
	width := figure.RoundStep(max(most, 1) / 9)
	for i := 0.0; i*width < most; i++ {
		counts.Classes = append(counts.Classes, figure.Class{Label: fmt.Sprintf("%.6g–%.6g", i*width, (i+1)*width), UpTo: (i + 1) * width})
	}
	x, y := figure.Axis{Label: "Longitude (°)", Min: -180, Max: 180}, figure.Axis{Label: "Latitude (°)", Min: -90, Max: 90}
	return figure.Figure{Name: "coverage-map" + suffix, Title: "Coverage of " + c.Scenario, X: x, Y: y, Map: shares},
		figure.Figure{Name: "in-view-map" + suffix, Title: "Satellites of " + c.Scenario + " in view", X: x, Y: y, Map: counts}
}

// details gives the figures of each place, and its name unless it is a cell.
func details(c *sim.CoverageSummary) (names []string, columns []figure.Column) {
	columns = []figure.Column{{Label: coveredLabel}, {Label: "Longest gap (s)"}, {Label: "Mean satellites in view"}, {Label: "Fewest in view"}, {Label: "Handovers an hour"}}
	for _, t := range c.Terminals {
		if c.GridDegrees == 0 {
			names = append(names, t.Name)
		}
		for i, value := range [...]float64{100 * float64(t.Covered), t.LongestGapS, float64(t.InView.Mean), float64(t.InView.Min), float64(t.HandoversPerHour)} {
			columns[i].Values = append(columns[i].Values, value)
		}
	}
	return names, columns
}

// overRegion fits one of the Maps to the cells of a region.
func overRegion(c *sim.CoverageSummary, terminals []scenarios.Terminal, f figure.Figure) figure.Figure {
	middles := make([]orb.Point, len(c.Terminals))
	for i, t := range c.Terminals {
		middles[i] = orb.Point{t.Lon, t.Lat}
	}
	f.Map.Sparse = true
	return atlas.Around(middles, c.GridDegrees*sphere.KmPerDegree, terminals).Fit(f)
}

// ByLatitude has a curve for each grid, and a point for each terminal that is not in one.
func ByLatitude(list ...*sim.CoverageSummary) []figure.Figure {
	x := figure.Axis{Label: "Latitude (degrees north)", Min: -90, Max: 90, Step: 30}
	if list[0].Region != "" {
		x = figure.Axis{Label: x.Label}
	}
	covered := figure.Figure{Name: "coverage-latitude", Title: "Coverage against latitude", X: x, Y: figure.PercentAxis(coveredLabel)}
	inView := figure.Figure{Name: "in-view-latitude", Title: "Satellites in view against latitude", X: x, Y: figure.Axis{Label: inViewLabel, FromZero: true, Step: 1}}
	for i, c := range list {
		share := figure.Series{Label: c.Scenario, Variant: i}
		rows := slices.Clone(c.Latitudes)
		if rows == nil {
			share.Style, share.Variant = figure.Points, min(len(list)-1, 1) // hollow, so that equal ones all show
			for _, t := range c.Terminals {
				rows = append(rows, sim.LatitudeCoverage{Lat: t.Lat, Service: t.Service})
			}
			slices.SortStableFunc(rows, func(a, b sim.LatitudeCoverage) int { return cmp.Compare(a.Lat, b.Lat) })
		}
		count := share
		for _, row := range rows {
			share.X, share.Y = append(share.X, row.Lat), append(share.Y, 100*float64(row.Covered))
			count.X, count.Y = share.X, append(count.Y, float64(row.InView.Mean))
			if len(list) == 1 {
				count.Label = c.Scenario + ": the mean, and the least to the most"
				count.Low, count.High = append(count.Low, float64(row.InView.Min)), append(count.High, float64(row.InView.Max))
			}
		}
		if len(list) > 1 {
			inView.Y.Label = "Mean satellites in view"
		}
		covered.Series, inView.Series = append(covered.Series, share), append(inView.Series, count)
	}
	return []figure.Figure{covered, inView}
}
