package loss

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// negligible is a chance that is taken as 0. It lies far below minLoss, and keeps arithmetic
// clear of subnormal numbers, which are slow.
const negligible = 1e-45

// A superposition numbers the phases of several classes together. Each source that is ON adds its class's step to
// a key, and there is a phase for each key. Steps that are the digits of a mixed radix keep the number ON in every
// class apart (Jeong and Hur's equation 3.3). Steps that are the rates merge the phases of equal total rate (3.4).
type superposition struct {
	classes    []Class
	steps      []int
	keys       []int   // ascending
	rates      []int   // cells that arrive in a slot of each phase
	windowWork float64 // multiplications
}

// superpose returns false if there would be more phases than the given number.
func superpose(classes []Class, merge bool, most int) (superposition, bool) {
	s := superposition{classes: classes, keys: []int{0}, rates: []int{0}}
	for _, c := range classes {
		step := len(s.keys)
		if merge {
			step = c.Rate
		}
		s.steps = append(s.steps, step)
		if !merge && step*(c.Sources+1) > most {
			return s, false
		}
		for range c.Sources {
			keys, off, on := withSource(s.keys, step)
			if len(keys) > most {
				return s, false
			}
			rates := make([]int, len(keys))
			for h, rate := range s.rates {
				rates[off[h]], rates[on[h]] = rate, rate+c.Rate
			}
			s.windowWork += 4 * float64(len(s.keys)) * float64(len(s.keys))
			s.keys, s.rates = keys, rates
		}
	}
	return s, true
}

// withSource returns the keys that there are with one more source, and the place among them
// of each old key when that source is OFF and when it is ON.
func withSource(old []int, step int) (keys, off, on []int) {
	off, on = make([]int, 0, len(old)), make([]int, 0, len(old))
	for len(on) < len(old) {
		key := old[len(on)] + step
		if len(off) < len(old) && old[len(off)] <= key {
			key = old[len(off)]
			off = append(off, len(keys))
		}
		if key == old[len(on)]+step {
			on = append(on, len(keys))
		}
		keys = append(keys, key)
	}
	return keys, off, on
}

// A window holds the chances, in equilibrium, that no source switches during k slots of phase h,
// and of what comes next.
type window struct {
	quiet    []float64   // [h]: none switches after the kth slot either
	switched [][]float64 // [h][next phase]: one or more do
}

// window adds the sources one by one. They are independent, so their chances multiply (equation 3.2).
func (s superposition) window(k int) window {
	keys, w := []int{0}, window{[]float64{1}, square(1)}
	for i, c := range s.classes {
		var stay, leave [2]float64
		for state := range 2 {
			longer, _ := c.period(state).tail(k - 1)
			stay[state], leave[state] = excess(c.period(state), k)/c.cycle(), longer/c.cycle()
		}
		for range c.Sources {
			var place [2][]int
			keys, place[0], place[1] = withSource(keys, s.steps[i])
			w = w.with(len(keys), place, stay, leave)
		}
	}
	return w
}

// with adds a source that keeps each state through the window with the chance stay, or until its end with the chance leave.
func (w window) with(phases int, place [2][]int, stay, leave [2]float64) window {
	wider := window{make([]float64, phases), square(phases)}
	for state := range 2 {
		same, other := place[state], place[1-state]
		for h, quiet := range w.quiet {
			row := wider.switched[same[h]]
			if quiet > negligible*negligible {
				wider.quiet[same[h]] += quiet * stay[state]
				row[other[h]] += quiet * leave[state]
			}
			for next, chance := range w.switched[h] {
				if chance > negligible*negligible {
					row[same[next]] += chance * stay[state]
					row[other[next]] += chance * leave[state]
				}
			}
		}
	}
	return wider
}

// entries returns, for the window of one slot, how often in a slot a stay in each phase begins.
func (w window) entries() []float64 {
	perSlot := make([]float64, len(w.quiet))
	for h, row := range w.switched {
		perSlot[h] = floats.Sum(row)
	}
	return perSlot
}

// longestStay returns the slots, up to the given number, beyond which it is negligible that no source switches.
func (s superposition) longestStay(most int) int {
	return 1 + sort.Search(most-1, func(k int) bool {
		quiet := 1.0
		for _, c := range s.classes {
			quiet *= math.Pow((excess(c.On, k+1)+excess(c.Off, k+1))/c.cycle(), float64(c.Sources))
		}
		return quiet < negligible
	})
}

func square(n int) [][]float64 { return slices.Collect(slices.Chunk(make([]float64, n*n), n)) }
