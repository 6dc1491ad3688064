package routing

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/skyhop/skyhop/constellation"
	"github.com/skyhop/skyhop/link"
)

const satellites, terminals = 12 * 13, 8

// Walker returns a shell with some terminals, and its links. It is exported for the tests outside the package.
func Walker(t *testing.T, places []constellation.Terminal, checkEvery float64, cables []link.Link) (*constellation.Sky, *link.Topology) {
	t.Helper()
	earth := constellation.WGS84(time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC))
	shell := constellation.Shell{Planes: 12, PerPlane: 13, Altitude: 1300, Inclination: 55, PlaneSpacing: 30, F: 5}
	bodies, err := shell.Satellites(earth)
	if err != nil {
		t.Fatal(err)
	}
	sky := constellation.NewSky(earth, bodies, places)
	return sky, link.NewTopology(sky, link.Plan{
		CheckEvery: checkEvery, Grids: []constellation.Grid{shell.Grid(0)}, ISL: link.ISL{Pattern: link.Grid, InPlane: 1}, Ground: link.Ground{MinElevation: 15}, Cables: cables,
	})
}

func scatteredTerminals(t *testing.T, checkEvery float64, cables []link.Link) (*constellation.Sky, *link.Topology) {
	t.Helper()
	random, places := rand.New(rand.NewPCG(1, 2)), make([]constellation.Terminal, terminals)
	for i := range places {
		places[i] = constellation.Terminal{Lat: 100*random.Float64() - 50, Lon: 360*random.Float64() - 180}
	}
	return Walker(t, places, checkEvery, cables)
}

// The second shortest route lacks some link of the shortest, so it is found by taking each away in turn.
func TestNoRouteCostsLessThanTheBoundOnRivals(t *testing.T) {
	sky, topology := scatteredTerminals(t, 100, nil)
	lasting, fresh, checked := NewRouter(sky, Options{}), NewRouter(sky.Clone(), Options{}), 0
	for range 10 {
		now := topology.Next()
		topology.Advance()
		lasting.Freeze(topology.Links(), now)
		for pair := range terminals * terminals {
			lasting.Route(satellites+pair/terminals, satellites+pair%terminals)
		}
		for pair, k := range lasting.prepared.kept {
			for hop := 1; hop < len(k.path) && k.searched == lasting.prepared.update; hop++ {
				missing := link.Between(int(k.path[hop-1]), int(k.path[hop]))
				fresh.Freeze(slices.DeleteFunc(slices.Clone(topology.Links()), func(l link.Link) bool { return l == missing }), now)
				fresh.Route(pair.Ends())
				seconds := 0.0
				for i := 1; i < len(fresh.path); i++ {
					seconds += sky.Distance(int(fresh.path[i-1]), int(fresh.path[i]), now) / sky.Earth.Light
				}
				if checked++; len(fresh.path) > 0 && seconds < k.rivalCost-1e-10 {
					t.Fatalf("at %v s, %v takes %v s, which is under the bound of %v s for the rivals of %v", now, fresh.path, seconds, k.rivalCost, k.path)
				}
			}
		}
	}
	if checked < 1000 {
		t.Errorf("only %d rivals were checked", checked)
	}
}

