package scenarios

import (
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestStepsToPacket(t *testing.T) {
	// State 0 leaves at one step in 4, and state 1 sends at one in 2: x0 = 4 + x1, and x1 = 1 + x0/2.
	states := []State{{MeanStay: 1, Next: []float64{3, 1}}, {Rate: 400, MeanStay: 2}}
	if got := stepsToPacket(states, 800); !floats.EqualApprox(got, []float64{10, 6}, 1e-12) {
		t.Errorf("got %v, want 10 and 6", got)
	}
}

func TestASourceMayFallSilentButNotSpin(t *testing.T) {
	for states, spins := range map[string]bool{
		"{rate: 1M, mean_stay: 1}, {rate: 0, mean_stay: 1, next: [0, 1]}":                                                        false,
		"{rate: 1M, mean_stay: 1}, {rate: 0, mean_stay: 1, next: [0, 0, 1]}, {rate: 0, mean_stay: 1, next: [0, 1, 0]}":           false,
		"{rate: 1M, mean_stay: 1}, {rate: 0, mean_stay: 1, next: [1e-5, 1]}":                                                     false,
		"{rate: 1M, mean_stay: 1}, {rate: 0, mean_stay: 1, next: [1e-320, 1e15]}":                                                true,
		"{rate: 1, mean_stay: 1us}, {rate: 0, mean_stay: 1us}":                                                                   true,
		"{rate: 0, mean_stay: 1, next: [1, 1e-200, 0]}, {rate: 0, mean_stay: 1, next: [1, 0, 1e-200]}, {rate: 1M, mean_stay: 1}": true,
	} {
		_, err := Load("beijing-capetown-cbr", "flows.0.source={type: mmp, size: 100, states: ["+states+"]}")
		if spins {
			wantMistake(t, err, "changes of state, but the limit is 1e+07")
		} else if err != nil {
			t.Error(err)
		}
	}
}
