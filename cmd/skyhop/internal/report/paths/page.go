package paths

import (
	"cmp"
	"context"
	"slices"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/output"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/netmap"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/page"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/sampling"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/table"
	"github.com/skyhop/skyhop/sim"
)

// Save fills the folder of the paths command.
func Save(ctx context.Context, dir *output.Dir, o page.Origin, p *sim.PathSummary) error {
	network, err := netmap.Replay(ctx, o.Scenarios[0], mappedPairs(p), nil, netmap.Budget)
	if err != nil {
		return err
	}
	moving := page.MapSection(o.Scenarios, []*netmap.Network{network}, "rtt")
	var figures page.Section
	if p.Curve != nil {
		figures = page.Section{Title: "Over time", Figures: []figure.Figure{roundTrip(p)}}
	} else {
		figures = PairsSection(p)
	}
	if o.Scenarios[0].Routing.Program != nil {
		moving.Text = append(moving.Text, "The map shows the shortest paths, and not those of the routing program.")
	}
	return page.Page{
		Title: "Paths over " + p.Scenario, Lead: sampling.Lead(p.Sampling),
		Sections: []page.Section{
			{Title: "Answer", Text: []string{againstFibre(p)}}, moving, figures,
			{Title: "All figures", Tables: []table.Table{summaryTable(p, page.MostRows)}},
		},
	}.SaveResult(ctx, dir, o, p)
}

// mappedPairs lists the pairs that have routes, the longest round trip first. A few, evenly spread, are followed most closely.
func mappedPairs(p *sim.PathSummary) (flows []netmap.Flow) {
	const most, closely = 10_000, 4
	pairs := slices.DeleteFunc(slices.Clone(p.Pairs), func(pair sim.PairSummary) bool { return pair.Reachable == 0 })
	if len(pairs) == 0 {
		pairs = p.Pairs[:1]
	}
	slices.SortStableFunc(pairs, func(a, b sim.PairSummary) int { return cmp.Compare(b.RoundTripMs.Mean, a.RoundTripMs.Mean) })
	pairs = pairs[:min(most, len(pairs))]
	for i, pair := range pairs {
		flows = append(flows, netmap.Flow{
			Name: pair.From + " to " + pair.To, Index: i, Between: []string{pair.From, pair.To}, Colour: figure.Colour(1),
			Coarse: i%((len(pairs)+closely-1)/closely) != 0,
		})
	}
	return flows
}

// PairsSection shows how the figures are distributed over the pairs, for one design or several.
func PairsSection(list ...*sim.PathSummary) page.Section {
	return page.Section{
		Title:        "Over the pairs",
		Text:         []string{"Each pair counts once, and its figures cover the time in which it has a route. If some pairs never have a route, the curves end below 100 %."},
		SmallFigures: pairDistributions(list...),
		Tables:       []table.Table{medians(list...)},
	}
}