// One router lives through all the updates. The other is frozen anew for each pair, so it searches plainly and keeps nothing.
func TestAKeptRouteIsThatOfAFreshSearch(t *testing.T) {
	const updates = 1200
	cable := link.Between(satellites, satellites+1)
	for name, c := range map[string]struct {
		options          Options
		stepS, leastKept float64
		breaksEvery      int // updates, after which other links between satellites are missing
	}{
		"by delay":                {Options{}, 0.5, 0.5, updates},
		"in long steps":           {Options{}, 3, 0.2, updates},
		"by hops":                 {Options{Metric: Hops}, 1, 0.3, updates},
		"with failures":           {Options{NonRelays: []int{20, 50}}, 0.5, 0.4, 7},
		"with a quickening cable": {Options{Gateways: []int{satellites, satellites + 1}, Cables: map[link.Link]float64{cable: 0}}, 0.5, 0.1, updates},
	} {
		sky, topology := scatteredTerminals(t, c.stepS, slices.Collect(maps.Keys(c.options.Cables)))
		lasting, fresh := NewRouter(sky, c.options), NewRouter(sky.Clone(), c.options)
		last, kept, changes := map[[2]int][]int32{}, 0, 0
		for update := range updates {
			now := topology.Next()
			topology.Advance()
			links := slices.DeleteFunc(slices.Clone(topology.Links()), func(l link.Link) bool {
				low, high := l.Ends()
				return high < satellites && update >= c.breaksEvery && (low+high+update/c.breaksEvery)%23 == 0
			})
			for l := range c.options.Cables { // the routers share the map
				c.options.Cables[l] = 0.06 - 0.02*float64(update%40)/40
			}
			lasting.Freeze(links, now)
			for from := satellites - 2; from < sky.Nodes(); from++ { // two satellites are ends too
				for to := satellites; to < sky.Nodes() && (from%4 > 0 || update%60 < 20); to++ { // some pairs rest for so long that they are forgotten
					fresh.Freeze(links, now)
					got, want := lasting.Route(from, to), fresh.Route(from, to)
					if !slices.Equal(got, want) {
						t.Fatalf("%s, at %v s: from %d to %d by %v, want %v", name, now, from, to, got, want)
					}
					if k := lasting.prepared.kept[link.Between(from, to)]; k != nil && k.searched < k.wanted {
						kept++
					}
					if pair := [2]int{from, to}; !slices.Equal(last[pair], got) {
						last[pair], changes = got, changes+1
					}
				}
			}
		}
		if share := float64(kept) / (updates * terminals * terminals); share < c.leastKept || changes < 150 {
			t.Errorf("%s: only %.2f of the routes were kept, and they changed %d times", name, share, changes)
		}
	}
}

// ring returns a router for 40 satellites in one plane, and the links between neighbours.
func ring(t *testing.T) (r *Router, links []link.Link) {
	t.Helper()
	earth, shell := constellation.NS2(), constellation.Shell{Planes: 1, PerPlane: 40, Altitude: 1300, Inclination: 55}
	bodies, err := shell.Satellites(earth)
	if err != nil {
		t.Fatal(err)
	}
	for satellite := range 40 {
		links = append(links, link.Between(satellite, (satellite+1)%40))
	}
	return NewRouter(constellation.NewSky(earth, bodies, nil), Options{}), links
}

// Every node keeps its number of links, and no new link is shorter than the one whose place it takes.
func TestLinksThatChangePartnersEndAKeptRoute(t *testing.T) {
	r, links := ring(t)
	for _, c := range []struct {
		more []link.Link
		want []int32
	}{
		{[]link.Link{link.Between(1, 38), link.Between(4, 7)}, []int32{0, 1, 2, 3, 4, 5}},
		{[]link.Link{link.Between(1, 4), link.Between(7, 38)}, []int32{0, 1, 4, 5}},
	} {
		r.Freeze(slices.Concat(links, c.more), 0)
		for range 2 * searchesToPrepare {
			if got := r.Route(0, 5); !slices.Equal(got, c.want) {
				t.Fatalf("the route is %v, want %v", got, c.want)
			}
		}
	}
}

func TestRoutesThatAreNoLongerWantedAreForgotten(t *testing.T) {
	r, links := ring(t)
	for update := range 100 {
		r.Freeze(links, float64(update))
		for range 2 * searchesToPrepare {
			r.Route(min(update, 30), min(update, 30)+5)
		}
	}
	if routes, ends := len(r.prepared.kept), len(r.prepared.ends); routes != 1 || ends != 2 {
		t.Errorf("%d routes and %d ends are kept, want 1 and 2", routes, ends)
	}
}
