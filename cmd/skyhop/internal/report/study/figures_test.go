package study

import (
	"regexp"
	"strings"
	"testing"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/reporttest"
)

// manyFlows has eight Poisson flows and then two of TCP.
func manyFlows(t *testing.T) Study {
	t.Helper()
	flows := strings.Repeat("{from: beijing, to: cape-town, source: {type: poisson, rate: 10kbps, size: 100}}, ", 8) +
		strings.Repeat("{from: cape-town, to: beijing, source: {type: tcp, window: 2}}, ", 2)
	return studyOf(t, []string{"duration=3s", "flows=[" + flows + "]"})
}

func TestAFlowHasOneColourAndAColourOneFlow(t *testing.T) {
	files := studyFiles(t, manyFlows(t))
	entry := regexp.MustCompile(`linecolor '(#\w+)' title "(.*?)"`)
	colours, owners := map[string]string{}, map[string]string{}
	for name, text := range files {
		for _, match := range entry.FindAllStringSubmatch(text, -1) {
			colour, label := match[1], match[2]
			if known := colours[label]; known != "" && known != colour {
				t.Errorf("%s is %s in %s, and %s elsewhere", label, colour, name, known)
			}
			if known := owners[colour]; known != "" && known != label {
				t.Errorf("%s is %s in %s, and %s elsewhere", colour, label, name, known)
			}
			colours[label], owners[colour] = colour, label
		}
	}
	onMap := regexp.MustCompile(`"name":"([^"]*)","index":\d+,"colour":"(#\w+)"`).FindAllStringSubmatch(files["report.html"], -1)
	if len(onMap) != 10 {
		t.Errorf("the map has only the flows %q", onMap)
	}
	for _, match := range onMap {
		if plotted := colours[match[1]]; plotted != "" && plotted != match[2] || plotted == "" && owners[match[2]] != "" {
			t.Errorf("%s is %s on the map, and %s in the plots", match[1], match[2], colours[match[1]])
		}
	}
	reporttest.WantPhrases(t, files["jitter.gp"], "multiplot layout 6,1", "Jitter over time (6 of 10 flows)")
}

func TestFlowsWithoutCurvesAreLeftOutAndCounted(t *testing.T) {
	study := manyFlows(t)
	for _, i := range []int{0, 2, 9} {
		study.Runs[0].Flows[i].Curves = nil
	}
	files := studyFiles(t, study)
	reporttest.WantPhrases(t, files["report.html"], "6 of the 10 flows, spread from the least mean delay to the greatest in a sample of 7.")
	reporttest.WantPhrases(t, files["tcp-window.svg"], "(1 of 2 TCP flows)")
	for _, name := range []string{"delay.svg", "delay-distribution.svg", "jitter-distribution.svg"} {
		reporttest.WantPhrases(t, files[name], "(6 of 10 flows)")
	}

	for i := range study.Runs[0].Flows {
		study.Runs[0].Flows[i].Curves = nil
	}
	if files = studyFiles(t, study); files["delay.svg"] != "" || files["flows.svg"] == "" {
		t.Error("with no curves, only the plot of all flows should be left")
	}
}

func TestThePageSaysWhyAPlotIsMissing(t *testing.T) {
	files := studyFiles(t, studyOf(t, []string{"duration=1.01s"})) // the flow starts at 1 s
	if len(files) != 3 || strings.Contains(files["report.html"], "<svg") {
		t.Errorf("there are %d files, or the page has a plot", len(files))
	}
	reporttest.WantPhrases(t, files["report.html"], "“Delay over time” is not plotted: none of its packets arrived.")
}
