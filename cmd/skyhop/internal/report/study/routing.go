package study

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/format"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/table"
	"github.com/skyhop/skyhop/sim"
)

func hasRouting(r *sim.Result) bool { return r.Routing != nil }

// routingSentences say how quickly a protocol converged, and what keeps that from being the whole story.
func routingSentences(result *sim.Result) (texts []string) {
	r := result.Routing
	if r == nil {
		return nil
	}
	var sentences []string
	if r.Converged > 0 {
		sentences = append(sentences, fmt.Sprintf("The routing protocol converged on %s, in %s", format.Counted(r.Converged, "change"), Delay.Quantity(r.ConvergenceMs.Mean))+
			onlyIf(r.Converged > 1, " on average and "+Delay.Quantity(r.ConvergenceMs.Max)+" at most")+".")
	}
	if r.Overtaken > 0 {
		sentences = append(sentences, "In "+format.Counted(r.Overtaken, "case")+" a link changed again before the protocol had converged.")
	}
	if r.Spreading > 0 {
		sentences = append(sentences, "When the run ended, the protocol had not yet converged on "+format.Counted(r.Spreading, "change")+".")
	}
	if sentences != nil {
		texts = append(texts, strings.Join(sentences, " "))
	}
	return append(texts, falseAlarmNotes(r, "")...)
}

func falseAlarmNotes(r *sim.Routing, heading string) []string {
	if r.FalseAlarms == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%sIn %s a node gave up a working link, because its hellos were lost or late. To prevent that, lengthen routing.protocol.dead, "+
		"or give congested links the discipline priority.", heading, format.Counted(r.FalseAlarms, "case"))}
}

// routingTables has one table with a column for each result that a protocol or agents routed, or none if there is no such result.
func routingTables(results ...*sim.Result) []table.Table {
	t := table.Table{Header: []string{"Routing protocol"}}
	for _, r := range results {
		if r.Routing == nil {
			continue
		}
		t.Header = append(t.Header, onlyIf(len(results) > 1, r.Scenario))
		for i, row := range routingRows(r) {
			if i == len(t.Rows) {
				t.Rows = append(t.Rows, []string{row.label})
			}
			t.Rows[i] = append(t.Rows[i], row.text)
		}
		if all := r.Routing; all.Overtaken > 0 && all.Converged > 0 {
			t.Notes = append(t.Notes, fmt.Sprintf("%sThe convergence times leave out %s whose link changed again before every table had the news, "+
				"so the protocol is slower than they suggest.", onlyIf(len(results) > 1, r.Scenario+": "), format.Counted(all.Overtaken, "change")))
		}
		if len(results) > 1 { // a single result has it in its answer
			t.Notes = append(t.Notes, falseAlarmNotes(r.Routing, r.Scenario+": ")...)
		}
	}
	t.Rows = slices.DeleteFunc(t.Rows, func(row []string) bool { return strings.Join(row[1:], "") == "" })
	if len(t.Rows) == 0 {
		return nil
	}
	return []table.Table{t}
}

func routingRows(result *sim.Result) []entry {
	r, seconds := result.Routing, result.MeasuredS*float64(max(1, result.Replications))
	unlessZero := func(count int64) string { return onlyIf(count > 0, format.Grouped(count)) }
	return []entry{
		{"Mean convergence (ms)", onlyIf(r.Converged > 0, format.InMs.Number(r.ConvergenceMs.Mean))},
		{"  longest", onlyIf(r.Converged > 0, format.InMs.Number(r.ConvergenceMs.Max))},
		{"Changes that converged", onlyIf(r.Converged+r.Overtaken+r.Spreading > 0, format.Grouped(r.Converged))},
		{"  overtaken by the next", unlessZero(r.Overtaken)},
		{"  still spreading at the end", unlessZero(r.Spreading)},
		{"Working links given up", unlessZero(r.FalseAlarms)},
		{"Control packets", format.Grouped(r.ControlPackets)},
		{"  lost", format.Grouped(r.ControlLost)},
		{"Control traffic, all links (Mbit/s)", format.InMbps.Number(analysis.Figure(8 * float64(r.ControlBytes) / seconds))},
		{"Data packets lost to old or no routes", format.Grouped(r.DataLost)},
	}
}

// routingCells are those of a whole run, which each of its flows repeats.
func routingCells(result *sim.Result) []Cell {
	r := cmp.Or(result.Routing, &sim.Routing{
		ControlPackets: -1, ControlBytes: -1, ControlLost: -1, ConvergenceMs: sim.Convergence{Mean: none, Max: none}, Converged: -1, Overtaken: -1, Spreading: -1, FalseAlarms: -1,
	})
	return []Cell{
		{"control_packets", format.CSVCount(r.ControlPackets)},
		{"control_bytes", format.CSVCount(r.ControlBytes)},
		{"control_lost", format.CSVCount(r.ControlLost)},
		{"convergence_mean_ms", format.CSVFigure(r.ConvergenceMs.Mean)},
		{"convergence_max_ms", format.CSVFigure(r.ConvergenceMs.Max)},
		{"changes_converged", format.CSVCount(r.Converged)},
		{"changes_overtaken", format.CSVCount(r.Overtaken)},
		{"changes_spreading", format.CSVCount(r.Spreading)},
		{"false_alarms", format.CSVCount(r.FalseAlarms)},
	}
}
