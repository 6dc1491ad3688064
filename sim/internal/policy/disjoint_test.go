package policy

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/skyhop/skyhop/constellation"
	"github.com/skyhop/skyhop/routing"
)

// randomView has seven satellites and two terminals, 7 and 8, with random links that are slower than light.
func randomView(t *testing.T, r *rand.Rand) *routing.View {
	earth := constellation.NS2()
	satellites, err := constellation.Shell{Planes: 1, PerPlane: 7, Altitude: 1000}.Satellites(earth)
	if err != nil {
		t.Fatal(err)
	}
	v := &routing.View{Sky: constellation.NewSky(earth, satellites, []constellation.Terminal{{}, {Lon: 150}}), Demands: []routing.Demand{{From: 7, To: 8}}}
	v.Relays = append(slices.Repeat([]bool{true}, 7), false, false)
	for a := range 9 {
		for b := range min(a, 7) {
			if chance := map[bool]float64{true: 0.2, false: 0.5}[a >= 7]; r.Float64() < chance {
				delay := v.Sky.Distance(a, b, 0) / earth.Light * (1 + 3*r.Float64())
				v.Links = append(v.Links, routing.Edge{From: a, To: b, Delay: delay}, routing.Edge{From: b, To: a, Delay: delay})
			}
		}
	}
	slices.SortStableFunc(v.Links, func(a, b routing.Edge) int { return a.From - b.From })
	return v
}

func simplePaths(v *routing.View, path []int, to int) (paths [][]int) {
	last := path[len(path)-1]
	if last == to {
		return [][]int{slices.Clone(path)}
	}
	for _, e := range v.Links {
		if e.From == last && !slices.Contains(path, e.To) && (v.Relays[e.To] || e.To == to) {
			paths = append(paths, simplePaths(v, append(path, e.To), to)...)
		}
	}
	return paths
}

// totalDelay is +Inf if two of the paths share a link between satellites.
func totalDelay(v *routing.View, paths [][]int) (sum float64) {
	used := map[[2]int]bool{}
	for _, path := range paths {
		for hop := 1; hop < len(path); hop++ {
			ends := [2]int{min(path[hop-1], path[hop]), max(path[hop-1], path[hop])}
			if used[ends] && ends[1] < 7 {
				return math.Inf(1)
			}
			used[ends], sum = true, sum+v.Links[v.Find(path[hop-1], path[hop])].Delay
		}
	}
	return sum
}

func bestOf(v *routing.View, all, chosen [][]int, n int) float64 {
	least := totalDelay(v, chosen)
	if len(chosen) == n || math.IsInf(least, 1) {
		return least
	}
	least = math.Inf(1)
	for i, path := range all {
		least = min(least, bestOf(v, all[i+1:], append(chosen, path), n))
	}
	return least
}

func TestDisjointPathsAreThoseOfABruteForceSearch(t *testing.T) {
	r, several := rand.New(rand.NewPCG(1, 0)), 0
	for range 600 {
		v, n := randomView(t, r), 1+r.IntN(3)
		all := simplePaths(v, []int{7}, 8)
		if slices.ContainsFunc(all, func(path []int) bool { return len(path) == 3 }) { // which is disjoint from itself
			continue
		}
		routes, _ := (&Multipath{Paths: n}).Route(v)
		got, want := routes.Paths[0], math.Inf(1)
		for ; math.IsInf(want, 1); n-- {
			want = bestOf(v, all, nil, n)
		}
		if len(got) != n+1 || math.Abs(totalDelay(v, got)-want) > 1e-12 {
			t.Fatalf("%v take %v s, want %d paths of %v s", got, totalDelay(v, got), n+1, want)
		}
		if len(got) > 1 {
			several++
		}
	}
	if several < 50 {
		t.Errorf("only %d graphs had several paths", several)
	}
}

// The delays drift, and now and then a link goes or comes back. A policy that has never seen a view has nothing to repair.
func TestKeptPathsAreThoseOfAFreshSearch(t *testing.T) {
	r, kept, changed := rand.New(rand.NewPCG(2, 0)), 0, 0
	for range 300 {
		whole, n := randomView(t, r), 2+r.IntN(3)
		whole.Demands = append(whole.Demands, routing.Demand{From: 8, To: 7})
		policy, last := &Multipath{Paths: n}, [][]int(nil)
		for range 12 {
			for i := range whole.Links {
				if e := &whole.Links[i]; e.From < e.To {
					e.Delay *= 1 + 0.1*r.Float64()
					whole.Links[whole.Find(e.To, e.From)].Delay = e.Delay
				}
			}
			a, b := r.IntN(9), r.IntN(9)
			links := slices.DeleteFunc(slices.Clone(whole.Links), func(e routing.Edge) bool { return min(e.From, e.To) == a && max(e.From, e.To) == b })
			v := &routing.View{Sky: whole.Sky, Relays: whole.Relays, Links: links, Demands: whole.Demands}
			got, _ := policy.Route(v)
			for i, d := range v.Demands {
				want, _ := (&Multipath{Paths: n}).Route(&routing.View{Sky: v.Sky, Relays: v.Relays, Links: links, Demands: []routing.Demand{d}})
				if !slices.EqualFunc(got.Paths[i], want.Paths[0], slices.Equal) {
					t.Fatalf("from %d the paths are %v, want %v", d.From, got.Paths[i], want.Paths[0])
				}
			}
			if same := slices.EqualFunc(got.Paths[0], last, slices.Equal); same && len(last) > 1 {
				kept++
			} else if !same && len(last) > 1 {
				changed++
			}
			last = got.Paths[0]
		}
	}
	if kept < 200 || changed < 100 {
		t.Errorf("several paths were kept %d times, and changed %d times", kept, changed)
	}
}
