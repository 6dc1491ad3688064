package experiment

import (
	"context"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/internal/parallel"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

const maxReplications = 100_000

// Settings say how an experiment is run. The zero value is one silent run.
type Settings struct {
	Replications int          // 0 means 1
	Curves       bool         // keep those of replication 0; of many flows, a sample
	Options      []sim.Option // for every run; but only the first run is traced or observed
	OwnCode      bool         // the options have a user's router, algorithm or model
	Warn         func(text string)
	Progress     func(share float64)
	// Finished, unless nil, is given the replications of each scenario before they are joined.
	Finished func(runs [][]*sim.Result) error
}

func (s Settings) replications() (int, error) {
	if s.Replications < 0 || s.Replications > maxReplications {
		return 0, input.Errorf("", 0, "--replications is %d, but must be from 1 to the limit of %d", s.Replications, maxReplications)
	}
	return max(s.Replications, 1), nil
}

// mayHideChance reports whether a scenario's runs call a user's code or router, which may draw numbers of its own.
func (s Settings) mayHideChance(scenario *scenarios.Scenario) bool {
	return s.OwnCode || scenario.Routing.Program != nil
}

// Run runs the replications of a scenario, and joins their results.
func Run(ctx context.Context, s *scenarios.Scenario, settings Settings) (*sim.Result, error) {
	runs, err := replicate(ctx, []*scenarios.Scenario{s}, settings)
	if err != nil {
		return nil, err
	}
	return join(runs[0]), nil
}

// replicate returns the result of each replication of each scenario.
func replicate(ctx context.Context, list []*scenarios.Scenario, settings Settings) ([][]*sim.Result, error) {
	n, err := settings.replications()
	if err != nil {
		return nil, err
	}
	results := make([]*sim.Result, len(list)*n)
	m := newMonitor(settings, len(results))
	var shared []sim.Option
	if sharesWarmup(list) {
		warmup, err := m.findWarmup(ctx, list)
		if err != nil {
			return nil, err
		}
		shared = append(shared, sim.WithWarmup(warmup))
	}
	// A run in which nothing was random stands for all of its scenario's replications, so the first ones go first.
	exact := make([]atomic.Pointer[sim.Result], len(list))
	err = parallel.For(ctx, len(results), func(ctx context.Context, i int) (err error) {
		place, replication := i%len(list), i/len(list)
		s, result := list[place], &results[place*n+replication]
		if *result = exact[place].Load(); *result != nil {
			m.follow()(1)
			return nil
		}
		options := append(slices.Clip(shared), sim.WithWarnings(func(text string) {
			if len(list) > 1 {
				text = s.Name + ": " + text
			}
			m.warn(text, "")
		}))
		if settings.Curves && replication == 0 {
			options = append(options, sim.WithCurvesOf(sampleOfFlows(s)))
		}
		if i > 0 {
			options = append(options, sim.WithTrace(nil), sim.WithObserver(nil))
		}
		*result, err = m.run(ctx, s, replication, options...)
		if err == nil && replication == 0 && (*result).Total.Chance.Exact() && !settings.mayHideChance(s) {
			exact[place].Store(*result)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if n > 1 && sameEveryTime(results) && !slices.ContainsFunc(list, settings.mayHideChance) {
		m.warn("nothing is random, so all replications give the same result; leave out --replications, or give the flows a start_jitter", "")
	}
	runs := slices.Collect(slices.Chunk(results, n))
	if settings.Finished != nil {
		err = settings.Finished(runs)
	}
	return runs, err
}

func sharesWarmup(list []*scenarios.Scenario) bool {
	return slices.ContainsFunc(list, func(s *scenarios.Scenario) bool { return s.Warmup.Auto })
}

func sameEveryTime(runs []*sim.Result) bool {
	return !slices.ContainsFunc(runs, func(run *sim.Result) bool { return !run.Total.Chance.Exact() })
}

// mostCurves bounds the memory of a run that is plotted: so many TCP flows, and so many others.
const mostCurves = 128

// sampleOfFlows takes flows at steps of a power of two, so that scenarios with different numbers of them have some in common.
func sampleOfFlows(s *scenarios.Scenario) func(flow int) bool {
	byKind := map[bool][]int{}
	for i, f := range s.Flows {
		byKind[f.Source.Type == "tcp"] = append(byKind[f.Source.Type == "tcp"], i)
	}
	sampled := make([]bool, len(s.Flows))
	for _, flows := range byKind {
		step := 1 << bits.Len(uint((len(flows)-1)/mostCurves))
		for i := 0; i < len(flows); i += step {
			sampled[flows[i]] = true
		}
	}
	return func(flow int) bool { return sampled[flow] }
}
