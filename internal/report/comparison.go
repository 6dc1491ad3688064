package report

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/internal/experiment"
	"github.com/skyhop/skyhop/internal/report/table"
)

// Comparison writes the scenarios' figures side by side, then their differences, and last the verdicts.
func Comparison(w io.Writer, c *experiment.Comparison) error {
	var text strings.Builder
	for _, run := range c.Runs {
		text.WriteString(table.Wrap(run.Scenario + ": " + extent(run)))
	}
	views := comparedViews(c)
	for i, v := range views {
		figures := v.table()
		if i == len(views)-1 {
			figures.Notes = notes(c.Runs...)
		}
		text.WriteString("\n" + figures.String())
		for _, k := range v.contrasts {
			text.WriteString("\n" + k.table().String() + "\n")
			for _, name := range judged {
				text.WriteString(table.Wrap(capitalised(name) + ": " + k.verdict(name).text))
			}
		}
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// A view is one flow in each of the scenarios that have it or, if flows are many, all of them together.
type view struct {
	name      string
	flows     []namedFlow // named by their scenarios
	contrasts []contrast
}

func (v view) table() table.Table {
	t := sideBySide(v.flows)
	t.Header[0] = v.name
	return t
}

// A contrast holds how scenario b differs from scenario a, in the flows of a view.
type contrast struct {
	a, b        string
	differences []experiment.Difference
}

func comparedViews(c *experiment.Comparison) (views []view) {
	most := 0
	for _, run := range c.Runs {
		most = max(most, len(run.Flows))
	}
	if most > fewFlows {
		all := view{name: "All flows", contrasts: contrasts(c.Differences)}
		for _, run := range c.Runs {
			all.flows = append(all.flows, namedFlow{run.Scenario, together(run.Flows)})
		}
		return []view{all}
	}
	for flow := range most {
		own := slices.DeleteFunc(slices.Clone(c.Differences), func(d experiment.Difference) bool { return d.Flow != flow })
		v := view{contrasts: contrasts(own)}
		for _, run := range c.Runs {
			if flow >= len(run.Flows) {
				continue
			}
			if v.flows == nil {
				v.name = ends(run.Flows[flow])
				if most > 1 {
					v.name = "Flow " + strconv.Itoa(flow) + ": " + v.name
				}
			} else if ends(run.Flows[flow]) != ends(v.flows[0].Flow) {
				v.name = "Flow " + strconv.Itoa(flow)
			}
			v.flows = append(v.flows, namedFlow{run.Scenario, run.Flows[flow]})
		}
		views = append(views, v)
	}
	return views
}

func contrasts(differences []experiment.Difference) (all []contrast) {
	for _, d := range differences {
		i := slices.IndexFunc(all, func(k contrast) bool { return k.a == d.ScenarioA && k.b == d.ScenarioB })
		if i < 0 {
			i, all = len(all), append(all, contrast{a: d.ScenarioA, b: d.ScenarioB})
		}
		all[i].differences = append(all[i].differences, d)
	}
	return all
}

// named returns the differences in one figure, one for each flow.
func (k contrast) named(name string) (found []experiment.Difference) {
	for _, d := range k.differences {
		if d.Name == name {
			found = append(found, d)
		}
	}
	return found
}

func (k contrast) table() table.Table {
	t := table.Table{Title: k.b + " minus " + k.a}
	if len(k.named("delay")) > 1 {
		t.Header, t.Rows = k.flowRows()
		return t
	}
	t.Header = []string{"", "Difference", "95 % interval", "Verdict"}
	for _, name := range slices.Concat(judged[:1], partNames, judged[1:]) {
		for _, d := range k.named(name) {
			n, label := notationOf(d), "  "+name
			if slices.Contains(judged, name) {
				label = capitalised(name) + " (" + n.unit + ")"
			}
			t.Rows = append(t.Rows, []string{label, n.signed(d.Mean), n.span(intervalOf(d)), string(d.Verdict)})
		}
	}
	return t
}

// flowRows has a row for each flow, with each judged difference and its verdict.
func (k contrast) flowRows() (header []string, rows [][]string) {
	header = []string{"Flow"}
	for _, d := range k.named("delay") {
		rows = append(rows, []string{strconv.Itoa(d.Flow)})
	}
	for _, name := range judged {
		differences := k.named(name)
		header = append(header, capitalised(name)+" ("+notationOf(differences[0]).unit+")", "Verdict")
		for i, d := range differences {
			rows[i] = append(rows[i], signedWithMargin(d), string(d.Verdict))
		}
	}
	return header, rows
}

// intervalOf gives none if neither lost a packet: losses come in bursts, so seeing none sets no bound.
func intervalOf(d experiment.Difference) analysis.Interval {
	if d.Name == "loss" && d.A == 0 && d.B == 0 {
		return unbounded
	}
	return d.CI95
}

func signedWithMargin(d experiment.Difference) string {
	n := notationOf(d)
	_, margin := table.Split(n.withMargin(d.Mean, intervalOf(d), false))
	return n.signed(d.Mean) + margin
}

func notationOf(d experiment.Difference) notation {
	if d.Unit == "" {
		return inPercent
	}
	return inMs
}

func capitalised(word string) string { return strings.ToUpper(word[:1]) + word[1:] }
