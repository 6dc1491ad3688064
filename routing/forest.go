package routing

import (
	"cmp"
	"math"
	"slices"

	"github.com/skyhop/skyhop/constellation"
	"github.com/skyhop/skyhop/internal/event"
	"github.com/skyhop/skyhop/link"
)

// A Forest holds the shortest paths from some nodes to all others. It suits many pairs
// at once, over times so close together that each tree is nearly the one before.
type Forest struct {
	graph
	now   snapshot
	costs []float64 // beside graph.neighbours
}

// NewForest returns a forest that has no links until Freeze gives it some.
func NewForest(sky *constellation.Sky, options Options) *Forest {
	return &Forest{graph: newGraph(sky, options), now: newSnapshot(sky)}
}

// Freeze sets the links, and the time at which their delays count. Each tree then needs a Repair.
func (f *Forest) Freeze(links []link.Link, t float64) {
	f.setLinks(links)
	f.now.time, f.costs = t, f.costs[:0]
	for node := range int32(len(f.relays)) {
		for _, next := range f.neighboursOf(node) {
			f.costs = append(f.costs, f.cost(f.now.distance(node, next)))
		}
	}
}

// A Tree is the shortest paths from one node. Different trees may be repaired at the same time.
type Tree struct {
	forest  *Forest
	root    int32
	order   []int32 // the nodes that relay, by their cost when last sorted
	costs   []float64
	parents []int32
	passed  []bool
	late    event.Heap[int32] // nodes whose cost fell after they were passed
	waste   int               // pops from late since the last sort
}

// Tree returns a new tree from the given node.
func (f *Forest) Tree(root int) *Tree {
	n := len(f.relays)
	t := &Tree{forest: f, root: int32(root), order: []int32{int32(root)}, costs: make([]float64, n), parents: make([]int32, n), passed: make([]bool, n)}
	for node, relays := range f.relays {
		if relays && node != root {
			t.order = append(t.order, int32(node))
		}
	}
	return t
}

// Repair brings the tree up to date with its forest.
//
// Dijkstra's algorithm spends its time in finding the order of the nodes, and that hardly changes
// from one step to the next. So Repair passes through them in the old order, and leaves to the
// heap only those that this order gets wrong.
func (t *Tree) Repair() {
	for node := range t.costs {
		t.costs[node] = math.Inf(1)
	}
	clear(t.passed)
	t.costs[t.root], t.parents[t.root] = 0, None
	for _, node := range t.order {
		t.passed[node] = true
		t.relax(node)
	}
	wrong := 0
	for ; t.late.Len() > 0; wrong++ {
		if cost, node := t.late.Pop(); cost == t.costs[node] {
			t.relax(node)
		}
	}
	if t.waste += wrong; t.waste > len(t.order)/2 { // about what sorting costs
		t.waste = 0
		slices.SortFunc(t.order, func(a, b int32) int { return cmp.Compare(t.costs[a], t.costs[b]) })
	}
}

func (t *Tree) relax(node int32) {
	f := t.forest
	start, end := f.starts[node], f.starts[node+1]
	neighbours, links := f.neighbours[start:end], f.costs[start:end]
	costs, here := t.costs, t.costs[node]
	for i, next := range neighbours {
		if cost := here + links[i]; cost < costs[next] {
			costs[next], t.parents[next] = cost, node
			if t.passed[next] {
				t.late.Push(cost, next)
			}
		}
	}
}

// Cost returns the cost of the path to a node, which under the Delay metric is its delay in seconds.
// It is +Inf if there is no path.
func (t *Tree) Cost(node int) float64 { return t.costs[node] }

// Parent returns the node before the given one on the path to it, or None for the root.
// There must be a path.
func (t *Tree) Parent(node int) int { return int(t.parents[node]) }
