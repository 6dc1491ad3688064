// Package policy has the built-in ways of routing that go beyond one shortest path.
package policy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/skyhop/skyhop/internal/event"
	"github.com/skyhop/skyhop/internal/sphere"
	"github.com/skyhop/skyhop/routing"
)

// A residual is the graph that is left once some units of flow go toward a goal. A link between satellites takes one unit,
// and going against a unit undoes it at the negative of its cost. Each node has a potential, which is at first a bound on
// its cost to the goal, as in A*. The potential falls by no more than its cost along any arc.
type residual struct {
	nodes      []node
	directions []r3.Vec // of the nodes from the Earth's centre
	arcs       []arc    // beside the view's links
	perRadian  float64  // no path between relays costs less than this times the angle between its ends

	goal        int32
	lastArcs    []int32                // those to the goal
	surcharge   func(link int) float64 // unless nil, is added to the delay of each arc that is not plain
	flow, round int32                  // a node's potential and label count only if it has these numbers
	open        event.Heap[int32]
	settled     []int32  // by the last search
	raised      []int32  // the nodes whose potentials may be above the first bound
	_           [64]byte // since the next graph is on another core
}

type node struct {
	potential, cost  float64 // the cost includes the potential
	flow, round      int32
	first, end       int32 // of its arcs
	by               int32 // the arc by which it was reached
	relays           bool
	settled, undoes  bool // it was reached against a unit
	isRaised, queued bool
}

type arc struct {
	delay            float64 // seconds
	to, back         int32
	units, backUnits int8
	single           bool // it takes one unit
	deadEnd          bool // it leads to a node that neither relays nor is the goal
	loaded           bool // it may have a surcharge, though it is between satellites
	plain            bool // it costs its delay, and nothing else needs looking at
}

// look makes the graph that of a view, in which each link has so many seconds added to its delay.
func (r *residual) look(v *routing.View, hopCost float64) {
	r.nodes, r.directions, r.arcs, r.lastArcs, r.perRadian = r.nodes[:0], r.directions[:0], r.arcs[:0], r.lastArcs[:0], math.Inf(1)
	for number, relays := range v.Relays {
		links, first := v.From(number)
		r.nodes = append(r.nodes, node{first: int32(first), end: int32(first + len(links)), relays: relays})
		r.directions = append(r.directions, r3.Unit(v.Sky.Position(number, v.Time)))
	}
	satellites := v.Sky.Satellites()
	for i := range v.Links {
		e := &v.Links[i]
		a := arc{delay: hopCost + max(e.Delay, leastCost), to: int32(e.To), single: max(e.From, e.To) < satellites, deadEnd: !v.Relays[e.To]}
		if a.plain = a.single; math.IsNaN(a.delay) { // a satellite has decayed since the links were made
			a.delay = math.Inf(1)
		}
		if r.arcs = append(r.arcs, a); e.From < e.To && v.Relays[e.From] && v.Relays[e.To] {
			if perRadian := 0.995 * a.delay / sphere.RadiansAtMost(r.directions[e.From], r.directions[e.To]); perRadian < r.perRadian {
				r.perRadian = perRadian
			}
		}
	}
	if math.IsInf(r.perRadian, 1) {
		r.perRadian = 0
	}
}

// leastCost keeps a cable without delay from making a loop that costs nothing.
const leastCost = 1e-9

// begin gives every node its first potential toward a goal. No units may be on the arcs.
func (r *residual) begin(goal int) {
	for _, i := range r.lastArcs {
		r.arcs[i].deadEnd = !r.nodes[r.goal].relays
	}
	r.goal, r.raised, r.lastArcs = int32(goal), r.raised[:0], r.lastArcs[:0]
	r.flow++
	// The last link is steeper than the bound allows for, which a lower potential of the goal makes up.
	least := math.Inf(-1)
	for _, a := range r.arcs[r.nodes[goal].first:r.nodes[goal].end] {
		last := r.find(int(a.to), goal)
		r.arcs[last].deadEnd, r.lastArcs = false, append(r.lastArcs, last)
		if potential := r.node(a.to).potential - r.cost(last); potential > least {
			least = potential
		}
	}
	if !math.IsInf(least, -1) {
		r.node(r.goal).potential = least
	}
}

// node returns one with its potential.
func (r *residual) node(number int32) *node {
	n := &r.nodes[number]
	if n.flow != r.flow {
		r.bound(number)
	}
	return n
}

func (r *residual) bound(number int32) {
	n := &r.nodes[number]
	n.flow, n.potential, n.isRaised, n.queued = r.flow, r.perRadian*sphere.RadiansAtLeast(r.directions[number], r.directions[r.goal]), false, false
}

func (r *residual) raise(number int32, potential float64) {
	n := &r.nodes[number]
	if n.potential = potential; !n.isRaised {
		n.isRaised, r.raised = true, append(r.raised, number)
	}
}

