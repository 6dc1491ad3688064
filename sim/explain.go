package sim

import (
	"fmt"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim/internal/network"
)

// whyNothing explains a flow of which no packet arrived.
func (m *simulation) whyNothing(f *scenarios.Flow, s *analysis.Summary) string {
	switch {
	case f.Start >= m.scenario.Duration:
		return fmt.Sprintf("the flow starts at %g s, but the run ends at %g s", f.Start, m.scenario.Duration)
	case s.Sent == 0 && m.measured.Start > 0:
		return fmt.Sprintf("the source sent nothing after the warm-up of %g s", m.measured.Start)
	case s.Sent == 0:
		return "the source sent nothing. It may begin with a long OFF period; set a longer duration"
	case m.settings.newAgent != nil && s.Dropped.NoRoute+s.Dropped.Handover+s.Dropped.TTL > 0:
		return "the agent " + m.settings.routerName + " led none of them to the destination"
	case m.scenario.Stores(f):
		return m.whyNothingStored(f, s)
	}
	d := s.Dropped
	switch max(d.Queue, d.NoRoute, d.TTL, d.Outage, d.Link, d.Handover, d.Collision) {
	case 0:
		if s.Held == s.Sent {
			return "the regulator held every packet"
		}
		return "the run ended while the first packet was still in flight. Set a longer duration"
	case d.Queue:
		return "the packets found a full queue. Check the flows' rates against the links' rates, and give flows with the same interval a start_jitter"
	case d.NoRoute:
		return whyNoRoute(m.network, f.From, f.To)
	case d.TTL:
		return m.whyTooManyHops()
	case d.Outage:
		return "the route led over a satellite or a link that was out of service"
	case d.Collision:
		return whyAllCollided
	case d.Link:
		return "the links lost every packet. Check their loss and burst_loss"
	}
	return "the routes still used links that a handover had ended. Check routing.update and links.ground.interruption"
}

const whyAllCollided = "every attempt collided with another signal. Lower the load, or raise access.retries"

func (m *simulation) whyTooManyHops() string {
	if m.network.Loop() != "" {
		return "the route has a loop"
	}
	return fmt.Sprintf("the route is longer than routing.ttl, which is %d links", m.scenario.Routing.TTL)
}

func whyNoRoute(net *network.Network, from, to string) string {
	for _, name := range []string{from, to} {
		if why := net.WhyUnlinked(net.Terminal(name)); why != "" {
			return why
		}
	}
	if why := net.WhyUnrouted(net.Terminal(from), net.Terminal(to)); why != "" {
		return why
	}
	why := fmt.Sprintf("no chain of links leads from %s to %s", from, to)
	if len(net.Routing.Cables) > 0 {
		why += "; a terminal forwards packets only if it has gateway: true"
	}
	return why
}
