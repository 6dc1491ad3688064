package network

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/sim/internal/engine"
	"github.com/skyhop/skyhop/sim/internal/process"
)

// choosing shows a program what the terminals see, and takes its handovers.
type choosing struct {
	network *Network
	err     error

	at     float64                   // of the last step
	busy   map[engine.PortID]float64 // seconds of sending by then
	setsAt map[link.Link]float64     // of the satellites that were in view then
}

// addChooser lets the program of the options hand over the terminals that hold one satellite.
func (n *Network) addChooser(plan *link.Plan) error {
	if n.options.Chooser == nil {
		return nil
	}
	for i, a := range n.layers.antennas {
		if a.rules.Handover != link.Any && !a.rules.None && !n.scenario.Terminals[i].Gateway {
			n.choosing = &choosing{network: n}
			plan.Choose = n.choosing.choose
			return nil
		}
	}
	return n.scenario.Errorf("handover.program", "has no terminal to hand over: it needs one that holds one satellite at a time, and is no gateway; set links.ground.handover: highest")
}

func (c *choosing) choose(now float64, choices []link.Choice) {
	n := c.network
	if c.err != nil {
		return
	}
	holders, loads, setsAt := map[int]int{}, c.downlinkLoads(now, choices), make(map[link.Link]float64, len(c.setsAt))
	for _, choice := range choices {
		holders[choice.Held]++
	}
	terminals := make([]process.Terminal, len(choices))
	for i, choice := range choices {
		t := &terminals[i]
		t.Node, t.Held, t.Next = choice.Terminal, choice.Held, choice.Next
		for _, satellite := range choice.InView {
			// A satellite's setting is searched for once in its pass.
			both := link.Between(t.Node, satellite)
			if setsAt[both] = c.setsAt[both]; setsAt[both] <= now {
				setsAt[both] = now + n.Topology.TimeInView(t.Node, satellite)
			}
			s := process.Candidate{Satellite: satellite, TimeLeftS: setsAt[both] - now, OtherTerminals: holders[satellite], Load: loads[satellite]}
			if s.ElevationDeg, s.RangeKm = n.Topology.Sight(t.Node, satellite); satellite == t.Held {
				s.OtherTerminals--
			}
			t.InView = append(t.InView, s)
		}
		slices.SortStableFunc(t.InView, func(a, b process.Candidate) int { return cmp.Compare(b.ElevationDeg, a.ElevationDeg) })
	}
	c.at, c.setsAt = now, setsAt
	if err := n.options.Chooser(now, terminals); err != nil {
		if c.err = fmt.Errorf("the handover program %s, at %g s: %w", n.options.ChooserName, now, err); n.OnError != nil {
			n.OnError(c.err)
		}
		return
	}
	for i := range choices {
		choices[i].Next = terminals[i].Next
	}
}

// downlinkLoads returns, by satellite, the share of the time since the last step for which its busiest downlink was sending.
func (c *choosing) downlinkLoads(now float64, choices []link.Choice) map[int]float64 {
	n, loads := c.network, map[int]float64{}
	if n.Meter == nil || now == c.at {
		return loads
	}
	if c.busy == nil {
		c.busy = map[engine.PortID]float64{}
	}
	for port, load := range n.Meter.PortLoads {
		satellite := port.From
		switch satellites := n.Sky.Satellites(); {
		case port.Kind == engine.TerminalDownlink:
			i, found := slices.BinarySearchFunc(choices, port.To, func(choice link.Choice, node int) int { return choice.Terminal - node })
			if !found {
				continue
			}
			satellite = choices[i].Held
		case port.Kind != engine.DownlinkPort && (port.From >= satellites || port.To < satellites):
			continue
		}
		loads[satellite], c.busy[port] = max(loads[satellite], min(1, (load.BusySeconds-c.busy[port])/(now-c.at))), load.BusySeconds
	}
	return loads
}
