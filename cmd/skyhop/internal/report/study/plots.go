package study

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/format"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

// A plotter plots the flows of one result, or of several that are compared.
type plotter struct {
	scenarios []*scenarios.Scenario // nil from a trace
	results   []*sim.Result
	// Curves are the flows in the plots of delay and jitter, and Transfers those in the plots of TCP.
	// A flow that is among both has one colour, and no two flows share one.
	Curves, Transfers  []Curve
	pings, connections []Curve // likewise, in the plots of round trips and of completion times
	spareColour        int     // the first that no flow has
}

// A Curve is a flow that is drawn.
type Curve struct {
	*sim.Curves
	label         string
	Result, Index int // its place in the study
	Colour        int
}

func (c Curve) flow() *figure.Flow { return &figure.Flow{Result: c.Result, Index: c.Index} }

// newPlotter picks the flows to draw.
func newPlotter(list []*scenarios.Scenario, results []*sim.Result) plotter {
	s := plotter{scenarios: list, results: results}
	s.Curves = s.drawn(anyFlow)
	s.spareColour = len(s.Curves) + 1
	s.Transfers, s.pings, s.connections = s.alsoDrawn(hasTCP), s.alsoDrawn(RTT.AppliesTo), s.alsoDrawn(TransferTime.AppliesTo)
	return s
}

// alsoDrawn picks the flows for the plots of one kind, and gives spare colours to those that are not among Curves.
func (s *plotter) alsoDrawn(wanted func(sim.Flow) bool) []Curve {
	curves := s.drawn(wanted)
	for i, curve := range curves {
		same := slices.IndexFunc(s.Curves, func(c Curve) bool { return c.Result == curve.Result && c.Index == curve.Index })
		if same >= 0 {
			curves[i].Colour = s.Curves[same].Colour
		} else {
			curves[i].Colour = s.spareColour
			s.spareColour++
		}
	}
	return curves
}

// Selection says which flows are drawn. It is empty if all are.
func (s plotter) Selection() string {
	flows, sampled := s.countFlows(anyFlow), s.countFlows(func(flow sim.Flow) bool { return flow.Curves != nil })
	if len(s.Curves) >= flows {
		return ""
	}
	sentence := fmt.Sprintf("The curves are those of %d of the %s", len(s.Curves), format.Counted(flows, "flow"))
	if len(s.Curves) < sampled {
		sentence += ", spread from the least mean delay to the greatest"
		if sampled < flows {
			sentence += " in a sample of " + format.Grouped(sampled)
		}
	}
	return sentence + "."
}

// drawn picks the same flows from each result: all that have curves and pass the test or, if those are too many,
// some that are evenly spread from the least mean delay to the greatest.
func (s plotter) drawn(wanted func(sim.Flow) bool) (curves []Curve) {
	var indices []int
	delays := map[int]analysis.Figure{}
	for _, result := range s.results {
		for i, flow := range result.Flows {
			if _, known := delays[i]; !known && flow.Curves != nil && wanted(flow) {
				indices, delays[i] = append(indices, i), flow.Delay.Mean
			}
		}
	}
	if most := max(figure.MostCurves/len(s.results), 1); len(indices) > most {
		slices.SortStableFunc(indices, func(a, b int) int { return cmp.Compare(delays[a], delays[b]) })
		for len(indices) > most && !delays[indices[0]].Exists() { // those that delivered nothing sort first
			indices = indices[1:]
		}
		lossiest := lossiestFlow(s.results[0])
		wanted := most > 2 && slices.Contains(indices, lossiest)
		if indices = figure.Spread(indices, most); wanted && !slices.Contains(indices, lossiest) {
			indices[most/2] = lossiest
		}
	}
	slices.Sort(indices)
	for _, i := range indices {
		for r, result := range s.results {
			if i < len(result.Flows) && result.Flows[i].Curves != nil && wanted(result.Flows[i]) {
				curves = append(curves, Curve{result.Flows[i].Curves, flowLabel(s.results, r, i), r, i, len(curves) + 1})
			}
		}
	}
	return curves
}

// countFlows counts the flows of all results that pass the test.
func (s plotter) countFlows(wanted func(sim.Flow) bool) (n int) {
	for _, result := range s.results {
		for _, flow := range result.Flows {
			if wanted(flow) {
				n++
			}
		}
	}
	return n
}

// partShown ends the title of a figure that leaves out some flows, so that its file says so too.
func partShown(curves []Curve, flows int, noun string) string {
	if len(curves) >= flows {
		return ""
	}
	return fmt.Sprintf(" (%d of %s)", len(curves), format.Counted(flows, noun))
}

func anyFlow(sim.Flow) bool     { return true }
func hasTCP(flow sim.Flow) bool { return len(flow.Curves.TCP) > 0 }
