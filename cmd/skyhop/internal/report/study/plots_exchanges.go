package study

import (
	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/sim"
)

// RoundTrips plots those of the pings over time, and their distribution. It is nil if there is no ping.
func (s plotter) RoundTrips() []figure.Figure {
	pings := s
	pings.Curves = s.pings
	if len(pings.Curves) == 0 {
		return nil
	}
	const whyEmpty = "no ping was answered in the measured time"
	part, axis := partShown(pings.Curves, s.countFlows(RTT.AppliesTo), "ping"), figure.Axis{Label: "Round trip (ms)"}
	overTime := figure.Figure{
		Name: "rtt", Title: "Round trip over time" + part, X: s.timeAxis(), Y: axis, WhyEmpty: whyEmpty,
		Caption: "The line is the mean in each short span of time, and the band runs from the least to the greatest. No ping was answered during a gap.",
		Series:  pings.overTime(func(c *sim.Curves) analysis.Series { return c.RTT }),
	}
	distribution := figure.Figure{
		Name: "rtt-distribution", Title: "Distribution of round trips" + part, X: axis, Y: figure.Axis{Label: "Share of answers", Min: 0, Max: 1},
		Caption: "The share of answers with this round trip or less.", WhyEmpty: whyEmpty,
	}
	for i, c := range pings.Curves {
		overTime.Series[i].Packets = singleDelays(c.Answers)
		distribution.Series = append(distribution.Series, s.cumulative(c, c.RTTDistribution))
	}
	return []figure.Figure{overTime, distribution}
}

// CompletionTimes plots the distribution of those of each flow of transfers, and how they go with size. It is nil if there is no such flow.
func (s plotter) CompletionTimes() []figure.Figure {
	curves := s.connections
	if len(curves) == 0 {
		return nil
	}
	part := partShown(curves, s.countFlows(TransferTime.AppliesTo), "flow")
	all := figure.Figure{
		Name: "completion-distribution", Title: "Distribution of completion times" + part,
		X: figure.Axis{Label: "Completion time (ms)", Log: true}, Y: figure.Axis{Label: "Share of transfers", Min: 0, Max: 1},
		Caption: "The share of completed transfers that took this long or less.", WhyEmpty: "no transfer completed",
	}
	bySize := figure.Figure{
		Name: "completion-by-size", Title: "Completion time by size" + part, WhyEmpty: all.WhyEmpty,
		X: figure.Axis{Label: "Size, up to (kB)", Log: true}, Y: all.X,
		Caption: "Each point is the median time of one class of sizes, which reaches down to a tenth of the size shown. The bar runs from the least time to the 99th percentile.",
	}
	for _, c := range curves {
		all.Series = append(all.Series, s.cumulative(c, c.CompletionDistribution))
		series := figure.Series{Label: c.label, Colour: c.Colour, Style: figure.LinePoints}
		for _, class := range s.results[c.Result].Flows[c.Index].Transfers.BySize {
			times := class.Completion
			series.X, series.Y = append(series.X, float64(class.MaxBytes)/1000), append(series.Y, float64(times.P50))
			series.Low, series.High = append(series.Low, float64(times.Min)), append(series.High, float64(times.P99))
		}
		bySize.Series = append(bySize.Series, series)
	}
	return []figure.Figure{all, bySize}
}
