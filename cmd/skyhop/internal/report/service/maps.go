package service

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/atlas"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/page"
	"github.com/skyhop/skyhop/internal/cells"
	"github.com/skyhop/skyhop/internal/sphere"
	"github.com/skyhop/skyhop/internal/units"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

// A region is the cells as a map shows them.
type region struct {
	*atlas.Region
	patches []patch
	patchKm float64
	joined  bool    // a patch is several cells
	onPage  *region // unless nil, has finer patches for the page, which can be zoomed
}

// A patch is drawn in one colour.
type patch struct {
	centre      orb.Point
	subscribers float64
	bps         float64   // if all of them were active
	limited     []float64 // the subscribers under each of the limits, after those under none
}

// mbps is the mean rate. It is rounded, so that a full demand stays in its class.
func (p patch) mbps() float64 { return float64(float32(p.bps / p.subscribers / 1e6)) }

// limit is the place in limited of what holds back the most subscribers.
func (p patch) limit() float64 { return float64(slices.Index(p.limited, slices.Max(p.limited))) }

func newRegion(list []sim.CellService, cellKm float64, s *scenarios.Scenario) *region {
	const mostPatches, mostAcross = 12_000, 250 // so that a picture stays small, and every patch can be seen
	middles := make([]orb.Point, len(list))
	for i, c := range list {
		middles[i] = orb.Point{c.Lon, c.Lat}
	}
	r := &region{Region: atlas.Around(middles, cellKm, s.Terminals), patchKm: cellKm}
	acrossKm := sphere.KmPerDegree * max((r.Bound.Right()-r.Bound.Left())*math.Cos(r.Bound.Center().Lat()*math.Pi/180), r.Bound.Top()-r.Bound.Bottom())
	if r.joined = len(list) > mostPatches || acrossKm/cellKm > mostAcross; r.joined {
		r.patchKm = math.Ceil(max(2*cellKm, acrossKm/mostAcross))
	}
	if r.gatherAtMost(list, mostPatches); r.joined {
		r.onPage = &region{Region: r.Region, patchKm: cellKm, joined: len(list) > page.MostPlaces}
		r.onPage.gatherAtMost(list, page.MostPlaces)
	}
	return r
}

func (r *region) gatherAtMost(list []sim.CellService, most int) {
	for r.gather(list); len(r.patches) > most; r.gather(list) {
		r.patchKm = math.Ceil(1.2 * r.patchKm)
	}
}

func (r *region) gather(list []sim.CellService) {
	grid, places := cells.NewGrid(r.patchKm), map[orb.Point]int{}
	r.patches = nil
	for _, c := range list {
		centre := orb.Point{c.Lon, c.Lat}
		if r.joined {
			centre = grid.Bound(grid.At(centre)).Center()
		}
		if _, known := places[centre]; !known {
			places[centre], r.patches = len(r.patches), append(r.patches, patch{centre: centre, limited: make([]float64, 1+len(limits))})
		}
		p, subscribers := &r.patches[places[centre]], float64(c.Subscribers)
		p.subscribers, p.bps = p.subscribers+subscribers, p.bps+subscribers*float64(c.RateBps.Mean)
		p.limited[1+slices.IndexFunc(limits, func(l limit) bool { return l.key == c.Limit })] += subscribers
	}
}

func (r *region) figure(name, title string, m *figure.WorldMap, value func(patch) float64) figure.Figure {
	m.CellKm = [2]float64{r.patchKm, cells.Aspect * r.patchKm}
	m.Details = []figure.Column{{Label: "Subscribers"}, {Label: "Mean rate (Mbit/s)"}, {Label: "Usually limited by", Names: []string{"nothing"}}}
	for _, l := range limits {
		m.Details[2].Names = append(m.Details[2].Names, l.label)
	}
	for _, p := range r.patches {
		m.Places = append(m.Places, figure.Place{Lon: p.centre.Lon(), Lat: p.centre.Lat(), Value: value(p)})
		for i, detail := range [...]float64{p.subscribers, p.mbps(), p.limit()} {
			m.Details[i].Values = append(m.Details[i].Values, detail)
		}
	}
	f := r.Fit(figure.Figure{Name: name, Title: title, Map: m, Caption: "Land without subscribers is left blank."})
	if r.joined {
		f.Title += ", in patches of " + units.FormatLength(r.patchKm)
		f.Caption += " The cells are too small to draw one by one, so each patch stands for the subscribers of all the cells in it."
	}
	return f
}

func (r *region) rateMap(scenario string, d direction) figure.Figure {
	least, most := math.Inf(1), 0.0
	for _, p := range r.patches {
		if p.mbps() > 0 {
			least, most = min(least, p.mbps()), max(most, p.mbps())
		}
	}
	m := &figure.WorldMap{Label: "Mbit/s", Classes: rateClasses(least, most)}
	f := r.figure("service-map"+d.suffix, fmt.Sprintf("%s: mean rate %s an active subscriber", scenario, d.toward), m, patch.mbps)
	if r.onPage != nil {
		f.OnPage = new(r.onPage.rateMap(scenario, d))
	}
	return f
}

// rateClasses start with one for no rate at all. They go up by 1, 2 and 5, or in equal steps if the rates are alike.
func rateClasses(least, most float64) []figure.Class {
	const mostClasses, alike = 8, 5
	var tops []float64
	if most > alike*least {
		for top := figure.RoundStep(least); top < (1-1e-6)*most; top = figure.RoundStep(1.1 * top) {
			tops = append(tops, top)
		}
	} else if most > 1.01*least {
		step := figure.RoundStep((most - least) / (mostClasses - 2))
		for i := math.Ceil(least / step); i*step < (1-1e-6)*most; i++ {
			tops = append(tops, i*step)
		}
	}
	if most > 0 {
		unit := math.Pow10(int(math.Floor(math.Log10(most))) - 2)
		tops = append(tops, unit*math.Ceil((1-1e-7)*most/unit))
	}
	classes, below := []figure.Class{{Label: "0"}}, "up to "
	for _, top := range tops[max(0, len(tops)-mostClasses):] {
		classes, below = append(classes, figure.Class{Label: fmt.Sprintf("%s%.6g", below, top), UpTo: (1 + 1e-6) * top}), fmt.Sprintf("%.6g–", top)
	}
	return classes
}

func (r *region) limitMap(scenario string, d direction) figure.Figure {
	m := &figure.WorldMap{Classes: []figure.Class{{Label: "nothing"}}}
	for i, l := range limits {
		m.Classes = append(m.Classes, figure.Class{Label: l.label, UpTo: float64(1 + i), Colour: [...]int{6, 2, 3, 4, 1}[i]}) // which leaves out the second orange
	}
	f := r.figure("limit-map"+d.suffix, fmt.Sprintf("%s: what usually limits the rate %s a cell", scenario, d.toward), m, patch.limit)
	if r.onPage != nil {
		f.OnPage = new(r.onPage.limitMap(scenario, d))
	}
	return f
}
