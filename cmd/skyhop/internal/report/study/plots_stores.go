package study

import (
	"slices"
	"strconv"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/page"
)

// storeSections are those of a study in which every flow is stored. Its times are long, and jitter and a map of routes would say nothing.
func (s plotter) storeSections() []page.Section {
	ages, spread := s.Delay(), s.Distributions()[0]
	part := partShown(s.Curves, s.countFlows(anyFlow), "flow")
	oldestS := 0.0
	for _, r := range s.results {
		if r.Total.Delay.Max.Exists() {
			oldestS = max(oldestS, float64(r.Total.Delay.Max)/1000)
		}
	}
	unit := scaleFor(oldestS, timeScales)
	ageAxis := figure.Axis{Label: "Age on arrival (" + unit.unit + ")", FromZero: true}
	ages.Title, ages.Y, ages.Caption = "Age on arrival"+part, ageAxis, "Each point is the mean age of what arrived in a short span of time."
	for i, series := range ages.Series {
		ages.Series[i] = figure.Series{Label: series.Label, Colour: series.Colour, Style: figure.Points, X: series.X, Y: divided(series.Y, 1000*unit.size)}
	}
	spread.Title, spread.X, spread.Caption = "Distribution of age"+part, ageAxis, "Of the messages that arrived, the share with this age or less."
	spread.Y.Label = "Share of messages"
	for i := range spread.Series {
		spread.Series[i].X = divided(spread.Series[i].X, 1000*unit.size)
	}
	section := page.Section{Title: "Age on arrival", Figures: []figure.Figure{inLongTime(ages)}, SmallFigures: []figure.Figure{spread}}
	if selection := s.Selection(); selection != "" {
		section.Text = []string{selection}
	}
	if s.results[0].Replications > 1 {
		section.Text = append(section.Text, "The curves show the first replication.")
	}
	return []page.Section{section, s.storageSection()}
}

// storageSection plots the fullest stores, and the volume that arrived.
func (s plotter) storageSection() page.Section {
	var peak, mostInADay float64
	for _, r := range s.results {
		if len(r.Storage) > 0 {
			peak, mostInADay = max(peak, float64(r.Storage[0].PeakBytes)), max(mostInADay, slices.Max(r.DailyBytes))
		}
	}
	held, daily := scaleFor(peak, byteScales), scaleFor(mostInADay, byteScales)
	storage := figure.Figure{
		Name: "storage", Title: "Storage at the fullest nodes", X: s.timeAxis(), Y: figure.Axis{Label: "Held (" + held.unit + ")", FromZero: true},
		Caption: "The most that the node held in each short span of time. storage.csv has every node.", WhyEmpty: "no node held anything",
	}
	days := figure.Figure{Name: "daily-volume", Title: "Stored data delivered each day", X: figure.Axis{Label: "Day"}, Y: figure.Axis{Label: "Volume (" + daily.unit + ")", FromZero: true}}
	for i, r := range s.results {
		for _, node := range r.Storage[:min(len(r.Storage), max(1, 4/len(s.results)))] {
			series := figure.Series{Label: onlyIf(len(s.results) > 1, r.Scenario+", ") + "node " + node.Node, Colour: 1 + len(storage.Series)}
			for bin, bytes := range node.Bytes {
				series.X, series.Y = append(series.X, binStart(r, node, bin)), append(series.Y, float64(bytes)/held.size)
			}
			storage.Series = append(storage.Series, series)
		}
		whole := figure.Series{Label: r.Scenario, Colour: 1 + i, Style: figure.LinePoints}
		for day, bytes := range r.DailyBytes {
			if float64(day)*daySeconds >= r.WarmupS && float64(day+1)*daySeconds <= r.WarmupS+r.MeasuredS {
				whole.X, whole.Y = append(whole.X, float64(day)), append(whole.Y, bytes/daily.size)
			}
		}
		for day := len(days.X.Names); day < len(r.DailyBytes); day++ {
			days.X.Names = append(days.X.Names, strconv.Itoa(day+1))
		}
		if len(whole.X) > 1 {
			days.Series = append(days.Series, whole)
		}
	}
	storage.Panels = len(storage.Series) > 2
	section := page.Section{Title: "Storage", Figures: []figure.Figure{inLongTime(storage)}}
	if days.Series != nil {
		section.SmallFigures = []figure.Figure{days}
	}
	return section
}

// inLongTime turns a figure's axis of seconds into one of minutes or hours, if it is that long.
func inLongTime(f figure.Figure) figure.Figure {
	unit := scaleFor(f.X.Max, timeScales[1:])
	f.X.Label, f.X.Max, f.X.UnitS = "Time ("+unit.unit+")", f.X.Max/unit.size, unit.size
	for i := range f.Series {
		f.Series[i].X = divided(f.Series[i].X, unit.size)
	}
	return f
}

func divided(values []float64, by float64) (quotients []float64) {
	for _, value := range values {
		quotients = append(quotients, value/by)
	}
	return quotients
}
