package experiment

import (
	"cmp"
	"slices"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/sim"
)

// join makes one result of a scenario's replications. Counts are summed and other figures averaged,
// as by analysis.Across. The curves are those of the first.
func join(runs []*sim.Result) *sim.Result {
	if len(runs) == 1 {
		return runs[0]
	}
	joined := *runs[0]
	joined.Replications = len(runs)
	joined.WarmupS = analysis.Mean(runs, func(run *sim.Result) float64 { return run.WarmupS })
	joined.MeasuredS = analysis.Mean(runs, func(run *sim.Result) float64 { return run.MeasuredS })
	joined.Busiest, joined.Terminals = joinBusiest(runs), joinTerminals(runs)
	joined.Storage, joined.Stations, joined.DailyBytes = joinStorage(runs), joinStations(runs), joinDays(runs)
	joined.Routing = joinRouting(runs)
	for _, run := range runs { // the earliest
		joined.EndedS = min(cmp.Or(joined.EndedS, run.EndedS), cmp.Or(run.EndedS, joined.EndedS))
	}
	joined.Flows = make([]sim.Flow, len(joined.Flows))
	for i := range joined.Flows {
		joined.Flows[i] = joinFlow(runs, func(run *sim.Result) *sim.Flow { return &run.Flows[i] })
	}
	joined.Total = joinFlow(runs, func(run *sim.Result) *sim.Flow { return &run.Total })
	return &joined
}

// summaries returns one flow's summary in each run.
func summaries(runs []*sim.Result, of func(*sim.Result) *sim.Flow) []analysis.Summary {
	list := make([]analysis.Summary, len(runs))
	for i, run := range runs {
		list[i] = of(run).Summary
	}
	return list
}

// joinFlow gives no completion time unless every transfer completed, since the slowest would be left out.
func joinFlow(runs []*sim.Result, of func(*sim.Result) *sim.Flow) sim.Flow {
	joined := *of(runs[0])
	joined.Summary = analysis.Across(summaries(runs, of))
	for _, run := range runs[1:] {
		joined.Collisions += of(run).Collisions
		if more := of(run).Reordered; min(joined.Reordered, more) < 0 { // not counted
			joined.Reordered = -1
		} else {
			joined.Reordered += more
		}
	}
	if joined.TCP == nil {
		return joined
	}
	joined.TCP = &sim.TCP{
		GoodputBps:  analysis.Mean(runs, func(run *sim.Result) analysis.Figure { return of(run).TCP.GoodputBps }),
		CompletionS: analysis.Mean(runs, func(run *sim.Result) analysis.Figure { return of(run).TCP.CompletionS }),
	}
	for _, run := range runs {
		joined.TCP.Retransmissions += of(run).TCP.Retransmissions
		joined.TCP.Timeouts += of(run).TCP.Timeouts
	}
	return joined
}

func joinTerminals(runs []*sim.Result) []sim.Terminal {
	terminals := slices.Clone(runs[0].Terminals)
	for _, run := range runs[1:] {
		if len(run.Terminals) != len(terminals) { // an earlier release stored one of them
			return nil
		}
		for i, t := range run.Terminals {
			terminals[i].Handovers += max(t.Handovers, 0)
		}
	}
	return terminals
}

// joinBusiest keeps the transmitters that every run lists. Of the others, some runs' figures are unknown.
func joinBusiest(runs []*sim.Result) (busiest []sim.LinkUse) {
	for _, link := range runs[0].Busiest {
		var uses []sim.LinkUse
		link.Packets = 0
		for _, run := range runs {
			same := func(other sim.LinkUse) bool { return other.From == link.From && other.To == link.To }
			if i := slices.IndexFunc(run.Busiest, same); i >= 0 {
				uses = append(uses, run.Busiest[i])
				link.Packets += run.Busiest[i].Packets
			}
		}
		if len(uses) == len(runs) {
			link.Utilisation = analysis.Mean(uses, func(use sim.LinkUse) analysis.Figure { return use.Utilisation })
			busiest = append(busiest, link)
		}
	}
	slices.SortStableFunc(busiest, func(a, b sim.LinkUse) int { return cmp.Compare(b.Utilisation, a.Utilisation) })
	return busiest
}

// joinStorage takes each node's highest peak, since that is the storage which would have been enough.
func joinStorage(runs []*sim.Result) (nodes []sim.Storage) {
	places := map[string]int{}
	for i, run := range runs {
		for _, s := range run.Storage {
			place, known := places[s.Node]
			if !known {
				place, places[s.Node] = len(nodes), len(nodes)
				nodes = append(nodes, sim.Storage{Node: s.Node})
			}
			node := &nodes[place]
			if i == 0 {
				node.Bytes = s.Bytes
			}
			node.PeakBytes = max(node.PeakBytes, s.PeakBytes)
			node.MeanBytes += s.MeanBytes / float64(len(runs))
			node.EndBytes += s.EndBytes / float64(len(runs))
		}
	}
	slices.SortStableFunc(nodes, func(a, b sim.Storage) int { return cmp.Compare(b.PeakBytes, a.PeakBytes) })
	return nodes
}

func joinStations(runs []*sim.Result) []sim.Station {
	stations := slices.Clone(runs[0].Stations)
	for i := range stations {
		stations[i].ReceivedBytes = analysis.Mean(runs, func(run *sim.Result) float64 { return run.Stations[i].ReceivedBytes })
		stations[i].ContactS = analysis.Mean(runs, func(run *sim.Result) float64 { return run.Stations[i].ContactS })
		stations[i].ReceivingS = analysis.Mean(runs, func(run *sim.Result) float64 { return run.Stations[i].ReceivingS })
	}
	return stations
}

func joinDays(runs []*sim.Result) (days []float64) {
	for day := range runs[0].DailyBytes {
		days = append(days, analysis.Mean(runs, func(run *sim.Result) float64 { return run.DailyBytes[day] }))
	}
	return days
}

// joinRouting takes the convergence times of all changes together.
func joinRouting(runs []*sim.Result) *sim.Routing {
	if runs[0].Routing == nil {
		return nil
	}
	all := *runs[0].Routing
	for _, run := range runs[1:] {
		r, times := run.Routing, &all.ConvergenceMs
		if all.Converged == 0 {
			*times = r.ConvergenceMs
		} else if r.Converged > 0 {
			times.Mean += (r.ConvergenceMs.Mean - times.Mean) * analysis.Figure(r.Converged) / analysis.Figure(all.Converged+r.Converged)
			times.Max = max(times.Max, r.ConvergenceMs.Max)
		}
		all.ControlPackets, all.ControlBytes, all.ControlLost = all.ControlPackets+r.ControlPackets, all.ControlBytes+r.ControlBytes, all.ControlLost+r.ControlLost
		all.DataLost, all.FalseAlarms = all.DataLost+r.DataLost, all.FalseAlarms+r.FalseAlarms
		all.Converged, all.Overtaken, all.Spreading = all.Converged+r.Converged, all.Overtaken+r.Overtaken, all.Spreading+r.Spreading
	}
	return &all
}
