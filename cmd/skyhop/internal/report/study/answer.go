package study

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/experiment"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/format"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/table"
	"github.com/skyhop/skyhop/internal/prose"
	"github.com/skyhop/skyhop/sim"
)

// Answer writes a result in a few sentences, with the notes that bear on them.
func Answer(result *sim.Result) string {
	texts := caveats(result)
	switch {
	case result.Replications > 1:
		texts = append(texts, "These are means over "+format.Counted(result.Replications, "replication")+". For their confidence intervals, leave out --brief.")
	case result.Total.DelayParts == nil: // a trace cannot be run again
	case !result.Total.Chance.Exact() && !slices.ContainsFunc(result.Flows, inStep):
		texts = append(texts, "These figures come from one run, and another random seed would give others. To see how far they vary, add --replications 10.")
	}
	return answer(result) + wrapAll(texts)
}

func inStep(f sim.Flow) bool {
	return slices.ContainsFunc(f.Doubts, func(d analysis.Doubt) bool { return d.Cause == "in-step" })
}

func answer(result *sim.Result) string { return wrapAll(resultSentences(result)) }

// answerSentences gives the answer of one result or of a comparison, without the figures of each difference.
func answerSentences(c *experiment.Comparison) []string {
	if len(c.Runs) == 1 {
		return resultSentences(c.Runs[0])
	}
	return comparisonSentences(c, 0)
}

func wrapAll(paragraphs []string) string {
	var text strings.Builder
	for _, paragraph := range paragraphs {
		text.WriteString(table.Wrap(paragraph))
	}
	return text.String()
}

// caveats are the flows' notes, but for those about confidence intervals.
func caveats(results ...*sim.Result) []string {
	var plain []*sim.Result
	for _, result := range results {
		r := *result
		r.Flows = slices.Clone(r.Flows)
		for i := range r.Flows {
			r.Flows[i].Notes, r.Flows[i].Doubts = r.Flows[i].OtherNotes(), nil
		}
		plain = append(plain, &r)
	}
	return FlowNotes(plain...)
}

func resultSentences(result *sim.Result) (texts []string) {
	switch {
	case len(result.Flows) == 0:
		return []string{result.Scenario + " has no flows."}
	case len(result.Flows) > FewFlows && hasStores(result) && !result.Total.Stored:
		return slices.Concat(mixedSentences(result), worstFlow(result), storeSentences(result))
	case len(result.Flows) > FewFlows:
		return slices.Concat([]string{flowSentences(overAll(result), result.Total)}, worstFlow(result), storeSentences(result), routingSentences(result))
	}
	for i, f := range result.Flows {
		where := "From " + Ends(f)
		if f.Name != "" || len(result.Flows) > 1 {
			where = "For " + cmp.Or(f.Name, "flow "+flowNumbers(result)[i]) + ", from " + Ends(f)
		}
		texts = append(texts, flowSentences(where, f))
	}
	return slices.Concat(texts, storeSentences(result), routingSentences(result))
}

// overAll says which flows the sentences about a total are about.
func overAll(result *sim.Result) string {
	if some := RTT.scope(result); some != "" && mostlyPings(result.Total) {
		return "For " + some
	}
	return "Over all " + format.Counted(len(result.Flows), "flow")
}

func mostlyPings(f sim.Flow) bool {
	return f.Ping != nil && f.Ping.Answered+int64(f.Ping.Lost) > f.Sent/2
}

// flowSentences give the figures that matter most for a flow of its kind.
func flowSentences(where string, f sim.Flow) string {
	if f.Received == 0 {
		return where + ", no " + item(f) + " arrived."
	}
	if f.Stored {
		return storedSentences(where, f)
	}
	if f.Ping != nil && f.ID >= 0 || mostlyPings(f) {
		if f.Ping.Answered == 0 {
			return where + ", no ping was answered."
		}
		return where + ", " + stated(f, RTT) + "." + pingLossSentence(f.Ping.Loss) + stillWaiting(f.Sent-f.Ping.Answered-int64(max(f.Ping.Lost, 0)), f.Sent, "ping")
	}
	text := where + ", " + stated(f, Delay, Jitter, Throughput) + ". " + lossSentence(f) + stillWaiting(f.InFlight, f.Sent, "packet")
	switch {
	case f.Transfers != nil && f.Transfers.Completed > 0:
		text += fmt.Sprintf(" Of %s, %s completed, in %s on average.",
			format.Counted(f.Transfers.Started, "transfer"), format.Grouped(f.Transfers.Completed), TransferTime.Quantity(f.Transfers.Completion.Mean))
	case f.Completion != nil && f.Completion.MeanS.Exists():
		text += " The " + onlyIf(f.ID < 0, "slowest ") + "transfer took " + completion.Quantity(f.Completion.MeanS) + "."
	case f.Completion != nil || f.Transfers != nil && f.Transfers.Started > 0:
		text += " The run ended before " + map[bool]string{true: "the transfer", false: "the transfers"}[f.ID >= 0 && f.Transfers == nil] + " completed."
	}
	return text
}

