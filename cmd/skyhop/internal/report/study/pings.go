package study

import (
	"cmp"
	"slices"
	"strings"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/analysis/period"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/experiment"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/pings"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/format"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/table"
	"github.com/skyhop/skyhop/sim"
)

// PingText writes measured round trips, and those that they are held against. Each flow has a pattern.
func PingText(c *experiment.Comparison) string {
	var text strings.Builder
	for _, run := range c.Runs {
		text.WriteString(table.Wrap(pingExtent(run)))
	}
	text.WriteString("\n" + wrapAll(pingAnswerSentences(c)))
	for _, t := range pingTables(c) {
		text.WriteString("\n" + t.String())
	}
	return text.String()
}

// PingAnswer is PingText without the tables.
func PingAnswer(c *experiment.Comparison) string {
	return wrapAll(pingAnswerSentences(c)) + wrapAll(caveats(eachSeries(c)...))
}

// pingAnswerSentences give the main figures of each series, or of all if they are many, and then the verdict on each pair.
func pingAnswerSentences(c *experiment.Comparison) (texts []string) {
	all := eachSeries(c)
	switch {
	case len(all) == 1:
		texts = []string{pingSentences("The", all[0].Flows[0])}
	case len(all) > mostPingColumns && len(c.Runs) == 1:
		texts = []string{pingSentences("Over all "+format.Grouped(len(all))+" series, the", c.Runs[0].Total)}
	default:
		for _, series := range all {
			texts = append(texts, pingSentences("For "+series.Scenario+", the", series.Flows[0]))
		}
	}
	for _, pair := range scenarioPairs(c.Differences) {
		texts = append(texts, pair.headline()+untestedLosses(all, pair))
	}
	return texts
}

// untestedLosses sets two losses side by side if they differ. Losses come in bursts, so a binomial interval would be too narrow.
func untestedLosses(all []*sim.Result, pair scenarioPair) string {
	loss := map[string]analysis.Figure{}
	for _, series := range all {
		loss[series.Scenario] = series.Flows[0].Ping.Loss
	}
	a, b := loss[pair.A], loss[pair.B]
	if !a.Exists() || !b.Exists() || a == b {
		return ""
	}
	return " The loss is " + Loss.Quantity(b) + " for " + pair.B + " and " + Loss.Quantity(a) + " for " + pair.A +
		"; skyhop does not test whether that difference is significant."
}

// pingSentences starts with the given words, of which the last is "the".
func pingSentences(start string, f sim.Flow) string {
	if f.Ping.Answered == 0 {
		return start + " target answered no ping."
	}
	text := start + " mean round-trip time is " + RTT.Quantity(f.RTT.Mean) + "." + pingLossSentence(f.Ping.Loss)
	if f.Pattern != nil && f.Pattern.Slots != nil {
		text += " The round-trip time jumps every " + format.InSeconds.Digits(analysis.Figure(f.Pattern.Slots.PeriodS), 3, 1) + " s."
	}
	return text
}

// pingLossSentence follows another sentence. It is empty if the loss is unknown.
func pingLossSentence(loss analysis.Figure) string {
	if loss > 0 {
		return " " + Loss.Quantity(loss) + " of the pings got no answer."
	}
	return onlyIf(loss == 0, " No ping was lost.")
}

// eachSeries returns a result for each series of pings, under the name that it has in a table.
func eachSeries(c *experiment.Comparison) (all []*sim.Result) {
	for _, run := range c.Runs {
		for i, flow := range run.Flows {
			flow.Name = "" // or notes would go by it
			all = append(all, &sim.Result{Scenario: pingLabel(run, i), Replications: run.Replications, Flows: []sim.Flow{flow}})
		}
	}
	return all
}

// pingExtent says what such a result covers.
func pingExtent(run *sim.Result) string {
	var sent int64
	for _, f := range run.Flows {
		sent += f.Sent
	}
	text := run.Scenario + ": " + format.Counted(sent, "ping")
	if len(run.Flows) == 1 {
		text += pings.Route(run.Flows[0])
	} else {
		text += " in " + format.Grouped(len(run.Flows)) + " series"
	}
	text += onlyIf(run.MeasuredS > 0, ", over "+format.InSeconds.Number(analysis.Figure(run.MeasuredS))+" s")
	return text + onlyIf(run.Replications > 1, " in each of "+format.Counted(run.Replications, "replication"))
}

