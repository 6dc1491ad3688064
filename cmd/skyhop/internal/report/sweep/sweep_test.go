package sweep

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/experiment"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/output"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/page"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/reporttest"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/study"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

// writeSweep completes a sweep and writes its results. It returns the number of runs that it had to make.
func writeSweep(t *testing.T, plan experiment.Plan, replications int) (made int) {
	t.Helper()
	sweep, err := experiment.NewSweep(t.Context(), plan, experiment.Settings{Replications: replications})
	if err != nil {
		t.Fatal(err)
	}
	if made, _, err = sweep.Run(t.Context(), experiment.Shard{I: 1, N: 1}); err != nil {
		t.Fatal(err)
	}
	if err := output.WriteDir(plan.Dir, func(dir *output.Dir) error { return Save(t.Context(), dir, sweep) }); err != nil {
		t.Fatal(err)
	}
	return made
}

func csvRows(t *testing.T, dir, name string) [][]string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

// The stored folder is never to be made again. A later release must read it, and may only add columns.
func TestASweepOfFormat1IsStillRead(t *testing.T) {
	const stored = "testdata/sweep-format-1"
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(stored)); err != nil {
		t.Fatal(err)
	}
	plan := experiment.Plan{Scenario: filepath.Join(dir, "study.yaml"), Sets: []string{"duration=2s"}, Vary: []string{"links.ground.queue=3,50"}, Dir: dir}
	if made := writeSweep(t, plan, 2); made != 0 {
		t.Errorf("%d runs were made again", made)
	}
	startsWith := func(got, want []string) bool { return len(got) >= len(want) && slices.Equal(got[:len(want)], want) }
	if got, want := csvRows(t, dir, "results.csv"), csvRows(t, stored, "results.csv"); !slices.EqualFunc(got, want, startsWith) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestSweepRowsHoldEachRunsFiguresAndKeepNamesAsText(t *testing.T) {
	const name = `=SUM(A1), "it's" $(x)`
	sets := []string{
		"duration=1s", fmt.Sprintf("terminals.0={name: %q, lat: 39, lon: 116}", name),
		fmt.Sprintf("flows=[{from: %q, to: cape-town, source: {type: poisson, rate: 2Mbps, size: 1000}}]", name),
	}
	plan := experiment.Plan{Scenario: "beijing-capetown-cbr", Sets: sets, Vary: []string{"terminals.1.lat=-34,-30"}, Dir: t.TempDir()}
	writeSweep(t, plan, 2)
	s, err := scenarios.Load(plan.Scenario, append(sets, "terminals.1.lat=-30")...)
	if err != nil {
		t.Fatal(err)
	}
	run, err := sim.Run(t.Context(), s, sim.WithReplication(1))
	if err != nil {
		t.Fatal(err)
	}
	f, rows := run.Flows[0], csvRows(t, plan.Dir, "results.csv")
	if len(rows) != 5 || len(csvRows(t, plan.Dir, "summary.csv")) != 5 {
		t.Fatalf("got %q", rows)
	}
	cell := func(column string) string { return rows[4][slices.Index(rows[0], column)] }
	for column, want := range map[string]string{"point": "1", "terminals.1.lat": "-30", "replication": "1", "flow": "0", "from": "'" + name, "tcp_timeouts": ""} {
		if cell(column) != want {
			t.Errorf("%s is %q, want %q", column, cell(column), want)
		}
	}
	for column, want := range map[string]float64{
		"sent": float64(f.Sent), "dropped_queue": float64(f.Dropped.Queue), "loss": float64(f.Loss.Mean), "delay_mean_ms": float64(f.Delay.Mean),
		"delay_high_ms": float64(f.Delay.CI95[1]), "queueing_ms": float64(f.DelayParts.Queueing), "jitter_mean_abs_ms": float64(f.Jitter.MeanAbs),
	} {
		if got, err := strconv.ParseFloat(cell(column), 64); got != want || err != nil {
			t.Errorf("%s is %q, want %v", column, cell(column), want)
		}
	}
}

// sweptPage shows a sweep of x and y in which the delay of flow k is 100x + 10y + k.
func sweptPage(xs, ys []string, flows func(x int) int) page.Page {
	v := sweepReport{Sweep: &experiment.Sweep{Axes: []experiment.Axis{{Key: "x", Values: xs}, {Key: "y", Values: ys}}, Replications: 1, First: &scenarios.Scenario{}}}
	for _, xText := range xs {
		for _, yText := range ys {
			x, _ := strconv.Atoi(xText)
			y, _ := strconv.Atoi(yText)
			var list []sim.Flow
			for k := range flows(x) {
				list = append(list, reporttest.SteadyFlow(10, 0, float64(100*x+10*y+k), 0))
			}
			result := reporttest.ResultOf("", list)
			v.add(experiment.Point{Values: []string{xText, yText}, Runs: []*sim.Result{result}, Joined: result})
		}
	}
	return v.page()
}

func wantSeries(t *testing.T, f figure.Figure, want ...string) {
	t.Helper()
	var got []string
	for _, s := range f.Series {
		label, _, _ := strings.Cut(s.Label, ":")
		got = append(got, fmt.Sprintf("%s %v %.1f", label, s.X, s.Y))
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s has %q, want %q", f.Name, got, want)
	}
}

