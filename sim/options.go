package sim

import (
	"io"

	"github.com/skyhop/skyhop/routing"
	"github.com/skyhop/skyhop/routing/agent"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim/internal/workload"
	"github.com/skyhop/skyhop/trace"
	"github.com/skyhop/skyhop/traffic/tcp/congestion"
)

// An Option changes what a run records or may do. Only WithReplication, WithWarmup, WithModel, WithAlgorithm, WithRouter and WithAgent bear on its results.
// A few others choose what a question without packets asks.
type Option func(*settings)

type settings struct {
	replication  int
	warmup       *float64
	curves       func(flow int) bool
	seriesStep   float64 // seconds, or 0
	anyCaller    bool    // a program that is the caller need not be there
	allowExec    bool
	protocols    map[string]workload.Protocol
	algorithms   map[string]func() congestion.Control
	routerName   string
	newPolicy    func() routing.Policy
	newAgent     func(node int, start *routing.View) agent.Agent
	shortestOnly bool     // start no router
	asked        []string // the ends of paths, which a router must route besides the flows
	onlyCheck    bool
	unrouted     bool // no route will be asked for
	checked      bool // the scenario, before skyhop added terminals of its own
	emulation    *emulation
	trace        io.Writer
	traceDigits  int
	observe      func(trace.Record)
	filter       trace.Filter
	warn         func(string)
	routerFault  *error
	progress     func(float64)
	optimumGap   *float64
	mostServed   *float64
	sites        []scenarios.Terminal

	throughGateways, sightLinesOnly bool
	freeAntennas                    bool
	storing                         bool // the network is for a run, in which routing.store, agents and all programs count
}

func newSettings(options []Option) settings {
	s := settings{curves: func(int) bool { return false }, warn: func(string) {}, progress: func(float64) {}}
	for _, option := range options {
		option(&s)
	}
	return s
}

func (s *settings) anyCurves(flows int) bool {
	for flow := range flows {
		if s.curves(flow) {
			return true
		}
	}
	return false
}

// WithReplication picks one of the scenario's independent sets of random streams. The default is 0.
func WithReplication(n int) Option { return func(s *settings) { s.replication = n } }

// WithCurves keeps each flow's Curves.
func WithCurves() Option { return WithCurvesOf(func(int) bool { return true }) }

// WithCurvesOf keeps the Curves of some flows, by their places in the scenario. Each takes up to 0.8 MB.
func WithCurvesOf(keep func(flow int) bool) Option { return func(s *settings) { s.curves = keep } }

// WithWarmup takes the place of the scenario's warm-up, as when runs are to share the one that FindWarmup gave.
func WithWarmup(seconds float64) Option { return func(s *settings) { s.warmup = &seconds } }

// WithTrace writes the packet trace to w, in whole lines.
func WithTrace(w io.Writer) Option { return func(s *settings) { s.trace = w } }

// WithTraceDigits gives the trace's time column so many decimals, from ns-2's 4 up to 12.
func WithTraceDigits(decimals int) Option { return func(s *settings) { s.traceDigits = decimals } }

// WithObserver calls observe with each line of the trace, in order, on a goroutine of its own.
// Times are exact, and places good to 0.01°. The last call returns before Run does.
func WithObserver(observe func(trace.Record)) Option {
	return func(s *settings) { s.observe = observe }
}

// WithFilter keeps only some lines for WithTrace and WithObserver.
func WithFilter(filter trace.Filter) Option { return func(s *settings) { s.filter = filter } }

// WithWarnings calls warn with each thing that the user should know but that does not stop the run.
func WithWarnings(warn func(text string)) Option { return func(s *settings) { s.warn = warn } }

// WithProgress calls report now and then with the share of the work that is done, from 0 to 1.
func WithProgress(report func(share float64)) Option {
	return func(s *settings) { s.progress = report }
}

// AllowExec lets the scenario start the programs that it names.
func AllowExec() Option { return func(s *settings) { s.allowExec = true } }

// WithAlgorithm registers a congestion control for the sources {type: tcp, algorithm: name}, on the linux stack.
// newControl is called for each connection, perhaps for several runs at once.
func WithAlgorithm(name string, newControl func() congestion.Control) Option {
	return func(s *settings) {
		if s.algorithms == nil {
			s.algorithms = map[string]func() congestion.Control{}
		}
		s.algorithms[name] = newControl
	}
}
