package experiment

import (
	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/sim"
)

// A Comparison holds the result of each scenario, and how each later one differs from the first.
// Its JSON is what the command prints.
type Comparison struct {
	Runs        []*sim.Result `json:"runs"`
	Differences []Difference  `json:"differences"`
}

// A Difference is how much more of one figure a flow has in scenario B than in scenario A.
type Difference struct {
	ScenarioA string `json:"scenario_a"`
	ScenarioB string `json:"scenario_b"`
	Flow      int    `json:"flow"`
	analysis.Difference
}
