package experiment

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

// A Sweep is a plan whose points have all been checked, and whose folder holds no other sweep.
// Run r is replication r % Replications of point r / Replications.
type Sweep struct {
	Axes         []Axis
	Replications int
	First        *scenarios.Scenario // that of point 0

	plan     Plan
	settings Settings
	points   int
	piped    []byte // the scenario, if it can be read only once
	files    []digest
	store    store
}

// NewSweep checks a plan. It writes nothing.
func NewSweep(ctx context.Context, plan Plan, settings Settings) (*Sweep, error) {
	if plan.AllowExec {
		settings.Options = append(slices.Clip(settings.Options), sim.AllowExec())
	}
	if settings.Warn == nil {
		settings.Warn = func(string) {}
	}
	s := &Sweep{plan: plan, settings: settings}
	for _, step := range []func(context.Context) error{s.count, s.loadAll, s.openStore, s.checkAll} {
		if err := step(ctx); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *Sweep) count(context.Context) (err error) {
	if s.Axes, s.points, err = parseAxes(s.plan.Vary); err != nil {
		return err
	}
	if s.Replications, err = s.settings.replications(); err != nil {
		return err
	}
	if s.Runs() > maxRuns {
		return input.Errorf("", 0, "%d points and %d replications make more runs than the limit of %d", s.points, s.Replications, maxRuns)
	}
	for _, axis := range s.Axes {
		if warning := axis.forgottenUnit(); warning != "" {
			s.settings.Warn(warning)
		}
	}
	return nil
}

// loadAll finds the mistakes in every point's keys, and the files that the points name.
func (s *Sweep) loadAll(ctx context.Context) (err error) {
	if info, statErr := os.Stat(s.plan.Scenario); s.plan.Scenario == "-" || statErr == nil && info.Mode()&os.ModeNamedPipe != 0 {
		if s.piped, err = input.ReadFile(s.plan.Scenario); err != nil {
			return err
		}
	}
	// Most mistakes are in one value. Trying each value once finds them without waiting for the whole product.
	stride := s.points
	for _, axis := range s.Axes {
		stride /= len(axis.Values)
		if err := inParallel(ctx, len(axis.Values), func(_ context.Context, i int) error {
			_, err := s.load(i * stride)
			return err
		}); err != nil {
			return err
		}
	}
	paths := make([][]string, s.points)
	if err := inParallel(ctx, s.points, func(_ context.Context, point int) error {
		scenario, err := s.load(point)
		if err != nil {
			return err
		}
		if paths[point] = scenario.Files(); point == 0 {
			s.First = scenario
		}
		return nil
	}); err != nil {
		return err
	}
	s.files, err = digestFiles(slices.Concat(paths...))
	return err
}

func (s *Sweep) openStore(context.Context) (err error) {
	m := manifest{Skyhop: s.plan.Version, Sets: s.plan.Sets, Vary: s.Axes, Replications: s.Replications, Files: s.files}
	if s.piped != nil {
		m.Files = append([]digest{digestBytes(input.Name(s.plan.Scenario), s.piped)}, m.Files...)
	} else if slices.Contains(scenarios.Builtins(), s.plan.Scenario) {
		m.Builtin = s.plan.Scenario
	}
	s.store, err = openStore(s.plan.Dir, m)
	return err
}

func (s *Sweep) checkAll(ctx context.Context) error {
	return inParallel(ctx, s.points, func(_ context.Context, point int) error {
		scenario, err := s.load(point)
		if err != nil {
			return err
		}
		return s.at(point, sim.Check(scenario, s.settings.Options...))
	})
}

// load reads a point's scenario. They are not kept, since a large sweep's would fill the memory.
func (s *Sweep) load(point int) (scenario *scenarios.Scenario, err error) {
	sets := slices.Concat(s.plan.Sets, s.setsAt(point))
	if s.piped != nil {
		scenario, err = scenarios.Parse("stdin", s.piped, sets...)
	} else {
		scenario, err = scenarios.Load(s.plan.Scenario, sets...)
	}
	return scenario, s.at(point, err)
}

func (s *Sweep) setsAt(point int) []string {
	sets := valuesAt(s.Axes, point)
	for i, axis := range s.Axes {
		sets[i] = axis.Key + "=" + sets[i]
	}
	return sets
}

func (s *Sweep) name(point int) string {
	return fmt.Sprintf("point %d (%.400s)", point, strings.Join(s.setsAt(point), ", "))
}

// at says which point an error belongs to.
func (s *Sweep) at(point int, err error) error {
	if err == nil {
		return nil
	}
	if m, ok := errors.AsType[*input.Mistake](err); ok {
		if set, isSet := strings.CutPrefix(m.File, "--set "); isSet && slices.Contains(s.setsAt(point), set) {
			m.File = "--vary " + set
			if len(s.Axes) == 1 {
				return err
			}
		}
	}
	return fmt.Errorf("%w; at %s", err, s.name(point))
}

// Runs returns the number of runs in the whole sweep.
func (s *Sweep) Runs() int { return s.points * s.Replications }

// Files returns the path of every file that any point is read from or names.
func (s *Sweep) Files() (paths []string) {
	for _, file := range s.files {
		paths = append(paths, file.Path)
	}
	return paths
}

// Command returns the words that run the whole sweep on one machine, the program's name first.
func (s *Sweep) Command() []string {
	words := []string{"skyhop", "sweep", s.plan.Scenario}
	for _, set := range s.plan.Sets {
		words = append(words, "--set", set)
	}
	for _, list := range s.plan.Vary {
		words = append(words, "--vary", list)
	}
	if s.plan.AllowExec {
		words = append(words, "--allow-exec")
	}
	return append(words, "--replications", strconv.Itoa(s.Replications), "--out", s.plan.Dir)
}

// Run makes and stores each of a shard's runs that the folder lacks, and counts those made and those found.
// A run that fails does not stop the others. Its error is returned when they are done.
func (s *Sweep) Run(ctx context.Context, shard Shard) (made, found int, err error) {
	if err := s.store.create(); err != nil {
		return 0, 0, err
	}
	missing, found, err := s.missing(ctx, shard)
	if err != nil {
		return 0, found, err
	}
	if begun := s.store.manifest.Skyhop; len(missing) > 0 && begun != s.plan.Version {
		s.settings.Warn(fmt.Sprintf("this sweep was begun by skyhop %s and goes on with %s, whose results may differ", begun, s.plan.Version))
	}
	m, failures := newMonitor(s.settings, len(missing)), make([]error, len(missing))
	err = inParallel(ctx, len(missing), func(ctx context.Context, i int) (err error) {
		failures[i], err = s.runOne(ctx, m, missing[i]/s.Replications, missing[i]%s.Replications)
		return err
	})
	if err != nil {
		return 0, found, err
	}
	failures = slices.DeleteFunc(failures, func(err error) bool { return err == nil })
	if len(failures) > 0 {
		err = fmt.Errorf("%d of %d runs failed, and the rest are stored; the first: %w", len(failures), len(missing), failures[0])
	}
	return len(missing) - len(failures), found, err
}

func (s *Sweep) missing(ctx context.Context, shard Shard) (runs []int, found int, err error) {
	for run := 0; run < s.Runs() && ctx.Err() == nil; run++ {
		if !shard.holds(run) {
			continue
		}
		switch _, err := s.store.read(run/s.Replications, run%s.Replications); {
		case err == nil:
			found++
			continue
		case errors.Is(err, errDamaged):
			s.settings.Warn(err.Error() + ", so the run is made again")
		case !errors.Is(err, os.ErrNotExist):
			return nil, found, err
		}
		runs = append(runs, run)
	}
	return runs, found, ctx.Err()
}

// runOne returns the failure of this run alone, or an error that must stop the sweep.
func (s *Sweep) runOne(ctx context.Context, m *monitor, point, replication int) (failure, err error) {
	scenario, err := s.load(point)
	if err != nil {
		return nil, err
	}
	warn := func(text string) { m.warn(text, "; first at "+s.name(point)) }
	result, failure := m.run(ctx, scenario, replication, sim.WithWarnings(warn))
	if err := s.checkUnchanged(scenario.Files()); err != nil {
		return nil, err
	}
	if failure != nil {
		return fmt.Errorf("%w, replication %d", s.at(point, failure), replication), ctx.Err()
	}
	return nil, s.store.write(point, replication, result)
}

// checkUnchanged keeps an edit in the middle of a sweep from mixing two scenarios' runs.
func (s *Sweep) checkUnchanged(paths []string) error {
	files, err := digestFiles(paths)
	for _, file := range files {
		if !slices.Contains(s.files, file) {
			return input.Errorf(file.Path, 0, "the file changed during the sweep; put it back to go on, or start again in another folder")
		}
	}
	return err
}

// A Point is one combination of a sweep's values, with its results.
type Point struct {
	Values []string      // one for each axis
	Runs   []*sim.Result // one for each replication
	Joined *sim.Result
}

// Points reads the stored results, a point at a time. The last axis changes fastest.
func (s *Sweep) Points(ctx context.Context) iter.Seq2[Point, error] {
	return func(yield func(Point, error) bool) {
		for point := range s.points {
			p := Point{Values: valuesAt(s.Axes, point)}
			for replication := range s.Replications {
				result, err := s.store.read(point, replication)
				if err = errors.Join(ctx.Err(), err); err == nil && replication > 0 && !sameFlows(result, p.Runs[0]) {
					err = fmt.Errorf("%s does not have the flows of replication 0; delete this point's runs to make them again", s.store.runPath(point, replication))
				}
				if err != nil {
					yield(Point{}, err)
					return
				}
				p.Runs = append(p.Runs, result)
			}
			if p.Joined = join(p.Runs); !yield(p, nil) {
				return
			}
		}
	}
}

func sameFlows(a, b *sim.Result) bool {
	return slices.EqualFunc(a.Flows, b.Flows, func(a, b sim.Flow) bool { return (a.TCP == nil) == (b.TCP == nil) })
}
