package sim

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim/internal/engine"
)

// FindWarmup returns one warm-up for all the scenarios, in seconds: the time by which the flows of those with
// "warmup: auto" have settled, or the longest that another gives. It runs replication 0 of each, unobserved.
func FindWarmup(ctx context.Context, list []*scenarios.Scenario, options ...Option) (float64, error) {
	return findWarmup(ctx, list, newSettings(options))
}

// A transient is the start of one flow in a pilot run. Times are in seconds.
type transient struct {
	name             string
	settled, halfway float64
}

func findWarmup(ctx context.Context, list []*scenarios.Scenario, given settings) (warmup float64, err error) {
	var flows []transient
	for i, s := range list {
		pilot := newSettings(nil)
		pilot.allowExec, pilot.protocols, pilot.algorithms = given.allowExec, given.protocols, given.algorithms
		pilot.routerName, pilot.newPolicy, pilot.newAgent = given.routerName, given.newPolicy, given.newAgent
		pilot.progress = func(share float64) { given.progress((float64(i) + share) / float64(len(list))) }
		m, err := simulate(ctx, s, pilot, engine.Interval{Stop: float64(s.Duration)})
		if err != nil {
			return 0, err
		}
		warmup = max(warmup, float64(s.Warmup.Time))
		for number, f := range m.flows {
			t := transient{name: fmt.Sprint("flow ", number), halfway: math.Inf(1)}
			if len(list) > 1 {
				t.name += " of " + s.Name
			}
			if start, end := float64(m.scenario.Flows[number].Start), m.endOf(number, 0); start < end {
				t.halfway = (start + end) / 2
			}
			if s.Warmup.Auto {
				var steady bool
				t.settled, steady = f.Tally.Warmup()
				if !steady {
					given.warn(fmt.Sprintf("the delay of %s never settles, so warmup: auto cannot find a steady state; "+
						"lower the load, or set a longer duration", t.name))
				}
			}
			flows = append(flows, t)
		}
	}
	return max(warmup, latestHarmless(flows, given.warn)), nil
}

// latestHarmless returns the latest time at which a flow settles that leaves every other flow half of its own time.
func latestHarmless(flows []transient, warn func(string)) (warmup float64) {
	slices.SortStableFunc(flows, func(a, b transient) int { return cmp.Compare(a.halfway, b.halfway) })
	warned := false
	for i, f := range flows {
		shortest := transient{halfway: math.Inf(1)}
		if i > 0 {
			shortest = flows[0]
		} else if len(flows) > 1 {
			shortest = flows[1]
		}
		if f.settled <= shortest.halfway {
			warmup = max(warmup, f.settled)
		} else if !warned {
			warned = true
			warn(fmt.Sprintf("%s settles only after %.3g s, but a warm-up of that length would leave out most of %s. "+
				"The warm-up is shorter, so the figures of %[1]s include its start; to choose the time yourself, set warmup",
				f.name, f.settled, shortest.name))
		}
	}
	return warmup
}
