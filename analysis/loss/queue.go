package loss

import (
	"context"

	"gonum.org/v1/gonum/floats"
)

// A process gives the arrivals as stays in phases, each of which ends when one or more sources switch.
// The queue's length n and the phase h at the start of each stay form a Markov chain, whose states are
// numbered h × levels + n.
type process interface {
	// starts returns how often in a slot a stay in each phase begins.
	starts() []float64
	// excess returns the mean number of slots by which a stay in phase h exceeds k.
	excess(h, k int) float64
	// stepper returns a function that takes a distribution over the chain's states from one stay to the next.
	stepper(levels int) func(dst, src []float64)
}

// drifts returns the cells by which the queue grows in a slot of each phase.
func drifts(rates []int, capacity int) []int {
	cells := make([]int, len(rates))
	for h, rate := range rates {
		cells[h] = rate - capacity
	}
	return cells
}

// advance takes the chances of the queue's lengths through one slot (equation 4.1).
func advance(queue []float64, drift int) {
	top := len(queue) - 1
	cells := min(max(drift, -drift), top)
	if drift > 0 {
		full := floats.Sum(queue[top-cells:])
		copy(queue[cells:], queue)
		clear(queue[:cells])
		queue[top] = full
	} else {
		empty := floats.Sum(queue[:cells+1])
		copy(queue, queue[cells:])
		clear(queue[top+1-cells:])
		queue[0] = empty
	}
}

// lossOf solves the MR/D/1/B queue, or returns NaN if that takes more than the given number of steps.
//
// A stay of T slots that starts with room for r more cells loses max(dT − r, 0) of them, where d is its drift.
// Taking the mean of that counts every slot of the stay. It stands for equation 4.2, which counts only the last.
func lossOf(ctx context.Context, p process, rates []int, m Model, buffer, steps int) (float64, error) {
	levels := buffer - m.Capacity + 1
	offered := m.Load() * float64(m.Capacity)
	start, lost := make([]float64, levels*len(rates)), make([]float64, levels*len(rates))
	likeliest := m.likeliestQueue(buffer)
	for h, drift := range drifts(rates, m.Capacity) {
		start[h*levels+likeliest] = p.starts()[h]
		if drift <= 0 {
			continue
		}
		for n := range levels {
			room := levels - 1 - n
			slots, spare := room/drift, room%drift
			cells := float64(drift-spare)*p.excess(h, slots) + float64(spare)*p.excess(h, slots+1)
			lost[h*levels+n] = cells / offered
		}
	}
	return chain{p.stepper(levels), p.starts()}.meanOf(ctx, lost, start, steps)
}