// stillWaiting is empty unless so many were on their way at the end that the delay and the loss could mislead.
func stillWaiting(waiting, sent int64, noun string) string {
	const few = 0.05
	return onlyIf(waiting > 1 && float64(waiting) > few*float64(sent),
		fmt.Sprintf(" But %s of the %s were still on their way when the run ended, and these figures leave them out.", format.Grouped(waiting), format.Counted(sent, noun)))
}

// stated gives "the mean delay is 5 ms and the throughput is 2 Mbit/s", for the figures that exist.
func stated(f sim.Flow, metrics ...*Metric) string {
	var terms []string
	for _, m := range metrics {
		if figure, _ := m.Of(f); figure.Exists() {
			terms = append(terms, "the "+m.subject()+" is "+m.Quantity(figure))
		}
	}
	return prose.List(terms)
}

// subject is what a sentence calls the figure that a metric compares.
func (m *Metric) subject() string {
	return onlyIf(strings.HasPrefix(m.Title, "Mean"), "mean ") + m.words()
}

// Quantity writes a figure with its unit, and no more digits than a sentence needs.
func (m *Metric) Quantity(f analysis.Figure) string {
	const longMs = 120_000
	if m.Unit == "ms" && f >= longMs {
		return age(f)
	}
	return m.Digits(f, 3, 1) + " " + m.Unit
}

func lossSentence(f sim.Flow) string {
	lost := analysis.Count(f.Dropped.Total())
	if lost == 0 {
		return "No " + item(f) + " was lost."
	}
	text := Loss.Quantity(f.Loss.Mean) + " of the " + item(f) + "s were lost"
	switch cause := slices.MaxFunc(lossCauses(f), func(a, b lossCause) int { return cmp.Compare(a.Packets, b.Packets) }); {
	case cause.phrase == "":
	case cause.Packets == lost:
		text += ", all " + cause.phrase
	case 2*cause.Packets > lost:
		text += ", mostly " + cause.phrase
	}
	return text + "."
}

// lossiestFlow returns the flow that lost the largest share, or -1 if none lost more than the total.
func lossiestFlow(result *sim.Result) int {
	worst, most := -1, result.Total.Loss.Mean
	for i, f := range result.Flows {
		if f.Loss.Mean > most {
			worst, most = i, f.Loss.Mean
		}
	}
	return worst
}

// worstFlow names the flow that lost the largest share, since a total can hide it.
func worstFlow(result *sim.Result) []string {
	worst := lossiestFlow(result)
	if worst < 0 {
		return nil
	}
	f := result.Flows[worst]
	return []string{fmt.Sprintf("The highest loss is %s, for %s from %s.", Loss.Quantity(f.Loss.Mean), cmp.Or(f.Name, "flow "+flowNumbers(result)[worst]), Ends(f))}
}

// ComparisonAnswer writes a comparison in a few sentences, with the notes that bear on them.
func ComparisonAnswer(c *experiment.Comparison) string {
	var reasons []string
	for _, compared := range comparedFlows(c) {
		for _, pair := range compared.Pairs {
			for _, m := range pair.mainMetrics(analysis.CannotTell) {
				if !slices.Contains(reasons, pair.Reason(m)) {
					reasons = append(reasons, pair.Reason(m))
				}
			}
		}
	}
	if slices.ContainsFunc(reasons, lacksInterval) {
		reasons = append(reasons, remedy(c.Runs, true)...)
	}
	return comparisonAnswer(c) + wrapAll(append(caveats(c.Runs...), reasons...))
}

func comparisonAnswer(c *experiment.Comparison) string {
	const fewPairs = 2
	return wrapAll(comparisonSentences(c, fewPairs))
}

