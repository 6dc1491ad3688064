package study

import (
	"cmp"
	"slices"
	"strings"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/experiment"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/table"
)

// ComparisonText writes the answer, the figures side by side, their differences with the reasons for the verdicts, and the notes.
// The differences of many flows come last.
func ComparisonText(c *experiment.Comparison) string {
	var text, eachFlow strings.Builder
	text.WriteString(comparisonAnswer(c) + "\n")
	for _, run := range c.Runs {
		text.WriteString(table.Wrap(run.Scenario + ": " + extent(run)))
	}
	for _, compared := range comparedFlows(c) {
		for _, t := range append([]table.Table{withScopes(compared.Table(), c.Runs...)}, sizeTables(compared.Flows)...) {
			text.WriteString("\n" + t.String())
		}
		for _, pair := range compared.Pairs {
			text.WriteString("\n" + pair.Table().String())
			for _, t := range pair.FlowTables() {
				eachFlow.WriteString("\n" + t.String())
			}
		}
	}
	for _, t := range slices.Concat(routingTables(c.Runs...), storeTables(c.Runs...)) {
		text.WriteString("\n" + t.String())
	}
	if notes := comparisonNotes(c); len(notes) > 0 {
		text.WriteString("\n" + wrapAll(notes))
	}
	return text.String() + eachFlow.String()
}

// comparisonNotes are the resultNotes of the scenarios, with the remedy for a verdict that needs more replications.
func comparisonNotes(c *experiment.Comparison) []string {
	return slices.Concat(fairnessNotes(c.Runs), marginNotes(c.Runs...), FlowNotes(c.Runs...), remedy(c.Runs, undecided(c)))
}

// undecided reports whether a verdict lacks only a reliable confidence interval.
func undecided(c *experiment.Comparison) bool {
	return slices.ContainsFunc(slices.Concat(c.Differences, c.TotalDifferences), func(d experiment.Difference) bool {
		return d.Verdict == analysis.CannotTell && lacksInterval(d.Reason)
	})
}

func lacksInterval(reason string) bool { return strings.Contains(reason, "confidence interval") }

// A comparedFlow is one flow in each of the scenarios that have it or, if flows are many, all of them together.
type comparedFlow struct {
	Name  string
	Flows []namedFlow // named by their scenarios
	Pairs []scenarioPair
}

// Table sets the scenarios side by side.
func (compared comparedFlow) Table() table.Table {
	t := sideBySide(compared.Flows)
	t.Header[0] = compared.Name
	return t
}

// A scenarioPair holds how scenario B differs from scenario A in a comparedFlow.
type scenarioPair struct {
	A, B        string
	differences []experiment.Difference // of the flow, or of the totals

	numbers []string                // of A's flows
	byFlow  []experiment.Difference // nil unless the flows are many
}

// comparedFlows matches the flows of the scenarios as they were compared.
func comparedFlows(c *experiment.Comparison) (list []comparedFlow) {
	most, numbers := 0, flowNumbers(c.Runs[0])
	for _, run := range c.Runs {
		most = max(most, len(run.Flows))
	}
	if most > FewFlows {
		all := comparedFlow{Name: "All flows", Pairs: scenarioPairs(c.TotalDifferences)}
		for i, pair := range all.Pairs {
			all.Pairs[i].numbers = numbers
			all.Pairs[i].byFlow = slices.DeleteFunc(slices.Clone(c.Differences), func(d experiment.Difference) bool { return d.ScenarioB != pair.B })
		}
		for _, run := range c.Runs {
			all.Flows = append(all.Flows, namedFlow{run.Scenario, run.Total})
		}
		return []comparedFlow{all}
	}
	for _, run := range c.Runs {
		partners := experiment.Partners(c.Runs[0], run)
		for place, flow := range run.Flows {
			i := slices.Index(partners, place)
			if i < 0 {
				i = len(list)
			}
			if i == len(list) {
				compared := comparedFlow{Name: Ends(flow)}
				if most > 1 || flow.Name != "" {
					compared.Name = cmp.Or(flow.Name, "Flow "+flowNumbers(run)[place]) + ": " + compared.Name
				}
				own := slices.DeleteFunc(slices.Clone(c.Differences), func(d experiment.Difference) bool { return d.Flow != i })
				compared.Pairs = scenarioPairs(own)
				list = append(list, compared)
			} else if first := list[i].Flows[0]; Ends(flow) != Ends(first.Flow) || flow.Name != first.Name {
				list[i].Name = "Flow " + numbers[i]
			}
			list[i].Flows = append(list[i].Flows, namedFlow{run.Scenario, flow})
		}
	}
	return list
}

