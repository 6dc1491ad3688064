package routing_test

import (
	"maps"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/skyhop/skyhop/constellation"
	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/routing"
)

const satellites = 12 * 13

// walker returns a shell with three terminals, and its links every 20 s.
func walker(t *testing.T) (*constellation.Sky, *link.Topology) {
	t.Helper()
	return routing.Walker(t, []constellation.Terminal{{Lat: 40, Lon: -74}, {Lat: 1, Lon: 104}, {Lat: 50, Lon: 9}}, 20, nil)
}

func TestARememberedHopIsThatOfAFreshSearch(t *testing.T) {
	sky, topology := walker(t)
	router, fresh := routing.NewRouter(sky, routing.Options{}), routing.NewRouter(sky.Clone(), routing.Options{})
	remembered, turns, last := 0, 0, [satellites]int{}
	for check := 0.0; check < 100; check += 20 {
		topology.Advance()
		router.Follow(topology.Links())
		for now := check; now < check+20; now += 0.11 {
			fresh.Freeze(topology.Links(), now)
			for node := 0; node < satellites; node += 5 {
				got, until := router.Next(node, satellites+1, now)
				if want, _ := fresh.Next(node, satellites+1, now); got != want {
					t.Fatalf("at %v s node %d sends to %d, want %d", now, node, got, want)
				}
				if until > now {
					remembered++
				}
				if now > check && got != last[node] {
					turns++
				}
				last[node] = got
			}
		}
	}
	if remembered < 10_000 || turns == 0 {
		t.Errorf("only %d hops were remembered, and %d changed between checks", remembered, turns)
	}
}

func TestRepairedTreesAreDijkstras(t *testing.T) {
	sky, topology := walker(t)
	forest := routing.NewForest(sky, routing.Options{})
	tree := forest.Tree(satellites)
	for now := 0.0; now < 1000; now += 5 {
		if now >= topology.Next() {
			topology.Advance()
		}
		forest.Freeze(topology.Links(), now)
		tree.Repair()
		g := simple.NewWeightedDirectedGraph(0, math.Inf(1))
		for _, l := range topology.Links() {
			a, b := l.Ends()
			delay := sky.Earth.Delay(sky.Distance(a, b, now))
			g.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(a), T: simple.Node(b), W: delay})
			if b <= satellites { // the other terminals do not relay
				g.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(b), T: simple.Node(a), W: delay})
			}
		}
		want := path.DijkstraFrom(simple.Node(satellites), g)
		for node := range sky.Nodes() {
			if got := tree.Cost(node); got != want.WeightTo(int64(node)) {
				t.Fatalf("at %v s node %d costs %v, want %v", now, node, got, want.WeightTo(int64(node)))
			}
			if node == satellites || math.IsInf(tree.Cost(node), 1) {
				continue
			}
			parent := tree.Parent(node)
			if delay, _ := g.Weight(int64(parent), int64(node)); tree.Cost(parent)+delay != tree.Cost(node) {
				t.Fatalf("at %v s node %d has the wrong parent, %d", now, node, parent)
			}
		}
	}
}

// A router prepares its graph after a few searches, so one that is frozen anew for each pair searches plainly.
func TestManySearchesFindTheRoutesOfOne(t *testing.T) {
	const newYork, singapore, frankfurt = satellites, satellites + 1, satellites + 2
	cable := link.Between(newYork, frankfurt)
	for name, options := range map[string]routing.Options{
		"by delay":             {},
		"by hops":              {Metric: routing.Hops},
		"with gateways":        {Gateways: []int{singapore, frankfurt}, Processing: slices.Repeat([]float64{1e-3}, frankfurt+1)},
		"a cable of no delay":  {Gateways: []int{newYork, frankfurt}, Cables: map[link.Link]float64{cable: 0}},
		"a cable of long wait": {Gateways: []int{newYork, frankfurt}, Cables: map[link.Link]float64{cable: 1e4}},
		"cables that tie": {Gateways: []int{newYork, singapore, frankfurt}, Cables: map[link.Link]float64{
			cable: 2e-3, link.Between(newYork, singapore): 1e-3, link.Between(singapore, frankfurt): 1e-3,
		}},
	} {
		sky, topology := walker(t)
		topology.Advance()
		links := slices.DeleteFunc(slices.Clone(topology.Links()), func(l link.Link) bool { a, b := l.Ends(); return a == 7 || b == 7 })
		links = append(links, slices.Sorted(maps.Keys(options.Cables))...)
		many, one := routing.NewRouter(sky, options), routing.NewRouter(sky.Clone(), options)
		lengths := map[int]int{}
		for _, now := range []float64{0, 7.3} {
			many.Freeze(links, now)
			for pair := 0; pair < sky.Nodes()*sky.Nodes(); pair += 7 {
				from, to := pair/sky.Nodes(), pair%sky.Nodes()
				one.Freeze(links, now)
				got, want := many.Route(from, to), one.Route(from, to)
				if !slices.Equal(got, want) {
					t.Fatalf("%s, at %v s: from %d to %d by %v, want %v", name, now, from, to, got, want)
				}
				lengths[len(got)]++
				one.Freeze(links, now)
				if got, want := many.Route(to, from), one.Route(to, from); !slices.Equal(got, want) {
					t.Fatalf("%s, at %v s: back from %d to %d by %v, want %v", name, now, to, from, got, want)
				}
			}
		}
		if lengths[0] == 0 || lengths[1] == 0 || lengths[6] == 0 {
			t.Errorf("%s: the routes, by their number of nodes, are only %v", name, lengths)
		}
	}
}
