// Package atlas fits a map to some cells, and gives it the borders and the gateways that lie there.
package atlas

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/internal/population"
	"github.com/skyhop/skyhop/internal/sphere"
	"github.com/skyhop/skyhop/scenarios"
)

// A Region is the part of the world that a map shows. Its longitudes may go on beyond 180°.
type Region struct {
	Bound orb.Bound

	borders  [][][2]float64
	gateways [][2]float64
	sites    []figure.Site
}

// Around returns the region around the middles of cells that are so many km wide.
func Around(middles []orb.Point, cellKm float64, terminals []scenarios.Terminal) *Region {
	r := &Region{Bound: boundOf(middles, cellKm)}
	r.addBorders()
	for _, t := range terminals {
		p := r.Shifted(orb.Point{t.Lon, t.Lat})
		if t.Ground != nil && t.Ground.None || !r.Bound.Contains(p) {
			continue
		}
		if r.sites = append(r.sites, figure.Site{Name: figure.Printable(t.Name), Lon: p.Lon(), Lat: p.Lat(), Gateway: t.Gateway}); t.Gateway {
			r.gateways = append(r.gateways, p)
		}
	}
	return r
}

// Fit has a figure's map show the region.
func (r *Region) Fit(f figure.Figure) figure.Figure {
	f.X, f.Y = figure.Axis{Label: "Longitude (°)", Min: r.Bound.Left(), Max: r.Bound.Right()}, figure.Axis{Label: "Latitude (°)", Min: r.Bound.Bottom(), Max: r.Bound.Top()}
	f.Map.Coasts, f.Map.Gateways, f.Map.Sites = r.borders, r.gateways, r.sites
	for i, place := range f.Map.Places {
		f.Map.Places[i].Lon = r.Shifted(orb.Point{place.Lon, place.Lat}).Lon()
	}
	return f
}

// boundOf leaves out the widest range of longitudes without a cell, so that a country on the date line stays in one piece.
func boundOf(places []orb.Point, cellKm float64) orb.Bound {
	lons, south, north := make([]float64, len(places)), 90.0, -90.0
	for i, p := range places {
		lons[i], south, north = p.Lon(), min(south, p.Lat()), max(north, p.Lat())
	}
	slices.Sort(lons)
	west, east := lons[0], lons[len(lons)-1]
	for i := 1; i < len(lons); i++ {
		if lons[i-1]+360-lons[i] < east-west {
			west, east = lons[i], lons[i-1]+360
		}
	}
	margin := max(0.04*max(north-south, east-west), 2*cellKm/sphere.KmPerDegree)
	south, north = max(south-margin, -90), min(north+margin, 90)
	degreesPerLat := 1 / math.Cos((south+north)/2*math.Pi/180)
	halfWidth := max((east-west)/2+margin*degreesPerLat, 0.4*(north-south)*degreesPerLat) // so that a long country has room for the legend
	if middle := (west + east) / 2; halfWidth < 165 {
		return orb.Bound{Min: orb.Point{middle - halfWidth, south}, Max: orb.Point{middle + halfWidth, north}}
	}
	return orb.Bound{Min: orb.Point{-180, south}, Max: orb.Point{180, north}}
}

// Shifted moves a place by whole turns, to lie as near the region as it can.
func (r *Region) Shifted(p orb.Point) orb.Point {
	return orb.Point{p.Lon() - 360*math.Round((p.Lon()-r.Bound.Center().Lon())/360), p.Lat()}
}

// addBorders keeps no more detail than a picture can show.
func (r *Region) addBorders() {
	detail := max(r.Bound.Right()-r.Bound.Left(), r.Bound.Top()-r.Bound.Bottom()) / 1000
	for _, country := range population.Countries() {
		for _, ring := range country.Outline {
			for _, turn := range []float64{-360, 0, 360} {
				b := ring.Bound()
				b.Min[0], b.Max[0] = b.Min[0]+turn, b.Max[0]+turn
				if !b.Intersects(r.Bound) || max(b.Right()-b.Left(), b.Top()-b.Bottom()) < 2*detail {
					continue
				}
				var line [][2]float64
				for _, p := range simplify.DouglasPeucker(detail).LineString(ring.Clone()) {
					line = append(line, [2]float64{p.Lon() + turn, p.Lat()})
				}
				r.borders = append(r.borders, line)
			}
		}
	}
}