func TestEachCurveHoldsTheOtherKeysStill(t *testing.T) {
	p := sweptPage([]string{"3", "1"}, []string{"1", "2", "4"}, func(int) int { return 1 })
	wantSeries(t, p.Sections[1].Figures[0], "y=1 [1 3] [110.0 310.0]", "y=2 [1 3] [120.0 320.0]", "y=4 [1 3] [140.0 340.0]")
	wantSeries(t, p.Sections[2].Figures[0], "x=3 [1 2 4] [310.0 320.0 340.0]", "x=1 [1 2 4] [110.0 120.0 140.0]")

	p = sweptPage([]string{"1", "2"}, []string{"1", "2", "3", "4"}, func(int) int { return 3 })
	wantSeries(t, p.Sections[1].Figures[0],
		"y=1, 0 [1 2] [110.0 210.0]", "y=1, 1 [1 2] [111.0 211.0]", "y=1, 2 [1 2] [112.0 212.0]",
		"y=4, 0 [1 2] [140.0 240.0]", "y=4, 1 [1 2] [141.0 241.0]", "y=4, 2 [1 2] [142.0 242.0]")
	reporttest.WantPhrases(t, p.Sections[1].Text[0], "Of 12 curves, 6 are drawn")

	p = sweptPage([]string{"1", "5"}, []string{"0"}, func(x int) int { return x })
	wantSeries(t, p.Sections[1].Figures[0], "all flows [1 5] [100.0 502.0]")
}

func TestInASweepAFlowKeepsItsColour(t *testing.T) {
	p := sweptPage([]string{"1", "2"}, []string{"1", "2", "3"}, func(int) int { return 2 })
	var got [][2]int
	for _, section := range p.Sections[1:3] {
		for _, s := range section.Figures[0].Series {
			got = append(got, [2]int{s.Colour, s.Variant})
		}
	}
	if want := [][2]int{{1, 0}, {2, 0}, {1, 1}, {2, 1}, {1, 2}, {2, 2}, {1, 0}, {2, 0}, {1, 1}, {2, 1}}; !slices.Equal(got, want) {
		t.Errorf("the colours and variants are %v, want %v", got, want)
	}
}

func TestEveryPlotOfASweepOfManyFlowsHasPoints(t *testing.T) {
	section := sweptPage([]string{"1", "2"}, []string{"0"}, func(int) int { return 4 }).WithoutEmptyFigures().Sections[1]
	figures := slices.Concat(section.Figures, section.SmallFigures)
	for _, f := range figures {
		if slices.ContainsFunc(f.Series[0].Y, math.IsNaN) {
			t.Errorf("%s has the values %v", f.Name, f.Series[0].Y)
		}
	}
	if excused := strings.Count(strings.Join(section.Text, ""), "is not plotted"); len(figures)+excused != 5 {
		t.Errorf("%d are plotted, and the page says %q", len(figures), section.Text)
	}
}

func TestASweepOpensWithItsBestPoint(t *testing.T) {
	answer := sweptPage([]string{"3", "1"}, []string{"2", "1"}, func(int) int { return 2 }).Sections[0]
	reporttest.WantPhrases(t, strings.Join(answer.Text, "\n"),
		"For 1: a to b, the mean delay is lowest with x=1 and y=1 (point 3): 111.000 ms, against 321.000 ms at the worst point.",
		"the loss is 0 % at every point", "no confidence intervals")
	var marked []string
	for _, place := range answer.Tables[0].Best {
		if answer.Tables[0].Header[place.Column] == "Delay (ms)" {
			marked = append(marked, strings.Fields(answer.Tables[0].Rows[place.Row][place.Column])[0])
		}
	}
	if !slices.Equal(marked, []string{"110.000", "111.000"}) {
		t.Errorf("the marked delays are %q", marked)
	}
}

func TestALeadThatMayMisleadIsQuestioned(t *testing.T) {
	g := grid{Axes: []experiment.Axis{{Key: "queue", Values: []string{"5", "50", "500"}}}, Flows: []string{"a to b"}}
	for i, f := range []sim.Flow{reporttest.SteadyFlow(80, 20, 10, 0), reporttest.SteadyFlow(90, 0, 11, 0), reporttest.SteadyFlow(100, 0, 30, 0)} {
		f.Delay.CI95 = analysis.Interval{f.Delay.Mean - 1, f.Delay.Mean + 1}
		g.Points = append(g.Points, gridPoint{Values: g.Axes[0].Values[i : i+1], Flows: []sim.Flow{f}})
	}
	reporttest.WantPhrases(t, strings.Join(g.answer([]*study.Metric{study.Delay, study.Loss, study.Throughput}), "\n"),
		"do not tell it from point 1; skyhop compare is a sharper test. But that figure leaves out the 20.0 % of the packets that were lost there",
		"loss is lowest with queue=50 (point 1): 0 %, against 20.0 % at the worst point. It is the same at point 2.", "throughput is highest with queue=500")
}
