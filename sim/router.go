package sim

import (
	"cmp"
	"context"
	"slices"

	"github.com/skyhop/skyhop/routing"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim/internal/network"
	"github.com/skyhop/skyhop/sim/internal/workload"
)

// WithRouter routes by a policy of the caller's own, in place of the scenario's metric, paths and program.
// newPolicy is called for each run, perhaps for several at once. Messages call it by the name.
func WithRouter(name string, newPolicy func() routing.Policy) Option {
	return func(s *settings) { s.routerName, s.newPolicy, s.newAgent = name, newPolicy, nil }
}

// A built network may have programs that steer it, which close ends.
type built struct {
	*network.Network
	programs *programs
}

func build(ctx context.Context, s *scenarios.Scenario, settings settings) (b built, err error) {
	if !settings.checked {
		if err := s.Check(); err != nil {
			return b, err
		}
	}
	if err := checkHasNetwork(s); err != nil {
		return b, err
	}
	if s.Links.Contacts != nil && !settings.storing {
		return b, s.Errorf("links.contacts", "has no orbits or places, so only a run of stored flows can use it")
	}
	if s.Routing.Store != nil && !settings.storing && !settings.unrouted {
		settings.warn("routing.store counts only where packets are run; here nothing is stored, and a flow with several destinations goes to the first")
	}
	if settings.hasAgents(s) && !settings.storing && !settings.unrouted && !settings.shortestOnly {
		settings.warn("a routing protocol or an agent runs only where packets do, so the routes here are shortest paths that follow each change at once; use skyhop run")
	}
	options := network.Options{Context: ctx, Replication: settings.replication, Asked: settings.asked, Answers: func(flow int) bool { return !workload.IsOpenLoop(s.Flows[flow].Source) }}
	options.ThroughGateways, options.SightLinesOnly, options.FreeAntennas = settings.throughGateways, settings.sightLinesOnly, settings.freeAntennas
	switch {
	case settings.hasAgents(s) && settings.storing:
		options.Agents = true
	case settings.newPolicy != nil:
		options.Policy, options.PolicyName = settings.newPolicy(), settings.routerName
	}
	b.programs = new(programs)
	if err = b.programs.start(ctx, s, &settings, &options); err == nil {
		b.Network, err = network.Build(s, options)
	}
	if err != nil {
		return built{}, cmp.Or(ctx.Err(), b.close(err))
	}
	for _, warning := range b.Warnings {
		settings.warn(warning)
	}
	if !settings.unrouted {
		warnOfNewPairs(s, b.Sky.Satellites(), settings.warn)
	}
	return b, nil
}

// close returns the error so far, or else any of the network's or its programs'.
func (b built) close(err error) error {
	if b.Network != nil {
		err = cmp.Or(err, b.Err())
	}
	if b.programs == nil {
		return err
	}
	return b.programs.close(err)
}

// maxRecordedRoutes keeps a flow's within about half a megabyte.
const maxRecordedRoutes = 2500

// recordRoutes notes those of the flows that have curves, since under a policy they cannot be worked out afterwards.
func (m *simulation) recordRoutes(now float64) {
	for i, f := range m.flows {
		if !m.settings.curves(i) || len(f.routes) == maxRecordedRoutes {
			continue
		}
		var nodes []int
		if routes := m.network.FlowRoutes(i, now); len(routes) > 0 {
			nodes = routes[0]
		}
		if len(f.routes) == 0 || !slices.Equal(nodes, f.routes[len(f.routes)-1].Nodes) {
			f.routes = append(f.routes, TakenRoute{now, slices.Clone(nodes)})
		}
	}
}
