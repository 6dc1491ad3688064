package link_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/skyhop/skyhop/constellation"
	"github.com/skyhop/skyhop/link"
)

const degree = math.Pi / 180

var iridium = constellation.Shell{Planes: 6, PerPlane: 11, Altitude: 780, Inclination: 86.4, PlaneSpacing: 31.6, Alternate: true}

func skyOf(t *testing.T, shell constellation.Shell, terminals ...constellation.Terminal) *constellation.Sky {
	t.Helper()
	satellites, err := shell.Satellites(constellation.NS2())
	if err != nil {
		t.Fatal(err)
	}
	return constellation.NewSky(constellation.NS2(), satellites, terminals)
}

// elevation is in degrees, by the triangle of the Earth's centre, the terminal and the satellite.
func elevation(sky *constellation.Sky, terminal, satellite int, t float64) float64 {
	a, b := sky.Body(terminal).At(t), sky.Body(satellite).At(t)
	angle := math.Acos(r3.Cos(a, b))
	return math.Atan2(math.Cos(angle)-r3.Norm(a)/r3.Norm(b), math.Sin(angle)) / degree
}

func TestHandoverPolicies(t *testing.T) {
	const mask = 10
	shell := constellation.Shell{Planes: 12, PerPlane: 14, Altitude: 900, Inclination: 80, PlaneSpacing: 15, F: 5}
	sky, terminal := skyOf(t, shell, constellation.Terminal{Lat: 48, Lon: 11}), 12*14
	highest := func(inView []int, now float64) int {
		return slices.MaxFunc(inView, func(a, b int) int {
			return cmp.Compare(elevation(sky, terminal, a, now), elevation(sky, terminal, b, now))
		})
	}
	sets := func(satellite int, now float64) float64 {
		for elevation(sky, terminal, satellite, now) > mask {
			now += 0.1
		}
		return now
	}
	for policy, choose := range map[link.Handover]func(held int, inView []int, now float64) []int{
		link.Any:     func(_ int, inView []int, _ float64) []int { return inView },
		link.Highest: func(_ int, inView []int, now float64) []int { return []int{highest(inView, now)} },
		link.Longest: func(held int, inView []int, now float64) []int {
			if !slices.Contains(inView, held) {
				held = slices.MaxFunc(inView, func(a, b int) int { return cmp.Compare(sets(a, now), sets(b, now)) })
			}
			return []int{held}
		},
		link.FollowPlane: func(held int, inView []int, now float64) []int {
			for _, satellite := range []int{held, held/14*14 + (held+13)%14} {
				if slices.Contains(inView, satellite) {
					return []int{satellite}
				}
			}
			return []int{highest(inView, now)}
		},
	} {
		topology := link.NewTopology(sky, link.Plan{CheckEvery: 20, Grids: []constellation.Grid{shell.Grid(0)}, Ground: link.Ground{Handover: policy, MinElevation: mask}})
		held, handovers := 0, 0
		for now := 0.0; now < 12_000; now += 20 {
			var inView, got []int
			for satellite := range terminal {
				if elevation(sky, terminal, satellite, now) > mask {
					inView = append(inView, satellite)
				}
			}
			if topology.Advance() {
				handovers++
			}
			for _, l := range topology.Links() {
				satellite, _ := l.Ends()
				got = append(got, satellite)
			}
			if want := choose(held, inView, now); !slices.Equal(got, want) {
				t.Fatalf("policy %d at %v s links to %v, want %v", policy, now, got, want)
			}
			held = got[0]
		}
		if handovers < 15 {
			t.Errorf("policy %d made only %d handovers", policy, handovers)
		}
	}
}

