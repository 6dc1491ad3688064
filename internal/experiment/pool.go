package experiment

import (
	"context"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"
)

// inParallel calls do for 0 to n-1, on all cores. The first error stops the rest.
func inParallel(ctx context.Context, n int, do func(ctx context.Context, i int) error) error {
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := 0; i < n && groupCtx.Err() == nil; i++ {
		group.Go(func() error { return do(groupCtx, i) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

// A monitor passes on the warnings and progress of runs that go on at once, one call at a time.
type monitor struct {
	settings Settings
	runs     int

	mu     sync.Mutex
	warned map[string]bool
	done   float64 // runs, and parts of runs
}

func newMonitor(settings Settings, runs int) *monitor {
	return &monitor{settings: settings, runs: runs, warned: map[string]bool{}}
}

// warn passes on each text once, followed by where it first came up.
func (m *monitor) warn(text, where string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.warned[text] && m.settings.Warn != nil {
		m.warned[text] = true
		m.settings.Warn(text + where)
	}
}

// follow returns the function that one run reports its progress to.
func (m *monitor) follow() func(share float64) {
	reported := 0.0
	return func(share float64) {
		m.mu.Lock()
		defer m.mu.Unlock()
		if share > reported && m.settings.Progress != nil {
			m.done, reported = m.done+share-reported, share
			m.settings.Progress(min(m.done/float64(m.runs), 1))
		}
	}
}
