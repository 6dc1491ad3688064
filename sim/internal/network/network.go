// Package network builds the moving network that a scenario describes, and takes it through time.
// The packet engine, the coarser questions and the report's map all see the same one.
package network

import (
	"math"
	"strconv"
	"time"

	"github.com/skyhop/skyhop/constellation"
	"github.com/skyhop/skyhop/constellation/elements"
	"github.com/skyhop/skyhop/internal/event"
	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/routing"
	"github.com/skyhop/skyhop/scenarios"
)

// A Network is the nodes, links, rates and routes of one run. It starts at time 0 and only moves forward.
// Nodes are numbered as in the Sky: the satellites, and then the scenario's terminals.
type Network struct {
	Sky      *constellation.Sky
	Topology *link.Topology
	Routing  routing.Options
	Warnings []string    // about the scenario's files
	Meter    Meter       // nil where there are no packets
	OnError  func(error) // is told of what Err will return, unless nil

	Epoch    time.Time      // time 0
	Elements []elements.Set // of the last satellites, which come from a file

	scenario  *scenarios.Scenario
	options   Options
	terminals map[string]int // node numbers
	plan      link.Plan
	now       float64 // of the last change

	layers       layers
	cables       cables
	rates        rates
	weather      weather
	timings      timings
	mostLinks    map[int]int // by terminal, under Options.FreeAntennas
	beams        *beaming    // nil without beams or dishes
	chance       chance
	routes       routes
	policy       *policyRouter  // the router, if it is one
	workingAhead *shortestPaths // the router, while other cores may work for it
	choosing     *choosing      // nil without Options.Chooser
	steps        int            // of Options.StepS, so far
	planned      *link.Topology // see addPlanned; may be nil
}

// Next returns the next time at which a link, a rate or the basis of the routes may change.
func (n *Network) Next() float64 {
	return min(n.Topology.Next(), n.rates.next(), n.routes.nextRenewal(), n.weather.nextStep(), n.routes.lag.next(), n.cables.nextDelay(), n.nextPlanned(), n.nextStep())
}

func (n *Network) nextStep() float64 {
	if n.options.StepS == 0 {
		return math.Inf(1)
	}
	return event.Multiple(n.steps+1, n.options.StepS)
}

// lastTick returns the last multiple of a period that is not after the last change.
func (n *Network) lastTick(period float64) float64 {
	return event.Multiple(event.LastMultiple(n.now, period), period)
}

// AdvanceTo makes every change up to and including time t.
func (n *Network) AdvanceTo(t float64) {
	for now := n.Next(); now <= t; now = n.Next() {
		if n.now = now; now == n.nextStep() {
			n.steps++
		}
		n.workingAhead.beginChange(now)
		relinked := min(n.Topology.Next(), n.rates.next()) == now
		n.rates.advance(now)
		n.weather.advance(now)
		changed := n.Topology.Next() == now && n.Topology.Advance()
		if n.nextPlanned() == now {
			n.planned.Advance()
		}
		if relinked {
			n.renewBeams()
		}
		links := n.Topology.Links()
		if lag := n.routes.lag; lag != nil {
			links, changed = lag.advance(now, n.Topology)
		}
		if n.routes.advance(now, changed, n.cables.advance(now)) {
			n.cables.tellRouters(n.Routing.Cables)
			n.routes.renew(links, now)
		}
	}
}

// Basis returns what the routes of time t rest on. Its links are valid until the network advances.
func (n *Network) Basis(t float64) Basis {
	if n.routes.eachPacket {
		return Basis{n.routes.basis.Links, t}
	}
	return n.routes.basis
}

// NextHop returns where a node sends a packet at time t, or routing.None. The network must have
// advanced to t. The answer holds until the time returned, or the next change if that is sooner.
func (n *Network) NextHop(node, destination int, t float64) (next int, until float64) {
	next, until = n.routes.router.NextHop(node, destination, t)
	if n.scenario.Constellation.Repeaters && next != routing.None && next < n.Sky.Satellites() { // which is no hop
		beyond, alsoUntil := n.routes.router.NextHop(next, destination, t)
		return beyond, min(until, alsoUntil)
	}
	return next, until
}

// Failed reports whether a node is out of service.
func (n *Network) Failed(node int) bool { return n.Topology.Failed(node) }

// Route returns the nodes through which the routes of time t lead, both ends included. It is nil if they
// lead nowhere, or if packets cannot get through. The network must have advanced to t.
func (n *Network) Route(from, to int, t float64) []int {
	route := []int{from}
	for node := from; node != to; {
		next, _ := n.routes.router.NextHop(node, to, t)
		if next == routing.None || len(route) > n.Sky.Nodes() {
			return nil
		}
		route, node = append(route, next), next
	}
	return n.taken(route)
}

// taken returns the nodes that packets pass when they are sent along a route. It is nil if a link does not work,
// or the route is longer than their TTL.
func (n *Network) taken(route []int) []int {
	hops := len(route) - 1
	if n.scenario.Constellation.Repeaters {
		route, hops = n.overRepeaters(route)
	}
	for hop := 1; hop < len(route); hop++ {
		if n.Topology.State(link.Between(route[hop-1], route[hop])) != link.Up {
			return nil
		}
	}
	if hops > n.scenario.Routing.TTL {
		return nil
	}
	return route
}

// overRepeaters keeps a route's terminals, and puts between them the repeaters that Link chooses now.
func (n *Network) overRepeaters(route []int) (nodes []int, hops int) {
	for i, node := range route {
		if i == 0 {
			nodes = append(nodes, node)
		} else if node >= n.Sky.Satellites() {
			if satellite, repeated := n.repeaterBetween(nodes[len(nodes)-1], node); repeated {
				nodes = append(nodes, satellite)
			}
			nodes, hops = append(nodes, node), hops+1
		}
	}
	return nodes, hops
}

// Delay returns the seconds that a signal takes over a link at time t, with the delay in its nodes.
func (n *Network) Delay(a, b int, t float64) float64 {
	return n.delayOver(a, b, n.Sky.Distance(a, b, t))
}

// delayOver is Delay for nodes that are so many km apart.
func (n *Network) delayOver(a, b int, km float64) float64 {
	if c := n.cables.byLink[link.Between(a, b)]; c != nil {
		return c.delay
	}
	return n.Sky.Earth.Delay(km) + n.Processing(a, b)
}

// cost returns the seconds that routes add to a link's delay.
func (n *Network) cost(a, b int) float64 {
	switch l := link.Between(a, b); {
	case !n.layers.hasCosts:
		return 0
	case n.kindOf(l) == terrestrial:
		return n.cables.byLink[l].cost
	case n.kindOf(l) == ground:
		return n.antenna(max(a, b)).cost
	}
	return float64(n.scenario.Links.ISL.Cost)
}

// RouteDelay returns the seconds that light takes along a route at time t.
func (n *Network) RouteDelay(route []int, t float64) (seconds float64) {
	for hop := 1; hop < len(route); hop++ {
		seconds += n.Delay(route[hop-1], route[hop], t)
	}
	return seconds
}

// Terminal returns the node number of one of the scenario's terminals, or of a satellite that is named by its number.
func (n *Network) Terminal(name string) int {
	node, isTerminal := n.terminals[name]
	if !isTerminal {
		node, _ = strconv.Atoi(name)
	}
	return node
}

// Name returns a terminal's name, or a satellite's number.
func (n *Network) Name(node int) string {
	if i := node - n.Sky.Satellites(); i >= 0 {
		return n.scenario.Terminals[i].Name
	}
	return strconv.Itoa(node)
}
