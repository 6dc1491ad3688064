package sim

import (
	"cmp"
	"math"
	"slices"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim/internal/engine"
	"github.com/skyhop/skyhop/sim/internal/workload"
)

func (m *simulation) result() *Result {
	r := &Result{Scenario: m.scenario.Name, WarmupS: m.measured.Start, MeasuredS: m.measured.Stop - m.measured.Start, Busiest: m.busiest, Queues: m.queues}
	chance, tallies := m.chance(), make([]*analysis.Flow, len(m.flows))
	r.Flows = make([]Flow, len(m.flows))
	for i, f := range m.flows {
		r.Flows[i], tallies[i] = m.flowResult(i, chance), f.Tally
	}
	r.Terminals, r.EndedS = m.terminals, m.endedEarly()
	if m.load != nil {
		r.LinkLoad = new(m.load.LinkLoad)
	}
	r.Total = Total(r.Flows, tallies, m.totalSpan(r))
	r.Total.Fairness = m.fairness()
	if m.stores != nil {
		r.Total.Stored = m.stores.alone
		m.addStorage(r)
	}
	if m.agents != nil {
		r.Routing = m.routingResult(r.Total.Dropped)
	}
	m.warnOfStranded(r)
	return r
}

// totalSpan returns the seconds over which all payload counts: the measured time, with each flow's lead for its own payload.
func (m *simulation) totalSpan(r *Result) float64 {
	var bytes, shortfall float64
	for i, f := range m.flows {
		own := float64(r.Flows[i].PayloadBytes)
		bytes, shortfall = bytes+own, shortfall+own*f.Counts().Lead()/(r.MeasuredS+f.Counts().Lead())
	}
	if shortfall == 0 {
		return r.MeasuredS
	}
	return r.MeasuredS * bytes / (bytes - shortfall)
}

func (m *simulation) flowResult(number int, conditions analysis.Conditions) Flow {
	f, given := m.flows[number], &m.scenario.Flows[number]
	conditions.Seconds, conditions.InStep = m.throughputSpan(number), f.inStep
	conditions.Held, conditions.Pairable = f.held, m.settings.replication == 0 // replications are paired by their streams
	completion := analysis.Figure(f.completed() - float64(given.Start))
	if given.Source.Bytes > 0 {
		conditions.CompletionS = &completion
	}
	result := Flow{Name: given.Name, ID: f.Sender.Line.Flow, From: given.From, To: endsName(given), Collisions: f.Counts().Collisions, Reordered: f.Counts().Reordered, Summary: f.Tally.SummaryUnder(conditions)}
	if result.Series = f.series; f.stored != nil {
		result.Stored, result.Collisions, result.Reordered = true, f.stored.Collisions, f.stored.Reordered
		result.Notes = append(result.Notes, survivorNote(&result.Summary)...)
	}
	if result.Received == 0 {
		result.Notes = append([]string{"No packet arrived, because " + m.whyNothing(given, &result.Summary) + "."}, result.Notes...)
	}
	if loop := m.network.Loop(); loop != "" && result.Dropped.TTL > 0 {
		result.Notes = append(result.Notes, "Packets went round a routing loop until they reached routing.ttl: "+loop+".")
	}
	if m.agents != nil && result.Dropped.TTL > 0 {
		result.Notes = append(result.Notes, "Some packets reached routing.ttl, which happens when the nodes' tables disagree and form a loop.")
	}
	if proxies := given.Source.Proxies; len(proxies) > 0 {
		result.Notes = append(result.Notes, proxyNotes(f, proxies)...)
	}
	if m.settings.curves(number) {
		result.Curves = f.curves()
		result.Curves.Routes = f.routes
	}
	if f.ends.TCP != nil || f.ends.Transfers != nil {
		result.TCP = &TCP{
			GoodputBps: result.ThroughputBps, Retransmissions: f.tcp[1].Retransmissions - f.tcp[0].Retransmissions,
			Timeouts: analysis.Count(f.tcp[1].Timeouts - f.tcp[0].Timeouts), CompletionS: completion,
		}
	}
	return result
}

func (f *flow) curves() *Curves {
	c := &Curves{
		Delay: f.Tally.Delays(), Jitter: f.Tally.Jitters(), Throughput: f.Tally.Throughputs(),
		DelayDistribution: f.Tally.DelayDistribution(), JitterDistribution: f.Tally.JitterDistribution(),
		FramesAndHolds: f.Tally.FramesAndHolds(), Packets: f.Tally.Packets(),
	}
	switch {
	case f.Answers != nil:
		c.RTT, c.RTTDistribution, c.Answers = f.Answers.Delays(), f.Answers.DelayDistribution(), f.Answers.Packets()
	case f.ends.Transfers != nil:
		c.CompletionDistribution = f.ends.Transfers.Tally.Distribution()
	case f.ends.TCP != nil:
		for _, sample := range f.ends.TCP.Curve() {
			c.TCP = append(c.TCP, TCPSample(sample))
		}
	}
	return c
}

