package report

import (
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/skyhop/skyhop/internal/report/table"
	"github.com/skyhop/skyhop/internal/units"
	"github.com/skyhop/skyhop/sim"
)

// fewFlows is the most flows that are each shown in full. More get a row each.
const fewFlows = 3

// Table writes a result for a person to read.
func Table(w io.Writer, result *sim.Result) error {
	text := table.Wrap(result.Scenario + ": " + extent(result))
	if len(result.Flows) > fewFlows {
		text += "\n" + flowRows(result).String()
	}
	if len(result.Flows) > 0 {
		figures := sideBySide(shownInFull(result))
		figures.Notes = notes(result)
		text += "\n" + figures.String()
	}
	_, err := io.WriteString(w, text)
	return err
}

// extent says what a result covers.
func extent(result *sim.Result) string {
	text := counted(len(result.Flows), "flow")
	if result.Replications > 1 {
		text += ", " + counted(result.Replications, "replication")
	}
	if result.WarmupS > 0 {
		text += ", after a warm-up of " + units.FormatDuration(math.Round(result.WarmupS*1e6)/1e6)
	}
	return text
}

func ends(flow sim.Flow) string { return flow.From + " to " + flow.To }

// flowName tells a flow from any other between the same ends.
func flowName(result *sim.Result, flow int) string {
	if len(result.Flows) == 1 {
		return ends(result.Flows[0])
	}
	return fmt.Sprintf("%d: %s", flow, ends(result.Flows[flow]))
}

// A namedFlow is a flow, or all flows together, under the name that it has in a table or a legend.
type namedFlow struct {
	name string
	sim.Flow
}

// shownInFull returns a result's flows if they are few, and otherwise their total.
func shownInFull(result *sim.Result) (flows []namedFlow) {
	if len(result.Flows) > fewFlows {
		return []namedFlow{{"All " + counted(len(result.Flows), "flow"), together(result.Flows)}}
	}
	for i, flow := range result.Flows {
		flows = append(flows, namedFlow{flowName(result, i), flow})
	}
	return flows
}

// flowRows has a row for each flow.
func flowRows(result *sim.Result) table.Table {
	t := table.Table{Header: []string{"Flow", "From", "To", "Sent", "Loss (%)", "Delay (ms)", "p99 (ms)", "Jitter (ms)", "Mbit/s"}}
	for i, f := range result.Flows {
		t.Rows = append(t.Rows, []string{
			strconv.Itoa(i), f.From, f.To, grouped(f.Sent), inPercent.number(f.Loss.Mean), meanDelay(f),
			inMs.number(f.Delay.P99), inMs.number(f.Jitter.MeanAbs), inMbps.number(f.ThroughputBps),
		})
	}
	return t
}
