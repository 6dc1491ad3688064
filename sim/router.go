package sim

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/skyhop/skyhop/routing"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim/internal/network"
	"github.com/skyhop/skyhop/sim/internal/process"
	"github.com/skyhop/skyhop/sim/internal/workload"
)

// WithRouter routes by a policy of the caller's own, in place of the scenario's metric, paths and program.
// newPolicy is called for each run, perhaps for several at once. Messages call it by the name.
func WithRouter(name string, newPolicy func() routing.Policy) Option {
	return func(s *settings) { s.routerName, s.newPolicy, s.newAgent = name, newPolicy, nil }
}

// A built network may have a program for its router, which close ends.
type built struct {
	*network.Network
	program *process.Router
	name    string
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
	case s.Routing.Program != nil && !settings.shortestOnly:
		b.name = fmt.Sprintf("(%s)", strings.Join(*s.Routing.Program, " "))
		b.program, err = startRouter(ctx, s, settings)
		if err != nil {
			return built{}, err
		}
		if b.program != nil {
			options.Policy, options.PolicyName = b.program, b.name
		}
	}
	b.Network, err = network.Build(s, options)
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

// startRouter returns nil if the scenario is only being checked.
func startRouter(ctx context.Context, s *scenarios.Scenario, settings settings) (router *process.Router, err error) {
	const key, defaultPatience = "routing.program", 10 // seconds
	r := &s.Routing
	if !settings.allowExec {
		return nil, s.Errorf(key, "would start the program %.200q; if you trust the scenario, allow that with --allow-exec", strings.Join(*r.Program, " "))
	}
	command := process.Command{Args: *r.Program, Dir: r.Dir, Patience: time.Duration(cmp.Or(float64(r.Patience), defaultPatience) * float64(time.Second))}
	err = command.Find()
	if err == nil && !settings.onlyCheck {
		router, err = process.StartRouter(ctx, command)
	}
	if err != nil {
		return nil, cmp.Or(ctx.Err(), s.Errorf(key, "cannot be started: %v; list the program and then each argument, as in [python3, route.py]", err))
	}
	return router, nil
}

// close returns the error so far, or else any of the router's.
func (b built) close(err error) error {
	if b.Network != nil {
		err = cmp.Or(err, b.Err())
	}
	if b.program == nil {
		return err
	}
	if fault := b.program.Close(err != nil); fault != nil {
		return fmt.Errorf("the router %s: %w", b.name, fault)
	}
	return err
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
