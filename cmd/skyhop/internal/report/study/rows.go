package study

import (
	"cmp"
	"slices"
	"strings"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/format"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/table"
	"github.com/skyhop/skyhop/sim"
)

// sideBySide has a column for each flow and a row for each figure. It leaves out a detail that none of them has.
func sideBySide(flows []namedFlow) table.Table {
	t := table.Table{Header: []string{""}}
	for i, flow := range flows {
		t.Header = append(t.Header, flow.Label)
		for j, e := range entries(flow.Flow) {
			if i == 0 {
				t.Rows = append(t.Rows, []string{e.label})
			}
			t.Rows[j] = append(t.Rows[j], e.text)
		}
	}
	t.Rows = slices.DeleteFunc(t.Rows, func(row []string) bool { return strings.Join(row[1:], "") == "" })
	return t
}

// An entry is one figure of a flow. Its text is empty if it is not worth a row.
type entry struct{ label, text string }

// entries are the rows of a flow's table. Every flow has the same labels.
func entries(f sim.Flow) []entry {
	list := []entry{{Delay.Heading(), Delay.Text(f)}}
	for _, part := range delayParts {
		list = append(list, entry{"  " + part.Title, part.Text(f)})
	}
	details := []entry{
		{"Least delay (ms)", detail(format.InMs, f.Delay.Min)},
		{"  median", detail(format.InMs, f.Delay.P50)},
		{"  95th percentile", detail(format.InMs, f.Delay.P95)},
		{"  99th percentile", onlyIf(f.Delay.P99.Exists(), P99.Text(f))},
		{"  greatest", detail(format.InMs, f.Delay.Max)},
		{"  standard deviation", detail(format.InMs, f.Delay.SD)},
		{Jitter.Heading(), Jitter.Text(f)},
		{"  greatest", detail(format.InMs, f.Jitter.MaxAbs)},
		{"  RFC 3550, at the end", detail(format.InMs, f.Jitter.RFC3550)},
	}
	for _, e := range details {
		list = append(list, entry{e.label, onlyIf(!f.Stored, e.text)})
	}
	list = slices.Concat(list, ageEntries(f), []entry{
		{Loss.Heading(), Loss.Text(f)},
		{"Packets sent", onlyIf(!f.Stored, format.Grouped(f.Sent))},
		{"Messages made", onlyIf(f.Stored, format.Grouped(f.Sent))},
		{"  received", format.Grouped(f.Received)},
		{"    out of order", onlyIf(f.Reordered > 0, format.Grouped(f.Reordered))},
		{"  still in flight", onlyIf(!f.Stored, format.Grouped(f.InFlight))},
		{"  still stored or in flight", onlyIf(f.Stored, format.Grouped(f.InFlight))},
		{"    held by the regulator", onlyIf(f.Held > 0, format.Grouped(f.Held))},
	})
	for _, cause := range lossCauses(f) {
		list = append(list, entry{"  lost: " + cause.Name, onlyIf(cause.Packets > 0, format.Grouped(cause.Packets))})
	}
	tcp := cmp.Or(f.TCP, &sim.TCP{})
	return slices.Concat(list, []entry{
		{"Collisions", onlyIf(f.Collisions > 0, format.Grouped(f.Collisions))},
		{"Mean hops", detail(format.InHops, f.Hops.Mean)},
		{Throughput.Heading(), Throughput.Text(f)},
		{"TCP goodput (Mbit/s)", onlyIf(f.TCP != nil, format.InMbps.Number(tcp.GoodputBps))},
		{"  retransmissions", onlyIf(f.TCP != nil, format.Grouped(tcp.Retransmissions))},
		{"  timeouts", onlyIf(f.TCP != nil, format.Grouped(tcp.Timeouts))},
		{"  completed after (s)", completion.Text(f)},
	}, exchangeEntries(f))
}

// exchangeEntries are the rows of a flow's pings and transfers.
func exchangeEntries(f sim.Flow) []entry {
	ping, transfers := cmp.Or(f.Ping, &analysis.Ping{}), cmp.Or(f.Transfers, &analysis.Transfers{Completion: *noTimes})
	return slices.Concat(timeEntries(f, RTT, rttP99, cmp.Or(f.RTT, noTimes)), []entry{
		{"Pings unanswered (%)", onlyIf(f.Ping != nil, format.InPercent.Number(ping.Loss))},
		{"  answered", onlyIf(f.Ping != nil, format.Grouped(ping.Answered))},
		{"  lost on the way there", onlyIf(f.Ping != nil && ping.AnswersLost.Exists(), format.Grouped(ping.Lost-ping.AnswersLost))},
		{"  lost on the way back", onlyIf(f.Ping != nil && ping.AnswersLost.Exists(), format.Grouped(ping.AnswersLost))},
		{"Transfers started", onlyIf(f.Transfers != nil, format.Grouped(transfers.Started))},
		{"  completed", onlyIf(f.Transfers != nil, format.Grouped(transfers.Completed))},
	}, timeEntries(f, TransferTime, transferP99, &transfers.Completion))
}

func timeEntries(f sim.Flow, mean, p99 *Metric, times *analysis.Delay) []entry {
	return []entry{
		{mean.Heading(), mean.Text(f)},
		{"  least", detail(format.InMs, times.Min)},
		{"  median", detail(format.InMs, times.P50)},
		{"  95th percentile", detail(format.InMs, times.P95)},
		{"  99th percentile", onlyIf(times.P99.Exists(), p99.Text(f))},
		{"  greatest", detail(format.InMs, times.Max)},
		{"  standard deviation", detail(format.InMs, times.SD)},
	}
}

func detail(n format.Notation, figure analysis.Figure) string {
	return onlyIf(figure.Exists(), n.Number(figure))
}

func onlyIf(wanted bool, text string) string {
	if !wanted {
		return ""
	}
	return text
}

// A lossCause is the packets lost for one reason.
type lossCause struct {
	Name    string
	phrase  string // follows "were lost", unless it is empty
	Packets analysis.Count
}

// lossCauses lists every cause, for any flow.
func lossCauses(f sim.Flow) []lossCause {
	d := f.Dropped
	return []lossCause{
		{"full queue", "in queues", d.Queue}, {"no route", "for lack of a route", d.NoRoute}, {"handover", "at handovers", d.Handover},
		{"hop limit", "at the hop limit", d.TTL}, {"outage", "in outages", d.Outage}, {"link error", "to link errors", d.Link},
		{"collision", "in collisions", d.Collision}, {"expired", "to their lifetime", d.Expired}, {"full store", "in full stores", d.Storage}, {"unknown cause", "", d.Unknown},
	}
}
