package loss

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A renewal is the Markov renewal process that has the same stays and changes of phase as the sources have in
// equilibrium. It is an approximation, because at each switch it forgets how long the other sources have lasted.
//
// Its kernel is q(h, h', k) = ends[h][k−1][h'] − ends[h][k][h']. Stays so long that they fill or empty any buffer
// are kept together, so a heavy tail costs nothing and is not cut off.
type renewal struct {
	drifts  []int
	entries []float64
	ends    [][][]float64 // [h][k][h']: the chance that a stay in h lasts over k slots and leads to h'
	over    [][]float64   // [h][k]: the mean number of slots by which it exceeds k
}

func newRenewal(ctx context.Context, s superposition, m Model) (*renewal, error) {
	phases := len(s.rates)
	r := &renewal{drifts: drifts(s.rates, m.Capacity), ends: make([][][]float64, phases), over: make([][]float64, phases)}
	for k := range s.longestStay(m.mostWaiting() + 1) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		w := s.window(k + 1)
		if k == 0 {
			r.entries = w.entries()
		}
		for h, entries := range r.entries {
			if entries < negligible || k > slotsToCross(m.mostWaiting(), r.drifts[h]) {
				continue
			}
			if k == 0 {
				r.over[h] = []float64{1 + w.quiet[h]/entries}
			}
			r.over[h] = append(r.over[h], w.quiet[h]/entries)
			r.ends[h] = append(r.ends[h], floats.ScaleTo(make([]float64, phases), 1/entries, w.switched[h]))
		}
	}
	return r, nil
}

// slotsToCross returns the slots, 1 or more, after which a drift changes no queue of up to the given length.
func slotsToCross(cells, drift int) int {
	if drift == 0 || cells == 0 {
		return 1
	}
	return (cells-1)/max(drift, -drift) + 1
}

func (r *renewal) starts() []float64 { return r.entries }

func (r *renewal) excess(h, k int) float64 {
	if k >= len(r.over[h]) {
		return 0
	}
	return r.over[h][k]
}

func (r *renewal) stepper(levels int) func(dst, src []float64) {
	return func(dst, src []float64) {
		clear(dst)
		for h, drift := range r.drifts {
			queue := slices.Clone(src[h*levels:][:levels])
			ends := r.ends[h][:min(len(r.ends[h]), slotsToCross(levels-1, drift))]
			low := 0
			for k, chances := range ends {
				// The levels that the drift has left behind are empty, and need no more work.
				advance(queue, drift)
				left := min(max(drift, -drift), len(queue)-1)
				if drift > 0 {
					queue, low = queue[left:], low+left
				} else {
					queue = queue[:len(queue)-left]
				}
				for next, chance := range chances {
					if k+1 < len(ends) {
						chance -= ends[k+1][next]
					}
					if chance > negligible {
						floats.AddScaled(dst[next*levels+low:][:len(queue)], chance, queue)
					}
				}
			}
		}
	}
}

// renewalWork returns the multiplications that it takes to build a renewal, and to make one step with the largest buffer.
func renewalWork(s superposition, m Model) (build, step float64) {
	phases, levels := float64(len(s.rates)), m.mostWaiting()+1
	longest := s.longestStay(levels)
	for _, drift := range drifts(s.rates, m.Capacity) {
		step += float64(min(longest, slotsToCross(levels-1, drift))) * phases * float64(levels+1) / 2
	}
	return float64(longest) * s.windowWork, step
}
