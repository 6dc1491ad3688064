package study

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/experiment"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/output"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/reporttest"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

// studyOf runs variants of the CBR study, each given by its --set values.
func studyOf(t testing.TB, variants ...[]string) Study {
	t.Helper()
	study := Study{Command: []string{"skyhop"}}
	for _, sets := range variants {
		s, err := scenarios.Load("beijing-capetown-cbr", sets...)
		if err != nil {
			t.Fatal(err)
		}
		study.Scenarios = append(study.Scenarios, s)
	}
	c, err := experiment.Compare(t.Context(), study.Scenarios, experiment.Settings{Curves: true})
	if err != nil {
		t.Fatal(err)
	}
	study.Runs, study.Differences = c.Runs, c.Differences
	return study
}

// studyFiles returns what Save writes, by name.
func studyFiles(t testing.TB, study Study) map[string]string {
	t.Helper()
	path := t.TempDir()
	if err := output.WriteDir(path, func(dir *output.Dir) error { return Save(t.Context(), dir, study) }); err != nil {
		t.Fatal(err)
	}
	files := map[string]string{}
	entries, _ := os.ReadDir(path)
	for _, entry := range entries {
		text, err := os.ReadFile(filepath.Join(path, entry.Name()))
		if err != nil {
			t.Fatal(err)
		}
		files[entry.Name()] = string(text)
	}
	return files
}

func TestWriteAComparison(t *testing.T) {
	files := studyFiles(t, studyOf(t,
		[]string{"name=cbr", "duration=200s", "flows.0.source.rate=10kbps"},
		[]string{"name=tcp", "duration=200s", "flows.0.source={type: tcp, algorithm: newreno, size: 1000, window: 4}"}))
	for _, name := range []string{"delay", "jitter", "delay-distribution", "jitter-distribution", "tcp-window", "tcp-round-trip"} {
		for _, ending := range []string{".dat", ".gp", ".svg", ".png"} {
			if files[name+ending] == "" {
				t.Errorf("%s%s is missing", name, ending)
			}
		}
	}
	var c experiment.Comparison
	if err := json.Unmarshal([]byte(files["results.json"]), &c); err != nil || len(c.Runs) != 2 || len(c.Differences) != 8 {
		t.Errorf("results.json holds %+v; error %v", c, err)
	}
	reporttest.WantPhrases(t, files["delay.dat"], "# index 0: cbr", "# index 1: tcp")
	// The packets' own delay steps at these two times.
	_, changes, _ := strings.Cut(files["tcp-window.dat"], "route change\n# x\n")
	if times := strings.Fields(changes); !slices.Contains(times, "140") || !slices.Contains(times, "190") {
		t.Errorf("the route changes at %v", times)
	}
	if worlds := strings.Count(files["report.html"], `"frameStep":`); worlds != 1 {
		t.Errorf("the page holds the one network %d times", worlds)
	}
}

func TestWriteWhenNothingArrivedAndThereIsNoMap(t *testing.T) {
	study := studyOf(t, []string{"duration=1.01s"})
	study.Scenarios = nil
	files := studyFiles(t, study)
	var result sim.Result
	if err := json.Unmarshal([]byte(files["results.json"]), &result); err != nil || result.Flows[0].Sent != 11 {
		t.Errorf("results.json holds %+v; error %v", result, err)
	}
	if page := files["report.html"]; strings.Contains(page, `id="map"`) || strings.Contains(strings.Split(page, `<script type="module">`)[0], "NaN") {
		t.Error("the page has a map or a NaN")
	}
}

func TestOfManyFlowsASpreadIsDrawn(t *testing.T) {
	result := &sim.Result{Flows: []sim.Flow{reporttest.SteadyFlow(0, 1, 0, 0)}}
	for delay := 110.0; delay >= 10; delay -= 10 {
		result.Flows = append(result.Flows, reporttest.SteadyFlow(1, 0, delay, 0))
	}
	for i := range result.Flows {
		result.Flows[i].Curves = new(sim.Curves)
	}
	for results, want := range map[int][]int{1: {1, 3, 5, 7, 9, 11}, 2: {1, 1, 6, 6, 11, 11}, 7: {6, 6, 6, 6, 6, 6, 6}} {
		var got []int
		for _, c := range newPlotter(nil, slices.Repeat([]*sim.Result{result}, results)).Curves {
			got = append(got, c.Index)
		}
		if !slices.Equal(got, want) {
			t.Errorf("of %d results the flows %v are drawn, want %v", results, got, want)
		}
	}
}

func BenchmarkWriteTheMainStudy(b *testing.B) {
	study := studyOf(b, nil, []string{"flows.0.source={type: pareto, rate: 1Mbps, size: 120, mean_on: 500ms, mean_off: 500ms, shape: 1.4}"})
	for b.Loop() {
		studyFiles(b, study)
	}
}
