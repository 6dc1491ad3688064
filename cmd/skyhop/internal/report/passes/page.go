package passes

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/output"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/page"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/table"
	"github.com/skyhop/skyhop/sim"
)

// Save fills the folder of the passes command.
func Save(ctx context.Context, dir *output.Dir, o page.Origin, l *sim.PassList) error {
	if err := dir.WriteFile("passes.csv", func(w io.Writer) error { return CSV(w, l) }); err != nil {
		return err
	}
	return page.Page{
		Title: "Passes of " + l.Scenario, Lead: []string{extent(l) + "."},
		Sections: []page.Section{
			{Title: "Over time", Figures: []figure.Figure{timeline(l)}, Tables: []table.Table{summaryTable(l)}},
			{Title: "Across the sky", SmallFigures: skyPlots(l)},
			{Title: "Each pass", Tables: []table.Table{passTable(l, page.MostRows)}},
		},
	}.SaveResult(ctx, dir, o, l)
}

// timeline has a row for each terminal and satellite, or for each terminal if those would be too many.
func timeline(l *sim.PassList) figure.Figure {
	const mostRows = 18
	f := figure.Figure{Name: "timeline", Title: "When a satellite is in view", WhyEmpty: "there is no pass", X: figure.Axis{Label: "Hours from the start", Max: l.DurationS / 3600, UnitS: 3600}}
	type row struct{ terminal, satellite string }
	spans, rows := map[row][]span{}, []row{}
	gather := func(rowOf func(sim.Pass) row) {
		for _, p := range l.Passes {
			if spans[rowOf(p)] == nil {
				rows = append(rows, rowOf(p))
			}
			spans[rowOf(p)] = addSpan(spans[rowOf(p)], p)
		}
	}
	if gather(func(p sim.Pass) row { return row{p.Terminal, ": satellite " + satelliteName(p)} }); len(rows) > mostRows {
		rows = nil
		gather(func(p sim.Pass) row { return row{terminal: p.Terminal} })
	}
	slices.SortStableFunc(rows, func(a, b row) int {
		return slices.Index(l.Terminals, a.terminal) - slices.Index(l.Terminals, b.terminal)
	})
	if len(rows) > mostRows {
		f.Title, rows = fmt.Sprintf("%s (%d of %d terminals)", f.Title, mostRows, len(l.Terminals)), rows[:mostRows]
	}
	slices.Reverse(rows)
	for i, r := range rows {
		bars, y := figure.Series{Style: figure.Bar, Colour: 1 + slices.Index(l.Terminals, r.terminal)}, float64(i)
		for _, s := range spans[r] {
			bars.X, bars.Y = append(bars.X, s.start/3600, s.stop/3600, math.NaN()), append(bars.Y, y, y, math.NaN())
		}
		f.Series, f.Y.Names = append(f.Series, bars), append(f.Y.Names, r.terminal+r.satellite)
	}
	return f
}

func skyPlots(l *sim.PassList) (plots []figure.Figure) {
	for i, terminal := range l.Terminals {
		tracks, rises, all := figure.Series{Label: "A pass", Colour: 1}, figure.Series{Label: "Its rise", Style: figure.Points, Colour: 1}, 0
		for _, p := range l.Passes {
			if p.Terminal != terminal {
				continue
			}
			if all++; p.Track != nil {
				rises.X, rises.Y = append(rises.X, p.Track[0][0]), append(rises.Y, p.Track[0][1])
				for _, point := range append(slices.Clip(p.Track), [2]float64{math.NaN(), math.NaN()}) {
					tracks.X, tracks.Y = append(tracks.X, point[0]), append(tracks.Y, point[1])
				}
			}
		}
		if rises.X == nil && all > 0 { // the later terminals have no tracks
			break
		}
		f := figure.Figure{
			Name: fmt.Sprint("sky-", i+1), Title: "The sky of " + terminal, Sky: true, Series: []figure.Series{tracks, rises}, WhyEmpty: "there is no pass",
			X: figure.Axis{Label: "Azimuth (°)", Max: 360}, Y: figure.Axis{Label: "Elevation (°)", Min: -1, Max: 90},
			Caption: "The zenith is in the middle, and the horizon is the outer ring.",
		}
		if all > len(rises.X) {
			f.Title += fmt.Sprintf(" (the first %d of %d passes)", len(rises.X), all)
		}
		plots = append(plots, f)
	}
	return plots
}
