// Package routing finds shortest routes over a moving network.
package routing

import (
	"slices"

	"github.com/skyhop/skyhop/constellation"
	"github.com/skyhop/skyhop/link"
)

// A Metric is what a route makes least.
type Metric uint8

// The metrics.
const (
	Delay Metric = iota // of propagation
	Hops                // and the delay, among routes of equally few
)

// None is the next hop where there is no route.
const None = -1

// Options says how routes are chosen.
type Options struct {
	Metric Metric
	// Gateways are the terminals, by node number, that relay others' packets. All satellites do.
	Gateways []int
}

// A graph is the links of one moment, as each node's list of neighbours.
type graph struct {
	sky        *constellation.Sky
	relays     []bool
	hopCost    float64 // seconds added to each link
	links      []link.Link
	starts     []int32 // where each node's neighbours begin
	neighbours []int32
	places     []int32 // beside neighbours: where the link to each is in links
}

func newGraph(sky *constellation.Sky, options Options) graph {
	g := graph{sky: sky, relays: make([]bool, sky.Nodes()), starts: make([]int32, sky.Nodes()+1)}
	for satellite := range sky.Satellites() {
		g.relays[satellite] = true
	}
	for _, gateway := range options.Gateways {
		g.relays[gateway] = true
	}
	if options.Metric == Hops {
		g.hopCost = 8 // more than two routes' delays can differ, and small enough to keep their digits
	}
	return g
}

func (g *graph) setLinks(links []link.Link) {
	if slices.Equal(links, g.links) {
		return
	}
	g.links = append(g.links[:0], links...)
	clear(g.starts)
	for _, l := range links {
		a, b := l.Ends()
		g.starts[a]++
		g.starts[b]++
	}
	for node := range g.relays {
		g.starts[node+1] += g.starts[node]
	}
	g.neighbours = slices.Grow(g.neighbours[:0], 2*len(links))[:2*len(links)]
	g.places = slices.Grow(g.places[:0], 2*len(links))[:2*len(links)]
	for i, l := range links {
		a, b := l.Ends()
		g.starts[a]--
		g.neighbours[g.starts[a]], g.places[g.starts[a]] = int32(b), int32(i)
		g.starts[b]--
		g.neighbours[g.starts[b]], g.places[g.starts[b]] = int32(a), int32(i)
	}
}

func (g *graph) neighboursOf(node int32) []int32 {
	return g.neighbours[g.starts[node]:g.starts[node+1]]
}

// cost returns what a link of the given length in km adds to a route.
func (g *graph) cost(km float64) float64 { return g.hopCost + g.sky.Earth.Delay(km) }
