package sweep

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/experiment"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/output"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/format"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/page"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/ranking"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/table"
	"github.com/skyhop/skyhop/internal/units"
	"github.com/skyhop/skyhop/scenarios"
)

// saveDesigns is Save for a sweep without packets.
func saveDesigns(ctx context.Context, dir *output.Dir, sweep *experiment.Sweep) error {
	r, err := sweep.Ranking(ctx)
	if err != nil {
		return err
	}
	if err := cmp.Or(
		dir.WriteFile("results.csv", func(w io.Writer) error { return designRuns(w, r) }),
		dir.WriteFile("summary.csv", func(w io.Writer) error { return designPoints(w, r) }),
	); err != nil {
		return err
	}
	p := page.Page{
		Title: sweep.First.Name, Command: sweep.Command(), Scenarios: []*scenarios.Scenario{sweep.First},
		Lead: []string{
			fmt.Sprintf("A sweep of %s: the %s of %s, in steps of %s, %s of each.", format.Listed(r.Keys), r.Question,
				format.Counted(len(r.Entries), "point"), units.FormatDuration(r.StepS), format.Counted(sweep.Replications, "replication")),
			"results.csv has a row for each run, and summary.csv has a row for each point. The scenario at the end of this page is the scenario of point 0.",
		},
		Sections: []page.Section{designsAnswer(r)},
	}
	if figures := tradeOffs(r); len(figures) > 0 {
		p.Sections = append(p.Sections, page.Section{Title: "Trade-offs", SmallFigures: figures})
	}
	if note := sweep.MixedReleases(); note != "" {
		p.Lead = append(p.Lead, format.Capitalised(note)+".")
	}
	for point, e := range r.Entries {
		if warning := e.Runs[0].StepWarning; warning != "" {
			p.Lead = append(p.Lead, fmt.Sprintf("Warning, first at point %d: %s.", point, warning))
			break
		}
	}
	bars := ""
	if sweep.Replications > 1 {
		bars = "Each bar is the 95 % confidence interval of the mean across replications. "
	}
	for axis := range sweep.Axes {
		if len(sweep.Axes[axis].Values) > 1 {
			figures, selection := designsAgainst(sweep.Axes, r, axis)
			p.Sections = append(p.Sections, page.Section{Title: "Against " + r.Keys[axis], Text: []string{bars + selection}, Figures: figures})
		}
	}
	return p.Save(ctx, dir)
}

// designsAnswer names the best design, above the ranking.
func designsAnswer(r experiment.Ranking) page.Section {
	text, firstRows := bestDesign(r)
	t := ranking.Table(r, page.MostRows, true)
	t.Title, t.Labels = "Ranking", 2+len(r.Keys)
	for row := range min(firstRows, len(t.Rows)) {
		for column := range r.Keys {
			t.Best = append(t.Best, table.Place{Row: row, Column: 2 + column})
		}
	}
	if len(r.Entries[0].Runs) == 1 && slices.ContainsFunc(r.Entries, experiment.Entry.Random) {
		text += " There are no confidence intervals, and the networks are random, so the order may be chance."
	}
	return page.Section{Title: "Answer", Text: []string{text}, Tables: []table.Table{t}}
}
