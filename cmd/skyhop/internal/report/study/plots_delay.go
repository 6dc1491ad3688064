package study

import (
	"math"
	"slices"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/sim"
)

// timeAxis spans the whole run.
func (s plotter) timeAxis() figure.Axis {
	axis := figure.TimeAxis(0)
	for _, scenario := range s.scenarios {
		axis.Max = max(axis.Max, float64(scenario.Duration))
	}
	if s.scenarios == nil {
		var times [][]float64
		for _, c := range s.Curves {
			times = append(times, c.Delay.Seconds)
		}
		axis = axis.Spanning(times...)
	}
	return axis
}

// style makes the first of two compared curves thick, since the second often lies on it.
func (s plotter) style(c Curve) figure.Style {
	if len(s.results) == 2 && c.Result == 0 {
		return figure.Thick
	}
	return figure.Line
}

func (s plotter) overTime(of func(*sim.Curves) analysis.Series) (all []figure.Series) {
	for _, c := range s.Curves {
		bins := bridged(of(c.Curves))
		all = append(all, figure.Series{
			Label: c.label, Colour: c.Colour, Flow: c.flow(), Style: s.style(c), X: bins.Seconds, Y: bins.MeanMs, Low: bins.MinMs, High: bins.MaxMs,
		})
	}
	return all
}

// gaps says of each bin whether it is empty for longer than the usual spacing of packets, and for more than leastS.
func gaps(bins analysis.Series, leastS float64) []bool {
	inGap, first := make([]bool, len(bins.Seconds)), 0 // first is the bin after the last full one
	for i, ms := range bins.MeanMs {
		if math.IsNaN(ms) {
			continue
		}
		for k := first; k < i && bins.Seconds[i]-bins.Seconds[first] > max(bins.SpacingS, leastS); k++ {
			inGap[k] = true
		}
		first = i + 1
	}
	return inGap
}

// bridged leaves out the empty bins that are no gap, since they would break the line of a steady flow into dashes.
func bridged(bins analysis.Series) (kept analysis.Series) {
	for i, inGap := range gaps(bins, 0) {
		if inGap || !math.IsNaN(bins.MeanMs[i]) {
			kept.Seconds, kept.MeanMs = append(kept.Seconds, bins.Seconds[i]), append(kept.MeanMs, bins.MeanMs[i])
			kept.MinMs, kept.MaxMs = append(kept.MinMs, bins.MinMs[i]), append(kept.MaxMs, bins.MaxMs[i])
		}
	}
	return kept
}

// Delay plots the delay over time.
func (s plotter) Delay() figure.Figure {
	f := figure.Figure{
		Name: "delay", Title: "Delay over time" + partShown(s.Curves, s.countFlows(anyFlow), "flow"),
		X: s.timeAxis(), Y: figure.Axis{Label: "Delay (ms)"},
		Caption:  "The line is the mean in each short span of time, and the band runs from the least to the greatest. No packet arrived during a gap.",
		WhyEmpty: "none of its packets arrived",
		Series:   s.overTime(func(c *sim.Curves) analysis.Series { return c.Delay }),
	}
	for i, c := range s.Curves {
		if f.Series[i].Packets = singleDelays(c.Packets); s.results[c.Result].Flows[c.Index].DelayParts != nil {
			f.Series[i].Packets.Parts = singleParts(c.Packets)
		}
	}
	return f
}

// Jitter plots the jitter over time.
func (s plotter) Jitter() figure.Figure {
	f := figure.Figure{
		Name: "jitter", Title: "Jitter over time" + partShown(s.Curves, s.countFlows(anyFlow), "flow"), X: s.timeAxis(),
		Caption:  "The difference in delay between consecutive packets. The line is its mean, and the band reaches its greatest.",
		WhyEmpty: "jitter needs two packets of one flow to arrive",
		Panels:   len(s.Curves) > 2,
		Series:   s.overTime(func(c *sim.Curves) analysis.Series { return c.Jitter }),
	}
	var values []float64
	for i, series := range f.Series {
		// A thick line of spikes is a blot, and so is a band down to the least jitter, which is often zero.
		f.Series[i].Style, f.Series[i].Low, f.Series[i].Packets = figure.Line, series.Y, singleJitters(s.Curves[i].Packets)
		values = slices.Concat(values, series.Y, series.High)
	}
	f.Y = jitterAxis(values)
	return f
}

// jitterAxis is logarithmic, since a change of route gives thousands of times the usual jitter.
// It starts no lower than a nanosecond, below which there is only rounding.
func jitterAxis(valuesMs []float64) figure.Axis {
	const nanosecond = 1e-6
	valuesMs = slices.DeleteFunc(valuesMs, func(ms float64) bool { return !(ms >= nanosecond) })
	return figure.Axis{Label: "Jitter (ms)", Log: len(valuesMs) > 0}.Spanning(valuesMs)
}

const noneMeasured = "none of its packets arrived in the measured time"

var shareAxis = figure.Axis{Label: "Share of packets", Min: 0, Max: 1}

