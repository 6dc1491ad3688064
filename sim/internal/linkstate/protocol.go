// Package linkstate is a routing protocol in the manner of OSPF (RFC 2328), as an agent at every node.
//
// A router finds its neighbours by hellos and reads their databases (neighbour.go), advertises its links, and floods
// the advertisements of others (flood.go). Some time after news comes, it computes a new table (table.go).
// Advertisements say only which links work. Every router computes their costs from the orbits, which it knows.
//
// An observer, of which the routers know nothing, times each change until the last table has it (convergence.go).
package linkstate

import (
	"slices"

	"github.com/skyhop/skyhop/constellation"
	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/routing"
	"github.com/skyhop/skyhop/routing/agent"
)

// A Config is the protocol's settings and its network. Times are in seconds.
type Config struct {
	Hello, Dead, SPFDelay, Retransmit float64
	Signal                            bool // a router knows of a lost link at once
	Planned                           bool // the states have a Plan

	Sky      *constellation.Sky
	Routing  routing.Options
	Relays   []bool                 // by node: whether it passes on the packets and the advertisements of others
	Phase    func(node int) float64 // of its hellos, from 0 to 1
	Failed   func(node int) bool
	Measured func(t float64) bool // whether a change at this time counts
}

// A State is the network from one change to the next.
type State struct {
	Now     float64
	CostsAt float64 // the time at which the links' delays are taken
	Links   Graph   // those that work
	Plan    Graph   // those that every router expects without being told; none, unless routers know the plan
}

// A Graph is some links, sorted, and each node's neighbours over them, in order.
type Graph struct {
	Links      []link.Link
	Neighbours [][]int
}

// NewGraph returns that of sorted links among so many nodes.
func NewGraph(links []link.Link, nodes int) Graph {
	g, counts := Graph{links, make([][]int, nodes)}, make([]int, nodes)
	for _, l := range links {
		a, b := l.Ends()
		counts[a]++
		counts[b]++
	}
	room := make([]int, 2*len(links))
	for node, count := range counts {
		g.Neighbours[node], room = room[:0:count], room[count:]
	}
	for _, l := range links {
		a, b := l.Ends()
		g.Neighbours[a], g.Neighbours[b] = append(g.Neighbours[a], b), append(g.Neighbours[b], a)
	}
	return g
}

func (g *Graph) has(a, b int) bool { return slices.Contains(g.Neighbours[a], b) }

// without returns the links that another graph lacks.
func (g *Graph) without(other *Graph) (links []link.Link) {
	for _, l := range g.Links {
		if !other.has(l.Ends()) {
			links = append(links, l)
		}
	}
	return links
}

// A Protocol is the routers of one run.
type Protocol struct {
	Config
	state    State
	routers  []*router
	trees    treeCache
	observer observer
}

// New returns routers that have converged on the network of time 0.
func New(c Config, start State) *Protocol {
	p := &Protocol{Config: c, state: start}
	p.trees, p.observer = newTreeCache(p), newObserver(p)
	database, core := make([]*advertisement, len(c.Relays)), uint64(0)
	for node := range c.Relays {
		p.routers = append(p.routers, newRouter(p, node))
	}
	for node, r := range p.routers {
		r.startConverged()
		database[node] = r.describeLinks(0)
		core ^= database[node].core
	}
	for _, r := range p.routers {
		r.database, r.core = slices.Clone(database), core
	}
	return p
}

// Agent returns a node's router.
func (p *Protocol) Agent(node int) agent.Agent { return p.routers[node] }

// FalseAlarms returns how often a router has given up a neighbour in the measured time, although their link was working.
func (p *Protocol) FalseAlarms() (count int64) {
	for _, r := range p.routers {
		count += r.falseAlarms
	}
	return count
}

// Advance takes a change of the network. No router may be running.
func (p *Protocol) Advance(next State) {
	before := p.state
	if p.state = next; next.CostsAt != before.CostsAt || !slices.Equal(next.Plan.Links, before.Plan.Links) {
		p.trees.forget()
	}
	p.observer.advance(&before)
}
