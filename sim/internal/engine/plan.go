package engine

import (
	"math"
	"slices"

	"github.com/skyhop/skyhop/internal/cache"
)

// A planner holds what one plan leaves to the next.
type planner struct {
	enabled bool
	number  int32
	time    float64            // of the last plan
	until   float64            // when the next is due
	packets int64              // made before the last
	events  []*packet          // out of the queue while it plans
	stages  []stage            // by the level of their ports
	entries []*forwardingEntry // that packets may reach before the horizon
	horizon float64
	coarse  bool // some delay on the way is coarse or constant, or ends with a frame or a hold
}

// A stage is what a plan finds before the open ports of one level.
type stage struct {
	deferring []*port
	coming    []*packet // those of one link in order
}

// A claim is what a plan has found of a port.
type claim struct {
	plan     int32
	feeder   int32 // the node from which its packets come
	upstream *port // and their port there, if more may follow them
	level    int32 // the ports before it that packets cross ahead
	atEdge   bool  // it stays with the hosts in a split
}

// mayRunAhead is false with a tracer, which wants every hop in its turn, under a policy, whose routes may have loops,
// and in real time.
func (e *Engine) mayRunAhead() bool {
	return e.tracer == nil && e.config.Paths == nil && !e.paced
}

// cachedEntries is about as many as fit in the processor's cache.
const cachedEntries = 1500

// planRunAhead opens entries to running ahead, if the last plan has ended.
func (e *Engine) planRunAhead() {
	const (
		pause, futilePause, crowdedPause = 0.125, 2, 16 // seconds: after no plan, one that opens nothing, and one of too many entries
		mostEntries                      = 20_000       // beyond which events are quicker than hops ahead, but for those of a convoy
	)
	v := &e.planner
	if !v.enabled || e.now < v.until {
		return
	}
	if e.splitUntil > 0 && !e.split.backbone.convoy.forming {
		prefetchRoutes(v.entries)
	}
	e.splitUntil = 0
	v.until = e.now + max(pause, (e.now-v.time)/2)
	// With few new packets beside those that wait, or many flows that are mostly idle, a plan costs more than it saves.
	if e.packets-v.packets <= int64(e.pool.inUse()/2+4*len(e.flows)) {
		for _, p := range e.parked {
			e.queue.Push(p)
		}
		e.parked = e.parked[:0]
		return
	}
	packetsPerSecond := float64(e.packets-v.packets) / (e.now - v.time)
	v.number, v.time, v.packets, v.entries, v.coarse = v.number+1, e.now, e.packets, v.entries[:0], !e.config.FineDelays
	v.horizon = min(e.nextChange, math.Floor(e.now)+1) // where fits of the delay end
	if e.claimForPackets() {
		e.claimForFlows()
		e.claimForDeferred()
	}
	switch {
	case v.horizon > e.now && slices.ContainsFunc(e.flows, e.keepsStep):
		v.horizon, v.until = e.now, math.Inf(1)
	case v.horizon <= e.now || !e.openEntries():
		v.until = max(v.until, e.now+futilePause)
	case !v.coarse && e.trySplit(packetsPerSecond), len(v.entries) <= mostEntries:
		v.until = v.horizon
	default:
		v.until = e.now + crowdedPause
	}
	e.queue.NeedsPreview = len(v.entries) > cachedEntries && e.splitUntil == 0
	e.redispatch()
}

// keepsStep reports whether a flow sets out over a constant delay, so that its packets may meet others at the very same instant.
func (e *Engine) keepsStep(f *Flow) bool {
	for _, first := range [...]*forwardingEntry{f.sender.first, f.receiver.first} {
		if first.plan != e.planner.number {
			continue
		}
		if e.fitDelay(first.channel, e.now); first.channel.delay.isConstant() {
			return true
		}
	}
	return false
}

// claimForPackets takes the events up to the horizon out of the queue, and the parked ones, and follows the packets among them.
// It is false if some wait under a discipline, out of sight.
func (e *Engine) claimForPackets() bool {
	v := &e.planner
	v.events = v.events[:0]
	visit := func(p *packet) {
		v.events = append(v.events, p)
		switch kind := p.Value.kind; {
		case p.At >= v.horizon:
		case kind == portFree || kind == contention:
			v.horizon = e.now
		case kind == arrival:
			e.claimRoute(p.Value.entry, p.Value.from, nil)
		}
	}
	e.queue.Drain(e.now, v.horizon, visit)
	for p := range fetched(e.parked) {
		visit(p)
	}
	e.parked = e.parked[:0]
	return v.horizon > e.now
}

