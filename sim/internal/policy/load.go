package policy

import (
	"math"
	"slices"

	"github.com/skyhop/skyhop/routing"
)

// ByLoad places each demand where it costs least: the delay, and a penalty for each port that it would fill together
// with others. Demands move one at a time, each seeing where the others now are, and only for a clear gain. So they settle,
// where routes that all answer the same measurement would swing (Khanna and Zinky, "The revised ARPANET routing metric").
type ByLoad struct {
	Paths int // that each demand is spread over evenly

	graphs    graphs
	demands   []placed
	time      float64
	shares    []float64   // of each port's time, that the demands on it would take
	ownShares [][]float64 // by core: the part of those that the demand on trial takes
}

type placed struct {
	bps   float64
	paths [][]int
	best  flow // where it would cost least

	// These come from its latest trial, which counts only if no demand before it has moved since.
	triedBest  flow
	triedPaths [][]int
}

const (
	// A port costs nothing up to this load. From there the penalty rises to its full size at a load of 1, and beyond.
	freeLoad = 0.8
	// fullPenalty is the seconds of delay that it is worth to avoid a port which others fill.
	fullPenalty = 0.04
	// A demand leaves a path because of its load only to gain this share of the cost.
	leastGain = 0.1
	// memory is the seconds over which a demand's rate is averaged.
	memory = 1.0
)

// Route moves the demands that gain by it.
func (b *ByLoad) Route(v *routing.View) (r routing.Routes, _ error) {
	if b.demands == nil {
		b.demands, b.graphs = make([]placed, len(v.Demands)), newGraphs(len(v.Demands))
		b.ownShares = make([][]float64, len(b.graphs))
	}
	b.graphs.look(v, 0)
	b.shares = append(b.shares[:0], make([]float64, len(v.Links))...)
	for core := range b.ownShares {
		b.ownShares[core] = append(b.ownShares[core][:0], make([]float64, len(v.Links))...)
	}
	weight := -math.Expm1((b.time - v.Time) / memory)
	b.time = v.Time
	for i := range b.demands {
		d := &b.demands[i]
		d.bps += weight * (v.Demands[i].Bps - d.bps)
		b.book(v, d, +1)
	}
	for i, moved := 0, true; i < len(b.demands); i++ {
		if moved {
			b.tryUntilOneMoves(v, i)
		}
		d := &b.demands[i]
		d.best, d.triedBest = d.triedBest, d.best
		if moved = d.moves(); moved {
			b.book(v, d, -1)
			d.paths = d.triedPaths
			b.book(v, d, +1)
		}
		r.Paths = append(r.Paths, d.paths)
	}
	return r, nil
}

func (d *placed) moves() bool { return !slices.EqualFunc(d.triedPaths, d.paths, slices.Equal) }

// tryUntilOneMoves tries the demands from one on, up to the first that would move. Few do, so the cores can try several at once.
func (b *ByLoad) tryUntilOneMoves(v *routing.View, first int) {
	b.graphs.shareOut(first, len(b.demands), func(core, i int) bool {
		d := &b.demands[i]
		d.triedPaths = b.try(core, v, v.Demands[i], d)
		return !d.moves()
	})
}

func (b *ByLoad) book(v *routing.View, d *placed, sign float64) {
	d.visitLinks(&b.graphs[0], v, func(link int32, share float64) {
		b.shares[v.Links[link].Port] += sign * share
		for core := range b.graphs {
			a := &b.graphs[core].arcs[link]
			a.loaded, a.plain = true, false
		}
	})
}

// visitLinks visits those of its paths that still exist, with the share of the port's time that it takes on each.
func (d *placed) visitLinks(g *residual, v *routing.View, visit func(link int32, share float64)) {
	for _, path := range d.paths {
		for hop := 1; hop < len(path); hop++ {
			if link := g.find(path[hop-1], path[hop]); link >= 0 {
				visit(link, d.bps/float64(len(d.paths))/v.Links[link].RateBps)
			}
		}
	}
}

// try returns the paths that a demand should take, if all others stay where they are.
func (b *ByLoad) try(core int, v *routing.View, ends routing.Demand, d *placed) [][]int {
	g, own, bps := &b.graphs[core], b.ownShares[core], d.bps/float64(b.Paths)
	d.visitLinks(g, v, func(link int32, share float64) { own[v.Links[link].Port] += share })
	defer d.visitLinks(g, v, func(link int32, _ float64) { own[v.Links[link].Port] = 0 })
	g.surcharge = func(link int) float64 {
		const rounding = 1e-9
		e := &v.Links[link]
		if others := b.shares[e.Port] - own[e.Port]; others > rounding {
			if excess := others + bps/e.RateBps - freeLoad; excess > 0 {
				return fullPenalty * others * min(excess/(1-freeLoad), 2)
			}
		}
		return 0
	}
	d.triedBest = flow{units: d.best.units, potentials: append(d.triedBest.potentials[:0], d.best.potentials...)}
	g.update(&d.triedBest, ends.From, ends.To, b.Paths)
	best := g.ranked(d.triedBest.units)
	if slices.EqualFunc(best, d.paths, slices.Equal) {
		return d.paths
	}
	cost, delay := g.cost, func(link int32) float64 { return g.arcs[link].delay }
	mean := func(paths [][]int, cost func(int32) float64) (sum float64) {
		for _, path := range paths {
			sum += g.pathCost(path, cost) / float64(len(paths))
		}
		return sum
	}
	now, then := mean(d.paths, cost), mean(best, cost)
	// A move that only follows the orbits needs no margin: it takes on no more load than it leaves.
	follows := mean(best, delay) < mean(d.paths, delay) && then-mean(best, delay) <= now-mean(d.paths, delay)+leastCost
	if len(best) != len(d.paths) || follows || then < (1-leastGain)*now {
		return best
	}
	return d.paths
}