// find returns the arc from one node to another, or -1.
func (r *residual) find(from, to int) int32 {
	for i, end := r.nodes[from].first, r.nodes[from].end; i < end; i++ {
		if r.arcs[i].to == int32(to) {
			return i
		}
	}
	return -1
}

// add puts units on the arc from one node to another, or takes them off.
func (r *residual) add(from, to int, units int8) {
	i := r.find(from, to)
	there, back := &r.arcs[i], &r.arcs[r.find(to, from)]
	there.units += units
	back.backUnits, back.back = there.units, i
	isFree := there.single && there.units == 0 && back.units == 0
	there.plain, back.plain = isFree && !there.loaded, isFree && !back.loaded
}

// cost returns that of a link.
func (r *residual) cost(link int32) float64 {
	if r.surcharge == nil {
		return r.arcs[link].delay
	}
	return r.arcs[link].delay + r.surcharge(int(link))
}

// residualCost returns that of sending one more unit along an arc, which is +Inf if it cannot.
func (r *residual) residualCost(i int32) float64 {
	if a := &r.arcs[i]; a.plain {
		return a.delay
	}
	return r.specialCost(i)
}

func (r *residual) specialCost(i int32) float64 {
	switch a := &r.arcs[i]; {
	case a.backUnits > 0:
		return -r.cost(a.back)
	case a.units > 0 && a.single || a.deadEnd:
		return math.Inf(1)
	}
	return r.cost(i)
}

// search labels the cheapest path to the goal, and reports whether there is one. It looks at none that costs more than a limit.
func (r *residual) search(from int, limit float64) bool {
	const rounding = 1e-12 // relative
	limit = limit*(1+rounding) + r.node(r.goal).potential
	r.round++
	r.settled = r.settled[:0]
	start := r.node(int32(from))
	start.round, start.cost, start.settled = r.round, start.potential, false
	r.open.Clear()
	for r.open.Push(start.cost, int32(from)); r.open.Len() > 0; {
		_, number := r.open.Pop()
		here := &r.nodes[number]
		if number == r.goal {
			return true
		}
		if here.settled {
			continue
		}
		here.settled, r.settled = true, append(r.settled, number)
		soFar := here.cost - here.potential
		arcs := r.arcs[:here.end]
		for i := here.first; int(i) < len(arcs); i++ {
			a := &arcs[i]
			if a.deadEnd {
				continue
			}
			there := r.node(a.to)
			reached := there.round == r.round
			if reached && there.settled {
				continue
			}
			if total := soFar + r.residualCost(i) + there.potential; total < limit && (!reached || total < there.cost) {
				there.round, there.cost, there.by, there.settled, there.undoes = r.round, total, number, false, a.backUnits > 0
				r.open.Push(total, a.to)
			}
		}
	}
	return false
}

// augment sends a unit along the path of the last search.
func (r *residual) augment(from int) {
	for number := int(r.goal); number != from; number = int(r.nodes[number].by) {
		if n := &r.nodes[number]; n.undoes {
			r.add(number, int(n.by), -1)
		} else {
			r.add(int(n.by), number, +1)
		}
	}
}

// raiseSettled makes the potentials hold for what the last search has left.
func (r *residual) raiseSettled() {
	goal := r.nodes[r.goal].cost
	for _, number := range r.settled {
		n := &r.nodes[number]
		r.raise(number, n.potential+(goal-n.cost))
	}
	r.raise(r.goal, r.nodes[r.goal].potential)
}

// repair raises potentials until they hold for new costs, as in the Bellman-Ford algorithm, and reports whether it got that far.
// It never does if a cycle has a negative cost, which is when a cheaper flow exists. So it gives up after a few rounds.
func (r *residual) repair() bool {
	const mostRounds, rounding = 10, 1e-14
	r.settled = append(r.settled[:0], r.raised...) // for its memory
	stack, left := r.settled, mostRounds*len(r.raised)
	slices.Reverse(stack)
	for _, number := range stack {
		r.nodes[number].queued = true
	}
	for ; len(stack) > 0 && left > 0; left-- {
		here := &r.nodes[stack[len(stack)-1]]
		here.queued, stack = false, stack[:len(stack)-1]
		for i := here.first; i < here.end; i++ {
			a := &r.arcs[i]
			if a.deadEnd && a.backUnits == 0 {
				continue
			}
			to, least := a.to, here.potential-r.residualCost(i)
			if math.IsInf(least, -1) {
				continue
			}
			if there := r.node(to); least > there.potential+rounding*(1+here.potential) {
				if r.raise(to, least); !there.queued {
					there.queued, stack = true, append(stack, to)
				}
			}
		}
	}
	r.settled = stack
	return len(stack) == 0
}
