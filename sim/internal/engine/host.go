package engine

import (
	"github.com/skyhop/skyhop/traffic"
)

// A host is the traffic.Host of one end of a flow. It belongs to its node.
type host struct {
	shard    *shard // that handles its event now
	endpoint traffic.Endpoint
	out      *direction
	hopByHop *forwardingEntry // the first of its packets, unless they have source routes
	routes   *sourceRoutes    // may be nil

	sent, reviewed int64   // packets so far, and when the nodes were last divided among shards
	bits           float64 // sent so far
	late           bool    // its last packet was born in the measured time, and held back
	started        bool

	dueAt      float64
	timer      moment // of its event, which is at dueAt or earlier
	laterTimer moment // of an event whose place timer has taken
	counter    *counter
	entry      *forwardingEntry // of its timer's events

	delivered     func() int64 // see Flow
	transferBytes int64
	role          role     // nil for most
	_             [24]byte // so that no cache line holds two hosts
}

// A role takes and counts the packets of a host that is no plain end of a flow: an agent's, or one of a flow with proxies.
type role interface {
	noteSent(*shard, *packet)
	receive(*shard, *event)
}

// newHost returns one whose simultaneous events come after those of all earlier hosts.
func (e *Engine) newHost(endpoint traffic.Endpoint, node int32) *host {
	h := &host{shard: e.shards[0], endpoint: endpoint, timer: never, laterTimer: never, counter: e.table.newCounter(e.hosts)}
	e.hosts++
	h.entry = &forwardingEntry{node: node, host: h}
	return h
}

func (h *host) Now() float64 { return h.shard.now.at }

func (h *host) Send(contents traffic.Packet) {
	s, p := h.shard, h.shard.newPacket()
	p.direction, p.number, p.connection, p.Packet = h.out, h.sent, h.out.connections|uint64(contents.Connection), contents
	p.framesAndHolds = 0
	h.sent++
	h.bits += float64(8 * contents.Size)
	h.late = contents.Born < s.now.at && contents.Born < s.config.Measured.Stop
	if h.role == nil {
		s.noteSent(p)
	} else {
		h.role.noteSent(s, p)
	}
	var ev *event
	if s.pipelined {
		ev = extend(&s.pipeline.arrivals[0])
	} else {
		ev = s.newEvent()
	}
	ev.moment, ev.entry, ev.packet, ev.size, ev.hops = s.now, h.hopByHop, p, uint16(contents.Size), 0
	ev.sending, ev.queueing = 0, s.now.at-contents.Born
	if h.routes != nil {
		ev.entry = h.firstEntry(contents.Connection)
	}
	if !s.pipelined {
		s.forward(ev)
	}
}

//go:noinline
func (h *host) receive(s *shard, ev *event) {
	p := ev.packet
	if h.shard = s; h.role != nil {
		h.role.receive(s, ev)
	} else {
		if h.endpoint != nil {
			h.endpoint.Receive(h, p.Packet)
		}
		if p.direction.account != nil {
			h.noteDelivery(s, ev)
		}
	}
	s.freePackets = append(s.freePackets, p)
}

func (h *host) noteDelivery(s *shard, ev *event) {
	p := ev.packet
	d := extend(&p.direction.account.arrivals)
	d.at, d.born, d.sending, d.queueing, d.framesAndHolds = ev.at, p.Born, ev.sending, ev.queueing, p.framesAndHolds
	d.number, d.size, d.hops, d.endsEarly = p.number, ev.size, ev.hops, false
	if h.delivered != nil {
		d.delivered = h.delivered()
	}
	if h.transferBytes > 0 && d.delivered >= h.transferBytes {
		h.transferBytes = 0
		s.endTransfer(d)
	}
}

// SetTimer leaves the event of a timer that is put off where it is, and timeOut moves it when it comes up.
// TCP puts its timer off at every acknowledgement. Pacing brings it forward, and the old event then serves again.
func (h *host) SetTimer(at float64) {
	s := h.shard
	if at < s.now.at {
		at = s.now.at
	}
	if h.dueAt = at; h.timer.at <= at {
		return
	}
	if h.laterTimer == never {
		h.laterTimer = h.timer
	}
	h.timer = s.nextMoment(at, timeout, h.counter)
	s.schedule(h.timer, timeout, h.entry)
}

func (h *host) timeOut(s *shard, now moment) {
	if h.shard = s; now != h.timer { // an earlier event has taken its place
		return
	}
	switch dueAt := h.takeTimer(); {
	case dueAt > now.at:
		h.SetTimer(dueAt)
	case h.started:
		h.endpoint.Timeout(h)
	default:
		h.started = true
		h.endpoint.Start(h)
		if h.dueAt == now.at { // what it sends at once keeps the start's place in this instant, as in ns-2
			h.takeTimer()
			h.endpoint.Timeout(h)
		}
	}
}

// takeTimer leaves none set, and returns when it was due.
func (h *host) takeTimer() (dueAt float64) {
	dueAt, h.dueAt = h.dueAt, never.at
	h.timer, h.laterTimer = h.laterTimer, never
	return dueAt
}
