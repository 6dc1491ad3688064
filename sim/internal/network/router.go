package network

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/routing"
	"github.com/skyhop/skyhop/sim/internal/policy"
	"github.com/skyhop/skyhop/sim/internal/process"
)

// A Router gives next hops, and the time until which they hold.
type Router interface {
	// Renew gives it the links that routes may use from now on. They are valid until the next call.
	Renew(Basis)
	// NextHop returns where a node sends a packet at time t, or routing.None.
	// The answer holds until the time returned, or the next Renew.
	NextHop(node, destination int, t float64) (next int, until float64)
}

// shortestPaths routes by the least delay or the fewest hops.
type shortestPaths struct {
	router     *routing.Router
	eachPacket bool
	pending    *Basis // kept from the router until a route is asked for

	schedule *schedule // nil unless other cores may work ahead
	ahead    *lookahead
	due      *update    // theirs for the change that is being made, or nil
	ready    hopTable   // what they have found
	asked    [][2]int32 // by terminals, since the last update
	pairs    [][2]int32 // that were asked for before it
}

// beginChange lets the other cores start on a later update. The shards are idle during a change, so that is the best time.
func (s *shortestPaths) beginChange(t float64) {
	if s != nil && s.ahead != nil {
		s.due = s.ahead.take(t, s.pairs)
	}
}

func (s *shortestPaths) Renew(basis Basis) {
	s.pending = &basis
	if s.schedule == nil {
		return
	}
	slices.SortFunc(s.asked, byEnds)
	s.pairs, s.asked = slices.Clone(slices.Compact(s.asked)), s.asked[:0]
	if s.ahead == nil && len(s.pairs)*s.schedule.sky.Nodes() >= leastWork {
		s.ahead = startLookahead(*s.schedule)
	}
	if s.ahead == nil {
		return
	}
	s.ready.reset(max(len(s.ready.hops), 16*len(s.pairs)))
	if u := s.due; u != nil && slices.Equal(u.links, basis.Links) {
		s.adopt(u)
	}
}

// byEnds puts a pair next to its way back, which the same worker then finds without a search.
func byEnds(a, b [2]int32) int {
	ends := func(pair [2]int32) link.Link { return link.Between(int(pair[0]), int(pair[1])) }
	return cmp.Or(cmp.Compare(ends(a), ends(b)), cmp.Compare(a[0], b[0]))
}

func (s *shortestPaths) adopt(u *update) {
	for i, pair := range u.pairs {
		ready := u.routes[i].Load()
		if ready == nil {
			continue
		}
		if len(*ready) < 2 {
			s.ready.add(pair[0], pair[1], routing.None)
		}
		for hop, route := 1, *ready; hop < len(route); hop++ {
			s.ready.add(route[hop-1], pair[1], route[hop])
		}
	}
}

func (s *shortestPaths) NextHop(node, destination int, t float64) (next int, until float64) {
	if pair := [2]int32{int32(node), int32(destination)}; s.schedule != nil {
		if node >= s.schedule.sky.Satellites() {
			s.asked = append(s.asked, pair)
		}
		if next, found := s.ready.find(pair[0], pair[1]); found {
			return int(next), math.Inf(1)
		}
	}
	switch {
	case s.pending == nil:
	case s.eachPacket:
		s.router.Follow(s.pending.Links)
	default:
		s.router.Freeze(s.pending.Links, s.pending.Time)
	}
	s.pending = nil
	return s.router.Next(node, destination, t)
}

// WorkAhead lets other cores find shortest routes before they are needed, where that pays, until stop is called.
func (n *Network) WorkAhead() (stop func()) {
	s, plain := n.routes.router.(*shortestPaths)
	if !plain || n.choosing != nil || n.routes.eachPacket || n.routes.lag != nil || n.weather.hasRadios || n.cables.varying != nil {
		return func() {}
	}
	n.workingAhead, s.schedule = s, &schedule{n.Sky, n.plan, n.Routing, n.routes.period, float64(n.scenario.Duration)}
	return func() {
		if s.ahead != nil {
			s.ahead.stop()
		}
		n.workingAhead, s.schedule = nil, nil
	}
}

// Options are what a run adds to a scenario.
type Options struct {
	Context     context.Context // which ends long work on the beams
	Replication int
	Policy      routing.Policy // the user's own, or nil
	PolicyName  string
	Agents      bool // they route the packets, and the network's own routes are only shortest paths
	// Chooser, unless nil, may change the Next of the terminals that hold one satellite.
	Chooser     func(now float64, terminals []process.Terminal) error
	ChooserName string
	StepS       float64             // unless it is 0, the network has a change at every multiple of it
	Answers     func(flow int) bool // whether its receiver sends too
	Asked       []string            // the nodes between which RoundTrip will be asked, where there are no packets

	ThroughGateways bool // as in link.Plan
	SightLinesOnly  bool // only ground links are wanted: all that each terminal could use under a clear sky
	FreeAntennas    bool // a terminal with so many antennas links to all satellites in view, since stores will choose among them
}

