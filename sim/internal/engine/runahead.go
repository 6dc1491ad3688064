package engine

// The event queue is there to order packets that meet. Where all of a port's packets come over one link, they are in order
// already, so each may cross it as soon as it has been booked on that link, ahead of the clock. Only ports at which
// routes merge then need events. A plan (plan.go) finds the others, and says until when that holds.
//
// A packet that has run ahead is scheduled earlier than it would have been, so it could change places with another event
// of the very same instant. With fine delays, the order of scheduling does not decide among packets (ties.go).
// With coarser or constant delays it does, and where packets wait for a frame or a hold. So there a packet runs ahead only
// to the end of its route, and only if it gets no answer. Even that is too much where a flow sets out over a constant delay:
// a packet that the horizon stops short could meet another in step with it. So then none runs ahead.

// dispatch puts a packet that has left a node in the queue, after running it as far ahead as it may go.
func (e *Engine) dispatch(p *packet, arrival float64) {
	p.At = arrival
	if e.splitUntil > 0 {
		e.dispatchSplit(p)
	} else if arrival >= p.Value.entry.aheadUntil || e.runAhead(p) {
		e.queue.Push(p)
	}
}

// runAhead moves a packet on to the first entry that is not open to it. It is false if the packet stays in a port on the way.
// It is kept apart for the same reason as takeShortcuts.
//
//go:noinline
func (e *Engine) runAhead(p *packet) (flying bool) {
	s, arrival := &p.Value, p.At
	for f := s.entry; arrival < f.aheadUntil && s.hops < e.ttl && !f.port.inTurn; f = s.entry {
		if arrival < f.port.freeAt {
			if !e.join(f, s, arrival) {
				p.At = arrival
				return !e.deferAhead(f, p)
			}
			arrival = f.port.freeAt
		}
		arrival = f.cross(s, arrival)
	}
	p.At = arrival
	return true
}

// deferAhead leaves a packet in a port that is booked up to the next change, and reports whether it could.
func (e *Engine) deferAhead(f *forwardingEntry, p *packet) bool {
	port := f.port
	if port.freeAt < e.nextChange || e.planner.coarse || !port.hasRoom(p.At, int(f.queuePackets)-len(port.deferred)) {
		port.inTurn = true // it must wait for its time, and so must those behind it
		return false
	}
	p.Value.entry = f.next
	e.deferPacket(port, Waiting{p, f.channel, true})
	return true
}
