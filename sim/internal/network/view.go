package network

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/routing"
	"github.com/skyhop/skyhop/sim/internal/engine"
)

// A Meter counts what packets have done so far. It is read only at changes, where its counts are exact.
type Meter interface {
	// SentBits returns all that a flow's sender, or else its receiver, has sent.
	SentBits(flow int, answers bool) float64
	// PortLoads yields the ports that have been used.
	PortLoads(yield func(engine.PortID, engine.PortLoad) bool)
}

// A direction is that of a flow's packets, or of its answers.
type direction struct {
	flow    int
	answers bool
}

// noFlow is the flow of a demand that is only asked about.
const noFlow = -1

// A demand is what a policy routes.
type demand struct {
	direction
	ends [2]int // from and to
}

// A reading is a meter's at one time.
type reading struct {
	time  float64
	bits  []float64 // by demand
	ports map[portKey]engine.PortLoad
}

// A portKey stands for a PortID, which is slow to hash.
type portKey int64

func keyOf(p engine.PortID) portKey { return portKey(p.From)<<32 + portKey(p.To)<<3 + portKey(p.Kind) }

// addDemands gives each flow one, and another if it has answers.
func (n *Network) addDemands() {
	n.policy.demandOf = map[direction]int{}
	add := func(d direction, from, to string) {
		n.policy.demandOf[d] = len(n.policy.demands)
		n.policy.demands = append(n.policy.demands, demand{d, [2]int{n.Terminal(from), n.Terminal(to)}})
	}
	for i := range n.scenario.Flows {
		f := &n.scenario.Flows[i]
		add(direction{i, false}, f.From, f.To)
		if n.options.Answers(i) {
			add(direction{i, true}, f.To, f.From)
		}
	}
	if n.options.Policy != nil {
		n.addAskedDemands()
	}
}

// measure reads the meter, and returns the two latest readings that the lag lets the routers know of.
func (n *Network) measure() (before, after reading) {
	now := reading{time: n.now, bits: make([]float64, len(n.policy.demands))}
	if n.Meter != nil {
		for i, d := range n.policy.demands {
			now.bits[i] = n.Meter.SentBits(d.flow, d.answers)
		}
	}
	if n.Meter != nil && n.HasUsersPolicy() { // the built-in policies do not look at the ports
		now.ports = make(map[portKey]engine.PortLoad, len(n.policy.readings[len(n.policy.readings)-1].ports))
		for port, load := range n.Meter.PortLoads {
			now.ports[keyOf(port)] = load
		}
	}
	n.policy.readings = append(n.policy.readings, now)
	const rounding = 1e-9
	known := n.now - float64(n.scenario.Routing.Lag) + rounding
	for len(n.policy.readings) > 2 && n.policy.readings[2].time <= known {
		n.policy.readings = n.policy.readings[1:]
	}
	if len(n.policy.readings) > 1 && n.policy.readings[1].time <= known {
		return n.policy.readings[0], n.policy.readings[1]
	}
	return n.policy.readings[0], n.policy.readings[0]
}

// viewOf shows a policy the links of a basis.
func (n *Network) viewOf(basis Basis) *routing.View {
	before, after := n.measure()
	v := n.linksView(basis, before, after)
	for i, d := range n.policy.demands {
		v.Demands = append(v.Demands, routing.Demand{From: d.ends[0], To: d.ends[1], Bps: (after.bits[i] - before.bits[i]) * perSecond(before, after)})
	}
	return v
}

// perSecond returns what turns the growth of a count between two readings into a rate.
func perSecond(before, after reading) float64 {
	if after.time > before.time {
		return 1 / (after.time - before.time)
	}
	return 0
}

// linksView is a view without demands.
func (n *Network) linksView(basis Basis, before, after reading) *routing.View {
	perSecond := perSecond(before, after)
	v := &routing.View{Time: basis.Time, Sky: n.Sky, Relays: n.Relays(), Links: make([]routing.Edge, 2*len(basis.Links))}
	ends := make([]int, n.Sky.Nodes()+1) // where each node's links begin, and then end
	for _, l := range basis.Links {
		a, b := l.Ends()
		ends[a+1]++
		ends[b+1]++
	}
	for node := range n.Sky.Nodes() {
		ends[node+1] += ends[node]
	}
	shared := slices.Repeat([]int{-1}, n.Sky.Nodes()) // the number of each node's port for all its ground links
	positions := make([]r3.Vec, n.Sky.Nodes())
	for node := range positions {
		positions[node] = n.Sky.Position(node, basis.Time)
	}
	for _, l := range basis.Links {
		a, b := l.Ends()
		delay := n.delayOver(a, b, math.Sqrt(r3.Norm2(r3.Sub(positions[a], positions[b])))) + n.cost(a, b)
		for range 2 {
			e := &v.Links[ends[a]]
			port, bps := n.transmitter(a, b)
			*e = routing.Edge{From: a, To: b, Delay: delay, RateBps: bps, Port: ends[a]}
			if isShared := port.Kind == engine.UplinkPort || port.Kind == engine.DownlinkPort; isShared && shared[a] < 0 {
				shared[a] = e.Port
			} else if isShared {
				e.Port = shared[a]
			}
			if load, used := after.ports[keyOf(port)]; used {
				e.Load, e.Queued = min((load.BusySeconds-before.ports[keyOf(port)].BusySeconds)*perSecond, 1), load.Queued
				e.Dropped = int(load.Drops - before.ports[keyOf(port)].Drops)
			}
			ends[a]++
			a, b = b, a
		}
	}
	return v
}

// transmitter returns a link's port and rate.
func (n *Network) transmitter(from, to int) (engine.PortID, float64) {
	if both := link.Between(from, to); n.kindOf(both) == intersatellite && n.layers.isl.RateFile.File == "" { // most are, and need no more
		return engine.PortID{From: from, To: to}, n.rate(both, n.islSettings(from, to))
	}
	l := n.Link(from, to)
	if l.Varying != nil {
		return l.Port, max(1, l.RateAt(n.now)) // policies divide by it
	}
	return l.Port, l.RateBps
}

// Relays reports whether each node passes on the packets of others.
func (n *Network) Relays() []bool {
	relays := append(slices.Repeat([]bool{true}, n.Sky.Satellites()), make([]bool, n.Sky.Nodes()-n.Sky.Satellites())...)
	for _, node := range n.Routing.NonRelays {
		relays[node] = false
	}
	for _, node := range n.Routing.Gateways {
		relays[node] = true
	}
	return relays
}