// addRouter chooses the scenario's, and when it is renewed.
func (n *Network) addRouter(outages []link.Outage) {
	r := &n.scenario.Routing
	chosen, paths := n.options.Policy, max(1, r.Paths)
	switch {
	case chosen != nil || n.options.Agents:
	case r.Metric == "load" && r.Split != "packet": // which parts the flows by itself
		chosen = &policy.ByLoad{Paths: 1}
	case r.Metric == "load":
		chosen = &policy.ByLoad{Paths: paths}
	case paths > 1 && r.Metric == "hops":
		chosen = &policy.Multipath{Paths: paths, HopCost: 8}
	case paths > 1:
		chosen = &policy.Multipath{Paths: paths}
	}
	byTables := chosen != nil || r.Protocol != nil
	n.routes.eachPacket, n.routes.period, n.routes.onLinkChange = r.Update.EachPacket && !byTables, float64(r.Update.Period), r.Update.Period == 0
	if byTables && n.routes.period == 0 && (r.Update.EachPacket || r.Metric == "load") {
		n.routes.period = 1 // tables cannot be made for each packet, and load changes while the links stand
	}
	n.routes.router = &shortestPaths{router: routing.NewRouter(n.Sky, n.Routing), eachPacket: n.routes.eachPacket}
	if chosen != nil {
		n.policy = &policyRouter{network: n, policy: chosen, name: cmp.Or(n.options.PolicyName, "of skyhop"), fallback: n.routes.router}
		n.routes.router = n.policy
		n.addDemands()
		if n.scenario.Constellation.Repeaters && n.Sky.Satellites() > 1 {
			n.warnf("routing cannot choose among repeaters: whatever the load or the router says, " +
				"packets between two terminals use the repeater that gives the least delay")
		}
	}
	if r.Lag > 0 && !n.options.Agents {
		n.routes.lag = newLag(outages, float64(r.Lag), n.Sky.Satellites())
	}
}

// HasPolicy reports whether routes are other than one shortest path for each destination.
func (n *Network) HasPolicy() bool { return n.policy != nil }

// RoutesNeedTheRun reports whether the routes cannot be worked out again without the packets.
func (n *Network) RoutesNeedTheRun() bool { return n.policy != nil || n.choosing != nil }

// HasUsersPolicy reports whether that is a user's code or program.
func (n *Network) HasUsersPolicy() bool { return n.options.Policy != nil }

// Paths returns those that a flow's packets, or its answers, are to take. It is nil if they go hop by hop.
func (n *Network) Paths(flow int, answers bool) [][]int {
	paths := n.policy.paths(n.policy.demandOf[direction{flow, answers}])
	if !n.scenario.Constellation.Repeaters {
		return paths
	}
	hops := make([][]int, len(paths))
	for i, path := range paths {
		hops[i] = slices.DeleteFunc(slices.Clone(path), func(node int) bool { return node < n.Sky.Satellites() })
	}
	return hops
}

// FlowRoutes returns the routes of a flow's packets that work at time t.
func (n *Network) FlowRoutes(flow int, t float64) (routes [][]int) {
	if n.policy != nil {
		return n.demandRoutes(n.policy.demandOf[direction{flow, false}], t)
	}
	f := &n.scenario.Flows[flow]
	return n.working([][]int{n.Route(n.Terminal(f.From), n.Terminal(f.To), t)})
}

func (n *Network) demandRoutes(number int, t float64) [][]int {
	d, routes := n.policy.demands[number], slices.Clone(n.policy.paths(number))
	switch {
	case len(routes) == 0:
		routes = [][]int{n.Route(d.ends[0], d.ends[1], t)}
	case n.scenario.Routing.Split == "packet" || d.flow == noFlow:
	case n.scenario.Flows[d.flow].Source.Type != "transfers": // whose connections take the paths in turn
		routes = routes[d.flow%len(routes):][:1]
	}
	return n.working(routes)
}

// working returns the routes that packets can take, as they take them.
func (n *Network) working(routes [][]int) (taken [][]int) {
	for _, route := range routes {
		if route = n.taken(route); route != nil {
			taken = append(taken, route)
		}
	}
	return taken
}

// Loop describes the first loop that a policy has made, or returns "".
func (n *Network) Loop() string {
	if n.policy == nil {
		return ""
	}
	return n.policy.loop
}

// Err returns the first fault of the policy, the handover program or the beams.
func (n *Network) Err() (err error) {
	if n.choosing != nil && n.choosing.err != nil {
		return n.choosing.err
	}
	if n.beams != nil {
		err = n.beams.err
	}
	if n.policy == nil {
		return err
	}
	return cmp.Or(n.policy.err, err)
}