func scenarioPairs(differences []experiment.Difference) (all []scenarioPair) {
	for _, d := range differences {
		i := slices.IndexFunc(all, func(pair scenarioPair) bool { return pair.A == d.ScenarioA && pair.B == d.ScenarioB })
		if i < 0 {
			i, all = len(all), append(all, scenarioPair{A: d.ScenarioA, B: d.ScenarioB})
		}
		all[i].differences = append(all[i].differences, d)
	}
	return all
}

// inMetric returns the differences in one metric.
func inMetric(differences []experiment.Difference, m *Metric) []experiment.Difference {
	return slices.DeleteFunc(slices.Clone(differences), func(d experiment.Difference) bool {
		return d.Name != m.Name || d.Name == completion.Name && d.Unit != m.Unit // one transfer takes seconds, and many take ms
	})
}

// In returns the difference in one metric, if both scenarios have it.
func (pair scenarioPair) In(m *Metric) (d analysis.Difference, found bool) {
	if i := slices.IndexFunc(pair.differences, func(d experiment.Difference) bool { return d.Name == queuesName }); m == queueing && i >= 0 {
		return pair.differences[i].Difference, true
	}
	if list := inMetric(pair.differences, m); len(list) > 0 {
		return list[0].Difference, true
	}
	return d, false
}

// Table shows the differences and their verdicts, with the reasons as its notes.
func (pair scenarioPair) Table() table.Table {
	t := table.Table{Title: pair.B + " minus " + pair.A, Header: []string{"", "Difference", "95 % interval", "Verdict"}, Notes: pair.reasons()}
	for _, m := range slices.Concat(allMetrics[:1], delayParts, allMetrics[1:]) {
		if d, found := pair.In(m); found {
			label := m.differenceHeading()
			if slices.Contains(delayParts, m) {
				label = "  " + m.Title
			}
			t.Rows = append(t.Rows, []string{label, m.Signed(d.Mean), m.Span(d.CI95) + onlyIf(d.Verdict == analysis.CannotTell && d.CI95.Exists(), " ?"), string(d.Verdict)})
		}
	}
	return t
}

// FlowTables show the differences of each of many flows. The first counts their verdicts.
func (pair scenarioPair) FlowTables() (tables []table.Table) {
	metrics := slices.DeleteFunc(slices.Clone(allMetrics), func(m *Metric) bool { return len(inMetric(pair.byFlow, m)) == 0 })
	if len(metrics) == 0 {
		return nil
	}
	tables = append(tables, pair.verdictCounts(metrics))
	t := table.Table{Title: pair.B + " minus " + pair.A + ", for each flow"}
	for some := range slices.Chunk(metrics, 3) { // as many as fit a line
		t.Header, t.Rows = pair.rowsByFlow(some)
		tables = append(tables, t)
	}
	return tables
}

// rowsByFlow has a row for each flow, with each difference and its verdict.
func (pair scenarioPair) rowsByFlow(metrics []*Metric) (header []string, rows [][]string) {
	header, row := []string{"Flow"}, map[int]int{}
	for _, d := range inMetric(pair.byFlow, Delay) {
		row[d.Flow] = len(rows)
		rows = append(rows, append([]string{pair.numbers[d.Flow]}, make([]string, 2*len(metrics))...))
	}
	for i, m := range metrics {
		header = append(header, m.differenceHeading(), "Verdict")
		for _, d := range inMetric(pair.byFlow, m) {
			rows[row[d.Flow]][1+2*i], rows[row[d.Flow]][2+2*i] = m.SignedWithMargin(d.Difference), string(d.Verdict)
		}
	}
	return header, rows
}
