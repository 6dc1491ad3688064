package traffic

import "github.com/skyhop/skyhop/random"

// A State of a Markov-modulated source sends Poisson traffic for an exponential time.
type State struct {
	Rate     float64   // bits a second; 0 is silent
	MeanStay float64   // seconds
	Next     []float64 // the weight of each state as the one to follow; one at least is positive
}

// MMP returns a Markov-modulated Poisson source that starts in its first state. The states' rates stand in for
// the line's. The source ends if it comes to a state from which it can never send again.
func MMP(line Line, states []State) Source {
	numbers := make([]float64, len(states))
	for i := range numbers {
		numbers[i] = float64(i)
	}
	m := &mmp{packetMaker: newPacketMaker(line), now: line.Start}
	meanBits := 8 * line.MeanSize()
	for i, live := range canSend(states) {
		m.states = append(m.states, mmpState{
			arrivals:   states[i].Rate / meanBits,
			departures: 1 / states[i].MeanStay,
			next:       random.NewTable(numbers, states[i].Next),
			live:       live,
		})
	}
	return m
}

// canSend reports, for each state, whether it sends or leads to a state that does.
func canSend(states []State) []bool {
	live := make([]bool, len(states))
	var mark func(int)
	mark = func(to int) {
		live[to] = true
		for from, state := range states {
			if !live[from] && state.Next[to] > 0 {
				mark(from)
			}
		}
	}
	for i, state := range states {
		if state.Rate > 0 {
			mark(i)
		}
	}
	return live
}

type mmp struct {
	packetMaker
	states  []mmpState
	current int
	now     float64
}

type mmpState struct {
	arrivals, departures float64 // packets, and ends of the stay, a second
	next                 *random.Table
	live                 bool
}

// Next races the next packet against the end of the stay. Both are exponential, so the first of them comes
// at the sum of their rates, and each wins in proportion to its own.
func (m *mmp) Next() (Offer, bool) {
	for m.states[m.current].live {
		state := &m.states[m.current]
		events := state.arrivals + state.departures
		m.now += random.Exponential{Scale: 1 / events}.Draw(m.Stream)
		if m.Stream.Float64()*events < state.arrivals {
			size, _ := m.packet()
			return offerAt(m.now, size), true
		}
		m.current = int(state.next.Draw(m.Stream))
	}
	return Offer{}, false
}
