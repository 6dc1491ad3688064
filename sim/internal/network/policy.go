package network

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/routing"
	"github.com/skyhop/skyhop/sim/internal/policy"
)

// A policyRouter asks a routing.Policy at each update, and checks what it says.
type policyRouter struct {
	network  *Network
	policy   routing.Policy
	name     string // for messages
	fallback Router // where the policy gives neither next hops nor costs

	demands       []demand
	demandOf      map[direction]int
	demandBetween map[[2]int]int // the first with those ends, under a policy of the user's
	readings      []reading

	view   *routing.View
	routes routing.Routes
	loop   string // the first that it made, in words
	err    error  // its first fault
}

func (p *policyRouter) Renew(basis Basis) {
	if p.err != nil {
		return
	}
	p.fallback.Renew(basis)
	p.view = p.network.viewOf(basis)
	routes, err := p.policy.Route(p.view)
	if err == nil && p.network.HasUsersPolicy() {
		err = p.check(routes)
	}
	if err != nil {
		p.routes = routing.Routes{}
		p.fail(err)
		return
	}
	if routes.NextHop == nil && routes.Costs != nil {
		routes.NextHop = policy.LeastCosts(p.view, routes.Costs)
	}
	p.routes = routes
	p.findLoop()
}

func (p *policyRouter) fail(err error) {
	p.err = cmp.Or(p.err, fmt.Errorf("the router %s, at %g s: %w", p.name, p.view.Time, err))
	if tell := p.network.OnError; tell != nil {
		tell(p.err)
	}
}

func (p *policyRouter) check(r routing.Routes) error {
	v, name := p.view, p.network.Name
	if r.Costs != nil && len(r.Costs) != len(v.Links) || len(r.Paths) > len(v.Demands) {
		return fmt.Errorf("gave %d costs and paths for %d demands, but there are %d links and %d demands", len(r.Costs), len(r.Paths), len(v.Links), len(v.Demands))
	}
	for i, cost := range r.Costs {
		if !(cost > 0) {
			return fmt.Errorf("gave the link from %s to %s a cost of %g, but a cost must be above 0", name(v.Links[i].From), name(v.Links[i].To), cost)
		}
	}
	for i, paths := range r.Paths {
		d := v.Demands[i]
		for _, path := range paths {
			if len(path) < 2 || path[0] != d.From || path[len(path)-1] != d.To {
				return fmt.Errorf("gave demand %d the path %v, which does not lead from node %d to node %d", i, path, d.From, d.To)
			}
			for hop := 1; hop < len(path); hop++ {
				if err := p.checkHop(path[hop-1], path[hop], d.To); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (p *policyRouter) checkHop(node, next, destination int) error {
	name, linked := p.network.Name, p.view.Find(node, next) >= 0
	switch {
	case !linked && (min(node, next) < 0 || max(node, next) >= len(p.view.Relays) || node == next || !p.network.Topology.Possible(link.Between(node, next))):
		return fmt.Errorf("gave node %s the next hop %d toward %s, which is no neighbour of it", name(node), next, name(destination))
	case !linked && p.network.scenario.Routing.MissingLink != "lose":
		return fmt.Errorf("gave node %s the next hop %d toward %s, which is no neighbour of it; to lose such packets and go on, set routing.missing_link: lose",
			name(node), next, name(destination))
	case !p.view.Relays[next] && next != destination:
		return fmt.Errorf("gave node %s the next hop %s toward %s, but only satellites and gateways relay", name(node), name(next), name(destination))
	}
	return nil
}

func (p *policyRouter) NextHop(node, destination int, t float64) (next int, until float64) {
	if p.routes.NextHop == nil {
		return p.fallback.NextHop(node, destination, t)
	}
	next = p.routes.NextHop(node, destination)
	if next == routing.None {
		return next, math.Inf(1)
	}
	if err := p.checkHop(node, next, destination); err != nil {
		p.fail(err)
		return routing.None, math.Inf(1)
	}
	return next, math.Inf(1)
}

// paths returns those of a demand, or nil if it goes hop by hop.
func (p *policyRouter) paths(demand int) [][]int {
	if demand >= len(p.routes.Paths) {
		return nil
	}
	return p.routes.Paths[demand]
}

func (p *policyRouter) findLoop() {
	for i, d := range p.view.Demands {
		if p.loop != "" || p.routes.NextHop == nil || len(p.paths(i)) > 0 {
			continue
		}
		var passed []string
		for node := d.From; node != d.To && node != routing.None; node, _ = p.NextHop(node, d.To, p.view.Time) {
			name := p.network.Name(node)
			if start := slices.Index(passed, name); start >= 0 {
				p.loop = fmt.Sprintf("at %g s the router %s made the loop %s, toward %s", p.view.Time, p.name, strings.Join(append(passed[start:], name), ", "), p.network.Name(d.To))
				break
			}
			passed = append(passed, name)
		}
	}
}
