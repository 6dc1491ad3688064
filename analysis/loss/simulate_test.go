package loss

import (
	"math"
	"testing"

	"github.com/skyhop/skyhop/random"
)

func TestSimulatedIntervalsHoldTheExactLoss(t *testing.T) {
	general, chain := threeSources()
	paper := Model{1, []int{5, 20}, []Class{geometric(2, 2, 10, 80), geometric(2, 1, 10, 80)}}
	general.Buffers = []int{2, 4}
	for _, c := range []struct {
		Model
		chain arrivals
		slots int
	}{{general, chain, 20_000}, {paper, exactChain(paper), 100_000}} {
		want := []float64{c.chain.loss(c.Capacity, c.Buffers[0]), c.chain.loss(c.Capacity, c.Buffers[1])}
		var held, heldByAThird [2]int
		for seed := range uint64(100) {
			estimates, err := Simulate(t.Context(), c.Model, c.slots, seed)
			if err != nil {
				t.Fatal(err)
			}
			for i, e := range estimates {
				miss := math.Abs(float64(e.Mean)-want[i]) / float64(e.CI95[1]-e.Mean)
				if miss <= 1 {
					held[i]++
				}
				if miss <= 1.0/3 {
					heldByAThird[i]++
				}
			}
		}
		// A third of a right interval is 0.67 standard errors, which holds the mean half the time.
		if min(held[0], held[1]) < 88 || max(heldByAThird[0], heldByAThird[1]) > 65 {
			t.Errorf("%+v: of 100 intervals %v hold the loss, and a third of them would %v", c.Model, held, heldByAThird)
		}
	}
}

// Two sources that are each ON for half of a fixed cycle overlap for a quarter of it on average over their starts.
func TestSimulationAveragesOverTheStartsOfFixedPeriods(t *testing.T) {
	estimates, err := Simulate(t.Context(), Model{1, []int{1}, []Class{{2, 1, Fixed(50), Fixed(50)}}}, 40_000, 1)
	if e := estimates[0]; err != nil || !(e.CI95[0] < 0.25 && 0.25 < e.CI95[1] && e.CI95[1] < 0.36) {
		t.Errorf("got %+v, %v; want about 0.25", e, err)
	}
}

func TestFewLossesGiveNoIntervalToTrust(t *testing.T) {
	estimates, err := Simulate(t.Context(), Model{1, []int{2, 70, 1000}, []Class{geometric(1, 2, 10, 80)}}, 400_000, 1)
	if err != nil {
		t.Fatal(err)
	}
	if many, few, none := estimates[0], estimates[1], estimates[2]; many.Doubtful || !few.Doubtful || none.Mean != 0 || none.CI95.Exists() {
		t.Errorf("got %+v", estimates)
	}
}

func TestDrawsFollowEachPeriodsTail(t *testing.T) {
	const draws = 20_000
	for _, p := range []Period{Fixed(3), Uniform{2, 7}, Geometric{1}, Geometric{4.5}, Pareto{6, 1.7}, Pareto{3, 1.5}, Table{[]int{5, 1}, []float64{1, 3}}, Table{Values: []int{2, 9}}} {
		stream, draw := random.NewStream(random.Key{Seed: 1}), p.sampler()
		var periods, rests [12]float64 // the shares longer than k
		for range draws {
			for k := range min(int(draw(stream)), len(periods)) {
				periods[k] += 1.0 / draws
			}
			for k := range min(drawRest(p, stream), len(rests)) {
				rests[k] += 1.0 / draws
			}
		}
		for k := range periods {
			longer, over := p.tail(k)
			if math.Abs(periods[k]-longer) > 0.012 || math.Abs(rests[k]-over/mean(p)) > 0.012 || math.Abs(over-excess(p, k+1)-longer) > 1e-12 {
				t.Errorf("%#v beyond %d slots: drew %.3f and rests %.3f, but the tail is %.3f and %.3f", p, k, periods[k], rests[k], longer, over/mean(p))
			}
		}
	}
}

// From empty, this buffer would take longer to fill than a run lasts.
func TestAnOverloadedBufferStartsFull(t *testing.T) {
	estimates, err := Simulate(t.Context(), Model{1, []int{5000}, []Class{geometric(4, 2, 1.5, 8.5)}}, 200_000, 1)
	if want := 1 - 1/1.2; err != nil || math.Abs(float64(estimates[0].Mean)-want) > 0.01 {
		t.Errorf("got %+v, %v; want %v", estimates, err, want)
	}
}
