// Package sampling has the words and the axis that are common to results which sample the network in steps, without packets.
package sampling

import (
	"fmt"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/format"
	"github.com/skyhop/skyhop/internal/units"
	"github.com/skyhop/skyhop/sim"
)

// Extent says what a summary without packets is over.
func Extent(s sim.Sampling) string {
	return fmt.Sprintf("%s: %s, %s in %s of %s", s.Scenario, format.Counted(s.Satellites, "satellite"),
		units.FormatDuration(s.DurationS), format.Counted(s.Steps, "step"), units.FormatDuration(s.StepS))
}

// Lead says what a page is over, and repeats any warning about its step.
func Lead(s sim.Sampling) []string {
	if s.StepWarning == "" {
		return []string{Extent(s) + "."}
	}
	return []string{Extent(s) + ".", "Warning: " + s.StepWarning + "."}
}

// TimeAxis spans the time that was sampled.
func TimeAxis(s sim.Sampling) figure.Axis { return figure.TimeAxis(s.DurationS) }

// Legend labels a scenario's curve with the share of the time in which there is a route, since the curve says nothing of the rest.
func Legend(scenario string, reachable analysis.Figure) string {
	return scenario + " (a route " + format.Share(reachable) + " % of the time)"
}
