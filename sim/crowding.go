package sim

import (
	"cmp"
	"fmt"

	"github.com/paulmach/orb"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/internal/cells"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim/internal/network"
)

// warnOfCrowding finds, in a scenario without beams, the terminals of one place that would have to share them.
// wantedBps returns what a flow would send.
func warnOfCrowding(s *scenarios.Scenario, net *network.Network, wantedBps func(flow int) float64, warn func(string)) {
	const cellKm, crowd = 17, 10 // terminals that fill their links
	if s.Links.Beams != nil || len(s.Terminals) < crowd || net.Sky.Satellites() == 0 {
		return
	}
	type place struct {
		cell     cells.ID
		receives bool
	}
	grid, loads := cells.NewGrid(cellKm), make([][2]float64, len(s.Terminals))
	full, first, worst := map[place]float64{}, map[place]int{}, place{}
	for i := range s.Flows {
		for end, name := range []string{s.Flows[i].From, s.Flows[i].To} {
			node := net.Terminal(name)
			linkBps, own := net.OwnRateBps(node, end == 1)
			if !own {
				continue
			}
			number := node - net.Sky.Satellites()
			t, load := &s.Terminals[number], &loads[number][end]
			p, more := place{grid.At(orb.Point{t.Lon, t.Lat}), end == 1}, min(wantedBps(i)/linkBps, 1-*load)
			if _, known := first[p]; !known {
				first[p] = number
			}
			if *load, full[p] = *load+more, full[p]+more; full[p] > full[worst] {
				worst = p
			}
		}
	}
	if full[worst] >= crowd {
		warn(fmt.Sprintf("the flows could fill the ground links of %.0f terminals within about %d km of %s, and each of those links has its rate to itself; "+
			"real terminals so close together share a few beams, so add links.beams to model that", full[worst], cellKm, s.Terminals[first[worst]].Name))
	}
}

// warnOfBeamQueues finds a delay that says more about the size of a queue than about the beams.
func (m *simulation) warnOfBeamQueues() {
	const longMs = 250
	for i, f := range m.flows {
		given := &m.scenario.Flows[i]
		if !m.network.SharesBeams(m.network.Terminal(given.From)) && !m.network.SharesBeams(m.network.Terminal(given.To)) {
			continue
		}
		parts := f.Tally.Summary(float64(m.scenario.Duration)).DelayParts
		if ms := cmp.Or(parts.QueueingParts, &analysis.QueueingParts{Queues: parts.Queueing}).Queues; ms >= longMs {
			m.settings.warn(fmt.Sprintf("flow %d waits %.0f ms in queues on average, and shares beams; a queue that suits a dish's full rate takes long to empty "+
				"at a share of the beams, so this delay depends on the queue and the discipline in links.ground", i, ms))
			return
		}
	}
}
