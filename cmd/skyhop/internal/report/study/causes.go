package study

import (
	"slices"
	"strings"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/format"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/page"
	"github.com/skyhop/skyhop/sim"
)

// causesSection shows in bars where delay and loss come from, and which links were busiest.
func (s Study) causesSection() page.Section {
	delays := page.Bars{Title: "Where the delay comes from"}
	for _, part := range delayParts {
		delays.Parts = append(delays.Parts, part.Title)
	}
	losses := page.Bars{Title: "Losses by cause"}
	for _, cause := range lossCauses(sim.Flow{}) {
		losses.Parts = append(losses.Parts, cause.Name)
	}
	section := page.Section{Title: "Causes"}
	for r, result := range s.Runs {
		for i, flow := range shownInFull(result) {
			if len(result.Flows) <= FewFlows {
				flow.Label = flowLabel(s.Runs, r, i)
			} else if len(s.Runs) > 1 {
				flow.Label = result.Scenario
			}
			if flow.DelayParts != nil && flow.Delay.Mean.Exists() {
				delays.Rows = append(delays.Rows, delayBar(flow))
			}
			losses.Rows = append(losses.Rows, lossBar(flow))
		}
		section.SmallBars = append(section.SmallBars, s.busiestBars(result))
		if handovers := handoverSentence(result); handovers != "" && len(s.Runs) > 1 {
			section.Notes = append(section.Notes, result.Scenario+". "+handovers)
		} else if handovers != "" {
			section.Notes = append(section.Notes, handovers)
		}
	}
	empty := func(b page.Bars) bool { return len(b.Rows) == 0 }
	section.Bars, section.SmallBars = slices.DeleteFunc([]page.Bars{delays, losses}, empty), slices.DeleteFunc(section.SmallBars, empty)
	return section
}

func delayBar(flow namedFlow) page.Bar {
	bar := page.Bar{Label: flow.Label}
	var terms []string
	for _, part := range delayParts {
		if !part.AppliesTo(flow.Flow) {
			bar.Values = append(bar.Values, 0)
			continue
		}
		mean, _ := part.Of(flow.Flow)
		bar.Values, terms = append(bar.Values, float64(mean)), append(terms, format.InMs.Number(mean)+" "+part.Title)
	}
	bar.Text = strings.Join(terms, " + ") + " = " + format.InMs.Number(flow.Delay.Mean) + " ms"
	return bar
}

// lossBar's length is in proportion to the share lost.
func lossBar(flow namedFlow) page.Bar {
	bar := page.Bar{Label: flow.Label, Text: format.Grouped(flow.Dropped.Total()) + " of " + format.Counted(flow.Sent, "packet")}
	var terms []string
	for _, cause := range lossCauses(flow.Flow) {
		bar.Values = append(bar.Values, float64(max(cause.Packets, 0))/float64(max(flow.Sent, 1)))
		if cause.Packets > 0 {
			terms = append(terms, cause.Name+" "+format.Grouped(cause.Packets))
		}
	}
	if len(terms) > 0 {
		bar.Text += ", " + format.InPercent.Number(flow.Loss.Mean) + " % (" + strings.Join(terms, "; ") + ")"
	}
	if flow.Collisions > 0 {
		bar.Text += "; " + format.Counted(flow.Collisions, "collision")
	}
	return bar
}

// busiestBars show the share of the time spent sending or, from a trace, the packets sent.
func (s Study) busiestBars(result *sim.Result) page.Bars {
	bars := page.Bars{Title: "Busiest links"}
	if len(s.Runs) > 1 {
		bars.Title += " in " + result.Scenario
	}
	for _, use := range result.Busiest {
		bar := page.Bar{Label: use.From + " → " + use.To, Text: format.Counted(use.Packets, "packet"), Values: []float64{float64(use.Packets)}}
		if use.Utilisation.Exists() {
			bars.Full, bar.Values[0] = 1, float64(use.Utilisation)
			bar.Text += ", busy " + format.InPercent.Digits(use.Utilisation, 2, 1) + " %"
		}
		bars.Rows = append(bars.Rows, bar)
	}
	return bars
}
