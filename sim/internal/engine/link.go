package engine

import (
	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/trace"
)

// A channel is one direction of a link. It only remembers what the network has said. A hop reads its first two cache lines.
type channel struct {
	delay    delayFit
	counter  *counter // of its sender, unless it Merges
	from, to int32
	Link
	validUntil float64
	port       *port
	waiting    int32 // packets in queues that are not yet booked
	current    bool  // it is in the table's list of those
	pruned     bool  // it is no longer in the table
	_          [16]byte
}

// transmit books a packet on its port from a time on, which is before the next change, and takes it over the link.
func (s *shard) transmit(ev *event, c *channel, port *port, state link.State, start float64) {
	seconds := c.bits(ev) / c.RateBps
	if c.Varying != nil {
		var stalled float64
		seconds, stalled = c.Varying.send(start, c.bits(ev))
		ev.sending, ev.queueing = ev.sending-stalled, ev.queueing+stalled
	}
	if port.hasDiscipline && c.Medium != nil {
		seconds = max(seconds, c.Medium(start, c.bits(ev)))
	}
	port.send(start, seconds)
	if s.traced {
		s.note(trace.Dequeue, start, ev, c.from, c.to)
	}
	s.cross(ev, c, state, start, seconds)
}

// cross takes a packet over a link, or loses it there. Its transmission takes so many seconds from start.
// Every hop of every packet comes through here, so this is the place for a new link effect.
func (s *shard) cross(ev *event, c *channel, state link.State, start, seconds float64) {
	if start >= c.delay.end && !s.fitDelay(c, start) {
		state = link.Out // a satellite has decayed
	}
	if state != link.Up {
		s.lose(ev, causeOf(state))
		return
	}
	if c.Loses != nil && c.Loses() {
		s.lose(ev, analysis.Link)
		return
	}
	ev.sending += seconds
	at := start + c.delay.at(start) + seconds
	if c.Postpone != nil {
		at = s.postpone(ev, c, start, at)
	}
	ev.at, ev.order, ev.hops = at, c.counter.next()|s.arrivalRank, ev.hops+1
	if !s.pipelined {
		s.dispatch(ev, c, at)
	}
}

// postpone returns when a packet arrives that starts to be sent at one time, and would otherwise arrive at another.
//
//go:noinline
func (s *shard) postpone(ev *event, c *channel, start, at float64) float64 {
	later := c.Postpone(start, at)
	s.notePostponed(ev.packet, later-at, later)
	if !c.Wired {
		ev.packet.framesAndHolds += later - at
	}
	ev.queueing = ev.queueing + later - at
	return later
}

// causeOf returns why a link that does not work loses a packet.
func causeOf(state link.State) analysis.Cause {
	if state == link.Out {
		return analysis.Outage
	}
	return analysis.Handover
}

// bits returns a packet's size on the link.
func (c *channel) bits(ev *event) float64 { return float64(8*int(ev.size)) + c.HeaderBits }

// channel finds or makes one. The caller holds the mutex, as it does for describe.
func (t *table) channel(from, to int32) *channel {
	c := t.channels[[2]int32{from, to}]
	if c == nil {
		c = &channel{from: from, to: to, counter: t.counter(from)}
		t.channels[[2]int32{from, to}] = c
	}
	return c
}

func (s *shard) describe(c *channel) {
	l := s.config.Network.Link(int(c.from), int(c.to))
	if l.Repeated != c.Repeated || l.Satellite != c.Satellite || l.CableDelay != c.CableDelay {
		c.delay = delayFit{}
	}
	if c.port == nil && l.Merges {
		c.counter = s.table.counter(c.to)
	}
	if c.port == nil || l.Port != c.Port {
		c.port = s.table.port(&l, c)
	}
	c.Link, c.validUntil = l, s.nextChange
	s.table.described++
	if !c.current {
		c.current, s.table.current = true, append(s.table.current, c)
	}
}

// fitDelay makes the delay good for a packet that starts at time t, and reports whether there is one. A port's starts never go back.
//
//go:noinline
func (s *shard) fitDelay(c *channel, t float64) (exists bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	network, from, to := s.config.Network, int(c.from), int(c.to)
	c.delay.fit(func(t float64) float64 {
		if c.Repeated {
			return network.Propagation(from, c.Satellite, t) + network.Propagation(c.Satellite, to, t)
		}
		return network.Propagation(from, to, t)
	}, c.TicksPerSecond, t)
	if exists = c.delay.exists(); !exists {
		c.delay.end = 0
	}
	return exists
}
