package loss

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func geometric(sources, rate int, on, off float64) Class {
	return Class{sources, rate, Geometric{on}, Geometric{off}}
}

func analyse(t testing.TB, m Model, merge bool, method Method) []float64 {
	t.Helper()
	a, err := Analyse(t.Context(), m, merge)
	if err != nil || a.Method != method {
		t.Fatalf("%+v: method %q, error %v; want %q", m, a.Method, err, method)
	}
	return a.Loss
}

// expect holds the analysis to a chain, within one part in a million.
func expect(t *testing.T, m Model, merge bool, method Method, chain arrivals) {
	t.Helper()
	for i, got := range analyse(t, m, merge, method) {
		want := chain.loss(m.Capacity, m.Buffers[i])
		if !(math.Abs(got-want) <= 1e-6*want+minLoss) {
			t.Errorf("%+v: buffer %d loses %.9g, want %.9g", m, m.Buffers[i], got, want)
		}
	}
}

func exactChain(m Model) arrivals {
	var sources []arrivals
	for _, c := range m.Classes {
		source := twoState(c.Rate, c.On.(Geometric).Mean, c.Off.(Geometric).Mean)
		sources = append(sources, slices.Repeat([]arrivals{source}, c.Sources)...)
	}
	return together(sources...)
}

func TestGeometricPeriodsGiveTheExactChain(t *testing.T) {
	for name, m := range map[string]Model{
		"the paper's":       {1, []int{1, 2, 5, 10, 20, 50}, []Class{geometric(2, 2, 10, 80), geometric(2, 1, 10, 80)}},
		"overloaded":        {1, []int{5, 100}, []Class{geometric(2, 2, 20, 40), geometric(2, 1, 10, 20)}},
		"load of exactly 1": {1, []int{150}, []Class{geometric(2, 1, 2, 2)}},
		"a loss of 1e-24":   {2, []int{70}, []Class{geometric(3, 1, 3, 6)}},
		"slow beside quick": {2, []int{80}, []Class{geometric(2, 1, 1e8, 8e8), geometric(2, 1, 2, 3)}},
		"ON for one slot":   {1, []int{7}, []Class{geometric(3, 2, 1, 7)}},
		"even steps":        {2, []int{10, 11}, []Class{geometric(2, 4, 5, 20)}},
		"no room to lose":   {6, []int{6, 9}, []Class{geometric(2, 3, 5, 5)}},
	} {
		t.Run(name, func(t *testing.T) { expect(t, m, false, Exact, exactChain(m)) })
	}
}

func TestRandomGeometricModels(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	period := func() float64 { return math.Pow(1000, r.Float64()*r.Float64()) }
	for range 100 {
		m := Model{Capacity: 1 + r.IntN(5)}
		m.Buffers = []int{m.Capacity + r.IntN(40)}
		for _, sources := range [][]int{{1}, {4}, {2, 2}, {1, 2, 1}}[r.IntN(4)] {
			m.Classes = append(m.Classes, geometric(sources, 1+r.IntN(6), period(), 3*period()))
		}
		expect(t, m, false, Exact, exactChain(m))
	}
}

func TestOneSourceIsExactWithAnyPeriods(t *testing.T) {
	m := Model{2, []int{2, 3, 8, 30}, []Class{{1, 5, Table{[]int{1, 4, 2}, []float64{2, 1, 1}}, Uniform{2, 5}}}}
	expect(t, m, false, Exact, countdown(5, []float64{0.5, 0.25, 0, 0.25}, []float64{0, 0.25, 0.25, 0.25, 0.25}))

	// A periodic chain: each cycle brings 30 cells and serves 29.
	m = Model{1, []int{40}, []Class{{1, 3, Fixed(10), Fixed(19)}}}
	if got := analyse(t, m, false, Exact)[0]; math.Abs(got-1.0/30) > 1e-8 {
		t.Errorf("fixed periods lose %v, want 1/30", got)
	}
}

// If the queue always empties, a burst of T slots at 2 cells a slot loses max(T − (B − 1), 0) of them.
func TestAHeavyTailIsNotCutOff(t *testing.T) {
	const mean, shape, scale = 12, 1.2, 2
	m := Model{1, []int{11, 301}, []Class{{1, 2, Pareto{mean, shape}, Fixed(300)}}}
	for i, got := range analyse(t, m, false, Exact) {
		room := float64(m.Buffers[i] - 1)
		want := math.Pow(scale, shape) * math.Pow(room, 1-shape) / (shape - 1) / (2 * mean)
		if math.Abs(got/want-1) > 1e-8 {
			t.Errorf("buffer %d loses %v, want %v", m.Buffers[i], got, want)
		}
	}
}

// threeSources are two of rate 1 and one of rate 2. Their state is a number in base 5, with digits 3 and 4 for ON.
func threeSources() (Model, arrivals) {
	m := Model{2, []int{2, 3, 6, 12}, []Class{
		{2, 1, Uniform{1, 2}, Table{[]int{1, 3}, []float64{1, 3}}},
		{1, 2, Table{[]int{1, 2}, []float64{1, 4}}, Uniform{2, 3}},
	}}
	small := countdown(1, []float64{0.5, 0.5}, []float64{0.25, 0, 0.75})
	return m, together(small, small, countdown(2, []float64{0.2, 0.8}, []float64{0, 0.5, 0.5}))
}

