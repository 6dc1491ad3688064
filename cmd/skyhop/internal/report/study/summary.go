package study

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/format"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/table"
	"github.com/skyhop/skyhop/internal/units"
	"github.com/skyhop/skyhop/sim"
)

// FewFlows is the most flows that are each shown in full. More get a row each.
const FewFlows = 3

// Text writes a result for a person to read: the answer, the figures, the notes, and last a row for each of many flows.
func Text(result *sim.Result) string {
	text := answer(result)
	if len(result.Flows) > 0 {
		tables := tablesInFull(result)
		tables[0].Title = result.Scenario + ": " + extent(result)
		tables[len(tables)-1].Notes = resultNotes(result)
		if handovers := handoverSentence(result); handovers != "" {
			tables[len(tables)-1].Notes = append([]string{handovers}, resultNotes(result)...)
		}
		for _, t := range tables {
			text += "\n" + t.String()
		}
	}
	for _, t := range slices.Concat(routingTables(result), storeTables(result)) {
		text += "\n" + t.String()
	}
	if len(result.Flows) > FewFlows {
		text += "\n" + flowRows(result).String()
	}
	return text
}

// tablesInFull returns the tables of the flows that are shownInFull.
func tablesInFull(result *sim.Result) []table.Table {
	flows := shownInFull(result)
	return append([]table.Table{withScopes(sideBySide(flows), result)}, sizeTables(flows)...)
}

// withScopes says in a table of totals which rows are over only some of the flows.
func withScopes(t table.Table, results ...*sim.Result) table.Table {
	for _, row := range t.Rows {
		for _, m := range []*Metric{RTT, TransferTime} {
			if row[0] == m.Heading() {
				row[0] = m.scopedHeading(results...)
			}
		}
	}
	return t
}

// extent says what a result covers.
func extent(result *sim.Result) string {
	text := format.Counted(len(result.Flows), "flow")
	if result.Replications > 1 {
		text += ", " + format.Counted(result.Replications, "replication")
	}
	if result.WarmupS > 0 {
		text += ", after a warm-up of " + seconds(result.WarmupS)
	}
	return text
}

func seconds(s float64) string { return units.FormatDuration(math.Round(s*1e6) / 1e6) }

// Ends names a flow by its terminals.
func Ends(flow sim.Flow) string { return flow.From + " to " + flow.To }

// FlowName tells a flow from any other between the same ends.
func FlowName(result *sim.Result, flow int) string { return flowNames(result)[flow] }

func flowNames(result *sim.Result) []string {
	names := flowNumbers(result)
	for i, f := range result.Flows {
		if names[i] = cmp.Or(f.Name, names[i]) + ": " + Ends(f); f.Name == "" && len(names) == 1 {
			names[i] = Ends(f)
		}
	}
	return names
}

// flowNumbers gives each flow's id, as the trace has it. Flows that share the id 7 are 7/1, 7/2 and so on.
func flowNumbers(result *sim.Result) (numbers []string) {
	all, seen := map[int]int{}, map[int]int{}
	for _, f := range result.Flows {
		all[f.ID]++
	}
	for _, f := range result.Flows {
		seen[f.ID]++
		number := strconv.Itoa(f.ID)
		if all[f.ID] > 1 {
			number += "/" + strconv.Itoa(seen[f.ID])
		}
		numbers = append(numbers, number)
	}
	return numbers
}

// A namedFlow is a flow, or all flows together, under the name that it has in a table or a legend.
type namedFlow struct {
	Label string
	sim.Flow
}

// shownInFull returns a result's flows if they are few, and otherwise their total.
func shownInFull(result *sim.Result) (flows []namedFlow) {
	if len(result.Flows) > FewFlows {
		return []namedFlow{{"All " + format.Counted(len(result.Flows), "flow") + ", over " + seconds(result.MeasuredS), result.Total}}
	}
	for i, flow := range result.Flows {
		flows = append(flows, namedFlow{FlowName(result, i), flow})
	}
	return flows
}

// flowRows has a row for each flow. Names, round trips and completion times have columns only if they say something.
func flowRows(result *sim.Result) table.Table {
	named, numbers := slices.ContainsFunc(result.Flows, func(f sim.Flow) bool { return f.Name != "" }), flowNumbers(result)
	var t table.Table
	for i, f := range result.Flows {
		cells := []entry{{"Flow", numbers[i]}}
		if named {
			cells = append(cells, entry{"Name", f.Name})
		}
		cells = append(cells, entry{"From", f.From}, entry{"To", f.To}, entry{"Sent", format.Grouped(f.Sent)}, entry{"Loss (%)", format.InPercent.Number(f.Loss.Mean)})
		if result.Total.Stored {
			cells = append(cells, entry{"Still stored", format.Grouped(f.InFlight)}, entry{"Mean age", age(f.Delay.Mean)}, entry{"p99", age(f.Delay.P99)})
		} else {
			cells = append(cells, entry{"Delay (ms)", Delay.Text(f)}, entry{"p99 (ms)", format.InMs.Number(f.Delay.P99)}, entry{"Jitter (ms)", format.InMs.Number(f.Jitter.MeanAbs)})
		}
		cells = append(cells, entry{"Mbit/s", format.InMbps.Number(f.ThroughputBps)})
		if result.Total.Completion != nil {
			cells = append(cells, entry{"Completed (s)", completion.Text(f)})
		}
		if result.Total.Ping != nil {
			cells = append(cells, entry{"RTT (ms)", RTT.brief(f)}, entry{"Unanswered (%)", detail(format.InPercent, cmp.Or(f.Ping, &analysis.Ping{Loss: none}).Loss)})
		}
		if result.Total.Transfers != nil {
			cells = append(cells, entry{"Completion (ms)", TransferTime.brief(f)})
		}
		t.Header, t.Rows = nil, append(t.Rows, nil)
		for _, cell := range cells {
			t.Header, t.Rows[i] = append(t.Header, cell.label), append(t.Rows[i], cell.text)
		}
	}
	return t
}

// flowLabel names a flow by whatever tells it from the others in the study.
func flowLabel(results []*sim.Result, result, flow int) string {
	r := results[result]
	switch {
	case len(results) == 1:
		return FlowName(r, flow)
	case len(r.Flows) == 1:
		return r.Scenario
	}
	return r.Scenario + ", " + FlowName(r, flow)
}
