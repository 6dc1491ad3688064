package engine

import (
	"math"

	"github.com/skyhop/skyhop/internal/cache"
	"github.com/skyhop/skyhop/internal/event"
	"github.com/skyhop/skyhop/internal/parallel"
)

// While a plan holds, a busy network is split between two engines, which may run on two cores. The edge is the run's own.
// It keeps the hosts, their first ports, and any port that needs more than sending. The backbone (backbone.go) has the rest.
//
// They exchange packets once a window. A packet takes at least backboneLead windows over any link of the edge, so the
// backbone may be that far in front. It gives the edge each window's arrivals and losses in order of time.
// The plan alone decides on a split, and which core runs a window changes nothing.

const backboneLead = 2

// A split is what the edge keeps of the backbone.
type split struct {
	backbone *Engine
	worker   *parallel.Worker
	windows  [backboneLead + 1]window // by number, round and round

	submitted, collected int64   // windows
	submittedUntil       float64 // the end of the last
	windowSeconds        float64

	admitted *packet   // of the edge's window, the one that is in the queue
	incoming []*packet // and those after it
}

// A window is one step of the backbone.
type window struct {
	end     float64
	in, out []*packet
}

func (s *split) window(number int64) *window { return &s.windows[number%int64(len(s.windows))] }

// trySplit starts one for the plan in force, unless a window would hold too little work to pay for the exchange.
func (e *Engine) trySplit(packetsPerSecond float64) bool {
	const (
		shortestWindow, longestWindow = 0.0002, 0.002 // seconds
		fewestPackets                 = 16            // new ones in a window
		fewestEntries                 = 100           // of a lone flow or a few, the backbone has next to no events
		convoyEntries                 = 4000          // from which hops mostly wait for memory
	)
	v, s := &e.planner, &e.split
	seconds := min(e.divide()/backboneLead, longestWindow)
	if pays := seconds >= shortestWindow && seconds*packetsPerSecond >= fewestPackets && len(v.entries) >= fewestEntries; !pays {
		return false
	}
	if s.backbone == nil {
		s.backbone = &Engine{config: e.config, queue: event.NewQueue[packetState](), ttl: e.ttl, fitting: e.fitting, side: side{isBackbone: true}}
		s.backbone.queue.Preview = s.backbone.prefetch
		s.worker = parallel.StartWorker(func(number int64) { s.backbone.runWindow(s.window(number)) })
	}
	b := s.backbone
	b.nextChange, b.splitUntil, b.planner.horizon = e.nextChange, v.horizon, v.horizon
	b.queue.NeedsPreview, b.convoy.forming = len(v.entries) > cachedEntries, len(v.entries) > convoyEntries
	e.splitUntil, s.submittedUntil, s.windowSeconds = v.horizon, e.now, seconds
	e.scheduleWindowEnd(e.now)
	return true
}

// divide gives the backbone its entries, and returns a bound under the delay of the edge's links. That is 0 if there is none.
func (e *Engine) divide() (leastDelay float64) {
	leastDelay = math.Inf(1)
	for _, f := range e.planner.entries {
		f.inBackbone = !f.port.atEdge
		if f.port.atEdge {
			leastDelay = min(leastDelay, e.leastDelay(f.channel))
		}
	}
	return leastDelay
}

// leastDelay returns a bound under a channel's delay up to the horizon, or 0 if none is easily had.
func (e *Engine) leastDelay(c *channel) float64 {
	const margin, mostFits = 0.9, 4 // a delay that one cubic fits does not dip further between its ends
	if c.port.discipline != nil {   // under Aloha, part of the delay has passed when a packet is dispatched
		return 0
	}
	least, from, horizon := math.Inf(1), e.now, e.planner.horizon
	for fits, delay := 1, c.delay; fits <= mostFits && delay.exists(); fits++ {
		least = min(least, delay.at(from), delay.at(min(delay.end, horizon)))
		if delay.end >= horizon {
			return margin * least
		}
		from, delay = delay.end, e.newFit(c, delay.end)
	}
	return 0
}

// exchange starts the edge's next window. It hands over the packets of the last, and takes the backbone's for this one.
func (e *Engine) exchange() {
	s := &e.split
	for ; s.submitted < s.collected+backboneLead && s.submittedUntil < e.splitUntil; s.submitted++ {
		s.submittedUntil = min(s.submittedUntil+s.windowSeconds, e.splitUntil)
		w := s.window(s.submitted)
		w.end, w.in, e.outgoing = s.submittedUntil, e.outgoing, w.in[:0]
		s.worker.Submit()
	}
	s.worker.Await(s.collected)
	s.incoming = s.window(s.collected).out
	s.collected++
	for _, p := range s.incoming[:min(fetchSteps, len(s.incoming))] {
		cache.PrefetchToWrite(p)
	}
	e.admit()
}

// popAtEdge returns the edge's next event.
func (e *Engine) popAtEdge() *packet {
	p := e.queue.Pop()
	if p == e.split.admitted {
		e.admit()
	}
	return p
}

// admit puts the window's next packet in the queue, or else its end. They are in order, so one at a time will do.
func (e *Engine) admit() {
	s := &e.split
	if n := len(s.incoming); n > 0 {
		cache.PrefetchToWrite(s.incoming[min(fetchSteps, n-1)])
		s.admitted, s.incoming = s.incoming[0], s.incoming[1:]
		e.queue.Push(s.admitted)
		return
	}
	s.admitted = nil
	if end := s.window(s.collected - 1).end; end < e.splitUntil {
		e.scheduleWindowEnd(end)
		return
	}
	b := s.backbone // has finished
	e.table.deferred, b.table.deferred = append(e.table.deferred, b.table.deferred...), b.table.deferred[:0]
	e.parked, b.parked = append(e.parked, b.parked...), b.parked[:0]
}

func (s *split) stop() {
	if s.worker != nil {
		s.worker.Stop()
	}
}