func TestOtherPeriodsGiveTheRenewalProcessOfTheirStays(t *testing.T) {
	m, chain := threeSources()
	weigh := func(a, b, c int) func(int) int {
		return func(state int) int { return a*(state/25/3) + b*(state/5%5/3) + c*(state%5/3) }
	}
	expect(t, m, false, Renewal, renewalOf(chain.stays(3, weigh(1, 2, 4), weigh(1, 1, 3))))
	expect(t, m, true, Merged, renewalOf(chain.stays(3, weigh(1, 2, 4), weigh(1, 1, 2))))
}

// Classes that differ in nothing lose nothing by being merged, so this holds the two kernels to each other.
func TestMergingLikeClassesIsExact(t *testing.T) {
	buffers := []int{8, 30, 60}
	want := analyse(t, Model{8, buffers, []Class{geometric(24, 2, 10, 80)}}, true, Exact)
	split := Model{8, buffers, []Class{geometric(9, 2, 10, 80), geometric(8, 2, 10, 80), geometric(7, 2, 10, 80)}}
	for merge, method := range map[bool]Method{false: Exact, true: Merged} {
		for i, got := range analyse(t, split, merge, method) {
			if !(math.Abs(got/want[i]-1) < 1e-6) {
				t.Errorf("%s: buffer %d loses %v, but %v as one class", method, buffers[i], got, want[i])
			}
		}
	}
}

// With no room to wait, the loss depends only on how many sources are ON, which is binomial whatever the periods.
func TestManySourcesWithNoQueue(t *testing.T) {
	const sources, capacity, on = 300, 40, 0.1
	var lost float64
	for y, chance := 0.0, math.Pow(1-on, sources); y <= sources; y++ {
		lost += chance * max(y-capacity, 0)
		chance *= (sources - y) / (y + 1) * on / (1 - on)
	}
	for method, class := range map[Method]Class{Exact: geometric(sources, 1, 10, 90), Renewal: {sources, 1, Pareto{10, 1.5}, Fixed(90)}} {
		got := analyse(t, Model{capacity, []int{capacity}, []Class{class}}, false, method)[0]
		if want := lost / (sources * on); !(math.Abs(got/want-1) < 1e-8) {
			t.Errorf("%s: loses %v, want %v", method, got, want)
		}
	}
}

func TestLargeModelsAreMergedOrRefused(t *testing.T) {
	five := Model{20, []int{30}, nil}
	for rate := range 5 {
		five.Classes = append(five.Classes, geometric(12, 1+rate/2, 10, 80))
	}
	if a, err := Analyse(t.Context(), five, false); err != nil || a.Method != Merged || a.Phases != 12*9+1 {
		t.Errorf("five classes: %+v, %v; want the 109 total rates", a, err)
	}
	for states, m := range map[string]Model{
		"1030301000 states": {1, []int{1000}, []Class{geometric(100, 1, 9, 9), geometric(100, 101, 9, 9), geometric(100, 10201, 9, 9)}},
		"2000000000 states": {1, []int{maxCells}, []Class{geometric(1, 2, 9, 9)}},
		"1.00e+600 states":  {1, []int{1}, slices.Repeat([]Class{geometric(maxSources, 1, 9, 9)}, maxClasses)},
	} {
		_, err := Analyse(t.Context(), m, false)
		if _, ok := errors.AsType[*TooLargeError](err); !ok || !strings.Contains(err.Error(), states) {
			t.Errorf("got %v, want a refusal of %s", err, states)
		}
	}
}

func TestASolutionThatDoesNotSettleIsNaN(t *testing.T) {
	m := Model{1, []int{500}, []Class{geometric(2, 1, 2, 2)}}
	s, _ := superpose(m.Classes, false, 3)
	if got, err := lossOf(t.Context(), newMarkov(s, m), s.rates, m, 500, 100); err != nil || !math.IsNaN(got) {
		t.Errorf("got %v, %v after 100 steps", got, err)
	}
}

func TestInterruption(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	general, _ := threeSources()
	for _, m := range []Model{general, {1, []int{5}, []Class{geometric(2, 2, 10, 80)}}} {
		_, analysing := Analyse(ctx, m, false)
		_, simulating := Simulate(ctx, m, 1e15, 1)
		if !errors.Is(analysing, context.Canceled) || !errors.Is(simulating, context.Canceled) {
			t.Errorf("got %v and %v", analysing, simulating)
		}
	}
}

func BenchmarkThreeClassesOfTen(b *testing.B) {
	for method, on := range map[Method]Period{Exact: Geometric{10}, Merged: Pareto{10, 1.4}} {
		b.Run(fmt.Sprint(method), func(b *testing.B) {
			m := Model{Capacity: 8, Buffers: []int{200}}
			for rate := range 3 {
				m.Classes = append(m.Classes, Class{10, 1 + rate, on, Geometric{80}})
			}
			for b.Loop() {
				analyse(b, m, false, method)
			}
		})
	}
}
