package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim/internal/engine"
	"github.com/skyhop/skyhop/sim/internal/network"
	"github.com/skyhop/skyhop/sim/internal/store"
	"github.com/skyhop/skyhop/sim/internal/tracing"
	"github.com/skyhop/skyhop/sim/internal/workload"
	"github.com/skyhop/skyhop/trace"
	"github.com/skyhop/skyhop/traffic/tcp"
)

// A simulation is one run: a scenario's network and flows on an engine.
type simulation struct {
	scenario  *scenarios.Scenario // with its starts jittered
	settings  settings
	measured  engine.Interval
	network   *network.Network
	programs  *programs
	builder   workload.Builder
	engine    *engine.Engine
	stores    *stores         // nil unless a flow is stored
	tracer    *tracing.Tracer // may be nil
	flows     []*flow
	terminals []Terminal
	load      *loadRecorder // nil without curves
	agents    *agents       // nil unless they route
	ports     map[int]int   // the ends at each node, which number its ports in the trace
	busiest   []LinkUse
	queues    []QueueCurve
}

type flow struct {
	engine.Flow
	ends        workload.Ends
	stored      *store.Flow // nil unless the stores carry it, in place of the engine
	series      *Series     // may be nil
	groundLinks [][2]int    // of its route, at the congestion program's last step
	routes      []TakenRoute
	held        int64        // packets left in its regulator
	inStep      bool         // with a cycle of the network
	tcp         [2]tcp.Stats // at the edges of the measured time
}

// simulate makes one run.
func simulate(ctx context.Context, s *scenarios.Scenario, settings settings, measured engine.Interval) (*simulation, error) {
	b, stores, err := buildForRun(ctx, s, settings)
	if err != nil {
		return nil, err
	}
	net := b.Network
	if len(s.Flows) == 0 && settings.emulation == nil {
		return nil, b.close(s.Errorf("flows", "is empty, so there are no packets to move; add a flow, or ask for paths, which needs none"))
	}
	for _, warning := range workload.CaptureWarnings(s) {
		settings.warn(warning)
	}
	m := &simulation{scenario: workload.Jittered(s, settings.replication), settings: settings, measured: measured, network: net, programs: cmp.Or(b.programs, new(programs)), stores: stores, ports: map[int]int{}}
	config := engine.Config{Network: net, TTL: s.Routing.TTL, Measured: measured, AtEdge: m.atEdge, AtChange: m.atChange, Progress: settings.progress}
	config.Competing, config.LeastCompeting = m.mostContested()
	config.Awaited, config.SchedulingOrder = m.awaitsTransfers, s.Earth == "ns2"
	if m.mayUseShards() {
		config.Geography = net
	}
	if net.HasPolicy() {
		config.Paths, config.SplitPackets = net.Paths, s.Routing.Split == "packet"
		config.KeepToPaths = net.HasUsersPolicy() && s.Routing.MissingLink == "lose"
	}
	if settings.anyCurves(len(s.Flows)) && (stores == nil || !stores.alone) {
		m.load, config.QueueHistories = newLoadRecorder(measured), true
	}
	if stores != nil {
		m.followEngine(ctx, &config)
	}
	m.engine = engine.New(config)
	net.Meter, net.OnError = m.engine, m.engine.Fail
	m.builder = workload.Builder{
		Context: ctx, Scenario: m.scenario, Replication: settings.replication, Measured: measured, Protocols: settings.protocols, Algorithms: settings.algorithms,
		Curves: settings.curves, AllowExec: settings.allowExec, OnlyCheck: settings.onlyCheck, Fail: m.engine.Fail,
	}
	if settings.hasAgents(s) {
		err = m.addAgents()
	}
	for i := 0; i < len(s.Flows) && err == nil; i++ {
		err = m.addFlow(i)
	}
	if stores != nil {
		m.warnOfStores()
	}
	if err == nil && !settings.onlyCheck {
		live := withoutStored(s)
		warnOfOverload(live, net, settings.warn)
		warnOfCrowding(live, net, func(flow int) float64 { return workload.MeanBps(live, flow) }, settings.warn)
		m.pace(ctx)
		m.programs.readFlows = m.readFlows
		err = m.run(ctx)
		m.programs.now = m.engine.Now()
		m.findFlowsInStep()
		for _, warning := range net.LateWarnings() {
			settings.warn(warning)
		}
		m.warnOfReordering()
		m.warnOfBeamQueues()
	}
	for _, f := range m.flows {
		if f.ends.Release != nil {
			err = cmp.Or(err, f.ends.Release(err != nil))
		}
	}
	return m, b.close(err)
}

// mayUseShards is false in real time, and where the run calls DEVS models, other programs or a user's code,
// which expect to be called from one goroutine in the order of time.
func (m *simulation) mayUseShards() bool {
	callsOut := func(f scenarios.Flow) bool {
		return f.Engine == "devs" || workload.IsUsers(&f.Source, m.settings.algorithms)
	}
	return m.settings.emulation == nil && m.settings.newAgent == nil && !m.network.HasUsersPolicy() && !m.network.SharesRepeaters() &&
		!slices.ContainsFunc(m.scenario.Flows, callsOut)
}

