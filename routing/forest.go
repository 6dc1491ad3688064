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
	costs []float64 // beside graph.links

	greatestCost float64 // of those that are finite
}

// NewForest returns a forest that has no links until Freeze gives it some.
func NewForest(sky *constellation.Sky, options Options) *Forest {
	return &Forest{graph: newGraph(sky, options), now: newSnapshot(sky)}
}

// Freeze sets the links, and the time at which their delays count. Each tree then needs a Repair.
func (f *Forest) Freeze(links []link.Link, t float64) {
	f.setLinks(links)
	f.now.time, f.costs, f.greatestCost = t, f.costs[:0], 0
	for _, l := range links {
		cost := f.LinkCost(l.Ends())
		if math.IsNaN(cost) { // a satellite has decayed since the links were made
			cost = math.Inf(1)
		} else {
			f.greatestCost = max(f.greatestCost, cost)
		}
		f.costs = append(f.costs, cost)
	}
}

// LinkCost returns what a link between two nodes adds to a path, at the time of the last Freeze.
func (f *Forest) LinkCost(a, b int) float64 {
	return f.cost(int32(a), int32(b), f.now.distance(int32(a), int32(b)))
}

// A Tree is the shortest paths from one node. Different trees may be repaired at the same time.
type Tree struct {
	forest   *Forest
	root     int32
	costs    []float64
	branches []branch          // by their nodes' cost when last sorted
	ranks    []int32           // where each node is in branches
	cheaper  event.Heap[int32] // nodes whose neighbours have yet to hear that their cost fell
	mended   int               // nodes since the last sort
}

// A branch is how a node hangs on its tree.
type branch struct {
	node, parent int32
	place        int32 // of their link in graph.links, when last seen
}

// Tree returns a new tree from the given node.
func (f *Forest) Tree(root int) *Tree {
	n := len(f.relays)
	t := &Tree{forest: f, root: int32(root), costs: make([]float64, n), branches: make([]branch, n), ranks: make([]int32, n)}
	for node := range int32(n) {
		t.branches[node], t.ranks[node] = branch{node: node, parent: None}, node
	}
	return t
}

// Repair brings the tree up to date with its forest.
//
// A tree is one of shortest paths exactly if no link is a shortcut. So Repair adds up the old tree's
// costs, tries each link once, and runs Dijkstra's algorithm only from the few shortcuts. A processor
// foresees nearly every branch of that, and none of a fresh search.
func (t *Tree) Repair() {
	t.addUp()
	f, costs := t.forest, t.costs
	linkCosts := f.costs[:len(f.links)]
	for i, l := range f.links {
		a, b := l.Ends()
		if cost := linkCosts[i]; costs[a]+cost < costs[b] {
			t.offer(int32(a), int32(b), int32(i))
		} else if (f.relays[b] || b == int(t.root)) && costs[b]+cost < costs[a] { // terminals would often seem shortcuts
			t.offer(int32(b), int32(a), int32(i))
		}
	}
	for t.cheaper.Len() > 0 {
		if cost, node := t.cheaper.Pop(); cost == costs[node] {
			t.mended++
			for i := f.starts[node]; i < f.starts[node+1]; i++ {
				t.offer(node, f.neighbours[i], f.places[i])
			}
		}
	}
	if t.mended > len(costs)/2 { // about what sorting costs
		t.mended = 0
		slices.SortFunc(t.branches, func(a, b branch) int { return cmp.Compare(costs[a.node], costs[b.node]) })
		for rank, b := range t.branches {
			t.ranks[b.node] = int32(rank)
		}
	}
}

// addUp gives each node its cost along the old tree. That is +Inf if its link has gone,
// or if its parent comes later in the order.
func (t *Tree) addUp() {
	f, costs := t.forest, t.costs
	for node := range costs {
		costs[node] = math.Inf(1)
	}
	costs[t.root] = 0
	links, linkCosts, branches := f.links, f.costs, t.branches
	for rank := range branches {
		b := &branches[rank]
		if int(b.place) >= len(links) || links[b.place] != link.Between(int(b.node), int(b.parent)) {
			i := slices.Index(f.neighboursOf(b.node), b.parent)
			if i < 0 {
				continue
			}
			b.place = f.places[int(f.starts[b.node])+i]
		}
		costs[b.node] = costs[b.parent] + linkCosts[b.place]
	}
}

// offer hangs a node on another parent, by the link at the given place, if that is cheaper.
func (t *Tree) offer(parent, node, place int32) {
	f := t.forest
	if cost := t.costs[parent] + f.costs[place]; cost < t.costs[node] && (f.relays[parent] || parent == t.root) {
		t.costs[node], t.branches[t.ranks[node]] = cost, branch{node, parent, place}
		if f.relays[node] {
			t.cheaper.Push(cost, node)
		}
	}
}

// Cost returns the cost of the path to a node, which under the Delay metric is its delay in seconds.
// It is +Inf if there is no path.
func (t *Tree) Cost(node int) float64 { return t.costs[node] }

// Parent returns the node before the given one on the path to it, or None for the root.
// There must be a path.
func (t *Tree) Parent(node int) int { return int(t.branches[t.ranks[node]].parent) }
