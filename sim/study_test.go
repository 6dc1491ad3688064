package sim_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
	"github.com/skyhop/skyhop/trace"
)

func builtin(t testing.TB, name string, sets ...string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Load(name, sets...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// Pan et al. print these lines, but with the last digit of each packet's number cut off.
func TestThePapersSixLines(t *testing.T) {
	const want = `
r 7.9410 25 24 pareto 120 ------- 0 66.0 67.0 6969 6969 80.63 -139.25 65.67 71.17
+ 7.9410 24 23 pareto 120 ------- 0 66.0 67.0 6969 6969 65.67 71.17 33.13 65.52
- 7.9410 24 23 pareto 120 ------- 0 66.0 67.0 6969 6969 65.67 71.17 33.13 65.52
r 7.9428 66 26 pareto 120 ------- 0 66.0 67.0 6999 6999 39.00 -116.00 48.49 -120.91
+ 7.9428 26 25 pareto 120 ------- 0 66.0 67.0 6999 6999 48.49 -120.91 80.63 -139.25
- 7.9428 26 25 pareto 120 ------- 0 66.0 67.0 6999 6999 48.49 -120.91 80.63 -139.25`
	var text bytes.Buffer
	mustRun(t, builtin(t, "beijing-capetown-as-printed", "duration=8s"), sim.WithTrace(&text))
	for line := range strings.Lines(want[1:]) {
		if !strings.Contains(text.String(), "\n"+line) {
			t.Errorf("the trace lacks %s", line)
		}
	}
}

// The figures are ns-2.35's, by conformance/testdata/delay.awk.
func TestFullStudiesMatchNS2(t *testing.T) {
	for name, want := range map[string]struct {
		sent, received int64
		meanMs, sdMs   float64
	}{
		"beijing-capetown-cbr":    {5207292, 5207204, 83.2408, 5.3689},
		"beijing-capetown-pareto": {2741759, 2741759, 83.3733, 5.4036},
	} {
		got := mustRun(t, builtin(t, name, "routing.update=link-change")).Flows[0]
		if got.Sent != want.sent || got.Received != want.received ||
			math.Abs(float64(got.Delay.Mean)-want.meanMs) > 0.005 || math.Abs(float64(got.Delay.SD)-want.sdMs) > 0.005 {
			t.Errorf("%s gives %+v, want %+v", name, got.Summary, want)
		}
	}
}

func TestFiltersKeepTheLinesAskedFor(t *testing.T) {
	s := parseYAML(t, overhead, "flows=[{from: a, to: b, source: {type: cbr, rate: 8000, size: 1000}}, {from: b, to: a, source: {type: cbr, rate: 4000, size: 1000}}]")
	for _, c := range []struct {
		filter trace.Filter
		lines  int
	}{
		{trace.Filter{}, 6 * (100 + 50)},
		{trace.Filter{Flows: []int{1}}, 6 * 50},
		{trace.Filter{Events: []trace.Event{trace.Receive}}, 2 * 150},
		{trace.Filter{Ends: true, Flows: []int{0}}, 2 * 100},
		{trace.Filter{Start: 10, Stop: 20}, 6 * (10 + 5)},
	} {
		if lines := observed(t, s, sim.WithFilter(c.filter)); len(lines) != c.lines {
			t.Errorf("%+v keeps %d lines, want %d", c.filter, len(lines), c.lines)
		}
	}
}

type fullDisk struct{}

var errFull = errors.New("full")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestRunStopsWhenItsTraceFails(t *testing.T) {
	var warnings []string
	s := builtin(t, "beijing-capetown-cbr", "duration=1e7")
	_, err := sim.Run(t.Context(), s, sim.WithTrace(fullDisk{}), sim.WithWarnings(func(text string) { warnings = append(warnings, text) }))
	if !errors.Is(err, errFull) {
		t.Errorf("got %v", err)
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], "GB") {
		t.Errorf("warnings are %q, want one of the trace's size", warnings)
	}
}

func TestRunStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := sim.Run(ctx, builtin(t, "beijing-capetown-cbr", "duration=1e7"), sim.WithProgress(func(float64) { cancel() }))
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
