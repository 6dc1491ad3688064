package study

import (
	"cmp"
	"slices"
	"strings"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/format"
	"github.com/skyhop/skyhop/sim"
)

// A Cell is one figure of a flow in a CSV file, with the name of its column.
type Cell struct{ Column, Text string }

// Cells lists the columns that follow the flow's number. Scripts count on their order, so new ones go last.
func Cells(result *sim.Result, f sim.Flow) []Cell {
	parts := cmp.Or(f.DelayParts, &analysis.DelayParts{Propagation: none, Sending: none, Queueing: none})
	tcp := cmp.Or(f.TCP, &sim.TCP{GoodputBps: none, Retransmissions: -1, Timeouts: -1, CompletionS: none})
	completed := cmp.Or(f.Completion, &analysis.Completion{CI95: analysis.Interval{none, none}}).CI95
	return slices.Concat([]Cell{
		{"from", format.CSVText(f.From)},
		{"to", format.CSVText(f.To)},
		{"sent", format.CSVCount(f.Sent)},
		{"received", format.CSVCount(f.Received)},
		{"in_flight", format.CSVCount(f.InFlight)},
		{"dropped_queue", format.CSVCount(f.Dropped.Queue)},
		{"dropped_no_route", format.CSVCount(f.Dropped.NoRoute)},
		{"dropped_handover", format.CSVCount(f.Dropped.Handover)},
		{"dropped_ttl", format.CSVCount(f.Dropped.TTL)},
		{"dropped_outage", format.CSVCount(f.Dropped.Outage)},
		{"dropped_link", format.CSVCount(f.Dropped.Link)},
		{"loss", format.CSVFigure(f.Loss.Mean)},
		{"loss_low", format.CSVFigure(f.Loss.CI95[0])},
		{"loss_high", format.CSVFigure(f.Loss.CI95[1])},
		{"delay_mean_ms", format.CSVFigure(f.Delay.Mean)},
		{"delay_low_ms", format.CSVFigure(f.Delay.CI95[0])},
		{"delay_high_ms", format.CSVFigure(f.Delay.CI95[1])},
		{"delay_sd_ms", format.CSVFigure(f.Delay.SD)},
		{"delay_min_ms", format.CSVFigure(f.Delay.Min)},
		{"delay_p50_ms", format.CSVFigure(f.Delay.P50)},
		{"delay_p95_ms", format.CSVFigure(f.Delay.P95)},
		{"delay_p99_ms", format.CSVFigure(f.Delay.P99)},
		{"delay_max_ms", format.CSVFigure(f.Delay.Max)},
		{"propagation_ms", format.CSVFigure(parts.Propagation)},
		{"sending_ms", format.CSVFigure(parts.Sending)},
		{"queueing_ms", format.CSVFigure(parts.Queueing)},
		{"jitter_mean_abs_ms", format.CSVFigure(f.Jitter.MeanAbs)},
		{"jitter_low_ms", format.CSVFigure(f.Jitter.CI95[0])},
		{"jitter_high_ms", format.CSVFigure(f.Jitter.CI95[1])},
		{"jitter_max_abs_ms", format.CSVFigure(f.Jitter.MaxAbs)},
		{"jitter_rfc3550_ms", format.CSVFigure(f.Jitter.RFC3550)},
		{"hops_mean", format.CSVFigure(f.Hops.Mean)},
		{"throughput_bps", format.CSVFigure(f.ThroughputBps)},
		{"tcp_goodput_bps", format.CSVFigure(tcp.GoodputBps)},
		{"tcp_retransmissions", format.CSVCount(tcp.Retransmissions)},
		{"tcp_timeouts", format.CSVCount(tcp.Timeouts)},
		{"tcp_completion_s", format.CSVFigure(tcp.CompletionS)},
		{"warmup_s", format.CSVFigure(analysis.Figure(result.WarmupS))},
		{"doubtful", format.CSVText(strings.Join(f.Doubtful, " "))},
		{"name", format.CSVText(f.Name)},
		{"id", format.CSVCount(int64(f.ID))},
		{"measured_s", format.CSVFigure(analysis.Figure(result.MeasuredS))},
		{"payload_bytes", format.CSVCount(f.PayloadBytes)},
		{"throughput_low_bps", format.CSVFigure(f.ThroughputCI95[0])},
		{"throughput_high_bps", format.CSVFigure(f.ThroughputCI95[1])},
		{"delay_p99_low_ms", format.CSVFigure(f.Delay.P99CI95[0])},
		{"delay_p99_high_ms", format.CSVFigure(f.Delay.P99CI95[1])},
		{"tcp_completion_low_s", format.CSVFigure(completed[0])},
		{"tcp_completion_high_s", format.CSVFigure(completed[1])},
		{"chance", string(f.Chance)},
		{"dropped_collision", format.CSVCount(f.Dropped.Collision)},
	}, exchangeCells(f), []Cell{{"reordered", format.CSVCount(f.Reordered)}}, storeCells(result, f), routingCells(result), []Cell{
		{"frames_and_holds_ms", format.CSVFigure(cmp.Or(parts.QueueingParts, &analysis.QueueingParts{FramesAndHolds: none}).FramesAndHolds)},
	})
}

// exchangeCells are those of pings and transfers, and a total's fairness.
func exchangeCells(f sim.Flow) []Cell {
	ping := cmp.Or(f.Ping, &analysis.Ping{Answered: -1, Lost: -1, AnswersLost: -1, Loss: none})
	fairness := cmp.Or(f.Fairness, &analysis.Fairness{Index: none, CI95: analysis.Interval{none, none}})
	transfers, completion := &analysis.Transfers{Started: -1, Completed: -1}, (*analysis.Delay)(nil)
	if f.Transfers != nil {
		transfers, completion = f.Transfers, &f.Transfers.Completion
	}
	return slices.Concat(timeCells("rtt", f.RTT), []Cell{
		{"ping_answered", format.CSVCount(ping.Answered)},
		{"ping_lost", format.CSVCount(ping.Lost)},
		{"ping_answers_lost", format.CSVCount(ping.AnswersLost)},
		{"ping_loss", format.CSVFigure(ping.Loss)},
		{"transfers_started", format.CSVCount(transfers.Started)},
		{"transfers_completed", format.CSVCount(transfers.Completed)},
	}, timeCells("completion", completion), []Cell{
		{"fairness", format.CSVFigure(fairness.Index)},
		{"fairness_low", format.CSVFigure(fairness.CI95[0])},
		{"fairness_high", format.CSVFigure(fairness.CI95[1])},
	})
}

// timeCells are empty if there are no times.
func timeCells(prefix string, times *analysis.Delay) (cells []Cell) {
	d := cmp.Or(times, &analysis.Delay{})
	figures := []analysis.Figure{d.Mean, d.CI95[0], d.CI95[1], d.SD, d.Min, d.P50, d.P95, d.P99, d.P99CI95[0], d.P99CI95[1], d.Max}
	for i, name := range strings.Fields("mean low high sd min p50 p95 p99 p99_low p99_high max") {
		cells = append(cells, Cell{Column: prefix + "_" + name + "_ms"})
		if times != nil {
			cells[i].Text = format.CSVFigure(figures[i])
		}
	}
	return cells
}
