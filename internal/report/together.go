package report

import (
	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/sim"
)

// together adds up flows. Means are over all their packets; intervals and percentiles cannot be had from theirs.
func together(flows []sim.Flow) sim.Flow {
	if len(flows) == 1 {
		return flows[0]
	}
	summaries := make([]analysis.Summary, len(flows))
	for i, flow := range flows {
		summaries[i] = flow.Summary
	}
	all := analysis.Across(summaries) // for the counts and the extremes
	sum := func(of func(f sim.Flow) analysis.Figure) (total analysis.Figure) {
		for _, flow := range flows {
			if value := of(flow); value.Exists() {
				total += value
			}
		}
		return total
	}
	mean := func(of func(f sim.Flow) analysis.Figure) analysis.Figure {
		return sum(func(f sim.Flow) analysis.Figure { return of(f) * analysis.Figure(f.Received) }) /
			sum(func(f sim.Flow) analysis.Figure { return 0*of(f) + analysis.Figure(f.Received) }) // NaN with the figure
	}
	all.Loss = analysis.Loss{Mean: analysis.Figure(all.Dropped.Total()) / analysis.Figure(all.Sent-all.InFlight), CI95: unbounded}
	all.Delay = analysis.Delay{
		Mean: mean(func(f sim.Flow) analysis.Figure { return f.Delay.Mean }), Min: all.Delay.Min, Max: all.Delay.Max,
		SD: noFigure, P50: noFigure, P95: noFigure, P99: noFigure, CI95: unbounded,
	}
	all.Jitter = analysis.Jitter{
		MeanAbs: mean(func(f sim.Flow) analysis.Figure { return f.Jitter.MeanAbs }), MaxAbs: all.Jitter.MaxAbs,
		RFC3550: noFigure, CI95: unbounded,
	}
	all.Hops.Mean = mean(func(f sim.Flow) analysis.Figure { return f.Hops.Mean })
	all.ThroughputBps = sum(func(f sim.Flow) analysis.Figure { return f.ThroughputBps })
	if parts := all.DelayParts; parts != nil {
		parts.Propagation = mean(func(f sim.Flow) analysis.Figure { return f.DelayParts.Propagation })
		parts.Sending = mean(func(f sim.Flow) analysis.Figure { return f.DelayParts.Sending })
		parts.Queueing = mean(func(f sim.Flow) analysis.Figure { return f.DelayParts.Queueing })
		parts.CI95.Propagation, parts.CI95.Sending, parts.CI95.Queueing = unbounded, unbounded, unbounded
	}
	return sim.Flow{Summary: all, TCP: transfersTogether(flows)}
}

// transfersTogether adds up the TCP flows, which are complete when the slowest is. It is nil if there are none.
func transfersTogether(flows []sim.Flow) (all *sim.TCP) {
	for _, flow := range flows {
		if flow.TCP == nil {
			continue
		}
		if all == nil {
			all = new(sim.TCP)
		}
		if flow.TCP.GoodputBps.Exists() {
			all.GoodputBps += flow.TCP.GoodputBps
		}
		all.Retransmissions += flow.TCP.Retransmissions
		all.Timeouts += flow.TCP.Timeouts
		all.CompletionS = max(all.CompletionS, flow.TCP.CompletionS)
	}
	return all
}
