package report

import (
	"cmp"
	"slices"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/sim"
)

// mostCurves is the most flows drawn in one figure, unless more scenarios than that are compared.
const mostCurves = 6

// A curve is a flow that is drawn.
type curve struct {
	namedFlow
	result, index int // its place in the study
	colour        int
}

// drawn picks the same flows from each result: all that pass the test or, if those are too many, some that are evenly
// spread from the least mean delay to the greatest.
func (s Study) drawn(wanted func(sim.Flow) bool) (curves []curve) {
	var indices []int
	delays := map[int]analysis.Figure{}
	for _, result := range s.Results {
		for i, flow := range result.Flows {
			if _, known := delays[i]; !known && flow.Curves != nil && wanted(flow) {
				indices, delays[i] = append(indices, i), flow.Delay.Mean
			}
		}
	}
	if most := max(mostCurves/len(s.Results), 1); len(indices) > most {
		slices.SortStableFunc(indices, func(a, b int) int { return cmp.Compare(delays[a], delays[b]) })
		for len(indices) > most && !delays[indices[0]].Exists() { // those that delivered nothing sort first
			indices = indices[1:]
		}
		indices = spread(indices, most)
	}
	slices.Sort(indices)
	for _, i := range indices {
		for r, result := range s.Results {
			if i < len(result.Flows) && result.Flows[i].Curves != nil && wanted(result.Flows[i]) {
				curves = append(curves, curve{namedFlow{s.label(r, i), result.Flows[i]}, r, i, len(curves) + 1})
			}
		}
	}
	return curves
}

func anyFlow(sim.Flow) bool     { return true }
func hasTCP(flow sim.Flow) bool { return len(flow.Curves.TCP) > 0 }

// spread picks n items at even steps from the first to the last, or the middle one alone.
func spread(items []int, n int) []int {
	if n == 1 {
		return items[len(items)/2:][:1]
	}
	picked := make([]int, n)
	for i := range picked {
		picked[i] = items[i*(len(items)-1)/(n-1)]
	}
	return picked
}

// label names a flow by whatever tells it from the others in the study.
func (s Study) label(result, flow int) string {
	r := s.Results[result]
	switch {
	case len(s.Results) == 1:
		return flowName(r, flow)
	case len(r.Flows) == 1:
		return r.Scenario
	}
	return r.Scenario + ", " + flowName(r, flow)
}
