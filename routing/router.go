package routing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/skyhop/skyhop/constellation"
	"github.com/skyhop/skyhop/link"
)

// A Router tells each node its next hop. It works out only the routes that are asked for,
// and remembers each for as long as it must stay the best.
type Router struct {
	graph
	search     search
	now, later snapshot
	frozen     bool
	searches   int // since Freeze
	prepareAt  int // that search
	prepared   prepared
	perKm      float64          // see leastPerKm
	hops       map[[2]int32]hop // by node and destination

	path, rival []int32
	successor   []int32 // of each node on path, while it is being tested
}

type hop struct {
	next         int32
	since, until float64
	span         float64 // for how long to try proving it next time
}

// The limits of a hop's span, in seconds.
const shortestSpan, longestSpan = 1.0 / 256, 2

// NewRouter returns a router that has no links until Freeze or Follow gives it some.
func NewRouter(sky *constellation.Sky, options Options) *Router {
	r := &Router{
		graph: newGraph(sky, options), search: search{labels: make([]label, sky.Nodes())},
		now: newSnapshot(sky), later: newSnapshot(sky),
		hops: map[[2]int32]hop{}, successor: slices.Repeat([]int32{None}, sky.Nodes()),
	}
	r.perKm = r.leastPerKm()
	return r
}

// Freeze makes the routes those that are shortest over the given links at time t.
func (r *Router) Freeze(links []link.Link, t float64) {
	r.Follow(links)
	r.frozen, r.now.time = true, t
}

// Follow makes the routes those that are shortest over the given links at the moment of asking.
func (r *Router) Follow(links []link.Link) {
	r.setLinks(links)
	r.prepareAt = searchesToPrepare
	if r.searches >= 2*searchesToPrepare { // as many are likely again
		r.prepareAt = 1
	}
	r.frozen, r.searches = false, 0
	clear(r.hops)
}

// Next returns a node's next hop toward another at time t, or None. The answer holds at least
// until the time returned, or the next Freeze or Follow.
func (r *Router) Next(node, destination int, t float64) (next int, until float64) {
	key := [2]int32{int32(node), int32(destination)}
	h, known := r.hops[key]
	if !known || t >= h.until || t < h.since {
		h = r.renew(key[0], key[1], t, h.span)
		r.hops[key] = h
	}
	return int(h.next), h.until
}

// Route returns the nodes from one to another, as far as a frozen router knows them after one search. That is all of
// them, or only the first two where another route is as short. It is empty if there is none.
func (r *Router) Route(from, to int) []int32 {
	if !r.find(int32(from), int32(to)) {
		return slices.Clone(r.path[:min(2, len(r.path))])
	}
	return slices.Clone(r.path)
}

// find sets r.path to the shortest of r.now, and reports whether every other is clearly longer.
func (r *Router) find(from, to int32) (unique bool) {
	if r.frozen {
		r.searches++
		if r.searches == r.prepareAt {
			r.prepared.prepare(&r.graph, &r.now)
		}
	}
	if r.frozen && r.searches >= r.prepareAt {
		if r.path, unique = r.prepared.route(r.path[:0], from, to); unique {
			return true
		}
	}
	r.path, unique = r.search.path(r.path[:0], &r.graph, from, to,
		func(a, b int32) float64 { return r.cost(a, b, r.now.distance(a, b)) },
		func(node int32) float64 { return r.perKm * r.now.distance(node, to) })
	return unique
}

func (r *Router) renew(from, to int32, t, span float64) hop {
	if !r.frozen {
		r.now.time = t
	}
	unique := r.find(from, to)
	if len(r.path) < 2 {
		return hop{next: None, until: math.Inf(1)}
	}
	h := hop{next: r.path[1], until: math.Inf(1)}
	if !r.frozen {
		if span == 0 {
			span = longestSpan
		}
		if !unique || !r.holds(span) {
			return hop{h.next, t, t, max(span/4, shortestSpan)}
		}
		h.since, h.until, h.span = t, t+span, min(2*span, longestSpan)
	}
	// The nodes further on would each find the rest of the same path, unless it is tied.
	for i := 1; unique && i+1 < len(r.path); i++ {
		if key := [2]int32{r.path[i], to}; r.hops[key].until < h.until {
			r.hops[key] = hop{r.path[i+1], h.since, h.until, h.span}
		}
	}
	return h
}

// holds reports whether r.path must stay the one shortest path for span seconds. It must if it
// still wins with each of its own links at its longest in that time, and every other at its shortest.
func (r *Router) holds(span float64) bool {
	r.later.time = r.now.time + span
	from, to := r.path[0], r.path[len(r.path)-1]
	for i, node := range r.path[1:] {
		r.successor[r.path[i]] = node
	}
	var unique bool
	r.rival, unique = r.search.path(r.rival[:0], &r.graph, from, to,
		func(a, b int32) float64 {
			shortest, longest := r.extremes(a, b, span)
			if r.successor[a] == b {
				return r.cost(a, b, longest)
			}
			return r.cost(a, b, shortest)
		},
		func(int32) float64 { return 0 }) // these costs are of no one moment, so no distance bounds them
	for _, node := range r.path {
		r.successor[node] = None
	}
	return unique && slices.Equal(r.path, r.rival)
}

// extremes bounds the distance in km between two nodes from r.now to r.later.
func (r *Router) extremes(a, b int32, span float64) (shortest, longest float64) {
	first := r3.Sub(r.now.position(a), r.now.position(b))
	last := r3.Sub(r.later.position(a), r.later.position(b))
	move := r3.Sub(last, first)
	least2, most2 := r3.Norm2(first), r3.Norm2(last)
	if least2 > most2 {
		least2, most2 = most2, least2
	}
	if along := -r3.Dot(first, move); 0 < along && along < r3.Norm2(move) { // they pass each other
		least2 = max(0, r3.Norm2(first)-along*along/r3.Norm2(move))
	}
	stray := r.sky.Stray(int(a), span) + r.sky.Stray(int(b), span)
	return max(0, math.Sqrt(least2)-stray), math.Sqrt(most2) + stray
}
