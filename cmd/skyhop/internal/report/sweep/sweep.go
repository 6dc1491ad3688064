// Package sweep plots and stores a sweep: the flows of its runs or, without packets, the ranking of its designs.
package sweep

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/experiment"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/output"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/format"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/page"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/study"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/table"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

const allFlows = "all flows"

// A sweepReport is what the page shows of a sweep.
type sweepReport struct {
	*experiment.Sweep
	points   []gridPoint    // without their flows, if those are many
	totals   []sim.Flow     // at each point
	routings []*sim.Routing // at each point; may be nil
}

// Save adds results.csv, summary.csv, the figures and report.html to the folder, from a sweep's stored runs.
func Save(ctx context.Context, dir *output.Dir, sweep *experiment.Sweep) error {
	if sweep.Measure().Question != "" {
		return saveDesigns(ctx, dir, sweep)
	}
	r := &sweepReport{Sweep: sweep}
	if err := dir.WriteFile("results.csv", func(results io.Writer) error {
		return dir.WriteFile("summary.csv", func(summary io.Writer) error { return r.read(ctx, results, summary) })
	}); err != nil {
		return err
	}
	return r.page().Save(ctx, dir)
}

// read goes through the stored runs once. It writes the rows of both files, and keeps only what the page needs.
func (r *sweepReport) read(ctx context.Context, results, summary io.Writer) error {
	runs, means := newFlowCSV(results, r.Axes, "replication"), newFlowCSV(summary, r.Axes, "replications")
	err := r.EachPoint(ctx, func(p experiment.Point) {
		for i, run := range p.Runs {
			runs.add(len(r.points), p.Values, i, run, run.Flows)
		}
		means.add(len(r.points), p.Values, len(p.Runs), p.Joined, append(slices.Clip(p.Joined.Flows), p.Joined.Total))
		r.add(p)
	})
	return cmp.Or(err, runs.close(), means.close())
}

func (r *sweepReport) add(p experiment.Point) {
	point, total := gridPoint{Values: p.Values}, p.Joined.Total
	total.Notes = study.FlowNotes(p.Joined)
	if len(p.Joined.Flows) <= study.FewFlows {
		point.Flows = p.Joined.Flows
	}
	r.points, r.totals = append(r.points, point), append(r.totals, total)
	r.routings = append(r.routings, p.Joined.Routing)
}

// flowNames names the flows that are shown at each point, and leaves each point with just those.
// They are shown one by one if every point has the same few, and otherwise together.
func (r *sweepReport) flowNames() (names []string) {
	first := r.points[0].Flows
	if first == nil || slices.ContainsFunc(r.points, func(p gridPoint) bool { return len(p.Flows) != len(first) }) {
		for i := range r.points {
			r.points[i].Flows = []sim.Flow{r.totals[i]}
		}
		return []string{allFlows}
	}
	for i, flow := range first {
		name := study.FlowName(&sim.Result{Flows: first}, i)
		if slices.ContainsFunc(r.points, func(p gridPoint) bool { return study.Ends(p.Flows[i]) != study.Ends(flow) }) {
			name = "flow " + strconv.Itoa(i)
		}
		names = append(names, name)
	}
	return names
}

func (r *sweepReport) page() page.Page {
	flows := r.flowNames()
	var keys []string
	for _, axis := range r.Axes {
		keys = append(keys, axis.Key)
	}
	p := page.Page{
		Title: r.First.Name,
		Lead: []string{
			fmt.Sprintf("A sweep of %s: %s, %s of each.", format.Listed(keys), format.Counted(len(r.points), "point"), format.Counted(r.Replications, "replication")),
			"results.csv has a row for each run and flow, and summary.csv has a row for each point and flow and for the total of each point. " +
				"The scenario at the end of this page is the scenario of point 0.",
		},
		Command:   r.Command(),
		Scenarios: []*scenarios.Scenario{r.First},
	}
	if note := r.MixedReleases(); note != "" {
		p.Lead = append(p.Lead, format.Capitalised(note)+".")
	}
	g := grid{Axes: r.Axes, Points: r.points, Flows: flows}
	answer, bars := page.Section{Title: "Answer", Text: g.answer(r.metrics(study.Delay, study.Jitter, study.Loss, study.Throughput))}, "Each bar is "+r.interval()+"."
	if why := g.withoutIntervals(); why != "" {
		answer.Text, bars = append(answer.Text, why), ""
	}
	answer.Tables = []table.Table{r.table(keys, g)}
	p.Sections = []page.Section{answer}
	for axis := range r.Axes {
		if len(r.Axes[axis].Values) > 1 || len(r.points) == 1 {
			figures, selection := g.against(axis)
			p.Sections = append(p.Sections, page.Section{
				Title: "Against " + keys[axis], Text: []string{bars + selection},
				Figures: figures[:1], SmallFigures: figures[1:],
			})
		}
	}
	return p
}

