package sim

import (
	"context"

	"github.com/skyhop/skyhop/constellation"
	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim/internal/network"
)

// A Network is a scenario's nodes, links and routes at one time, as packets would find them. It starts at time 0 and only
// moves forward. Nodes are numbered with the satellites first, and then the scenario's terminals.
type Network struct {
	net *network.Network
	now float64
}

// NewNetwork returns the network of a scenario. It has no load, and takes shortest paths in place of a routing program's.
func NewNetwork(s *scenarios.Scenario, options ...Option) (*Network, error) {
	settings := newSettings(options)
	settings.shortestOnly = true
	b, err := build(context.Background(), s, settings)
	if err != nil {
		return nil, err
	}
	return &Network{net: b.Network}, nil
}

// AdvanceTo moves on to a time in seconds, unless that has passed.
func (n *Network) AdvanceTo(seconds float64) {
	n.now = max(n.now, seconds)
	n.net.SkipToward(n.now)
	n.net.AdvanceTo(n.now)
}

// Sky says where the nodes are at any time.
func (n *Network) Sky() *constellation.Sky { return n.net.Sky }

// Terminal returns the node of one of the scenario's terminals.
func (n *Network) Terminal(name string) int { return n.net.Terminal(name) }

// CatalogueName returns the name that an element file gives a satellite, or "".
func (n *Network) CatalogueName(node int) string { return n.net.CatalogueName(node) }

// Links returns the links, sorted. The slice is valid until the network advances.
func (n *Network) Links() []link.Link { return n.net.Topology.Links() }

// Relays reports whether each node passes on the packets of others.
func (n *Network) Relays() []bool { return n.net.Relays() }

// Route returns the nodes through which packets go, both ends included, or nil if they cannot get through.
func (n *Network) Route(from, to int) []int { return n.net.Route(from, to, n.now) }

// Radio returns the ratio of signal to noise from one node to another, or NaN where there is no link budget, and their link's rate.
func (n *Network) Radio(from, to int) (snrDB, bps float64) { return n.net.Radio(from, to) }

// RateBps returns the rate at which one node sends packets to another. That of a repeater is +Inf.
func (n *Network) RateBps(from, to int) float64 {
	l := n.net.Link(from, to)
	if l.State == link.Out && (l.Repeated || n.Works(link.Between(from, to))) { // its cell has no beams
		return 0
	}
	return l.RateAt(n.now)
}

// Works reports whether one of the Links carries packets now. One that a handover has interrupted does not.
func (n *Network) Works(l link.Link) bool { return n.net.Topology.State(l) == link.Up }

// QueuePackets returns how many packets of a size the queue from one node to another holds, the packet being sent included.
func (n *Network) QueuePackets(from, to, packetBytes int) int {
	l := n.net.Link(from, to)
	if l.QueueBytes > 0 {
		return 1 + int(l.QueueBytes/(float64(packetBytes)+l.HeaderBits/8))
	}
	return int(l.QueuePackets)
}

// Delay returns the seconds that a signal takes along some nodes.
func (n *Network) Delay(route ...int) float64 { return n.net.RouteDelay(route, n.now) }
