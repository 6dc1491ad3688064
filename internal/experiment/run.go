package experiment

import (
	"context"
	"slices"

	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/internal/parallel"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

const maxReplications = 100_000

// Settings say how an experiment is run. The zero value is one silent run.
type Settings struct {
	Replications int          // 0 means 1
	Curves       bool         // keep those of replication 0
	Options      []sim.Option // for every run; but only the first run is traced or observed
	Warn         func(text string)
	Progress     func(share float64)
}

func (s Settings) replications() (int, error) {
	if s.Replications < 0 || s.Replications > maxReplications {
		return 0, input.Errorf("", 0, "--replications is %d, but must be from 1 to the limit of %d", s.Replications, maxReplications)
	}
	return max(s.Replications, 1), nil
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
	err = parallel.For(ctx, len(results), func(ctx context.Context, i int) (err error) {
		s, replication := list[i/n], i%n
		options := []sim.Option{sim.WithWarnings(func(text string) {
			if len(list) > 1 {
				text = s.Name + ": " + text
			}
			m.warn(text, "")
		})}
		if settings.Curves && replication == 0 {
			options = append(options, sim.WithCurves())
		}
		if i > 0 {
			options = append(options, sim.WithTrace(nil), sim.WithObserver(nil))
		}
		results[i], err = m.run(ctx, s, replication, options...)
		return err
	})
	return slices.Collect(slices.Chunk(results, n)), err
}
