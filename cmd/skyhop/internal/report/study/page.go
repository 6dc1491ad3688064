package study

import (
	"cmp"
	"slices"
	"strings"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/format"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/netmap"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/page"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/table"
	"github.com/skyhop/skyhop/internal/units"
	"github.com/skyhop/skyhop/sim"
)

// page lays out the study: the answer, the map, the curves, the reasons, and then every figure in tables.
func (s Study) page(plotted plotter, networks []*netmap.Network) page.Page {
	var p page.Page
	var names []string
	for i, result := range s.Runs {
		names, p.Lead = append(names, result.Scenario), append(p.Lead, s.description(i))
	}
	p.Title = names[0]
	if len(names) > 1 {
		p.Title += " against " + format.Listed(names[1:])
	}
	p.Sections = s.answer()
	p.Sections[0].Title = "Answer"
	tables := page.Section{Title: "All figures", Tables: s.tables()}
	if s.onlyStores() {
		p.Sections = slices.Concat(p.Sections, plotted.storeSections(), []page.Section{tables})
		return p
	}
	if section := s.mapSection(networks); section.Map != nil {
		p.Sections[1].Title = "Main figures"
		p.Sections = slices.Insert(p.Sections, 1, section)
	}
	p.Sections = append(p.Sections, s.curvesSection(plotted))
	p.Sections = append(p.Sections, page.Section{Title: "Throughput and queues", Figures: slices.Concat([]figure.Figure{plotted.Throughput()}, plotted.Queues(), plotted.FramesAndHolds())})
	if figures := plotted.RoundTrips(); figures != nil {
		p.Sections = append(p.Sections, page.Section{Title: "Ping", Figures: figures[:1], SmallFigures: figures[1:]})
	}
	if figures := plotted.CompletionTimes(); figures != nil {
		p.Sections = append(p.Sections, page.Section{Title: "Transfers", SmallFigures: figures})
	}
	if len(plotted.Transfers) > 0 {
		p.Sections = append(p.Sections, page.Section{Title: "TCP", Figures: plotted.TCP(routeChanges(plotted.Transfers, networks))})
	}
	if figures := plotted.Radios(networks); figures != nil {
		p.Sections = append(p.Sections, page.Section{Title: "Radio", Figures: figures})
	}
	if slices.ContainsFunc(s.Runs, hasStores) {
		p.Sections = append(p.Sections, plotted.storageSection())
	}
	p.Sections = append(p.Sections, s.causesSection())
	p.Sections = append(p.Sections, tables)
	return p
}

func (s Study) description(result int) string {
	sentence := extent(s.Runs[result]) + "."
	if s.Scenarios == nil {
		return "A packet trace: " + sentence
	}
	scenario := s.Scenarios[result]
	sentence = units.FormatDuration(float64(scenario.Duration)) + ", " + sentence
	if scenario.Description != "" {
		sentence = strings.TrimSuffix(scenario.Description, ".") + ". " + sentence
	}
	if len(s.Runs) > 1 {
		sentence = s.Runs[result].Scenario + ": " + sentence
	}
	return sentence
}

func (s Study) curvesSection(plotted plotter) page.Section {
	section := page.Section{Title: "Delay and jitter", Figures: []figure.Figure{plotted.Delay(), plotted.Jitter()}, SmallFigures: plotted.Distributions()}
	if selection := plotted.Selection(); selection != "" {
		section.Text = append(section.Text, selection)
		section.SmallFigures = append(section.SmallFigures, plotted.AllFlows())
	}
	if s.Runs[0].Replications > 1 {
		section.Text = append(section.Text, "The curves and the map show the first replication.")
	}
	return section
}

// answer has the answer in words, a row of cards for each flow and each pair of scenarios, and then the notes.
func (s Study) answer() []page.Section {
	sections := []page.Section{{Text: answerSentences(&s.Comparison)}}
	for _, compared := range comparedFlows(&s.Comparison) {
		if len(compared.Pairs) == 0 {
			sections = append(sections, page.Section{Text: []string{compared.Name}, Cards: s.cards(compared.Flows, scenarioPair{})})
		}
		for _, pair := range compared.Pairs {
			flows := slices.DeleteFunc(slices.Clone(compared.Flows), func(f namedFlow) bool { return f.Label != pair.A && f.Label != pair.B })
			sections = append(sections, page.Section{Text: []string{compared.Name}, Cards: s.cards(flows, pair)})
		}
	}
	return append(sections, page.Section{Notes: comparisonNotes(&s.Comparison)})
}

var badges = map[analysis.Verdict]string{
	analysis.Real: "real difference", analysis.NotShown: "no difference shown", analysis.CannotTell: "cannot tell",
}

// cards have verdicts if two scenarios are compared.
func (s Study) cards(flows []namedFlow, pair scenarioPair) (cards []page.Card) {
	if len(s.Runs) == 1 && flows[0].Stored {
		return ageCards(flows[0].Flow)
	}
	for _, m := range allMetrics {
		if !slices.ContainsFunc(flows, func(f namedFlow) bool { return m.Text(f.Flow) != "" }) {
			continue
		}
		card := page.Card{Title: m.scopedHeading(s.Runs...)}
		for _, flow := range flows {
			value := page.Value{Number: m.Text(flow.Flow)}
			if len(s.Runs) > 1 {
				value.Label = flow.Label
			}
			if len(s.Runs) > 1 && !slices.ContainsFunc(s.Runs, func(r *sim.Result) bool { return len(r.Flows) != 1 }) {
				value.Colour = 1 + slices.IndexFunc(s.Runs, func(r *sim.Result) bool { return r.Scenario == flow.Label })
			}
			card.Values = append(card.Values, value)
		}
		if d, found := pair.In(m); found {
			card.Values = append(card.Values, page.Value{Label: cmp.Or(onlyIf(len(s.Runs) > 2, pair.B+" minus "+pair.A), "second minus first"), Number: m.SignedWithMargin(d)})
			card.Badge, card.Strong, card.Text = badges[d.Verdict], d.Verdict == analysis.Real, pair.Reason(m)
		}
		cards = append(cards, card)
	}
	return cards
}

// tables are those that the command prints.
func (s Study) tables() (tables []table.Table) {
	if len(s.Runs) == 1 {
		tables = tablesInFull(s.Runs[0])
	} else {
		for _, compared := range comparedFlows(&s.Comparison) {
			tables = append(append(tables, withScopes(compared.Table(), s.Runs...)), sizeTables(compared.Flows)...)
			for _, pair := range compared.Pairs {
				tables = append(append(tables, pair.Table()), pair.FlowTables()...)
			}
		}
	}
	tables = slices.Concat(tables, routingTables(s.Runs...), storeTables(s.Runs...))
	for _, result := range s.Runs {
		if len(result.Flows) > FewFlows {
			rows := flowRows(result)
			rows.Title = "Each flow of " + result.Scenario
			tables = append(tables, rows)
		}
	}
	for i, t := range tables {
		if len(t.Rows) > page.MostRows {
			tables[i].Rows, tables[i].Notes = t.Rows[:page.MostRows], []string{"results.json holds the other " + format.Counted(len(t.Rows)-page.MostRows, "flow") + "."}
		}
	}
	return tables
}
