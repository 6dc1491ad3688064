package engine

import (
	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/trace"
)

// A port is a transmitter and its queue. A drop-tail port knows on arrival when a packet will start, and books it then,
// so it needs no event. Its size is a multiple of a cache line, and most hops touch only the first.
type port struct {
	hasDiscipline bool
	serving       bool    // its discipline has not been told that the last packet is sent
	awaited       bool    // a portFree event will tell it
	unbooked      int32   // packets that are deferred, or in the discipline
	waited        float64 // seconds, by all packets
	transmitter

	// The last bin of its history is out of the cache, so it is only written to.
	binEnd, binLongest float64 // seconds
	bin                *QueueBin

	discipline Discipline
	freeOrder  uint64    // with freeAt, the moment of the portFree event
	dropped    []Waiting // by the discipline, and not yet counted
	attempt    *attempt  // under Contention

	deferred     []queued // packets that will start after the next change, which may alter their links
	deferredBits float64

	entry        forwardingEntry // of its events
	counter      *counter        // of its node
	drops        int64
	history      *QueueHistory
	busyEarlier  float64 // seconds, before the measured time
	dropsEarlier int64
	_            [8]byte
}

// A queued packet waits in a port, and is not yet booked on its transmitter.
type queued struct {
	event   // at is when it came
	channel *channel
	port    *port
	wasUp   bool // its link, when it came
}

// port finds or makes a link's. One that several nodes share takes its events at the link's receiver, whose shard they are on.
func (t *table) port(l *Link, c *channel) *port {
	p := t.ports[l.Port]
	if p == nil {
		node := c.from
		if l.Port.Kind == TerminalDownlink {
			node = c.to
		}
		p = &port{counter: t.counter(node)}
		p.entry = forwardingEntry{node: node, port: p}
		if l.NewDiscipline != nil {
			p.discipline, p.hasDiscipline = l.NewDiscipline(), true
		}
		t.ports[l.Port] = p
	}
	return p
}

// offer gives a port a packet that is at its node now.
func (s *shard) offer(ev *event, c *channel, port *port) {
	start := ev.at
	switch {
	case port.hasDiscipline:
		s.enqueue(ev, c, port)
		return
	case port.freeAt <= start:
	case s.admit(ev, c, port):
		start = port.freeAt
	default:
		return
	}
	s.transmit(ev, c, port, c.State, start)
}

// admit takes a packet that finds a drop-tail port busy, and reports whether it can be booked now. If not, it is dropped or deferred.
//
//go:noinline
func (s *shard) admit(ev *event, c *channel, port *port) bool {
	hasRoom := port.holdsFewer(ev.at, int(c.QueuePackets-port.unbooked))
	if c.QueueBytes > 0 {
		hasRoom = hasRoom && port.waitsNoMore(ev.at, 8*c.QueueBytes-c.bits(ev)-port.deferredBits)
	}
	switch {
	case !hasRoom:
		s.dropFromQueue(ev, c, port)
	case port.freeAt < s.nextChange:
		port.noteWaiting(ev.at, c.bits(ev))
		s.countWait(ev, port, port.freeAt)
		return true
	default:
		if port.unbooked == 0 {
			s.bookAtChange(port)
		}
		port.deferred, port.deferredBits = append(port.deferred, queued{*ev, c, port, c.State == link.Up}), port.deferredBits+c.bits(ev)
		port.unbooked++
		c.waiting++
	}
	return false
}

// countWait takes a packet that joined the queue at ev.at, and is sent from start on.
func (s *shard) countWait(ev *event, port *port, start float64) {
	wait := start - ev.at
	ev.queueing, port.waited = ev.queueing+wait, port.waited+wait
	switch {
	case !s.config.QueueHistories || wait <= 0:
	case start >= port.binEnd:
		s.noteQueue(port, start, wait, 0)
	case wait > port.binLongest:
		port.binLongest, port.bin.LongestWait = wait, float32(wait)
	}
}

func (s *shard) bookAtChange(port *port) {
	s.schedule(s.nextMoment(s.nextChange, booking, port.counter), booking, &port.entry)
}

// bookDeferred books the packets that will start before the next change.
func (s *shard) bookDeferred(port *port) {
	rest := port.deferred
	for ; len(rest) > 0 && port.freeAt < s.nextChange; rest = rest[1:] {
		q := &rest[0]
		q.channel.waiting--
		port.deferredBits -= q.channel.bits(&q.event)
		if port.freeAt > s.now.at {
			port.noteWaiting(s.now.at, q.channel.bits(&q.event))
		}
		s.countWait(&q.event, port, port.freeAt)
		s.transmit(s.takeOut(q), q.channel, port, s.linkState(q), port.freeAt)
	}
	if len(rest) > 0 {
		s.bookAtChange(port)
	}
	if len(rest) <= len(port.deferred)/2 { // it is cheap to move them to the front
		rest = append(port.deferred[:0], rest...)
	}
	port.deferred, port.unbooked = rest, int32(len(rest))
}

// linkState returns the state in which a packet finds its link when its turn comes.
func (s *shard) linkState(q *queued) link.State {
	c := q.channel
	if s.now.at >= c.validUntil {
		s.mutex.Lock()
		s.describe(c)
		s.mutex.Unlock()
	}
	if c.State == link.Off && q.wasUp && c.Drains {
		return link.Up
	}
	return c.State
}

//go:noinline
func (s *shard) dropFromQueue(ev *event, c *channel, port *port) {
	port.drops++
	if s.config.QueueHistories {
		s.noteQueue(port, s.now.at, 0, 1)
	}
	if s.traced {
		s.note(trace.Drop, s.now.at, ev, c.from, c.to)
	}
	s.lose(ev, analysis.Queue)
}
