package network

import (
	"math"
	"slices"

	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/routing"
)

// addPlanned follows the links that there would be without outages, if a protocol's nodes are to know them.
// The plan has no satellite that never works.
func (n *Network) addPlanned() {
	if p := n.scenario.Routing.Protocol; p == nil || !p.Planned || !n.options.Agents {
		return
	}
	plan := n.plan
	plan.Choose = nil
	plan.Outages = slices.DeleteFunc(slices.Clone(plan.Outages), func(o link.Outage) bool { return o.Start > 0 || !math.IsInf(o.Stop, 1) })
	n.planned = link.NewTopology(n.Sky, plan)
}

func (n *Network) nextPlanned() float64 {
	if n.planned == nil {
		return math.Inf(1)
	}
	return n.planned.Next()
}

// WorkingLinks returns those that carry packets now, sorted.
func (n *Network) WorkingLinks() []link.Link { return workingLinks(n.Topology) }

// PlannedLinks returns those that a protocol's nodes expect to work now, sorted. It is nil if they know no plan.
func (n *Network) PlannedLinks() []link.Link {
	if n.planned == nil {
		return nil
	}
	return workingLinks(n.planned)
}

func workingLinks(t *link.Topology) []link.Link {
	links := slices.Clone(t.Links())
	if t.Interrupted() {
		links = slices.DeleteFunc(links, func(l link.Link) bool { return t.State(l) != link.Up })
	}
	return links
}

// StartView shows agents the network of time 0.
func (n *Network) StartView() *routing.View {
	return n.linksView(Basis{Links: n.WorkingLinks()}, reading{}, reading{})
}
