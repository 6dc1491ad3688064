package loss

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A markov is the renewal process of classes whose periods are all geometric, which it describes exactly.
// Its stays are geometric too, and its kernel is a Kronecker product over the classes. So a step takes time in
// proportion to the number of states times the number of sources, and no matrix of all phases is ever made.
type markov struct {
	drifts      []int
	classes     []markovClass
	stay, leave []float64 // [h]: the chances that no source switches after a slot, and that one does
	entries     []float64
}

// A markovClass gives what follows a slot in which y of its sources are ON.
type markovClass struct {
	window     // given y
	step   int // between phases that differ by one of its sources
}

func newMarkov(s superposition, m Model) *markov {
	p := &markov{drifts: drifts(s.rates, m.Capacity), stay: []float64{1}, leave: []float64{0}}
	shares := []float64{1}
	for i, c := range s.classes {
		alone, _ := superpose([]Class{c}, false, c.Sources+1)
		w := alone.window(1)
		var stay, leave, share []float64
		for y, entries := range w.entries() {
			total := w.quiet[y] + entries
			given := 1 / max(total, negligible*negligible)
			w.quiet[y] *= given
			floats.Scale(given, w.switched[y])
			for h := range shares {
				stay = append(stay, p.stay[h]*w.quiet[y])
				leave = append(leave, p.leave[h]+p.stay[h]*entries*given)
				share = append(share, shares[h]*total)
			}
		}
		p.classes = append(p.classes, markovClass{w, s.steps[i]})
		p.stay, p.leave, shares = stay, leave, share
	}
	p.entries = floats.MulTo(shares, shares, p.leave)
	for h, entries := range p.entries {
		if entries < negligible {
			p.stay[h], p.leave[h] = 0, 1
		}
	}
	return p
}

func (p *markov) starts() []float64 { return p.entries }

func (p *markov) excess(h, k int) float64 { return math.Pow(p.stay[h], float64(k)) / p.leave[h] }

func (p *markov) stepper(levels int) func(dst, src []float64) {
	states := levels * len(p.drifts)
	quiet, all := make([]float64, states), make([]float64, states)
	return func(switched, src []float64) {
		copy(quiet, src)
		for h, drift := range p.drifts {
			queue := quiet[h*levels:][:levels]
			linger(queue, drift, p.stay[h], p.leave[h])
			advance(queue, drift)
		}
		clear(switched)
		for _, c := range p.classes {
			block := c.step * levels
			group := block * len(c.quiet)
			for at := 0; at < states; at += group {
				c.follow(switched[at:][:group], quiet[at:][:group], all[:group], block)
			}
		}
	}
}

// follow lets the class's sources switch. Each slice has a block for each y. Cases in which some class has
// switched are kept apart from the quiet ones, which avoids a subtraction that would lose precision.
func (c markovClass) follow(switched, quiet, all []float64, block int) {
	floats.AddTo(all, switched, quiet)
	for next, stay := range c.quiet {
		dst := switched[next*block:][:block]
		floats.Scale(stay, dst)
		floats.Scale(stay, quiet[next*block:][:block])
		for y, row := range c.switched {
			if row[next] > negligible {
				floats.AddScaled(dst, row[next], all[y*block:][:block])
			}
		}
	}
}

// linger turns the chance of each queue length at the start of a geometric stay into the mean number of the
// stay's slots that begin with it.
func linger(queue []float64, drift int, stay, leave float64) {
	top := len(queue) - 1
	switch {
	case drift > 0:
		for n := range top {
			queue[min(n+drift, top)] += stay * queue[n]
		}
		queue[top] /= leave
	case drift < 0:
		for n := top; n > 0; n-- {
			queue[max(n+drift, 0)] += stay * queue[n]
		}
		queue[0] /= leave
	default:
		floats.Scale(1/leave, queue)
	}
}

// markovWork is renewalWork for a markov.
func markovWork(s superposition, m Model) (build, step float64) {
	for _, c := range m.Classes {
		build += math.Pow(float64(c.Sources+1), 3)
		step += float64(c.Sources+1) * float64(len(s.rates)) * float64(m.mostWaiting()+1)
	}
	return build, step
}