// stopOf returns a flow's stop, or the end of the measured time if that is sooner.
func (m *simulation) stopOf(f *scenarios.Flow) float64 {
	return min(cmp.Or(float64(f.Stop), m.measured.Stop), m.measured.Stop)
}

// endOf returns when a flow ended: when its transfer was complete, or at its stop, or with the measured time.
// A backlog at the stop puts the end off until it has drained, or the throughput could exceed the links' rate.
func (m *simulation) endOf(number int, drained float64) float64 {
	if completed := m.flows[number].completed(); !math.IsNaN(completed) {
		return min(m.measured.Stop, completed)
	}
	return min(m.measured.Stop, max(m.stopOf(&m.scenario.Flows[number]), drained))
}

// throughputSpan returns the seconds in which a flow's measured payload was sent. Payload counts by its arrival,
// so the span of a flow that the warm-up cuts starts earlier, by the time of flight, unless the end cuts it likewise.
func (m *simulation) throughputSpan(number int) float64 {
	f, start := m.flows[number], float64(m.scenario.Flows[number].Start)
	if f.stored != nil {
		return max(0, m.endOf(number, f.stored.LastArrival)-max(start, m.measured.Start))
	}
	last, flight := f.Counts().LastPayloadAt, f.Counts().LeastFlight
	end := m.endOf(number, last-flight)
	if start >= m.measured.Start {
		return end - start
	}
	completed := !math.IsNaN(f.completed())
	if m.stopOf(&m.scenario.Flows[number]) <= m.measured.Start || completed && last == 0 {
		return 0 // it ended in the warm-up, so it has no throughput
	}
	if completed { // which is after the last arrival
		flight = 0
	}
	return min(end+flight, m.measured.Stop) - m.measured.Start + f.Counts().Lead()
}

// completed returns when the flow's transfer was, or NaN.
func (f *flow) completed() float64 {
	if f.ends.TCP == nil {
		return math.NaN()
	}
	return f.ends.TCP.Stats().Completed
}

// chance says what was random in a finished run. One that drew no number is the same in every replication.
func (m *simulation) chance() (c analysis.Conditions) {
	s := m.scenario
	c.DrawnOnce = m.network.DrewFailures() || m.hellosTimedLosses() || slices.ContainsFunc(s.Flows, func(f scenarios.Flow) bool { return f.StartJitter > 0 })
	const fewSlots = 16 // with more, the test of the batches' correlation shows what stands for a slot
	c.DrawnOnce = c.DrawnOnce || m.network.DrewForSlots() && m.measured.Stop-m.measured.Start < fewSlots*float64(s.Links.Slots.Length)
	switch {
	case slices.ContainsFunc(s.Flows, func(f scenarios.Flow) bool { return workload.HasHeavyTail(f.Source) }):
		c.Chance = analysis.HeavyTail
	case c.DrawnOnce || m.agents != nil || s.Handover != nil || s.Congestion != nil || m.builder.Drew() || m.network.Drew() || m.stores != nil && (m.stores.drew || m.stores.network.Drew()):
	case len(s.Flows) > 1:
		c.Chance = analysis.Phases
	default:
		c.Chance = analysis.NoChance
	}
	return c
}

func (m *simulation) busiestLinks() (uses []LinkUse) {
	ports := slices.DeleteFunc(m.stores.withStored(m.engine.PortUses()), func(port engine.PortUse) bool { return port.Packets == 0 })
	sortBusiestFirst(ports)
	for _, port := range ports[:min(10, len(ports))] {
		uses = append(uses, m.linkUse(port))
	}
	return uses
}

func sortBusiestFirst(ports []engine.PortUse) {
	slices.SortFunc(ports, func(a, b engine.PortUse) int {
		return cmp.Or(cmp.Compare(b.BookedSeconds, a.BookedSeconds), a.From-b.From, a.To-b.To)
	})
}

func (m *simulation) linkUse(port engine.PortUse) LinkUse {
	from, to := m.network.PortNames(port.PortID)
	return LinkUse{from, to, port.Packets, analysis.Figure(min(1, port.BusySeconds/(m.measured.Stop-m.measured.Start)))}
}
