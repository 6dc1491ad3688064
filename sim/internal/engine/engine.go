package engine

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/skyhop/skyhop/internal/parallel"
	"github.com/skyhop/skyhop/sim/internal/tracing"
)

// A Config is what a run needs beside its flows.
type Config struct {
	Network Network
	// Geography lets the run use several shards. It is nil if something must stay on one goroutine.
	Geography Geography
	TTL       int // the most links that a packet may cross
	Measured  Interval
	// Competing is the time over which the flows' shares are compared.
	Competing      Interval
	LeastCompeting float64 // seconds; a transfer that completes sooner is left out, and does not end that time
	// SchedulingOrder makes simultaneous events happen in the order in which they were scheduled, as in ns-2. It needs one shard.
	SchedulingOrder bool
	// Paths, unless nil, returns those on which a flow's packets or answers are to go until the next change.
	// Where it has none they go hop by hop.
	Paths        func(flow int, answers bool) [][]int
	SplitPackets bool                // over a flow's paths in turn; or else each connection keeps to one
	KeepToPaths  bool                // a packet is lost at a link of its path that has gone
	AtEdge       func(starts bool)   // is called at the start of the measured time, and at its end
	AtChange     func(now float64)   // is called after each change, unless nil
	Progress     func(share float64) // is called now and then

	Awaited        func() bool // unless nil, whether a run that follows its packets has more to wait for
	QueueHistories bool        // keep them
}

// An Interval is the births that a run measures, from Start up to Stop, in seconds.
type Interval struct {
	Start, Stop float64
	Follow      bool // run on past Stop, until those packets have arrived or been lost
}

// Holds reports whether a time lies in the interval.
func (i *Interval) Holds(t float64) bool { return t >= i.Start && t < i.Stop }

// An Engine is one run.
type Engine struct {
	// Shards only read these during a window.
	config     Config
	nextChange float64 // until then the links, their rates and the basis of the routes stand
	windowEnd  float64
	windows    int64 // so far
	shards     []*shard
	claims     []claim // by region
	coldHops   int     // see countColdHops
	flows      []*Flow
	agents     *Agents   // nil where the Network routes
	hosts      int       // so far
	pipeline   *pipeline // nil unless there is a lone flow
	tracer     *tracing.Tracer
	stopped    atomic.Bool
	err        atomic.Pointer[error]

	// The mutex guards the Network, which answers one question at a time, and the fields below it.
	_              [64]byte
	mutex          sync.Mutex
	table          table
	signals        map[int]*signals // by satellite
	packets        int              // that have been made
	competitionEnd float64          // see endTransfer

	time          float64 // every event before it has happened
	sharding      sharding
	tuning        tuning
	team          parallel.Team
	tracedPackets int64
	settledAt     int64   // events
	edgesPassed   int     // of the measured time
	pacedSpan     float64 // see HistorySeconds; 0 unless the run is paced
}

// New returns an engine without flows.
func New(config Config) *Engine {
	e := &Engine{config: config, competitionEnd: never.at, table: newTable(), signals: map[int]*signals{}}
	if config.SchedulingOrder {
		e.table.shared = new(counter)
	}
	e.shards = []*shard{e.newShard(oneRegion)}
	return e
}

// Run moves the flows' packets to the end. The tracer may be nil. It returns the first error given to Fail, or the context's.
func (e *Engine) Run(ctx context.Context, tracer *tracing.Tracer) error {
	e.sharding.asked, e.tracer = parallel.ShardsOf(ctx), tracer
	e.pipeline = e.newPipeline()
	e.shards[0].traced = tracer != nil
	defer context.AfterFunc(ctx, func() { e.Fail(ctx.Err()) })()
	e.team.Start()
	defer e.team.Stop()
	e.passEdges()
	e.findNextChange()
	for !e.stopped.Load() {
		e.advanceTo(min(e.nextChange, e.reviewShards()))
		if e.time == e.nextChange && !e.stopped.Load() {
			e.change()
		}
	}
	e.Settle()
	return e.Err()
}

// Now returns the time that all nodes have reached.
func (e *Engine) Now() float64 { return e.time }

// Err returns the first error given to Fail, or nil.
func (e *Engine) Err() error {
	if err := e.err.Load(); err != nil {
		return *err
	}
	return nil
}

// change moves the network on, or ends the run.
func (e *Engine) change() {
	stop := e.config.Measured.Stop
	if e.agents == nil && e.earliest() == never.at { // no packet and no timer is left, and no change can cause one
		e.time = max(e.time, stop)
	}
	e.passEdges()
	if e.time >= stop {
		if e.Settle(); !e.following() {
			e.stopped.Store(true)
			return
		}
	}
	e.config.Network.AdvanceTo(e.time)
	if e.config.AtChange != nil {
		e.config.AtChange(e.time)
	}
	e.table.prune(e.time)
	e.findNextChange()
}

// findNextChange counts the edges of the measured time as changes too.
func (e *Engine) findNextChange() {
	const followStep = 0.1 // seconds
	edge := e.time + followStep
	if e.edgesPassed < 2 {
		edge = e.nextEdge()
	}
	e.nextChange = min(e.config.Network.Next(), edge)
}

func (e *Engine) nextEdge() float64 {
	if e.edgesPassed == 0 {
		return e.config.Measured.Start
	}
	return e.config.Measured.Stop
}

func (e *Engine) passEdges() {
	for ; e.edgesPassed < 2 && e.time >= e.nextEdge(); e.edgesPassed++ {
		starts := e.edgesPassed == 0
		if starts {
			e.resetPortUses()
		}
		e.config.AtEdge(starts)
	}
}

// following reports whether the run must go on past its end. A queue can take any time to drain, so there is a limit.
func (e *Engine) following() bool {
	w := &e.config.Measured
	return (e.Unfinished() || w.Follow && e.config.Awaited != nil && e.config.Awaited()) && e.time < max(2*w.Stop, w.Stop+60)
}

// Unfinished reports whether a run that follows its measured packets has any left.
func (e *Engine) Unfinished() bool {
	return e.config.Measured.Follow && slices.ContainsFunc(e.flows, (*Flow).unfinished)
}

// Fail ends the run with its first error, if err is one. Any shard may call it.
func (e *Engine) Fail(err error) {
	if err != nil {
		e.err.CompareAndSwap(nil, new(err))
		e.stopped.Store(true)
	}
}
