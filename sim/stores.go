package sim

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/skyhop/skyhop/random"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim/internal/engine"
	"github.com/skyhop/skyhop/sim/internal/network"
	"github.com/skyhop/skyhop/sim/internal/store"
	"github.com/skyhop/skyhop/sim/internal/tracing"
)

// stores is the part of a run that stores and forwards. It follows the engine from change to change,
// and has the time that the engine's packets have left on each transmitter.
type stores struct {
	*store.Network
	flows   []*store.Flow
	network *network.Network // as it happened; the run's own if no flow needs the engine
	alone   bool             // no flow needs the engine
	now     float64
	busy    map[engine.PortID]float64 // seconds, with packets, until now
	use     store.Use
	drew    bool
}

// newStores returns nil unless some flow is stored.
func newStores(s *scenarios.Scenario) *stores {
	live := len(withoutStored(s).Flows)
	if live == len(s.Flows) {
		return nil
	}
	return &stores{alone: live == 0, busy: map[engine.PortID]float64{}}
}

// build makes a network for its contacts alone. Packets of other flows need the stations to point as they do without stores.
func (st *stores) build(ctx context.Context, s *scenarios.Scenario, settings settings) (built, error) {
	settings.checked, settings.freeAntennas = true, st.alone
	return build(ctx, withoutBeams(unrouted(s)), withoutRoutes(settings))
}

// buildForRun returns the network of a run.
func buildForRun(ctx context.Context, s *scenarios.Scenario, settings settings) (b built, st *stores, err error) {
	if !settings.checked {
		if err := s.Check(); err != nil {
			return b, nil, err
		}
	}
	settings.checked, settings.storing, st = true, true, newStores(s)
	switch {
	case st != nil && settings.emulation != nil:
		err = s.Errorf("routing.store", "cannot be emulated, since real programs' packets are not stored; set it to null")
	case st != nil && st.alone:
		b, err = st.build(ctx, s, settings)
	default:
		b, err = build(ctx, s, settings)
	}
	return b, st, err
}

// addStored gives a flow's sender to the stores.
func (m *simulation) addStored(f *flow, given *scenarios.Flow) {
	f.stored = &store.Flow{From: m.network.Terminal(given.From), Sender: f.ends.Sender, Start: f.Start, Class: f.Class, Tally: f.Tally, Steps: f.Steps, Line: f.Sender.Line}
	for _, to := range given.Destinations() {
		f.stored.To = append(f.stored.To, m.network.Terminal(to))
	}
	f.Sender.Endpoint, f.Receiver.Endpoint = nil, nil
	m.stores.flows = append(m.stores.flows, f.stored)
}

// startStores finds the contacts of the whole run.
func (m *simulation) startStores(ctx context.Context) error {
	s, st := m.scenario, m.stores
	config := store.Config{
		Lag: float64(s.Routing.Lag), Lifetime: cmp.Or(float64(s.Routing.Store.Lifetime), math.Inf(1)), TTL: s.Routing.TTL,
		Measured: m.measured, Curves: m.settings.anyCurves(len(s.Flows)), Outages: m.network.Outages(),
	}
	stream := random.NewStream(random.Key{Seed: s.Seed, Replication: m.settings.replication, Purpose: random.Access, Index: -1})
	config.Spread = func() float64 { // links come up only at checks, which would put senders in step
		st.drew = true
		return stream.Float64() * float64(s.Links.CheckEvery)
	}
	if m.tracer != nil {
		config.Trace, config.TraceID = func(n *tracing.Note) { m.engine.Fail(m.tracer.Add(n)) }, m.engine.NextTraceID
	}
	var err error
	if config.Links, err = m.findContacts(ctx); err != nil {
		return err
	}
	for node, relays := range m.relays() {
		bytes := s.Routing.Store.Terminal
		if node < m.network.Sky.Satellites() {
			bytes = s.Routing.Store.Satellite
		}
		config.Nodes = append(config.Nodes, store.Node{Bytes: bytes, Relays: relays, Antennas: st.network.FreeAntennas(node)})
	}
	config.Propagation = st.network.Propagation
	st.Network = store.New(config, st.flows)
	return nil
}

func (m *simulation) relays() []bool {
	if m.scenario.Links.Contacts != nil {
		return slices.Repeat([]bool{true}, m.network.Nodes())
	}
	return m.network.Relays()
}

// progressSteps is how often a part of the run reports its progress.
const progressSteps = 200

// runStoresAlone is the whole run where no flow needs the engine. Finding the contacts was its first half.
func (m *simulation) runStoresAlone(ctx context.Context) error {
	for step := 1.0; step <= progressSteps; step++ {
		if err := m.advanceStores(ctx, step/progressSteps*m.measured.Stop); err != nil {
			return err
		}
		m.settings.progress((1 + step/progressSteps) / 2)
	}
	m.busiest = m.busiestLinks()
	return m.engine.Err()
}

// followEngine has the stores catch up at each of the engine's changes.
func (m *simulation) followEngine(ctx context.Context, config *engine.Config) {
	config.AtChange = func(now float64) {
		if m.engine.Fail(m.advanceStores(ctx, now)); m.tracer != nil {
			m.engine.Fail(m.tracer.Flush())
		}
		m.atChange(now)
	}
	config.AtEdge = func(starts bool) {
		if !starts {
			m.engine.Fail(m.advanceStores(ctx, m.measured.Stop))
		}
		m.atEdge(starts)
	}
}

// withoutStored returns the scenario of the flows that are not stored.
func withoutStored(s *scenarios.Scenario) *scenarios.Scenario {
	if s.Routing.Store == nil {
		return s
	}
	live := *s
	live.Flows = slices.DeleteFunc(slices.Clone(s.Flows), func(f scenarios.Flow) bool { return s.Stores(&f) })
	return &live
}

// advanceStores takes them up to a time that the engine has reached.
func (m *simulation) advanceStores(ctx context.Context, t float64) error {
	st := m.stores
	if t = min(t, m.measured.Stop); t <= st.now {
		return nil
	}
	var loads []engine.PortUse
	for port, load := range m.engine.PortLoads {
		loads = append(loads, engine.PortUse{PortID: port, BookedSeconds: load.BusySeconds - st.busy[port]})
		st.busy[port] = load.BusySeconds
	}
	sortBusiestFirst(loads) // any order will do, if it is the same in each run
	for _, load := range loads {
		const rounding = 1e-9
		share := min(1, 1-load.BookedSeconds/(t-st.now))
		if share < rounding {
			share = 0
		}
		st.Yield(load.PortID, share)
	}
	err := st.AdvanceTo(ctx, t)
	if st.now = t; err == nil && t == m.measured.Stop {
		st.use = st.Finish()
	}
	if errors.Is(err, store.ErrOverload) {
		return m.scenario.Errorf("flows", "%v", err)
	}
	return err
}

// withStored adds the work of the stores to that of the engine's ports.
func (st *stores) withStored(ports []engine.PortUse) []engine.PortUse {
	if st == nil {
		return ports
	}
	places := map[engine.PortID]int{}
	for i, port := range ports {
		places[port.PortID] = i
	}
	for _, more := range st.use.Ports {
		i, both := places[more.PortID]
		if !both {
			ports = append(ports, more)
			continue
		}
		ports[i].Packets += more.Packets
		ports[i].BusySeconds += more.BusySeconds
		ports[i].BookedSeconds += more.BookedSeconds
	}
	return ports
}
