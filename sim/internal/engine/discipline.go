package engine

import (
	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/traffic"
)

// A Discipline decides which packet a port sends next, and which it drops.
type Discipline interface {
	// Enqueue offers a packet at time now, and reports whether it was taken.
	Enqueue(w Waiting, now float64) bool
	// Dequeue returns the packet to send, if there is one. The port has then finished with the one before.
	Dequeue(now float64) (w Waiting, ok bool)
}

// A Waiting packet is in a Discipline's care.
type Waiting struct{ q *queued }

// Bytes returns the packet's size on its link.
func (w Waiting) Bytes() float64 { return w.q.channel.bits(&w.q.event) / 8 }

// Since returns when the packet joined the queue.
func (w Waiting) Since() float64 { return w.q.at }

// RateBps returns that of the packet's link.
func (w Waiting) RateBps() float64 { return w.q.channel.RateBps }

// Class returns the packet's class, which is its flow's unless the flow has a classifier.
func (w Waiting) Class() int {
	p := w.q.packet
	if p.direction.classify != nil {
		return p.direction.classify(p.Packet)
	}
	return p.direction.class
}

// Connection numbers the packet's. A connection is one direction of a flow, or of one of its transfers.
func (w Waiting) Connection() uint64 { return w.q.packet.connection }

// Fits reports whether the link's limits leave room for the packet, beside so many that are waiting.
func (w Waiting) Fits(packets int, bytes float64) bool {
	c := w.q.channel
	return !w.q.port.serving || packets+1 < int(c.QueuePackets) && (c.QueueBytes == 0 || bytes+w.Bytes() <= c.QueueBytes)
}

// Mark tells the packet's receiver of congestion, and reports whether its transport allows that.
func (w Waiting) Mark() bool {
	flags := &w.q.packet.ECN
	if *flags&traffic.ECNCapable != 0 {
		*flags |= traffic.CongestionExperienced
	}
	return *flags&traffic.ECNCapable != 0
}

// Drop loses a packet that the discipline had taken.
func (w Waiting) Drop() { w.q.port.dropped = append(w.q.port.dropped, w) }

// enqueue offers a packet to a port's discipline. The port has an event only while packets wait.
// If none did when the last was sent, the discipline is told of that now.
//
//go:noinline
func (s *shard) enqueue(ev *event, c *channel, port *port) {
	free := moment{port.freeAt, port.freeOrder}
	if port.serving && !port.awaited && !s.now.before(free) {
		_, port.serving = port.discipline.Dequeue(port.freeAt)
	}
	if len(s.freeWaiting) == 0 {
		s.freeWaiting = append(s.freeWaiting, Waiting{new(queued)})
	}
	w := s.freeWaiting[len(s.freeWaiting)-1]
	s.freeWaiting = s.freeWaiting[:len(s.freeWaiting)-1]
	w.q.event, w.q.channel, w.q.port, w.q.wasUp = *ev, c, port, c.State == link.Up
	port.unbooked++
	c.waiting++
	if !port.discipline.Enqueue(w, ev.at) {
		w.Drop()
	}
	switch s.countDrops(port); {
	case port.unbooked == 0 || port.awaited:
	case port.serving:
		port.awaited = true
		s.schedule(free, portFree, &port.entry)
	default:
		s.serve(port)
	}
}

// serve sends the next packet of a port that is free.
func (s *shard) serve(port *port) {
	if port.attempt != nil {
		s.contend(port)
		return
	}
	var w Waiting
	w, port.serving = port.discipline.Dequeue(s.now.at)
	port.awaited = false
	if s.countDrops(port); !port.serving {
		return
	}
	q := w.q
	state := s.linkState(q)
	if q.channel.Contention != nil {
		port.attempt, port.awaited = &attempt{queued: *q, Contention: q.channel.Contention}, true
		q.channel.waiting++ // until the attempt is over
		s.release(w)
		s.contend(port)
		return
	}
	s.countWait(&q.event, port, s.now.at)
	s.transmit(s.takeOut(q), q.channel, port, state, s.now.at)
	s.release(w)
	free := s.nextMoment(port.freeAt, portFree, port.counter)
	if port.freeOrder, port.awaited = free.order, port.unbooked > 0; port.awaited {
		s.schedule(free, portFree, &port.entry)
	}
}

func (s *shard) countDrops(port *port) {
	for _, w := range port.dropped {
		s.dropFromQueue(&w.q.event, w.q.channel, port)
		s.release(w)
	}
	port.dropped = port.dropped[:0]
}

// release takes back the record of a packet that has left its discipline.
func (s *shard) release(w Waiting) {
	w.q.port.unbooked--
	w.q.channel.waiting--
	s.freeWaiting = append(s.freeWaiting, w)
}
