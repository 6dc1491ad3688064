package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Total adds up the flows of one run, from their summaries and the tallies that gave them.
//
// Means and percentiles are over all packets, and throughput is all payload over the given seconds. The transfers of
// a set amount are complete when the slowest is. Without tallies there are no percentiles.
// The batches of different flows do not line up, so only replications give a total of several flows its intervals.
func Total(flows []Summary, tallies []*Flow, seconds float64) Summary {
	flows = alikeInParts(flows)
	s := sumOf(flows)
	s.ThroughputBps = BitsPerSecond(s.PayloadBytes, seconds)
	if len(flows) == 1 {
		return flows[0].withThroughput(s.ThroughputBps)
	}
	var delays histogram
	var arrivals int64
	for _, f := range tallies {
		arrivals += total(f.closed).arrivals + f.open.arrivals
		delays.merge(&f.delays)
	}
	s.Delay.setPercentiles(&delays, arrivals)
	s.Jitter.RFC3550, s.Completion = none(), slowest(flows)
	loss, _ := errorsAcross(flows, lossName)
	s.Loss.Mean = Figure(loss)
	s.Hops.Mean = meanPerPacket(flows, func(f *Summary) Figure { return f.Hops.Mean })
	for _, m := range s.measures() {
		if m.is(delayName, jitterName, propagationName, sendingName, queueingName, queuesName, framesName) {
			*m.mean = meanPerPacket(flows, func(f *Summary) Figure { return *f.meanOf(m.name) })
		}
	}
	variance := meanPerPacket(flows, func(f *Summary) Figure {
		offset := f.Delay.Mean - s.Delay.Mean
		return f.Delay.SD*f.Delay.SD + offset*offset
	})
	s.Delay.SD = Figure(math.Sqrt(float64(variance)))

	halfWidth := math.NaN()
	if s.Chance.Exact() {
		halfWidth = 0
	}
	for _, m := range s.measures() {
		m.setInterval(halfWidth)
	}
	s.inheritBias(flows)
	s.joinExchanges(flows, tallies, func(alone []Summary, tallies []*Flow) Summary { return Total(alone, tallies, seconds) })
	s.Fairness = fairness(flows)
	return s
}

// inheritBias gives a total the doubts of its flows that more packets cannot remove.
func (s *Summary) inheritBias(flows []Summary) {
	for _, m := range s.measures() {
		for _, cause := range []DoubtCause{inStep, drawnOnce} {
			if s.causeOfDoubt(m.name) == "" && slices.ContainsFunc(flows, func(f Summary) bool { return f.causeOfDoubt(m.name) == cause }) {
				s.doubt(m, cause)
			}
		}
	}
}

// withThroughput scales the throughput and its interval to another span.
func (s Summary) withThroughput(bps Figure) Summary {
	scale := Figure(1)
	if bps != s.ThroughputBps {
		scale = bps / s.ThroughputBps
	}
	s.ThroughputCI95 = around(bps, float64(scale*(s.ThroughputCI95[1]-s.ThroughputBps)))
	s.ThroughputCI95[0], s.ThroughputBps, s.series = max(s.ThroughputCI95[0], 0), bps, nil
	return s
}

// meanPerPacket weighs each flow that has a figure by its arrivals.
func meanPerPacket(flows []Summary, of func(*Summary) Figure) Figure {
	var values, weights []float64
	for i := range flows {
		if figure := of(&flows[i]); figure.Exists() {
			values, weights = append(values, float64(figure)), append(weights, float64(flows[i].Received))
		}
	}
	return Figure(stat.Mean(values, weights))
}

// slowest is nil if no flow has a set amount to transfer.
func slowest(flows []Summary) *Completion {
	var seconds []Figure
	for _, f := range flows {
		if f.Completion != nil {
			seconds = append(seconds, f.Completion.MeanS)
		}
	}
	if len(seconds) == 0 {
		return nil
	}
	return &Completion{MeanS: slices.Max(seconds)} // NaN if any is
}

// DistributionOf gives the share of all the values that lie at or below each one that exists.
func DistributionOf(valuesMs []Figure) (d Distribution) {
	for _, value := range slices.Sorted(slices.Values(valuesMs)) {
		if value.Exists() {
			d.Ms = append(d.Ms, float64(value))
			d.Share = append(d.Share, float64(len(d.Ms))/float64(len(valuesMs)))
		}
	}
	return d
}
