package policy

import (
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/skyhop/skyhop/routing"
)

// graphs are copies of one, for several cores.
type graphs []residual

// newGraphs returns as many as pay for so many searches at each update.
func newGraphs(searches int) graphs {
	const searchesPerCore = 8
	return make(graphs, min(1+searches/searchesPerCore, runtime.GOMAXPROCS(0)))
}

func (g graphs) look(v *routing.View, hopCost float64) {
	first := &g[0]
	first.look(v, hopCost)
	for core := 1; core < len(g); core++ {
		r := &g[core]
		r.nodes, r.arcs, r.lastArcs = append(r.nodes[:0], first.nodes...), append(r.arcs[:0], first.arcs...), r.lastArcs[:0]
		r.directions, r.perRadian = first.directions, first.perRadian
	}
}

// shareOut calls search for first to end-1 on the graphs' cores, starting them in that order, and waits for them.
// Once a call returns false, the calls that have begun are finished, and the rest may be left out.
func (g graphs) shareOut(first, end int, search func(core, i int) (goOn bool)) {
	var taken atomic.Int64
	var stopped atomic.Bool
	var cores sync.WaitGroup
	for core := range g {
		cores.Go(func() {
			for !stopped.Load() {
				if i := first + int(taken.Add(1)) - 1; i >= end || !search(core, i) {
					stopped.Store(true)
				}
			}
		})
	}
	cores.Wait()
}
