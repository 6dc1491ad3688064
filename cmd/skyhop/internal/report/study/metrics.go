package study

import (
	"cmp"
	"math"
	"slices"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/format"
	"github.com/skyhop/skyhop/sim"
)

// A Metric is a figure of a flow that has a confidence interval.
type Metric struct {
	Name  string // as in an analysis.Difference
	Title string
	format.Notation
	Of func(sim.Flow) (analysis.Figure, analysis.Interval)

	// These are optional.
	longName  string              // in a sentence, if Name is not plain words
	shortName string              // in a table of differences, in place of Name
	only      func(sim.Flow) bool // picks the flows that have such a figure, if not all do
}

// The metrics that get a verdict, and a card on the page.
var (
	Delay = &Metric{
		Name: "delay", Title: "Mean delay", Notation: format.InMs,
		Of: func(f sim.Flow) (analysis.Figure, analysis.Interval) { return f.Delay.Mean, f.Delay.CI95 },
	}
	Jitter = &Metric{
		Name: "jitter", Title: "Mean jitter", Notation: format.InMs,
		Of: func(f sim.Flow) (analysis.Figure, analysis.Interval) { return f.Jitter.MeanAbs, f.Jitter.CI95 },
	}
	Loss = &Metric{
		Name: "loss", Title: "Loss", Notation: format.InPercent,
		Of: func(f sim.Flow) (analysis.Figure, analysis.Interval) { return f.Loss.Mean, f.Loss.CI95 },
	}
	Throughput = &Metric{
		Name: "throughput", Title: "Throughput", Notation: format.InMbps,
		Of: func(f sim.Flow) (analysis.Figure, analysis.Interval) { return f.ThroughputBps, f.ThroughputCI95 },
	}
	P99 = &Metric{
		Name: "p99", Title: "99th percentile of delay", Notation: format.InMs, longName: "99th percentile of delay", shortName: "p99",
		Of: func(f sim.Flow) (analysis.Figure, analysis.Interval) { return f.Delay.P99, f.Delay.P99CI95 },
	}
	completion = &Metric{
		Name: "completion", Title: "Completed after", Notation: format.InSeconds, longName: "completion time",
		Of:   func(f sim.Flow) (analysis.Figure, analysis.Interval) { return f.Completion.MeanS, f.Completion.CI95 },
		only: func(f sim.Flow) bool { return f.Completion != nil },
	}
	RTT, rttP99 = timeMetrics("rtt", "round trip", "round-trip time", "Round trip", func(f sim.Flow) *analysis.Delay { return f.RTT })

	TransferTime, transferP99 = timeMetrics("completion", "completion time", "completion time", "Completion", func(f sim.Flow) *analysis.Delay {
		if f.Transfers == nil {
			return nil
		}
		return &f.Transfers.Completion
	})

	allMetrics = []*Metric{Delay, Jitter, Loss, Throughput, P99, completion, RTT, rttP99, TransferTime, transferP99}
)

// delayParts are what the mean delay is made of. A flow from a trace has none.
var delayParts = []*Metric{
	delayPart("propagation", "propagation delay", func(f sim.Flow) (analysis.Figure, analysis.Interval) {
		return f.DelayParts.Propagation, f.DelayParts.CI95.Propagation
	}),
	delayPart("sending", "transmission delay", func(f sim.Flow) (analysis.Figure, analysis.Interval) {
		return f.DelayParts.Sending, f.DelayParts.CI95.Sending
	}),
	queueing,
	framesAndHolds,
}

var (
	// queueing is the wait in queues alone. Where packets also wait for frames and holds, the JSON calls it queues.
	queueing = delayPart("queueing", "queueing delay", func(f sim.Flow) (analysis.Figure, analysis.Interval) {
		if parts := f.DelayParts.QueueingParts; parts != nil {
			return parts.Queues, parts.CI95.Queues
		}
		return f.DelayParts.Queueing, f.DelayParts.CI95.Queueing
	})
	framesAndHolds = &Metric{
		Name: "frames_and_holds", Title: "frames and holds", Notation: format.InMs, longName: "the wait for frames and holds", only: waitsForFrames,
		Of: func(f sim.Flow) (analysis.Figure, analysis.Interval) {
			return f.DelayParts.QueueingParts.FramesAndHolds, f.DelayParts.QueueingParts.CI95.FramesAndHolds
		},
	}
)

