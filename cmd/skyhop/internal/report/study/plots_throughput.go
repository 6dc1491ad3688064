package study

import (
	"slices"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
)

// Throughput plots that of each flow over time.
func (s plotter) Throughput() figure.Figure {
	f := figure.Figure{
		Name: "throughput", Title: "Throughput over time" + partShown(s.Curves, s.countFlows(anyFlow), "flow"),
		X: s.timeAxis(), Y: figure.Axis{Label: "Throughput (Mbit/s)", FromZero: true},
		Caption:  "TCP's payload counts only when it is in order, so a lost packet makes a dip, and its retransmission then makes a peak.",
		WhyEmpty: "too few of its packets arrived",
	}
	if len(s.Transfers) == 0 {
		f.Caption = "The payload that arrived in each short span of time."
	}
	for _, c := range s.Curves {
		series := figure.Series{Label: c.label, Colour: c.Colour, Flow: c.flow(), Style: s.style(c), X: c.Throughput.Seconds}
		for _, bps := range c.Throughput.Bps {
			series.Y = append(series.Y, bps/1e6)
		}
		f.Series = append(f.Series, series)
	}
	return f
}

// Queues plots the waits at the busiest ones and, if they dropped packets, the drops. It is empty if no packet met a queue.
func (s plotter) Queues() []figure.Figure {
	waits := figure.Figure{
		Name: "queue-wait", Title: "Wait in the busiest queues", X: s.timeAxis(), Y: figure.Axis{Label: "Longest wait (ms)", FromZero: true},
		Caption: "The longest wait of the packets that left the queue in each short span of time.",
	}
	drops := figure.Figure{Name: "queue-drops", Title: "Drops in the busiest queues", X: waits.X, Y: figure.Axis{Label: "Drops a second", FromZero: true}}
	firstColour := s.spareColour
	if s.Selection() != "" { // AllFlows takes some
		firstColour += len(s.results)
	}
	for _, result := range s.results {
		for _, q := range result.Queues[:min(len(result.Queues), max(1, figure.MostCurves/len(s.results)))] {
			series := figure.Series{Label: q.From + " to " + q.To, Colour: firstColour + len(waits.Series), X: q.Seconds, Y: q.LongestWaitMs}
			if len(s.results) > 1 {
				series.Label = result.Scenario + ", " + series.Label
			}
			waits.Series = append(waits.Series, series)
			if series.Y = q.DropsPerSecond; slices.Max(series.Y) > 0 {
				drops.Series = append(drops.Series, series)
			}
		}
	}
	waits.Panels = len(waits.Series) > 2
	return slices.DeleteFunc([]figure.Figure{waits, drops}, func(f figure.Figure) bool { return f.Series == nil })
}
