package report

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/skyhop/skyhop/internal/analyze"
	"github.com/skyhop/skyhop/internal/experiment"
	"github.com/skyhop/skyhop/internal/output"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

// A Study is what a command found: one result, or several that are compared.
type Study struct {
	Command     []string              // the words that reproduce it, the program's name first
	Scenarios   []*scenarios.Scenario // one for each result; nil from a trace
	Results     []*sim.Result         // with the curves of replication 0
	Differences []experiment.Difference
	Routes      []analyze.Route // only from a trace
}

// Write adds results.json, the figures and report.html to the folder.
func Write(ctx context.Context, dir *output.Dir, study Study) error {
	curves, transfers := study.drawn(anyFlow), study.drawn(hasTCP)
	worlds, err := study.worlds(ctx, slices.Concat(curves, transfers))
	if err != nil {
		return err
	}
	p := study.page(curves, transfers, worlds)

	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	group.Go(func() error { return p.Write(dir) })
	group.Go(func() error { return dir.WriteFile("results.json", study.writeJSON) })
	for _, section := range p.Sections {
		for _, f := range slices.Concat(section.Figures, section.SmallFigures) {
			group.Go(func() error { return f.Write(dir) })
		}
	}
	return cmp.Or(group.Wait(), ctx.Err())
}

// writeJSON writes what the command prints with --json.
func (s Study) writeJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if len(s.Results) == 1 {
		return encoder.Encode(s.Results[0])
	}
	return encoder.Encode(s.comparison())
}

func (s Study) comparison() *experiment.Comparison {
	return &experiment.Comparison{Runs: s.Results, Differences: s.Differences}
}
