package sim

import (
	"fmt"
	"math"
	"slices"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/random"
	"github.com/skyhop/skyhop/routing"
	"github.com/skyhop/skyhop/routing/agent"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim/internal/engine"
	"github.com/skyhop/skyhop/sim/internal/linkstate"
)

// WithAgent runs the caller's own code at every node, to choose each packet's next hop in place of the scenario's routing.
// newAgent is called for each node of each run, perhaps for several runs at once. It is given the network of time 0,
// without demands, so that an agent can start with routes. Messages call the agent by the name.
// Only Run and Emulate use agents.
func WithAgent(name string, newAgent func(node int, start *routing.View) agent.Agent) Option {
	return func(s *settings) { s.routerName, s.newAgent, s.newPolicy = name, newAgent, nil }
}

// Routing is the work of a routing protocol, or of the agents of WithAgent, in the measured time.
type Routing struct {
	ControlPackets int64 `json:"control_packets"`
	ControlBytes   int64 `json:"control_bytes"` // without the links' headers
	ControlLost    int64 `json:"control_lost"`  // packets
	// DataLost counts the flows' packets that had no route, were sent to a link that had gone, or reached their TTL.
	DataLost int64 `json:"data_lost"`

	// The rest is measured only for the built-in protocol. A change is a link that came or went, or a satellite that failed or came back.
	ConvergenceMs Convergence `json:"convergence_ms"`
	Converged     int64       `json:"changes_converged"` // the changes that ConvergenceMs is of
	Overtaken     int64       `json:"changes_overtaken"` // by another change of the same link, before they had converged
	Spreading     int64       `json:"changes_spreading"` // when the run ended
	// FalseAlarms counts the times that a node gave up a neighbour whose link was working, because its hellos were lost or late.
	FalseAlarms int64 `json:"false_alarms"`
}

// Convergence is the time from a change to the last table that it changes.
type Convergence struct {
	Mean analysis.Figure `json:"mean"`
	Max  analysis.Figure `json:"max"`
}

// maxProtocolNodes keeps the databases of all nodes, each with an entry for every node, within 1 GB.
const maxProtocolNodes = 10_000

// agents are those of a run, and the network as they were last shown it.
type agents struct {
	state    linkstate.State
	protocol *linkstate.Protocol // nil if they are the user's
	warned   bool                // of a large flood
}

// hasAgents reports whether agents route a run's packets.
func (s *settings) hasAgents(scenario *scenarios.Scenario) bool {
	return s.newAgent != nil || scenario.Routing.Protocol != nil && s.newPolicy == nil
}

func (m *simulation) addAgents() error {
	s, net := m.scenario, m.network
	switch {
	case s.Constellation.Repeaters:
		return s.Errorf("constellation.repeaters", "is true, but the agent %s needs satellites that can route", m.settings.routerName)
	case s.Routing.Store != nil:
		return s.Errorf("routing.store", "chooses routes, and so does the agent %s; leave one out", m.settings.routerName)
	case m.settings.newAgent == nil && net.Nodes() > maxProtocolNodes:
		return s.Errorf("routing.protocol", "would run on %d nodes, but the limit is %d; to model slow news on a larger network, use routing.lag", net.Nodes(), maxProtocolNodes)
	case m.settings.onlyCheck:
		return nil
	}
	all := &engine.Agents{Name: m.settings.routerName, Relays: net.Relays(), Satellites: net.Sky.Satellites(), State: net.Topology.State}
	all.Stream = func(node int) *random.Stream {
		return random.NewStream(random.Key{Seed: s.Seed, Replication: m.settings.replication, Purpose: random.Agent, Index: node})
	}
	m.agents = new(agents)
	m.agents.state = m.linksNow(0)
	if p := s.Routing.Protocol; m.settings.newAgent == nil {
		m.agents.protocol = linkstate.New(linkstate.Config{
			Hello: float64(p.Hello), Dead: float64(p.DeadInterval()), SPFDelay: float64(p.SPFDelay), Retransmit: float64(p.Retransmit), Signal: p.Detect == "signal", Planned: p.Planned,
			Sky: net.Sky, Routing: net.Routing, Relays: all.Relays, Failed: net.Failed, Measured: m.measured.Holds,
			Phase: func(node int) float64 { return all.Stream(node).Float64() },
		}, m.agents.state)
		all.Name, all.New = p.Type, m.agents.protocol.Agent
	} else {
		if r := &s.Routing; r.Protocol != nil || r.Program != nil || r.Lag > 0 || r.Paths > 1 || r.Metric == "load" {
			m.settings.warn("the agent " + all.Name + " routes every packet, so the scenario's routing.protocol, program, lag, paths and metric: load have no effect")
		}
		start := net.StartView()
		all.New = func(node int) agent.Agent { return m.settings.newAgent(node, start) }
	}
	return m.engine.AddAgents(all, m.agents.state.Links.Neighbours)
}

