package study

import (
	"encoding/csv"
	"io"
	"strconv"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/format"
	"github.com/skyhop/skyhop/sim"
)

// WriteSeries writes a row of CSV for each step of each flow, given the replications of each scenario.
func WriteSeries(w io.Writer, scenarios [][]*sim.Result) error {
	out := csv.NewWriter(w) // which keeps its first error
	_ = out.Write([]string{
		"scenario", "replication", "flow", "time_s", "delay_ms", "delay_min_ms", "delay_max_ms", "jitter_ms", "throughput_bps", "received", "lost", "rtt_ms",
	})
	for _, replications := range scenarios {
		for replication, result := range replications {
			for flow, f := range result.Flows {
				for s := range f.Series.Steps() {
					if err := out.Write([]string{
						format.CSVText(result.Scenario), strconv.Itoa(replication), strconv.Itoa(flow), format.CSVFigure(analysis.Figure(s.Seconds)),
						format.CSVFigure(s.DelayMs), format.CSVFigure(s.DelayMinMs), format.CSVFigure(s.DelayMaxMs), format.CSVFigure(s.JitterMs),
						format.CSVFigure(s.ThroughputBps), format.CSVCount(s.Received), format.CSVCount(s.Lost), format.CSVFigure(s.RTTMs),
					}); err != nil {
						return err
					}
				}
			}
		}
	}
	out.Flush()
	return out.Error()
}