// claimForFlows follows the routes of those that may send before the horizon.
func (e *Engine) claimForFlows() {
	active := func(h *host) bool { return h.onTheWay > 0 || h.timer.event != nil && h.timer.at < e.planner.horizon }
	for _, f := range e.flows {
		if active(&f.sender) || active(&f.receiver) {
			e.claimFirst(f.sender.first)
			if !f.OneWay {
				e.claimFirst(f.receiver.first)
			}
		}
	}
}

func (e *Engine) claimFirst(f *forwardingEntry) {
	e.claimRoute(f, noFeeder, nil)
	if f.port != nil {
		f.port.atEdge = true
	}
}

// claimForDeferred follows the packets that wait for a change. Their ports need not be on any route by now.
func (e *Engine) claimForDeferred() {
	for _, port := range e.table.deferred {
		if port.plan != e.planner.number {
			e.claimPort(port, noFeeder)
		}
		for _, w := range port.deferred {
			cache.PrefetchToWrite(w.packet)
		}
		for _, w := range port.deferred {
			e.claimRoute(w.packet.Value.entry, w.channel.feeder(), port)
		}
	}
}

// noFeeder stands for packets that come to a port in no known order.
const noFeeder = -1

// feeder is the channel's sender, if its packets arrive in the order in which they left.
func (c *channel) feeder() int32 {
	if c.Repeated || c.Postpone != nil {
		return noFeeder
	}
	return c.from
}

func (e *Engine) claimRoute(f *forwardingEntry, feeder int32, upstream *port) {
	v := &e.planner
	for ; f.node != f.destination; f = f.next {
		if e.now >= f.validUntil {
			e.renewEntry(f)
		}
		if f.validUntil < v.horizon {
			v.horizon = f.validUntil
		}
		c := f.channel
		if c == nil {
			f.inBackbone = false
			return
		}
		e.claimPort(f.port, feeder)
		if upstream != nil {
			f.port.upstream = upstream
		}
		if f.plan == v.number {
			return
		}
		v.entries = append(v.entries, f)
		f.plan, feeder, upstream = v.number, c.feeder(), f.port
	}
}

func (e *Engine) claimPort(p *port, feeder int32) {
	if p.plan != e.planner.number {
		p.claim, p.inTurn = claim{plan: e.planner.number, feeder: feeder}, false
	}
	p.inTurn = p.inTurn || feeder != p.feeder || feeder == noFeeder
}

// openEntries reports whether it opened any.
func (e *Engine) openEntries() (opened bool) {
	v := &e.planner
	for _, f := range v.entries {
		f.clearUntil = e.clearUntil(f)
		v.coarse = v.coarse || f.channel.delay.isConstant()
	}
	for _, f := range v.entries {
		f.port.atEdge = f.port.atEdge || f.clearUntil < v.horizon
		f.port.inTurn = f.port.inTurn || f.clearUntil < v.horizon || v.coarse && (e.answering[f.destination] || len(f.port.deferred) > 0)
	}
	for spreading := v.coarse; spreading; {
		spreading = false
		for _, f := range slices.Backward(v.entries) {
			if after := f.next; !f.port.inTurn && after.node != after.destination && (after.port == nil || after.port.inTurn) {
				f.port.inTurn, spreading = true, true
			}
		}
	}
	for _, f := range v.entries {
		if !f.port.inTurn && v.findLevel(f.port) {
			f.aheadUntil, opened = v.horizon, true
		}
	}
	return opened
}

// findLevel closes the port, and is false, if those before it make a ring. Packets that turn back after a change can do that.
func (v *planner) findLevel(p *port) bool {
	p.level = 0
	for before := p.upstream; before != nil && !before.inTurn; before = before.upstream {
		p.level++
		p.inTurn = int(p.level) > len(v.entries)
		if p.inTurn {
			break
		}
	}
	return !p.inTurn
}

// redispatch puts the events back. Packets that are on open entries run ahead, those furthest on first, so that none is overtaken.
func (e *Engine) redispatch() {
	v := &e.planner
	for _, p := range v.events {
		switch f := p.Value.entry; {
		case p.At < f.aheadUntil:
			at := v.stage(f.port)
			at.coming = append(at.coming, p)
		case p.At < e.splitUntil && p.Value.kind == arrival:
			e.schedule(p)
		default:
			e.queue.Push(p)
		}
	}
	for _, port := range e.table.deferred {
		if v.horizon > e.now && !port.inTurn {
			at := v.stage(port)
			at.deferring = append(at.deferring, port)
		}
	}
	for level, at := range slices.Backward(v.stages) {
		for _, port := range at.deferring {
			e.book(port)
		}
		for _, p := range at.coming {
			e.dispatch(p, p.At)
		}
		v.stages[level] = stage{at.deferring[:0], at.coming[:0]}
	}
}

func (v *planner) stage(p *port) *stage {
	for len(v.stages) <= int(p.level) {
		v.stages = append(v.stages, stage{})
	}
	return &v.stages[p.level]
}
