package linkstate

import (
	"math"
	"slices"
	"sync"

	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/routing"
)

// Convergence sums up the changes of the measured time that called for a new table at any node. A change is one link
// that came or went, or all the links of a satellite that failed or came back.
type Convergence struct {
	Converged    int64   // changes that reached every table that they alter
	TotalS, MaxS float64 // the times that those took
	Overtaken    int64   // changes whose link changed again before that
	Spreading    int64   // changes that were still on their way at the end
}

// An observer times the changes. A link's coming or going alters a node's table if the link is, or was, on a shortest path from the node.
type observer struct {
	*Protocol
	forest *routing.Forest
	failed []bool // by node, at the last change
	open   []*change
	byEnd  [][]*linkChange // those of the open changes, by node
	sums   Convergence
}

type change struct {
	at        float64
	links     []*linkChange
	overtaken bool
	checkAt   float64 // when to look again for nodes that have been cut off

	mutex   sync.Mutex // the routers of all shards report to a change
	waiting int        // nodes, counted once for each link
	lastAt  float64    // when a table last took it in, or -Inf
}

type linkChange struct {
	*change
	link  link.Link
	up    bool
	waits []bool // by node
}

func newObserver(p *Protocol) observer {
	o := observer{Protocol: p, forest: routing.NewForest(p.Sky.Clone(), p.Routing), failed: make([]bool, len(p.Relays)), byEnd: make([][]*linkChange, len(p.Relays))}
	for node := range o.failed {
		o.failed[node] = p.Failed(node)
	}
	return o
}

// noteTable is told that a router's table has taken in a new advertisement.
func (o *observer) noteTable(r *router, origin int, now float64) {
	for _, l := range o.byEnd[origin] {
		if l.waits[r.number] && r.believesIn(l.link.Ends()) == l.up {
			l.mutex.Lock()
			l.waits[r.number], l.waiting, l.lastAt = false, l.waiting-1, max(l.lastAt, now)
			l.mutex.Unlock()
		}
	}
}

func (o *observer) advance(before *State) {
	now := &o.state
	gone, come := before.Links.without(&now.Links), now.Links.without(&before.Links)
	for _, changed := range slices.Concat(gone, come, before.Plan.without(&now.Plan), now.Plan.without(&before.Plan)) {
		low, _ := changed.Ends()
		for _, l := range o.byEnd[low] {
			l.overtaken = l.overtaken || l.link == changed && slices.Contains(l.waits, true)
		}
	}
	if o.Measured(now.Now) {
		bySatellite := map[int]*change{}
		o.addLinks(gone, false, before.Links.Links, bySatellite)
		o.addLinks(come, true, now.Links.Links, bySatellite)
	}
	for node := range o.failed {
		o.failed[node] = o.Failed(node)
	}
	o.settle()
}

// addLinks opens changes for links that have come or gone, given the network that has them.
func (o *observer) addLinks(changed []link.Link, up bool, network []link.Link, bySatellite map[int]*change) {
	if len(changed) > 0 {
		o.forest.Freeze(network, o.state.Now)
	}
	for _, which := range changed {
		a, b := which.Ends()
		l := &linkChange{change: o.changeOf(a, b, bySatellite), link: which, up: up, waits: make([]bool, len(o.Relays))}
		l.links, o.byEnd[a], o.byEnd[b] = append(l.links, l), append(o.byEnd[a], l), append(o.byEnd[b], l)
		toA, toB := o.treeTo(a), o.treeTo(b)
		for node, r := range o.routers {
			if (o.passes(node, a, b, toA, toB) || o.passes(node, b, a, toB, toA)) && r.believesIn(a, b) != up {
				l.waits[node] = true
				l.waiting++
			}
		}
	}
}

// changeOf returns the change that a link belongs to.
func (o *observer) changeOf(a, b int, bySatellite map[int]*change) *change {
	c := &change{at: o.state.Now, checkAt: o.state.Now, lastAt: math.Inf(-1)}
	for _, end := range [...]int{a, b} {
		if o.Failed(end) == o.failed[end] {
			continue
		}
		if shared := bySatellite[end]; shared != nil {
			return shared
		}
		bySatellite[end] = c
		break
	}
	o.open = append(o.open, c)
	return c
}

func (o *observer) treeTo(node int) *routing.Tree {
	tree := o.forest.Tree(node)
	tree.Regrow()
	return tree
}

// passes reports whether a shortest path from a node to b ends with the link from a.
func (o *observer) passes(node, a, b int, toA, toB *routing.Tree) bool {
	const rounding = 1e-10 // seconds
	overLink := toA.Cost(node) + o.forest.LinkCost(a, b)
	return (o.Relays[a] || node == a) && overLink < never && overLink <= toB.Cost(node)+rounding
}

// settle counts the changes that are over.
func (o *observer) settle() {
	frozen := false
	o.open = slices.DeleteFunc(o.open, func(c *change) bool {
		if c.waiting > 0 && !c.overtaken && c.checkAt <= o.state.Now {
			if !frozen {
				o.forest.Freeze(o.state.Links.Links, o.state.Now)
			}
			frozen, c.checkAt = true, o.state.Now+o.Dead+o.Hello
			o.excuseCutOffNodes(c)
		}
		switch seconds := c.lastAt - c.at; {
		case c.overtaken:
			o.sums.Overtaken++
		case c.waiting > 0:
			return false
		case seconds >= 0:
			o.sums.Converged, o.sums.TotalS, o.sums.MaxS = o.sums.Converged+1, o.sums.TotalS+seconds, max(o.sums.MaxS, seconds)
		}
		for _, l := range c.links {
			a, b := l.link.Ends()
			isIt := func(other *linkChange) bool { return other == l }
			o.byEnd[a], o.byEnd[b] = slices.DeleteFunc(o.byEnd[a], isIt), slices.DeleteFunc(o.byEnd[b], isIt)
		}
		return true
	})
}

// excuseCutOffNodes stops waiting for nodes that no news can reach, such as a failed satellite or a terminal with none in view.
func (o *observer) excuseCutOffNodes(c *change) {
	for _, l := range c.links {
		a, b := l.link.Ends()
		toA, toB := o.treeTo(a), o.treeTo(b)
		for node, waits := range l.waits {
			if waits && (len(o.state.Links.Neighbours[node]) == 0 || min(toA.Cost(node), toB.Cost(node)) == never) {
				l.waits[node] = false
				c.waiting--
			}
		}
	}
}

// Convergence returns the figures so far. No router may be running.
func (p *Protocol) Convergence() Convergence {
	for _, c := range p.observer.open {
		c.checkAt = 0
	}
	p.observer.settle()
	sums := p.observer.sums
	sums.Spreading = int64(len(p.observer.open))
	return sums
}
