package link

import (
	"cmp"
	"math"
	"slices"
)

// An Outage takes the link between nodes A and B out of service from Start until Stop, in seconds.
// If A and B are the same, it takes out that satellite. Stop may be +Inf.
type Outage struct {
	A, B        int
	Start, Stop float64
}

// outages counts the outages in force, since they may overlap.
type outages struct {
	edges  []edge // still to come, by time
	active int
	nodes  []int
	links  map[Link]int
}

type edge struct {
	at     float64
	link   Link
	change int // +1 or −1
}

func newOutages(list []Outage, nodes int) outages {
	o := outages{nodes: make([]int, nodes), links: map[Link]int{}}
	for _, outage := range list {
		l := Between(outage.A, outage.B)
		o.edges = append(o.edges, edge{outage.Start, l, +1}, edge{outage.Stop, l, -1})
	}
	slices.SortFunc(o.edges, func(a, b edge) int { return cmp.Compare(a.at, b.at) })
	return o
}

func (o *outages) next() float64 {
	if len(o.edges) == 0 {
		return math.Inf(1)
	}
	return o.edges[0].at
}

// advance starts and ends the outages that are due, and reports whether there were any.
func (o *outages) advance(now float64) (due bool) {
	for ; o.next() <= now; o.edges = o.edges[1:] {
		e := o.edges[0]
		if low, high := e.link.Ends(); low == high {
			o.nodes[low] += e.change
		} else {
			o.links[e.link] += e.change
		}
		o.active, due = o.active+e.change, true
	}
	return due
}

func (o *outages) covers(l Link) bool {
	low, high := l.Ends()
	return o.active > 0 && (o.nodes[low] > 0 || o.nodes[high] > 0 || o.links[l] > 0)
}
