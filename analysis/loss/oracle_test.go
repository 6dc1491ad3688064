package loss

import "slices"

// The tests' own, plain versions. Each writes out a Markov chain slot by slot and solves it by elimination.

// An arrivals is a Markov chain with the cells that arrive in each of its states.
type arrivals struct {
	cells []int
	next  [][]float64
}

// twoState is a source with geometric periods.
func twoState(rate int, meanOn, meanOff float64) arrivals {
	return arrivals{[]int{0, rate}, [][]float64{{1 - 1/meanOff, 1 / meanOff}, {1 / meanOn, 1 - 1/meanOn}}}
}

// countdown is a source whose state is the slots left of its period. on[k] is the chance of a period of k+1 slots.
func countdown(rate int, on, off []float64) arrivals {
	a := arrivals{slices.Concat(make([]int, len(off)), slices.Repeat([]int{rate}, len(on))), square(len(off) + len(on))}
	for i, row := range a.next {
		switch i {
		case 0:
			copy(row[len(off):], on)
		case len(off):
			copy(row, off)
		default:
			row[i-1] = 1
		}
	}
	return a
}

// together is the product of independent sources.
func together(sources ...arrivals) arrivals {
	if len(sources) == 1 {
		return sources[0]
	}
	a, b := sources[0], together(sources[1:]...)
	n := len(b.cells)
	both := arrivals{next: square(len(a.cells) * n)}
	for i, row := range both.next {
		both.cells = append(both.cells, a.cells[i/n]+b.cells[i%n])
		for j := range row {
			row[j] = a.next[i/n][j/n] * b.next[i%n][j%n]
		}
	}
	return both
}

// loss solves the chain on (queue, state of the arrivals).
func (a arrivals) loss(capacity, buffer int) float64 {
	n := len(a.cells)
	p := square(n * (buffer - capacity + 1))
	for i, row := range p {
		queue := max(0, min(i/n+a.cells[i%n], buffer)-capacity)
		copy(row[queue*n:], a.next[i%n])
	}
	var lost, offered float64
	for i, chance := range stationary(p) {
		lost += chance * float64(max(i/n+a.cells[i%n]-buffer, 0))
		offered += chance * float64(a.cells[i%n])
	}
	return lost / offered
}

// stationary is Grassmann, Taksar and Heyman's elimination, which never subtracts. It overwrites p,
// and its result is not normalised. States below a closed set are left with no weight.
func stationary(p [][]float64) []float64 {
	first := 0
	for k := len(p) - 1; k > 0 && first == 0; k-- {
		low, out := slices.IndexFunc(p[k], func(chance float64) bool { return chance > 0 }), 0.0
		for _, chance := range p[k][:k] {
			out += chance
		}
		if out == 0 {
			first = k
			continue
		}
		for _, row := range p[:k] {
			if row[k] /= out; row[k] > 0 {
				for j := low; j < k; j++ {
					row[j] += row[k] * p[k][j]
				}
			}
		}
	}
	x := make([]float64, len(p))
	x[first] = 1
	for k := first + 1; k < len(p); k++ {
		for i := range k {
			x[k] += x[i] * p[i][k]
		}
	}
	return x
}

// A stay is a stretch of slots in one phase, between two switches of any sources.
type stay struct{ phase, slots, next int }

// stays lists how often each stay of up to the given length happens, by following every path of the chain.
// The pattern of a state says which sources are ON in it.
func (a arrivals) stays(longest int, pattern, phase func(state int) int) (map[stay]float64, map[int]int) {
	p := square(len(a.next))
	for i := range p {
		copy(p[i], a.next[i])
	}
	often, cells := map[stay]float64{}, map[int]int{}
	paths := stationary(p)
	for slots := range longest + 1 {
		further := make([]float64, len(paths))
		for i, weight := range paths {
			cells[phase(i)] = a.cells[i]
			for j, chance := range a.next[i] {
				switches := pattern(i) != pattern(j)
				if switches == (slots == 0) {
					further[j] += weight * chance
				} else if switches && weight*chance > 0 {
					often[stay{phase(i), slots, phase(j)}] += weight * chance
				}
			}
		}
		paths = further
	}
	return often, cells
}

// renewalOf is the chain that draws each stay afresh, knowing only its phase. Its state is what is left of the stay.
func renewalOf(often map[stay]float64, cells map[int]int) arrivals {
	var states []stay
	total := map[int]float64{}
	for s, weight := range often {
		total[s.phase] += weight
		for ; s.slots > 0 && !slices.Contains(states, s); s.slots-- {
			states = append(states, s)
		}
	}
	a := arrivals{next: square(len(states))}
	for i, s := range states {
		a.cells = append(a.cells, cells[s.phase])
		for j, next := range states {
			if next == (stay{s.phase, s.slots - 1, s.next}) {
				a.next[i][j] = 1
			} else if s.slots == 1 && next.phase == s.next {
				a.next[i][j] = often[next] / total[next.phase]
			}
		}
	}
	return a
}
