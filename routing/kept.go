package routing

import (
	"maps"
	"slices"

	"github.com/skyhop/skyhop/link"
)

// Costs change little from one update to the next, and a search also finds a bound under the cost of every other route.
// That bound falls no faster than the links' costs do. While the route costs less than the bound, it needs no new search.

// A keptRoute was the one shortest route, in both directions, at the update of its search.
type keptRoute struct {
	path             []int32
	rivalCost        float64 // which no other route got under
	relayFall        float64 // the graph's, then
	endsFall         float64 // the sum of its two ends', then
	searched, wanted int     // updates
}

// An end is a node at which routes start or stop.
type end struct {
	links           []arc
	fall            float64 // the sum, over the updates, of the most by which the cost of any of its links fell
	linked, updated int     // updates: when its neighbours last changed, and that of its costs
}

// endAt returns a node with its links as they are now.
func (p *prepared) endAt(node int32) *end {
	e := p.ends[node]
	if e == nil {
		e = new(end)
		p.ends[node] = e
	}
	if e.updated == p.update {
		return e
	}
	neighbours, fall := p.neighboursOf(node), 0.0
	if !slices.EqualFunc(e.links, neighbours, func(a arc, to int32) bool { return a.to == to }) {
		e.links, e.linked = append(e.links[:0], make([]arc, len(neighbours))...), p.update
	}
	for i, to := range neighbours {
		cost := p.linkCost(node, to)
		if e.links[i].cost-cost > fall {
			fall = e.links[i].cost - cost
		}
		e.links[i] = arc{cost, to}
	}
	e.fall, e.updated = e.fall+fall, p.update
	return e
}

// route appends the shortest to an empty path, if it is unique. If not, the path is of no use.
func (p *prepared) route(path []int32, from, to int32) (_ []int32, unique bool) {
	if from == to {
		return append(path, from), true
	}
	first, last, pair := p.endAt(from), p.endAt(to), link.Between(int(from), int(to))
	k := p.kept[pair]
	if k != nil && p.isStillShortest(k, first, last) {
		k.wanted = p.update
		if path = append(path, k.path...); path[0] != from {
			slices.Reverse(path)
		}
		return path, true
	}
	path, rivalCost, unique := p.search(path, from, to, first.links, last.links)
	if unique && len(path) > 0 {
		if k == nil {
			k = new(keptRoute)
			p.kept[pair] = k
		}
		*k = keptRoute{append(k.path[:0], path...), rivalCost, p.relayFall, first.fall + last.fall, p.update, p.update}
	}
	return path, unique
}

func (p *prepared) isStillShortest(k *keptRoute, first, last *end) bool {
	const margin = 1e-9 // relative; far above the rounding of these sums
	if k.searched < max(p.linked, first.linked, last.linked) {
		return false
	}
	cost := 0.0
	for i, node := range k.path[1:] {
		cost += p.linkCost(k.path[i], node)
	}
	return cost*(1+margin) < k.rivalCost*(1-(p.relayFall-k.relayFall))-(first.fall+last.fall-k.endsFall)
}

// forgetUnwanted drops the routes and ends that have not been asked for lately.
func (p *prepared) forgetUnwanted() {
	const lately = 16 // updates
	if p.update%lately == 0 {
		maps.DeleteFunc(p.kept, func(_ link.Link, k *keptRoute) bool { return k.wanted < p.update-lately })
		maps.DeleteFunc(p.ends, func(_ int32, e *end) bool { return e.updated < p.update-lately })
	}
}