const queuesName = "queues"

func waitsForFrames(f sim.Flow) bool { return f.DelayParts != nil && f.DelayParts.QueueingParts != nil }

func delayPart(name, longName string, of func(sim.Flow) (analysis.Figure, analysis.Interval)) *Metric {
	return &Metric{Name: name, Title: name, Notation: format.InMs, Of: of, longName: longName, only: func(f sim.Flow) bool { return f.DelayParts != nil }}
}

var (
	none    = analysis.Figure(math.NaN())
	noTimes = &analysis.Delay{
		Mean: none, SD: none, Min: none, P50: none, P95: none, P99: none, Max: none,
		CI95: analysis.Interval{none, none}, P99CI95: analysis.Interval{none, none},
	}
)

// timeMetrics are the mean and the 99th percentile of times that only some flows have. For the others, of returns nil.
func timeMetrics(name, title, longName, shortName string, of func(sim.Flow) *analysis.Delay) (mean, p99 *Metric) {
	only := func(f sim.Flow) bool { return of(f) != nil }
	mean = &Metric{name, "Mean " + title, format.InMs, func(f sim.Flow) (analysis.Figure, analysis.Interval) {
		times := cmp.Or(of(f), noTimes)
		return times.Mean, times.CI95
	}, longName, shortName, only}
	p99 = &Metric{name + "_p99", "99th percentile of " + title, format.InMs, func(f sim.Flow) (analysis.Figure, analysis.Interval) {
		times := cmp.Or(of(f), noTimes)
		return times.P99, times.P99CI95
	}, "99th percentile of " + longName, shortName + " p99", only}
	return mean, p99
}

// AppliesTo is false of a metric that is for another kind of flow.
func (m *Metric) AppliesTo(f sim.Flow) bool { return m.only == nil || m.only(f) }

// scope names the flows that a total's figure is over. It is empty if that is all of them, or if the flows are shown one by one.
func (m *Metric) scope(result *sim.Result) string {
	count, last := 0, 0
	for i, f := range result.Flows {
		if m.AppliesTo(f) {
			count, last = count+1, i
		}
	}
	switch {
	case len(result.Flows) <= FewFlows || count == 0 || count == len(result.Flows):
		return ""
	case count == 1:
		return "flow " + flowNumbers(result)[last] + " alone"
	}
	return format.Grouped(count) + " of the flows"
}

// scopedHeading is the Heading over the totals of some results.
func (m *Metric) scopedHeading(results ...*sim.Result) string {
	some := m.scope(results[0])
	if slices.ContainsFunc(results, func(r *sim.Result) bool { return m.scope(r) != some }) {
		some = "the flows that have one"
	}
	return m.Heading() + onlyIf(some != "", ", of "+some)
}

func (m *Metric) words() string { return cmp.Or(m.longName, m.Name) }

func (m *Metric) differenceHeading() string {
	return cmp.Or(m.shortName, format.Capitalised(m.Name)) + " (" + m.Unit + ")"
}

// Heading is the title and the unit.
func (m *Metric) Heading() string { return m.Title + " (" + m.Unit + ")" }

// Text writes a flow's figure, with its margin unless it is exact. It is empty if the metric does not apply to the flow.
func (m *Metric) Text(f sim.Flow) string {
	isPart := slices.Contains(delayParts, m)
	if !m.AppliesTo(f) {
		return ""
	}
	mean, ci95 := m.Of(f)
	switch {
	case isPart && !mean.Exists():
		return ""
	case m == completion && !mean.Exists():
		return "not yet"
	case m == queueing && waitsForFrames(f) && !f.Chance.Exact():
		return m.WithMargin(mean, ci95, slices.Contains(f.Doubtful, queuesName))
	case f.Chance.Exact():
		return m.Number(mean)
	}
	return m.WithMargin(mean, ci95, slices.Contains(f.Doubtful, m.Name))
}

// brief is Text without the margin.
func (m *Metric) brief(f sim.Flow) string {
	mean, _ := m.Of(f)
	return onlyIf(m.AppliesTo(f), m.Number(mean))
}