// Distributions plots those of delay and jitter.
func (s plotter) Distributions() []figure.Figure {
	part := partShown(s.Curves, s.countFlows(anyFlow), "flow")
	delay := figure.Figure{
		Name: "delay-distribution", Title: "Distribution of delay" + part, X: figure.Axis{Label: "Delay (ms)"}, Y: shareAxis,
		Caption: "The share of packets with this delay or less.", WhyEmpty: noneMeasured,
	}
	jitter := figure.Figure{
		Name: "jitter-distribution", Title: "Distribution of jitter" + part, Y: shareAxis,
		Caption: "The share of packets with this jitter or less.", WhyEmpty: "jitter needs two packets of one flow in the measured time",
	}
	var jitters []float64
	for _, c := range s.Curves {
		delay.Series = append(delay.Series, s.cumulative(c, c.DelayDistribution))
		jitter.Series = append(jitter.Series, s.cumulative(c, c.JitterDistribution))
		jitters = append(jitters, c.JitterDistribution.Ms...)
	}
	jitter.X = jitterAxis(jitters)
	return []figure.Figure{delay, jitter}
}

// cumulative draws a distribution as a staircase from zero, so that one of a single value shows too.
func (s plotter) cumulative(c Curve, d analysis.Distribution) figure.Series {
	series := figure.Series{Label: c.label, Colour: c.Colour, Style: s.style(c)}
	below := 0.0
	for i, ms := range d.Ms {
		series.X, series.Y = append(series.X, ms, ms), append(series.Y, below, d.Share[i])
		below = d.Share[i]
	}
	return series
}

// AllFlows shows every flow, where the other figures can show only a few.
func (s plotter) AllFlows() figure.Figure {
	f := figure.Figure{
		Name: "flows", Title: "Mean delay of all flows", Caption: "The share of flows with this mean delay or less.",
		X: figure.Axis{Label: "Mean delay (ms)"}, Y: figure.Axis{Label: "Share of flows", Min: 0, Max: 1},
		WhyEmpty: noneMeasured,
	}
	for r, result := range s.results {
		var delays []analysis.Figure
		for _, flow := range result.Flows {
			delays = append(delays, flow.Delay.Mean)
		}
		f.Series = append(f.Series, s.cumulative(Curve{label: result.Scenario, Result: r, Colour: s.spareColour + r}, analysis.DistributionOf(delays)))
	}
	return f
}

// TCP plots the window and the round trip, with the given changes of route marked.
func (s plotter) TCP(changes figure.Marks) []figure.Figure {
	part := partShown(s.Transfers, s.countFlows(func(flow sim.Flow) bool { return flow.TCP != nil }), "TCP flow")
	window := figure.Figure{
		Name: "tcp-window", Title: "TCP's congestion window" + part, X: s.timeAxis(), Marks: []figure.Marks{changes},
		Y:       figure.Axis{Label: "Window (segments)", FromZero: true},
		Caption: "A change to a shorter route reorders packets, which TCP can take for a loss.", WhyEmpty: "no connection was opened",
	}
	roundTrip := figure.Figure{
		Name: "tcp-round-trip", Title: "TCP's round trip" + part, X: s.timeAxis(), Marks: []figure.Marks{changes},
		Y: figure.Axis{Label: "Round trip (ms)"}, WhyEmpty: "no round trip was measured",
	}
	for _, c := range s.Transfers {
		series := figure.Series{Label: c.label, Colour: c.Colour, Flow: c.flow()}
		for _, sample := range c.TCP {
			series.X, series.Y = append(series.X, sample.Seconds), append(series.Y, sample.WindowSegments)
		}
		window.Series = append(window.Series, series)
		series.X, series.Y = tcpRoundTrips(c.Curves)
		roundTrip.Series = append(roundTrip.Series, series)
	}
	return []figure.Figure{window, roundTrip}
}

// tcpRoundTrips has no value where nothing arrives for several round trips, since the sender then only remembers its last estimate.
func tcpRoundTrips(c *sim.Curves) (seconds, ms []float64) {
	var estimates []analysis.Figure
	for _, sample := range c.TCP {
		estimates = append(estimates, analysis.Figure(sample.RoundTripMs))
	}
	pauseS := 4 * float64(analysis.Median(estimates)) / 1000
	bins, inGap, bin := c.Delay.Seconds, gaps(c.Delay, pauseS), 0
	for _, sample := range c.TCP {
		for ; bin < len(bins) && bins[bin] < sample.Seconds; bin++ {
			if inGap[bin] && !inGap[bin-1] {
				seconds, ms = append(seconds, bins[bin]), append(ms, math.NaN())
			}
		}
		ended := len(bins) > 1 && sample.Seconds > bins[len(bins)-1]+max(pauseS, bins[1]-bins[0])
		if sample.RoundTripMs <= 0 || ended || 0 < bin && bin < len(bins) && inGap[bin-1] && inGap[bin] {
			sample.RoundTripMs = math.NaN()
		}
		seconds, ms = append(seconds, sample.Seconds), append(ms, sample.RoundTripMs)
	}
	return seconds, ms
}
