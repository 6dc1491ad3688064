package routing

import (
	"github.com/skyhop/skyhop/constellation"
)

// A Policy is a way of routing. It is asked once at each update, and serves one run.
type Policy interface {
	// Route returns the routes from now until the next update. The view is good for as long.
	Route(*View) (Routes, error)
}

// A View is the network at one time, and what has been measured of it since the update before.
type View struct {
	Time    float64            // seconds
	Sky     *constellation.Sky // where the nodes are
	Relays  []bool             // by node: whether it passes on the packets of others
	Links   []Edge             // each direction of each link, in order of From
	Demands []Demand           // the same ones at every update

	starts []int // where each node's links begin
}

// An Edge is one direction of a link.
type Edge struct {
	From, To int
	Delay    float64 // seconds of propagation and processing, with any cost that the scenario gives the link
	RateBps  float64
	Port     int     // its transmitter, from 0 to below the number of links; a node's ground links may share one
	Load     float64 // the share of the time that the port was sending
	Queued   int     // packets at the port, the one being sent included
	Dropped  int     // packets that the port's queue has dropped
}

// A Demand is one direction of a flow.
type Demand struct {
	From, To int
	Bps      float64 // what its source has sent
}

// Routes is a policy's answer. A demand takes its Paths if it has any. Other packets go by NextHop or, if that is nil,
// along the least Costs or, if there are none, as the scenario's metric says.
type Routes struct {
	Paths   [][][]int                       // beside View.Demands; each is nodes, both ends included
	NextHop func(node, destination int) int // a neighbour, or None
	Costs   []float64                       // beside View.Links; above 0, and +Inf for a link to avoid
}

// From returns the links that leave a node, and the place of the first in Links.
func (v *View) From(node int) (links []Edge, first int) {
	if v.starts == nil {
		v.starts = make([]int, len(v.Relays)+1)
		for _, e := range v.Links {
			v.starts[e.From+1]++
		}
		for n := range v.Relays {
			v.starts[n+1] += v.starts[n]
		}
	}
	return v.Links[v.starts[node]:v.starts[node+1]], v.starts[node]
}

// Find returns the place in Links of that from one node to another, or -1.
func (v *View) Find(from, to int) int {
	if from < 0 || from >= len(v.Relays) {
		return -1
	}
	links, first := v.From(from)
	for i := range links {
		if links[i].To == to {
			return first + i
		}
	}
	return -1
}