// metrics adds to some metrics those of pings and transfers, if any point has them.
func (r *sweepReport) metrics(first ...*study.Metric) []*study.Metric {
	return append(first, slices.DeleteFunc([]*study.Metric{study.RTT, study.TransferTime}, func(m *study.Metric) bool { return !slices.ContainsFunc(r.totals, m.AppliesTo) })...)
}

func (r *sweepReport) table(keys []string, g grid) table.Table {
	flows, metrics := g.Flows, r.metrics(study.Delay, study.P99, study.Jitter, study.Loss, study.Throughput)
	t := table.Table{
		Title: "The points", Labels: 2 + len(keys),
		Header: slices.Concat([]string{"Point"}, keys, []string{"Flow", "Delay (ms)", "p99 (ms)", "Jitter (ms)", "Loss (%)", "Mbit/s"}),
	}
	for _, m := range r.metrics() {
		t.Header = append(t.Header, m.Heading())
	}
	for k := range flows {
		for column, m := range metrics {
			for _, point := range g.contest(m, k).best {
				t.Best = append(t.Best, table.Place{Row: point*len(flows) + k, Column: t.Labels + column})
			}
		}
	}
	routed := slices.ContainsFunc(r.routings, func(r *sim.Routing) bool { return r != nil })
	if routed {
		t.Header = append(t.Header, "Convergence (ms)", "Control packets")
	}
	shown := min(len(r.points), page.MostRows/len(flows))
	notedAt := map[string][]string{}
	var notes []string
	for i, p := range r.points[:shown] {
		for k, f := range p.Flows {
			figures := []string{flows[k]}
			for _, m := range metrics {
				figures = append(figures, m.Text(f))
			}
			if routing := r.routings[i]; routing != nil {
				figures = append(figures, format.InMs.Number(routing.ConvergenceMs.Mean), format.Grouped(routing.ControlPackets/int64(r.Replications)))
			} else if routed {
				figures = append(figures, "", "")
			}
			t.Rows = append(t.Rows, slices.Concat([]string{strconv.Itoa(i)}, p.Values, figures))
			for _, note := range f.Notes {
				if notedAt[note] == nil {
					notes = append(notes, note)
				}
				notedAt[note] = slices.Compact(append(notedAt[note], strconv.Itoa(i)))
			}
		}
	}
	if t.Best != nil {
		t.Notes = []string{"The best figure of each column is marked, for each flow."}
	}
	if g.withoutIntervals() == "" {
		t.Notes = append(t.Notes, "± is "+r.interval()+". A ? marks an interval that may be too narrow.")
	}
	if flows[0] == allFlows && len(r.metrics()) > 0 {
		t.Notes = append(t.Notes, "Round trips are over the pings alone, and completion times over the flows of transfers.")
	}
	if shown < len(r.points) {
		t.Notes = append(t.Notes, fmt.Sprintf("These are the first %s; summary.csv has them all.", format.Counted(shown, "point")))
	}
	for _, note := range notes {
		t.Notes = append(t.Notes, "At point"+map[bool]string{true: "s ", false: " "}[len(notedAt[note]) > 1]+format.Listed(notedAt[note])+": "+note)
	}
	return t
}

func (r *sweepReport) interval() string {
	if r.Replications > 1 {
		return "the 95 % confidence interval of the mean, across replications"
	}
	return "the 95 % confidence interval of the mean, from batch means"
}
