package study

import (
	"strings"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/page"
	"github.com/skyhop/skyhop/sim"
)

// OfPings reports whether the study is of measured round trips, which have no one-way figures and no map.
func (s Study) OfPings() bool {
	return len(s.Runs[0].Flows) > 0 && s.Runs[0].Flows[0].Pattern != nil
}

func (s Study) pingsPage() page.Page {
	p := page.Page{Undated: true}
	figures := pingFigures(s.Runs)
	var names []string
	for _, run := range s.Runs {
		names, p.Lead = append(names, run.Scenario), append(p.Lead, pingExtent(run)+".")
	}
	p.Title = strings.Join(names, " against ")
	p.Sections = []page.Section{
		{Title: "Answer", Text: pingAnswerSentences(&s.Comparison), Tables: pingTables(&s.Comparison)},
		{Title: "Ping", Figures: figures[:1], SmallFigures: figures[1:]},
	}
	return p
}

// pingFigures plots measured round trips, and those that they are held against: over time, their distribution,
// and around the start of a slot if any has a period. Each flow has a pattern.
func pingFigures(results []*sim.Result) []figure.Figure {
	plotted := newPlotter(nil, results)
	for i, c := range plotted.pings {
		plotted.pings[i].label = pingLabel(results[c.Result], c.Index)
	}
	figures := plotted.RoundTrips()
	var times [][]float64
	for _, series := range figures[0].Series {
		times = append(times, series.X)
	}
	figures[0].X, figures[0].Panels = figure.TimeAxis(0).Spanning(times...), len(plotted.pings) > 1
	for i := range figures[0].Series {
		figures[0].Series[i].Style = figure.Line
	}
	folded := figure.Figure{
		Name: "rtt-slot", Title: "Round trip as a slot begins", X: figure.Axis{Label: "Time of sending, from the start of a slot (s)"}, Y: figures[0].Y,
		Caption: "The line is the median over all slots, and the band runs from the 10th percentile to the 90th.",
	}
	for _, c := range plotted.pings {
		if slots := results[c.Result].Flows[c.Index].Pattern.Slots; slots != nil {
			s := slots.Folded
			folded.Series = append(folded.Series, figure.Series{Label: c.label, Colour: c.Colour, X: s.Seconds, Y: s.MeanMs, Low: s.MinMs, High: s.MaxMs})
		}
	}
	if folded.Series == nil {
		return figures
	}
	return append(figures, folded)
}