func TestGridShutsOffNearThePolesAndAtTheSeam(t *testing.T) {
	sky := skyOf(t, iridium)
	for _, crossSeam := range []bool{false, true} {
		plan := link.Plan{CheckEvery: 333, Grids: []constellation.Grid{iridium.Grid(0)}, ISL: link.ISL{Pattern: link.Grid, InPlane: 1, MaxLatitude: 60, CrossSeam: crossSeam}}
		topology, across := link.NewTopology(sky, plan), 0
		for now := 0.0; now < 6000; now += 333 {
			topology.Advance()
			for a := range 66 {
				for b := range a {
					pa, pb := sky.Body(a).At(now), sky.Body(b).At(now)
					low := max(math.Abs(pa.Z), math.Abs(pb.Z)) < 7158*math.Sin(60*degree)
					want := a/11 == b/11 && (a-b == 1 || a-b == 10) || a-b == 11 && low
					if crossSeam && a >= 55 && b < 11 {
						nearest := true
						for other := 55; other < 66; other++ {
							nearest = nearest && sky.Distance(other, b, now) >= sky.Distance(a, b, now)
						}
						if want = low && nearest && math.Abs(math.Remainder(math.Atan2(pa.Y, pa.X)-math.Atan2(pb.Y, pb.X), 2*math.Pi)) >= 10*degree; want {
							across++
						}
					}
					if got := topology.State(link.Between(a, b)) == link.Up; got != want {
						t.Fatalf("at %v s the link %d-%d is %v", now, a, b, got)
					}
				}
			}
		}
		if crossSeam && across == 0 {
			t.Error("no link crossed the seam")
		}
	}
}

func TestNearestEqualsSortingAllPairs(t *testing.T) {
	sky := skyOf(t, constellation.Shell{Planes: 17, PerPlane: 13, Altitude: 1200, Inclination: 61, PlaneSpacing: 20.3, F: 3})
	for _, isl := range []link.ISL{{MaxLinks: 4}, {MaxLinks: 1}, {MaxLinks: 7, MaxRange: 1900}} {
		isl.Pattern = link.Nearest
		topology := link.NewTopology(sky, link.Plan{CheckEvery: 777, ISL: isl})
		for now := 0.0; now < 3000; now += 777 {
			topology.Advance()
			length := func(l link.Link) float64 {
				a, b := l.Ends()
				return r3.Norm2(r3.Sub(sky.Position(a, now), sky.Position(b, now)))
			}
			var pairs, want []link.Link
			for a := range sky.Nodes() {
				for b := range a {
					// Between equal heights, the line is lowest in the middle.
					lowest := r3.Norm(r3.Add(sky.Position(a, now), sky.Position(b, now))) / 2
					if lowest >= 6378+150 && sky.Distance(a, b, now) <= cmp.Or(isl.MaxRange, 1e9) {
						pairs = append(pairs, link.Between(a, b))
					}
				}
			}
			slices.SortStableFunc(pairs, func(a, b link.Link) int { return cmp.Compare(length(a), length(b)) })
			links := make([]int, sky.Nodes())
			for _, l := range pairs {
				if a, b := l.Ends(); links[a] < isl.MaxLinks && links[b] < isl.MaxLinks {
					links[a], links[b], want = links[a]+1, links[b]+1, append(want, l)
				}
			}
			if slices.Sort(want); !slices.Equal(topology.Links(), want) {
				t.Errorf("%+v at %v s: %d links, want %d", isl, now, len(topology.Links()), len(want))
			}
		}
	}
}

func TestOutagesOverlap(t *testing.T) {
	l := link.Between(0, 1)
	topology := link.NewTopology(skyOf(t, iridium), link.Plan{
		CheckEvery: 100, ISL: link.ISL{List: []link.Link{l}},
		Outages: []link.Outage{{A: 0, B: 1, Start: 10, Stop: 30}, {A: 1, B: 0, Start: 20, Stop: 40}, {A: 1, B: 1, Start: 50, Stop: 60}},
	})
	for i, want := range []link.State{link.Up, link.Out, link.Out, link.Out, link.Up, link.Out, link.Up} {
		now := topology.Next()
		if topology.Advance(); now != float64(10*i) || topology.State(l) != want || topology.Failed(1) != (now == 50) {
			t.Errorf("at %v s the state is %v, want %v", now, topology.State(l), want)
		}
	}
}
