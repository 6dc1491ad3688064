package event

import (
	"container/heap"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// plain is the obvious queue: a heap ordered by time and then by the number of the push.
type plain []*Entry[int]

func (p plain) Len() int      { return len(p) }
func (p plain) Swap(i, j int) { p[i], p[j] = p[j], p[i] }
func (p *plain) Push(e any)   { *p = append(*p, e.(*Entry[int])) }

func (p plain) Less(i, j int) bool {
	return p[i].At < p[j].At || p[i].At == p[j].At && p[i].Value < p[j].Value
}

func (p *plain) Pop() any {
	e := (*p)[len(*p)-1]
	*p = (*p)[:len(*p)-1]
	return e
}

// drainAndRefill must leave the order as it was.
func drainAndRefill(t *testing.T, q *Queue[int], want plain, now, until float64) {
	t.Helper()
	var drained []*Entry[int]
	q.Drain(now, until, func(e *Entry[int]) { drained = append(drained, e) })
	rest := slices.Clone(want)
	for _, e := range drained {
		if e != heap.Pop(&rest).(*Entry[int]) {
			t.Fatalf("drained %+v out of turn", e)
		}
		q.Push(e)
	}
	if len(rest) > 0 && rest[0].At <= until {
		t.Fatalf("a drain until %v left %+v", until, rest[0])
	}
}

func TestADrainLeavesWhatIsFarAhead(t *testing.T) {
	q, drained := NewQueue[int](), 0
	for i := range 1000 {
		q.Push(&Entry[int]{At: float64(i)})
	}
	if q.Drain(0, 9.5, func(*Entry[int]) { drained++ }); drained > 11 {
		t.Errorf("drained %d", drained)
	}
}

func TestQueueOrdersAsAHeapDoes(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 0))
		q, want := NewQueue[int](), &plain{}
		now, scale, target := 0.0, 1.0, 1
		pop := func() {
			got := q.Pop()
			if e := heap.Pop(want).(*Entry[int]); got != e {
				t.Fatalf("seed %d: popped %+v, want push %d at %v", seed, got, e.Value, e.At)
			}
			now = got.At
			if more := want.Len() > 0 && (*want)[0].At == now; q.HasMoreAt(now) != more {
				t.Fatalf("seed %d: that there is more at %v should be %v", seed, now, more)
			}
		}
		for push := range 50_000 {
			if push%10_000 == 0 { // another pace and size, to force retuning
				scale, target = math.Pow(10, 3-10*random.Float64()), 1+random.IntN(1<<random.IntN(11))
			}
			if push%20_000 == 0 && seed%2 == 1 { // so many that it turns to batches
				target = 3 * mostEntries
			}
			at := [...]float64{now, math.Ceil(now/scale+1) * scale, now + scale*random.Float64(), now + scale/random.Float64()}[random.IntN(4)]
			e := &Entry[int]{At: at, Value: push}
			q.Push(e)
			heap.Push(want, e)
			for want.Len() > target {
				pop()
			}
			if push%1500 == 0 {
				drainAndRefill(t, q, *want, now, now+scale*random.Float64())
			}
		}
		for i, at := range []float64{math.Inf(1), 1e300, 1e30} {
			e := &Entry[int]{At: at, Value: -i}
			q.Push(e)
			heap.Push(want, e)
		}
		drainAndRefill(t, q, *want, now, math.Inf(1))
		if (q.large != nil) != (seed%2 == 1) {
			t.Fatalf("seed %d: batches is %v", seed, q.large != nil)
		}
		for want.Len() > 0 {
			pop()
		}
		if e := q.Pop(); e != nil {
			t.Fatalf("seed %d: an empty queue gave %+v", seed, e)
		}
	}
}

func TestABurstKeepsItsOrder(t *testing.T) {
	random, q, want := rand.New(rand.NewPCG(1, 0)), NewQueue[int](), &plain{}
	push := func(at float64, n int) {
		e := &Entry[int]{At: at + float64(random.IntN(40))*1e-9, Value: n}
		q.Push(e)
		heap.Push(want, e)
	}
	for n := range 3000 {
		push(1, n)
	}
	for n := 3000; want.Len() > 0; n++ {
		e := q.Pop()
		if e != heap.Pop(want).(*Entry[int]) {
			t.Fatalf("popped %+v out of turn", e)
		}
		if n < 30_000 {
			push(e.At, n)
		}
		if n%1000 == 0 {
			drainAndRefill(t, q, *want, e.At, e.At)
		}
	}
}

func TestEachBatchIsPreviewedInSteps(t *testing.T) {
	random, q := rand.New(rand.NewPCG(1, 0)), NewQueue[int]()
	var shown []Ticket[int]
	q.NeedsPreview, q.Preview = true, func(batch []Ticket[int], next int) {
		if len(shown) > 0 {
			t.Fatalf("%d of the last step were not popped", len(shown))
		}
		shown = slices.Clone(batch[next:min(len(batch), next+PreviewStep)])
	}
	for range mostEntries / 4 {
		q.Push(&Entry[int]{At: random.Float64()})
	}
	previewed := 0
	for range 50_000 {
		e := q.Pop()
		if len(shown) > 0 && shown[0].Entry == e {
			shown, previewed = shown[1:], previewed+1
		}
		if q.large != nil && q.large.shown == 0 { // it has just been retuned
			shown = nil
		}
		e.At += 0.5 + random.Float64()
		q.Push(e)
	}
	if previewed < 40_000 {
		t.Errorf("only %d pops had been shown", previewed)
	}
}

func TestHeapSorts(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	var h Heap[int]
	var want, got []int
	for range 1000 {
		n := random.IntN(300)
		want = append(want, n)
		h.Push(float64(n), n)
	}
	for h.Len() > 0 {
		_, n := h.Pop()
		got = append(got, n)
	}
	if slices.Sort(want); !slices.Equal(got, want) {
		t.Errorf("popped %v, want %v", got, want)
	}
}

func BenchmarkQueue(b *testing.B) {
	for _, size := range []int{100, 10_000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			random, q := rand.New(rand.NewPCG(1, 0)), NewQueue[float64]()
			for range size {
				q.Push(&Entry[float64]{At: random.Float64() / 100, Value: (1 + random.Float64()) / 200})
			}
			for b.Loop() {
				e := q.Pop()
				e.At += e.Value
				q.Push(e)
			}
		})
	}
}