// comparisonSentences has a headline for each pair. The figures follow it, unless there are more pairs than detailedPairs.
func comparisonSentences(c *experiment.Comparison, detailedPairs int) (texts []string) {
	list, pairs := comparedFlows(c), 0
	for _, compared := range list {
		pairs += len(compared.Pairs)
	}
	for _, compared := range list {
		for _, pair := range compared.Pairs {
			headline := pair.headline()
			if len(list) > 1 || pair.numbers != nil {
				headline = compared.Name + ": " + headline
			}
			if texts != nil && pairs <= detailedPairs {
				texts = append(texts, "")
			}
			texts = append(texts, headline)
			if pairs <= detailedPairs {
				texts = append(texts, pair.details()...)
			}
		}
	}
	if texts == nil {
		return []string{"The scenarios have no flow in common, so nothing is compared."}
	}
	return texts
}

// mainMetrics returns those of the answer's metrics that have one of the verdicts.
func (pair scenarioPair) mainMetrics(verdicts ...analysis.Verdict) []*Metric {
	metrics := []*Metric{Delay, Jitter, Loss, Throughput, completion, TransferTime, RTT}
	if _, pings := pair.In(RTT); pings && pair.numbers == nil {
		metrics = []*Metric{RTT, Jitter, Loss}
	}
	return slices.DeleteFunc(metrics, func(m *Metric) bool {
		d, found := pair.In(m)
		return !found || !slices.Contains(verdicts, d.Verdict)
	})
}

// headline has a sentence for each verdict. That of the first metric, which is delay or round-trip time, comes first.
func (pair scenarioPair) headline() string {
	var verdicts []analysis.Verdict
	for _, m := range pair.mainMetrics(analysis.Real, analysis.NotShown, analysis.CannotTell) {
		if d, _ := pair.In(m); !slices.Contains(verdicts, d.Verdict) {
			verdicts = append(verdicts, d.Verdict)
		}
	}
	var sentences []string
	for i, verdict := range verdicts {
		var words, comparatives []string
		for _, m := range pair.mainMetrics(verdict) {
			d, _ := pair.In(m)
			words, comparatives = append(words, m.words()), append(comparatives, m.comparative(d.Mean > 0))
		}
		figures, both, other := strings.Replace(prose.List(words), " and ", " or ", 1), pair.A+" and "+pair.B, " than "+pair.A
		if i > 0 {
			both, other = "they", ""
		}
		sentences = append(sentences, map[analysis.Verdict]string{
			analysis.Real:       pair.B + " has " + prose.List(comparatives) + other + ".",
			analysis.NotShown:   "There is no significant difference in " + figures + onlyIf(i == 0, " between "+both) + ".",
			analysis.CannotTell: "These runs cannot tell whether " + both + " differ in " + figures + ".",
		}[verdict])
	}
	return strings.Join(sentences, " ")
}

// comparative gives "more delay" or "a shorter completion time".
func (m *Metric) comparative(more bool) string {
	if m.longName != "" {
		return map[bool]string{true: "a longer ", false: "a shorter "}[more] + m.longName
	}
	return map[bool]string{true: "more ", false: "less "}[more] + m.Name
}

// details give the two figures of each main metric, and the interval of their difference.
func (pair scenarioPair) details() (texts []string) {
	for _, m := range pair.mainMetrics(analysis.Real, analysis.NotShown, analysis.CannotTell) {
		d, _ := pair.In(m)
		if !d.Mean.Exists() {
			continue
		}
		text := fmt.Sprintf("- The %s is %s for %s and %s for %s.", m.subject(), m.beside(d.A, d.B), pair.A, m.beside(d.B, d.A), pair.B)
		switch {
		case m == Loss && d.A == 0 && d.B == 0:
			text = "- Neither lost a packet."
		case d.Verdict != analysis.CannotTell && d.CI95[0] < d.CI95[1]:
			text += " With 95 % confidence, they differ by " + m.sizeOfDifference(d.CI95) + "."
		}
		texts = append(texts, text)
	}
	return texts
}

// beside is Quantity, with the table's digits if fewer would make the figure look like another.
func (m *Metric) beside(f, other analysis.Figure) string {
	if m.Quantity(f) == m.Quantity(other) {
		return m.Number(f) + " " + m.Unit
	}
	return m.Quantity(f)
}

// sizeOfDifference gives the interval of a difference without its sign.
func (m *Metric) sizeOfDifference(ci95 analysis.Interval) string {
	least, most := max(ci95[0], -ci95[1]), max(ci95[1], -ci95[0])
	text := m.Digits(most, 3, 1) + " " + map[bool]string{true: "percentage points", false: m.Unit}[m == Loss]
	if least <= 0 {
		return "less than " + text
	}
	return m.Digits(least, 3, 1) + " to " + text
}
