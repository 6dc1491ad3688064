package policy

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/skyhop/skyhop/routing"
)

// plainByLoad moves one demand after another, and prices every path that each could take.
type plainByLoad struct {
	time  float64
	bps   []float64
	paths [][]int
}

// price returns a path's delay, and its cost to a demand. Both are +Inf if there is no such path.
func (p *plainByLoad) price(v *routing.View, demand int, path []int) (delay, cost float64) {
	if path == nil {
		return math.Inf(1), math.Inf(1)
	}
	for hop := 1; hop < len(path); hop++ {
		link := v.Find(path[hop-1], path[hop])
		if link < 0 {
			return math.Inf(1), math.Inf(1)
		}
		e, others := v.Links[link], 0.0
		for other, taken := range p.paths {
			if i := slices.Index(taken, e.From); other != demand && i >= 0 && i+1 < len(taken) && taken[i+1] == e.To {
				others += p.bps[other] / e.RateBps
			}
		}
		excess := max(0, others+p.bps[demand]/e.RateBps-0.8)
		delay, cost = delay+e.Delay, cost+e.Delay+0.04*others*min(excess/0.2, 2)
	}
	return delay, cost
}

func (p *plainByLoad) route(v *routing.View) (moves int) {
	for i, d := range v.Demands {
		p.bps[i] += (1 - math.Exp(p.time-v.Time)) * (d.Bps - p.bps[i])
	}
	p.time = v.Time
	for i, d := range v.Demands {
		var best []int
		bestDelay, bestCost := math.Inf(1), math.Inf(1)
		for _, path := range simplePaths(v, []int{d.From}, d.To) {
			if delay, cost := p.price(v, i, path); cost < bestCost {
				best, bestDelay, bestCost = path, delay, cost
			}
		}
		delay, cost := p.price(v, i, p.paths[i])
		if follows := bestDelay < delay && bestCost-bestDelay <= cost-delay+1e-9; follows || bestCost < 0.9*cost || math.IsInf(cost, 1) {
			p.paths[i], moves = best, moves+1
		}
	}
	return moves
}

// The delays and the rates drift, and now and then a link goes or comes back.
func TestRoutingByLoadIsThatOfOneDemandAfterAnotherOnAnyNumberOfCores(t *testing.T) {
	const demands, updates = 30, 8
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	r, moves := rand.New(rand.NewPCG(3, 0)), 0
	for round := range 60 {
		runtime.GOMAXPROCS(1 + round%4)
		whole := randomView(t, r)
		whole.Demands = nil
		for range demands {
			ends := r.Perm(9)
			whole.Demands = append(whole.Demands, routing.Demand{From: ends[0], To: ends[1]})
		}
		policy, plain := &ByLoad{Paths: 1}, &plainByLoad{bps: make([]float64, demands), paths: make([][]int, demands)}
		for update := range updates {
			for i := range whole.Links {
				whole.Links[i].Delay *= 1 + 0.1*r.Float64()
			}
			for i := range whole.Demands {
				whole.Demands[i].Bps = 6e6 * r.Float64()
			}
			a, b := r.IntN(9), r.IntN(9)
			links := slices.DeleteFunc(slices.Clone(whole.Links), func(e routing.Edge) bool { return min(e.From, e.To) == a && max(e.From, e.To) == b })
			for i := range links {
				links[i].Port, links[i].RateBps = i, 10e6
			}
			v := &routing.View{Time: float64(update), Sky: whole.Sky, Relays: whole.Relays, Links: links, Demands: whole.Demands}
			got, err := policy.Route(v)
			if err != nil {
				t.Fatal(err)
			}
			if moved := plain.route(v); update > 0 {
				moves += moved
			}
			for i, want := range plain.paths {
				if !slices.Equal(slices.Concat(got.Paths[i]...), want) {
					t.Fatalf("round %d, update %d: demand %d takes %v, want %v", round, update, i, got.Paths[i], want)
				}
			}
		}
	}
	if moves < 1000 {
		t.Errorf("the demands moved only %d times", moves)
	}
}
