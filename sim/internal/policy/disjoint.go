package policy

import (
	"cmp"
	"math"
	"slices"
)

// A flow is paths of the least total cost that share no link between satellites. They are found by sending one unit after
// another along the cheapest path of what is left, which may undo part of an earlier one (Suurballe and Tarjan,
// "A quick method for finding shortest pairs of disjoint paths"). Costs change little from one update to the next,
// so the flow keeps the potentials that prove it cheapest, and is found anew only if they cannot be repaired.
type flow struct {
	units      [][]int // the path of each; several may have the same one, if it has no link between satellites
	back       [][]int // those of the opposite direction, or nil until they are asked for
	potentials []potential
}

type potential struct {
	seconds float64
	node    int32
}

// update makes a flow the cheapest of up to so many units.
func (r *residual) update(f *flow, from, to, units int) {
	r.begin(to)
	limit := math.Inf(1)
	if units == 1 && len(f.units) == 1 { // the cheapest path costs no more than the last one does now
		limit = r.pathCost(f.units[0], r.cost)
	}
	if f.potentials == nil || !r.resume(f) {
		f.units = nil
	}
	found := len(f.units)
	for ; found < units && r.search(from, limit); found++ {
		if r.augment(from); units > 1 { // for one unit, a new search is as quick as a repair
			r.raiseSettled()
		}
	}
	if found == len(f.units) {
		r.addAll(f.units, -1)
	} else {
		f.units, f.back = r.takePaths(from, to, found), nil
		// In this order most of a repair takes one round.
		slices.SortFunc(r.raised, func(a, b int32) int { return cmp.Compare(r.nodes[b].potential, r.nodes[a].potential) })
	}
	f.potentials = f.potentials[:0]
	for _, number := range r.raised {
		f.potentials = append(f.potentials, potential{r.nodes[number].potential, number})
	}
}

// resume puts a flow's units on the arcs if no as many units could go more cheaply.
func (r *residual) resume(f *flow) bool {
	for _, path := range f.units {
		if math.IsInf(r.pathCost(path, r.cost), 1) {
			return false
		}
	}
	for _, p := range f.potentials {
		r.raise(p.node, max(p.seconds, r.node(p.node).potential))
	}
	if r.addAll(f.units, +1); r.repair() {
		return true
	}
	r.addAll(f.units, -1)
	r.begin(int(r.goal))
	return false
}

func (r *residual) addAll(paths [][]int, units int8) {
	for _, path := range paths {
		for hop := 1; hop < len(path); hop++ {
			r.add(path[hop-1], path[hop], units)
		}
	}
}

// takePaths follows each of so many units, and takes it away.
func (r *residual) takePaths(from, to, units int) (paths [][]int) {
	for range units {
		path := []int{from}
		for node := from; node != to; path = append(path, node) {
			i := r.nodes[node].first
			for r.arcs[i].units == 0 {
				i++
			}
			next := int(r.arcs[i].to)
			r.add(node, next, -1)
			node = next
		}
		paths = append(paths, path)
	}
	return paths
}

// reversed returns the paths of a flow's opposite direction, which is the cheapest too where links cost the same both ways.
func (r *residual) reversed(f *flow, from, to int) [][]int {
	if f.back == nil || len(f.units) == 0 {
		for _, path := range f.units {
			for hop := 1; hop < len(path); hop++ {
				r.add(path[hop], path[hop-1], +1)
			}
		}
		f.back = r.takePaths(to, from, len(f.units))
	}
	return f.back
}

// ranked returns the different ones among some paths, the cheapest first.
func (r *residual) ranked(paths [][]int) [][]int {
	if len(paths) < 2 {
		return paths
	}
	type priced struct {
		path []int
		cost float64
	}
	var all []priced
	for _, path := range paths {
		if !slices.ContainsFunc(all, func(p priced) bool { return slices.Equal(p.path, path) }) {
			all = append(all, priced{path, r.pathCost(path, r.cost)})
		}
	}
	slices.SortStableFunc(all, func(a, b priced) int { return cmp.Compare(a.cost, b.cost) })
	paths = make([][]int, len(all))
	for i, p := range all {
		paths[i] = p.path
	}
	return paths
}

// pathCost is +Inf if one of the path's links has gone.
func (r *residual) pathCost(path []int, cost func(link int32) float64) (sum float64) {
	for hop := 1; hop < len(path); hop++ {
		link := r.find(path[hop-1], path[hop])
		if link < 0 {
			return math.Inf(1)
		}
		sum += cost(link)
	}
	return sum
}
