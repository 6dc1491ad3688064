package report

import (
	"slices"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/internal/report/table"
	"github.com/skyhop/skyhop/sim"
)

// sideBySide has a column for each flow and a row for each figure. It leaves out a detail that none of them has.
func sideBySide(flows []namedFlow) table.Table {
	t := table.Table{Header: []string{""}}
	rows := make([][]string, 0, 32)
	for i, flow := range flows {
		t.Header = append(t.Header, flow.name)
		for j, e := range entries(flow.Flow) {
			if i == 0 {
				rows = append(rows, []string{e.label})
			}
			rows[j] = append(rows[j], e.text)
		}
	}
	for _, row := range rows {
		if slices.ContainsFunc(row[1:], func(cell string) bool { return cell != "" }) {
			t.Rows = append(t.Rows, row)
		}
	}
	return t
}

// An entry is one figure of a flow. Its text is empty if it is not worth a row.
type entry struct{ label, text string }

// entries has the same labels for every flow.
func entries(f sim.Flow) []entry {
	detail := func(n notation, figure analysis.Figure) string {
		if !figure.Exists() {
			return ""
		}
		return n.number(figure)
	}
	list := []entry{{"Mean delay (ms)", meanDelay(f)}}
	for _, part := range delayParts(f) {
		list = append(list, entry{"  " + part.name, ""})
		if part.mean.Exists() {
			list[len(list)-1].text = inMs.withMargin(part.mean, part.ci95, slices.Contains(f.Doubtful, part.name))
		}
	}
	list = append(list, []entry{
		{"Least delay (ms)", detail(inMs, f.Delay.Min)},
		{"  median", detail(inMs, f.Delay.P50)},
		{"  95th percentile", detail(inMs, f.Delay.P95)},
		{"  99th percentile", detail(inMs, f.Delay.P99)},
		{"  greatest", detail(inMs, f.Delay.Max)},
		{"  standard deviation", detail(inMs, f.Delay.SD)},
		{"Mean jitter (ms)", meanJitter(f)},
		{"  greatest", detail(inMs, f.Jitter.MaxAbs)},
		{"  RFC 3550, at the end", detail(inMs, f.Jitter.RFC3550)},
		{"Loss (%)", meanLoss(f)},
		{"Packets sent", grouped(f.Sent)},
		{"  received", grouped(f.Received)},
		{"  still in flight", grouped(f.InFlight)},
	}...)
	for _, cause := range lossCauses(f) {
		list = append(list, entry{"  lost: " + cause.name, ""})
		if cause.packets > 0 {
			list[len(list)-1].text = grouped(cause.packets)
		}
	}
	list = append(list, entry{"Mean hops", detail(inHops, f.Hops.Mean)}, entry{"Throughput (Mbit/s)", meanThroughput(f)})
	var goodput, retransmissions, timeouts, completion string
	if tcp := f.TCP; tcp != nil {
		goodput, completion = inMbps.number(tcp.GoodputBps), detail(inSeconds, tcp.CompletionS)
		retransmissions, timeouts = grouped(tcp.Retransmissions), grouped(tcp.Timeouts)
	}
	return append(list, []entry{
		{"TCP goodput (Mbit/s)", goodput},
		{"  retransmissions", retransmissions},
		{"  timeouts", timeouts},
		{"  completed after (s)", completion},
	}...)
}

func meanDelay(f sim.Flow) string {
	return inMs.withMargin(f.Delay.Mean, f.Delay.CI95, slices.Contains(f.Doubtful, "delay"))
}

func meanJitter(f sim.Flow) string {
	return inMs.withMargin(f.Jitter.MeanAbs, f.Jitter.CI95, slices.Contains(f.Doubtful, "jitter"))
}

func meanLoss(f sim.Flow) string {
	return inPercent.withMargin(f.Loss.Mean, f.Loss.CI95, slices.Contains(f.Doubtful, "loss"))
}

func meanThroughput(f sim.Flow) string { return inMbps.number(f.ThroughputBps) }

type delayPart struct {
	name string
	mean analysis.Figure
	ci95 analysis.Interval
}

// partsOf has means that do not exist if the flow comes from a trace.
func partsOf(f sim.Flow) analysis.DelayParts {
	if f.DelayParts == nil {
		return analysis.DelayParts{Propagation: noFigure, Sending: noFigure, Queueing: noFigure}
	}
	return *f.DelayParts
}

func delayParts(f sim.Flow) []delayPart {
	p := partsOf(f)
	return []delayPart{
		{"propagation", p.Propagation, p.CI95.Propagation},
		{"sending", p.Sending, p.CI95.Sending},
		{"queueing", p.Queueing, p.CI95.Queueing},
	}
}

type lossCause struct {
	name    string
	packets analysis.Count
}

func lossCauses(f sim.Flow) []lossCause {
	d := f.Dropped
	return []lossCause{
		{"full queue", d.Queue}, {"no route", d.NoRoute}, {"handover", d.Handover}, {"hop limit", d.TTL},
		{"outage", d.Outage}, {"link error", d.Link}, {"unknown cause", d.Unknown},
	}
}