func (m *simulation) addFlow(number int) error {
	ends, err := m.endsOf(number)
	if err != nil {
		return err
	}
	given := &m.scenario.Flows[number]
	from, to, id := m.attach(given.From), m.attach(given.To), flowID(given, number)
	f := &flow{ends: ends, Flow: engine.Flow{
		Sender:   engine.End{Endpoint: ends.Sender, Line: trace.Record{Type: ends.SenderType, Flow: id, Source: from, Destination: to}},
		Receiver: engine.End{Endpoint: ends.Receiver, Line: trace.Record{Type: ends.ReceiverType, Flow: id, Source: to, Destination: from}},
		Start:    float64(given.Start), OneWay: ends.OneWay, Coupled: ends.Transfers != nil, Delivered: ends.Delivered, Overhead: ends.Overhead, Class: given.Class,
	}}
	if ends.TCP != nil {
		f.TransferBytes = given.Source.Bytes
	}
	if proxies := given.Source.Proxies; len(proxies) > 0 {
		if m.network.HasPolicy() {
			return m.scenario.Errorf(fmt.Sprintf("flows[%d].source.proxies", number), "need routes to themselves, which the router %s is not asked for", m.settings.routerName)
		}
		m.addProxies(f, proxies)
	}
	options := analysis.Options{Series: m.settings.curves(number), Start: max(float64(given.Start), m.measured.Start), Stop: m.stopOf(given)}
	if ends.Echoes {
		f.Answers = analysis.NewFlow(options)
		options.Answers = f.Answers
	} else if ends.Transfers != nil {
		options.Transfers = analysis.NewTransferTally(options.Start, options.Stop)
		ends.Transfers.Tally = options.Transfers
	}
	f.Tally = analysis.NewFlow(options)
	m.addRecorders(f)
	if m.scenario.Stores(given) {
		m.addStored(f, given)
	}
	m.flows = append(m.flows, f)
	m.engine.Add(&f.Flow)
	return nil
}

// flowID returns the flow id of a flow's trace lines.
func flowID(f *scenarios.Flow, number int) int {
	if f.ID != nil {
		return *f.ID
	}
	return number
}

// attach returns the address of one more end at a terminal.
func (m *simulation) attach(terminal string) trace.Address {
	node := m.network.Terminal(terminal)
	m.ports[node]++
	return trace.Address{Node: node, Port: m.ports[node] - 1}
}

func (m *simulation) run(ctx context.Context) (err error) {
	if o := &m.settings; o.trace != nil || o.observe != nil {
		warnOfHugeTrace(m.scenario, o)
		m.tracer = tracing.Start(m.network.Sky.Clone(), tracing.Config{
			Filter: o.filter, Out: o.trace, Digits: o.traceDigits, Observe: o.observe,
			WiredRouting: m.scenario.Earth == "ns2" && m.scenario.Links.Cables != nil, Unordered: m.stores != nil && !m.stores.alone,
		})
		defer func() { err = cmp.Or(err, m.tracer.Close()) }()
	}
	if m.stores != nil {
		err = m.startStores(ctx)
	}
	switch {
	case err != nil:
	case m.stores != nil && m.stores.alone:
		err = m.runStoresAlone(ctx)
	default:
		err = m.runEngine(ctx)
	}
	for _, f := range m.flows {
		if f.ends.Regulated != nil && err == nil {
			f.held = f.ends.Regulated.Offered(ctx) - f.measured()
		}
	}
	return cmp.Or(ctx.Err(), err)
}

// measured returns how many packets of the measured time the flow has sent.
func (f *flow) measured() int64 {
	if f.stored != nil {
		return f.stored.Sent
	}
	return f.Counts().Measured
}

func (m *simulation) runEngine(ctx context.Context) error {
	defer m.network.WorkAhead()()
	if m.network.RoutesNeedTheRun() {
		m.recordRoutes(0)
	}
	switch err := m.engine.Run(ctx, m.tracer); {
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(err, engine.ErrOverload):
		return m.scenario.Errorf("flows", "%v", err)
	case err != nil:
		return err
	case m.engine.Unfinished():
		m.settings.warn("some packets had still not arrived long after the end of the run, so they count as in flight; " +
			"a link is overloaded or its rate is 0, so check the flows' rates against the links', or shorten the queues")
	}
	return nil
}

// atChange tells the agents and the congestion program of a change of the network, and notes what the map shows.
func (m *simulation) atChange(now float64) {
	if m.agents != nil {
		m.relinkAgents(now)
	}
	if m.programs.controller != nil {
		m.steerWindows(now)
	}
	if m.load == nil {
		return
	}
	if m.network.RoutesNeedTheRun() {
		m.recordRoutes(now)
	}
	m.recordLoad(now)
}

func (m *simulation) awaitsTransfers() bool {
	return slices.ContainsFunc(m.flows, func(f *flow) bool { return f.ends.Transfers != nil && f.ends.Transfers.Unfinished > 0 })
}

// atEdge notes the counts that are not of single packets.
func (m *simulation) atEdge(starts bool) {
	for _, f := range m.flows {
		if f.ends.TCP != nil {
			f.tcp = [2]tcp.Stats{f.tcp[1], f.ends.TCP.Stats()}
		} else if f.ends.Transfers != nil {
			f.tcp = [2]tcp.Stats{f.tcp[1], f.ends.Transfers.Stats()}
		}
	}
	m.countHandovers()
	if starts {
		return
	}
	m.busiest, m.queues = m.busiestLinks(), m.busiestQueues()
	if m.load != nil {
		m.finishLoad()
	}
}