// linksNow reuses the graphs that have not changed.
func (m *simulation) linksNow(now float64) linkstate.State {
	state := m.agents.state
	state.Now, state.CostsAt = now, m.network.Basis(now).Time
	if links := m.network.WorkingLinks(); now == 0 || !slices.Equal(links, state.Links.Links) {
		state.Links = linkstate.NewGraph(links, m.network.Nodes())
	}
	if links := m.network.PlannedLinks(); now == 0 || !slices.Equal(links, state.Plan.Links) {
		state.Plan = linkstate.NewGraph(links, m.network.Nodes())
	}
	return state
}

// relinkAgents tells those whose links have changed.
func (m *simulation) relinkAgents(now float64) {
	before, after := m.agents.state, m.linksNow(now)
	if m.agents.state = after; m.agents.protocol != nil {
		m.agents.protocol.Advance(after)
	}
	surprised := 0 // nodes
	for node, neighbours := range after.Links.Neighbours {
		if !slices.Equal(neighbours, before.Links.Neighbours[node]) && !slices.Equal(neighbours, after.Plan.Neighbours[node]) {
			surprised++
		}
		if !slices.Equal(neighbours, before.Links.Neighbours[node]) || !slices.Equal(after.Plan.Neighbours[node], before.Plan.Neighbours[node]) {
			m.engine.Relink(node, neighbours)
		}
	}
	const manyPackets = 2e7 // some seconds of work
	if packets := 2 * float64(surprised*len(after.Links.Links)); packets > manyPackets && m.agents.protocol != nil && !m.agents.warned {
		m.agents.warned = true
		m.settings.warn(fmt.Sprintf("at %g s the links of %d nodes change, and flooding that news takes about %.0f million packets, so the run will be slow; "+
			"if the orbits cause such changes, set routing.protocol.planned: true", now, surprised, packets/1e6))
	}
}

func (m *simulation) routingResult(dropped analysis.Drops) *Routing {
	control, none := m.engine.Control(), analysis.Figure(math.NaN())
	r := &Routing{
		ControlPackets: control.Packets, ControlBytes: control.Bytes, ControlLost: control.Lost,
		DataLost: int64(dropped.NoRoute + dropped.Handover + dropped.Outage + dropped.TTL), ConvergenceMs: Convergence{none, none},
	}
	if m.agents.protocol == nil {
		return r
	}
	c := m.agents.protocol.Convergence()
	r.FalseAlarms = m.agents.protocol.FalseAlarms()
	if r.Converged, r.Overtaken, r.Spreading = c.Converged, c.Overtaken, c.Spreading; c.Converged > 0 {
		r.ConvergenceMs = Convergence{analysis.Figure(1000 * c.TotalS / float64(c.Converged)), analysis.Figure(1000 * c.MaxS)}
	}
	return r
}

// hellosTimedLosses reports whether the run's losses depend on when the nodes send their hellos, which is drawn once.
func (m *simulation) hellosTimedLosses() bool {
	if m.agents == nil || m.agents.protocol == nil || m.agents.protocol.Signal {
		return false
	}
	c := m.agents.protocol.Convergence()
	return c.Converged+c.Overtaken+c.Spreading > 0
}