// pingLabel names a series of pings in a table or a legend.
func pingLabel(run *sim.Result, flow int) string {
	if len(run.Flows) == 1 {
		return run.Scenario
	}
	return pings.SeriesName(run.Flows[flow])
}

// mostPingColumns is the most series that are set side by side. More get a row each.
const mostPingColumns = 4

// pingTables give the round trips, and then their differences.
func pingTables(c *experiment.Comparison) []table.Table {
	all := eachSeries(c)
	t := pingColumns(all)
	if len(all) > mostPingColumns {
		t = pingRows(all)
	}
	if slices.ContainsFunc(all, func(series *sim.Result) bool { return series.Flows[0].RTT.CI95.Exists() }) {
		t.Notes = []string{"± gives the 95 % confidence interval, and ? marks an interval that cannot be trusted."}
	}
	for _, run := range c.Runs {
		if run.Replications > 1 {
			t.Notes = append(t.Notes, "The period of "+run.Scenario+" comes from its first replication. "+
				"Its 5th, 25th and 75th percentiles are given only without --replications.")
		}
	}
	t.Notes = slices.Concat(t.Notes, FlowNotes(all...), remedy(c.Runs, false))
	tables := []table.Table{t}
	for _, pair := range scenarioPairs(c.Differences) {
		tables = append(tables, pair.Table())
	}
	return tables
}

// pingColumns gives all the figures of each series.
func pingColumns(all []*sim.Result) table.Table {
	t := table.Table{Header: []string{""}}
	for i, series := range all {
		t.Header = append(t.Header, series.Scenario)
		for j, e := range pingEntries(series.Flows[0], series.Replications) {
			if i == 0 {
				t.Rows = append(t.Rows, []string{e.label})
			}
			t.Rows[j] = append(t.Rows[j], e.text)
		}
	}
	t.Rows = slices.DeleteFunc(t.Rows, func(row []string) bool { return strings.Join(row[1:], "") == "" })
	return t
}

// pingRows gives the main figures of each series.
func pingRows(all []*sim.Result) table.Table {
	t := table.Table{Header: []string{"", "Pings", "Unanswered (%)", RTT.Heading(), "Median (ms)", "p95 (ms)", "Period (s)"}}
	for _, series := range all {
		f := series.Flows[0]
		t.Rows = append(t.Rows, []string{
			series.Scenario, format.Grouped(f.Sent), format.InPercent.Number(f.Ping.Loss), RTT.Text(f), format.InMs.Number(f.RTT.P50), format.InMs.Number(f.RTT.P95), periodText(f),
		})
	}
	return t
}

func periodText(f sim.Flow) string {
	if f.Pattern.Slots == nil {
		return "none found"
	}
	return format.InSeconds.Number(analysis.Figure(f.Pattern.Slots.PeriodS))
}

func pingEntries(f sim.Flow, replications int) []entry {
	if ping := *f.Ping; ping.Lost == 0 { // so there is no loss to divide between the two ways
		ping.AnswersLost = -1
		f.Ping = &ping
	}
	all, p := exchangeEntries(f), *f.Pattern
	if replications > 1 { // they are of the first alone, and the median is of all
		p.P5, p.P25, p.P75 = none, none, none
	}
	slots := cmp.Or(p.Slots, &period.Slots{Spike: none, Shift: none, Spread: none})
	median := slices.IndexFunc(all, func(e entry) bool { return e.label == "  median" })
	return slices.Concat(all[:median], []entry{
		{"  5th percentile", detail(format.InMs, p.P5)}, {"  25th percentile", detail(format.InMs, p.P25)}, all[median], {"  75th percentile", detail(format.InMs, p.P75)},
	}, all[median+1:], []entry{
		{"Period (s)", periodText(f)},
		{"  first slot at (s)", onlyIf(p.Slots != nil, format.InSeconds.Number(analysis.Figure(slots.FirstS)))},
		{"  spike as a slot begins (ms)", detail(format.InMs, slots.Spike)},
		{"  shift between slots (ms)", detail(format.InMs, slots.Shift)},
		{"  spread within a slot (ms)", detail(format.InMs, slots.Spread)},
	})
}
