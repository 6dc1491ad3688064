package routing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/skyhop/skyhop/internal/sphere"
	"github.com/skyhop/skyhop/link"
)

// searchesToPrepare is the number of searches over one frozen graph from which it pays to prepare it.
const searchesToPrepare = 8

// A prepared graph finds the same paths as a search, several times as fast. It has the links between relays with their costs
// worked out, buckets in place of a heap, and a better bound than the straight line: routes go round the Earth.
// No link costs less than perRadian times the angle between its ends, as seen from the centre, so no route does.
type prepared struct {
	*graph
	now       *snapshot
	nodes     []vertex
	arcs      []arc
	perRadian float64
	open      bucketQueue
	costs     []float64 // beside the graph's links

	update, linked int     // the number of this one, and of the last that changed the links between relays
	relayFall      float64 // the sum, over the updates, of the largest share by which the cost of any of those links fell
	kept           map[link.Link]*keptRoute
	ends           map[int32]*end
}

type vertex struct {
	cost        float64 // from the start; +Inf between searches
	lastLeg     float64 // the cost of its link to the goal, or +Inf
	direction   r3.Vec  // from the centre
	first, last int32   // of its arcs
}

type arc struct {
	cost float64
	to   int32
}

func (p *prepared) linkCost(a, b int32) float64 { return p.cost(a, b, p.now.distance(a, b)) }

// prepare makes it that of another update.
func (p *prepared) prepare(g *graph, now *snapshot) {
	if p.update++; p.graph == nil {
		p.graph, p.now, p.nodes, p.kept, p.ends = g, now, make([]vertex, len(g.relays)), map[link.Link]*keptRoute{}, map[int32]*end{}
	}
	for node := range p.nodes {
		v, position := &p.nodes[node], now.position(int32(node))
		v.cost, v.lastLeg, v.direction = math.Inf(1), math.Inf(1), r3.Scale(1/math.Sqrt(r3.Norm2(position)), position)
	}
	p.priceLinks()
	p.listArcs()
	p.forgetUnwanted()
}

// priceLinks gives NaN to a link that leads to no relay, or to a satellite that has decayed since the links were made.
func (p *prepared) priceLinks() {
	p.costs, p.perRadian = slices.Grow(p.costs[:0], len(p.links)), math.MaxFloat32
	total, count := 0.0, 0.0
	for _, l := range p.links {
		a, b := l.Ends()
		cost := math.NaN()
		if p.relays[a] && p.relays[b] {
			cost = p.linkCost(int32(a), int32(b))
		}
		if p.costs = append(p.costs, cost); math.IsNaN(cost) {
			continue
		}
		total, count = total+cost, count+1
		if radians := sphere.RadiansAtMost(p.nodes[a].direction, p.nodes[b].direction); cost-p.hopCost < p.perRadian*radians {
			p.perRadian = (cost - p.hopCost) / radians
		}
	}
	if p.perRadian == math.MaxFloat32 {
		p.perRadian = 0
	}
	const bucketsPerLink = 16 // of the mean cost
	p.perRadian, p.open.perSecond = 0.995*p.perRadian, bucketsPerLink*count/max(total, 1e-9)
}

// listArcs writes over those of the last update, and notes how they have changed.
func (p *prepared) listArcs() {
	old, arcs, least := p.arcs, p.arcs[:0], 1.0 // the ratio of a new cost to an old one
	for node := range p.nodes {
		v := &p.nodes[node]
		v.first = int32(len(arcs))
		for i := p.starts[node]; i < p.starts[node+1]; i++ {
			a := arc{p.costs[p.places[i]], p.neighbours[i]}
			switch place := len(arcs); {
			case math.IsNaN(a.cost):
				continue
			case place >= len(old) || old[place].to != a.to:
				p.linked = p.update
			case a.cost < least*old[place].cost:
				least = a.cost / old[place].cost
			}
			arcs = append(arcs, a)
		}
		if v.last != int32(len(arcs)) {
			v.last, p.linked = int32(len(arcs)), p.update
		}
	}
	p.arcs, p.relayFall = arcs, p.relayFall+(1-least)
}

