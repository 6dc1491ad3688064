package study

import (
	"cmp"
	"context"
	"slices"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/format"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/netmap"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/page"
	"github.com/skyhop/skyhop/internal/parallel"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

// networks returns the network of each result, with the routes of its flows.
func (s Study) networks(ctx context.Context, curves []Curve) ([]*netmap.Network, error) {
	if s.Scenarios == nil {
		return []*netmap.Network{netmap.Traced(s.Runs[0].Scenario, s.Routes, s.mappedFlows(0, curves))}, nil
	}
	networks := make([]*netmap.Network, len(s.Runs))
	return networks, parallel.For(ctx, len(networks), func(ctx context.Context, i int) (err error) {
		load := cmp.Or(s.Runs[i].LinkLoad, &sim.LinkLoad{}).Periods
		networks[i], err = netmap.Replay(ctx, s.Scenarios[i], s.mappedFlows(i, curves), load, netmap.Budget/len(networks))
		if err == nil {
			networks[i].Name = s.Runs[i].Scenario // scenarios of one name are told apart there
		}
		return err
	})
}

// mappedFlows lists a result's flows for its map. Those that are drawn, or lost most in any result, are followed most closely.
// Stored flows have no route at any one time. Where routes are not shortest paths, only the flows whose routes the run kept can be shown.
func (s Study) mappedFlows(result int, curves []Curve) (flows []netmap.Flow) {
	const most, unplottedColour = 10_000, "#5b6b7a"
	run, lossiest, names := s.Runs[result], s.lostMost(), flowNames(s.Runs[result])
	taken := func(f sim.Flow) []sim.TakenRoute { return cmp.Or(f.Curves, &sim.Curves{}).Routes }
	chosen := slices.ContainsFunc(run.Flows, func(f sim.Flow) bool { return taken(f) != nil })
	for i, f := range run.Flows {
		flow := netmap.Flow{Name: names[i], Index: i, Colour: unplottedColour, Taken: taken(f), Coarse: !slices.Contains(lossiest, i)}
		if c := slices.IndexFunc(curves, func(c Curve) bool { return c.Result == result && c.Index == i }); c >= 0 {
			flow.Colour, flow.Coarse = figure.Colour(curves[c].Colour), false
		}
		if !f.Stored && (!chosen || f.Curves != nil) && (!flow.Coarse || i < most) {
			flows = append(flows, flow)
		}
	}
	return flows
}

// lostMost gives for each result the flow that lost the largest share, or -1 if none stands out.
func (s Study) lostMost() (flows []int) {
	for _, run := range s.Runs {
		flows = append(flows, lossiestFlow(run))
	}
	return flows
}

// mapSection has no map if no flow has a route to show.
func (s Study) mapSection(networks []*netmap.Network) page.Section {
	plot := "delay"
	if !slices.ContainsFunc(s.Runs[0].Flows, func(f sim.Flow) bool { return f.RTT == nil }) {
		plot = "rtt"
	}
	section := page.MapSection(s.Scenarios, networks, plot)
	if section.Map == nil {
		return section
	}
	section.Map.LostMost = s.lostMost()
	if mapped, all := len(networks[0].Flows), len(s.Runs[0].Flows); mapped < all && !hasStores(s.Runs[0]) {
		section.Notes = append(section.Notes, "The map has the routes of "+format.Grouped(mapped)+" of the "+format.Counted(all, "flow")+".")
	}
	if slices.ContainsFunc(s.Scenarios, func(s *scenarios.Scenario) bool { return s.Handover != nil }) {
		section.Notes = append(section.Notes, "The routes are those that the packets took. The terminals' other ground links are drawn as links.ground.handover would choose them, "+
			"and not as handover.program did.")
	}
	if slices.ContainsFunc(s.Runs, hasRouting) {
		section.Text = append(section.Text, "The map draws shortest paths. Packets went by each node's own table, so they may have taken other routes. "+
			"The colours of the links show where they went, control packets included.")
	}
	return section
}

// routeChanges marks when the routes of the flows changed.
func routeChanges(curves []Curve, networks []*netmap.Network) figure.Marks {
	marks := figure.Marks{Label: "route change"}
	for _, c := range curves {
		for _, flow := range networks[c.Result].Flows {
			if flow.Index == c.Index {
				marks.X = append(marks.X, flow.Changes()...)
			}
		}
	}
	slices.Sort(marks.X)
	marks.X = slices.Compact(marks.X)
	return marks
}