// remains returns a bound on the cost between two relays.
func (p *prepared) remains(a, b *vertex) float64 {
	return p.perRadian * sphere.RadiansAtLeast(a.direction, b.direction)
}

// search is given the links of its two ends. If the shortest path is unique, it also returns a cost that no other gets under.
func (p *prepared) search(path []int32, from, to int32, firstLegs, lastLegs []arc) (_ []int32, rivalCost float64, unique bool) {
	start, goal := &p.nodes[from], &p.nodes[to]
	margin := math.Inf(1) // what the goal's own links add to the bound, at least
	for _, a := range lastLegs {
		if v := &p.nodes[a.to]; !math.IsNaN(a.cost) {
			v.lastLeg, margin = a.cost, min(margin, a.cost-p.remains(v, goal))
		}
	}
	start.cost = 0
	p.open.clear(p.remains(start, goal))
	for _, a := range firstLegs {
		if v := &p.nodes[a.to]; p.relays[a.to] && a.cost < v.cost {
			v.cost = a.cost
			p.open.push(a.cost+p.remains(v, goal), a.to, a.cost)
		}
	}
	unique = true
	if goal.cost = p.spread(goal, start.lastLeg, margin); !math.IsInf(goal.cost, 1) {
		var lead float64
		path, lead, unique = p.trace(path, from, to)
		rivalCost = goal.cost + lead
	}
	start.cost, goal.cost = math.Inf(1), math.Inf(1)
	for _, bucket := range p.open.buckets[:p.open.used] {
		for _, e := range bucket {
			p.nodes[e.node].cost = math.Inf(1)
		}
	}
	for _, a := range lastLegs {
		p.nodes[a.to].lastLeg = math.Inf(1)
	}
	return path, rivalCost, unique
}

// spread returns the goal's cost. It gives its final cost to every relay on a path that is within a bucket's width of that.
func (p *prepared) spread(goal *vertex, best, margin float64) float64 {
	q, nodes := &p.open, p.nodes
	for ; q.current < q.used && q.floor(q.current-1)+margin < best; q.current++ {
		for i := 0; i < len(q.buckets[q.current]); i++ { //nolint:intrange // the bucket may grow meanwhile
			e := q.buckets[q.current][i]
			here := &nodes[e.node]
			if e.cost != here.cost {
				continue
			}
			if total := e.cost + here.lastLeg; total < best {
				best = total
			}
			for _, a := range p.arcs[here.first:here.last] {
				if there, total := &nodes[a.to], e.cost+a.cost; total < there.cost {
					there.cost = total
					q.push(total+p.remains(there, goal), a.to, total)
				}
			}
		}
	}
	return best
}

// trace goes back from the goal, for as long as only one way leads to each node. Any other must cost so much more
// that no order of adding could prefer it, so the path is also that of a search the other way.
// Every other path joins this one somewhere for the last time, so the least of those extra costs is a bound on its lead.
func (p *prepared) trace(path []int32, from, to int32) (_ []int32, lead float64, unique bool) {
	margin := 100 * rounding * p.nodes[to].cost
	lead = min(1/p.open.perSecond, p.nodes[to].cost)
	for node := to; node != from; {
		path = append(path, node)
		cost, parent, ways := p.nodes[node].cost, node, 0
		for _, other := range p.neighboursOf(node) {
			if before := p.nodes[other].cost; before <= cost+lead {
				if extra := before + p.linkCost(other, node) - cost; extra <= margin && before <= cost {
					parent, ways = other, ways+1
				} else if extra < lead {
					lead = max(extra, 0)
				}
			}
		}
		if ways != 1 {
			return path, 0, false
		}
		node = parent
	}
	path = append(path, from)
	slices.Reverse(path)
	return path, lead, true
}
