package sim

import (
	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/routing"
	"github.com/skyhop/skyhop/trace"
)

// A step is what one node does with packets for one destination. Steps point to their successors,
// so a packet needs no look-up on its way. A step only remembers what the network has said.
type step struct {
	clearUntil float64 // before then, a packet that finds the port idle needs nothing but sending
	aheadUntil float64 // and before then it need not wait for its time to come: see express.go
	port       *port
	wire       *wire // nil without a route
	next       *step

	node, destination int32
	until             float64 // when to ask for the route again
}

func (e *engine) step(node, destination int32) *step {
	s := e.steps[[2]int32{node, destination}]
	if s == nil {
		s = &step{node: node, destination: destination}
		e.steps[[2]int32{node, destination}] = s
	}
	return s
}

// forgetSteps keeps memory from growing as satellites come and go.
// The steps and wires in use live on through the pointers to them.
func (e *engine) forgetSteps() {
	if len(e.steps) > 1<<13 {
		clear(e.steps)
		clear(e.wires)
	}
}

func (e *engine) renewStep(s *step) {
	next, until := e.network.NextHop(int(s.node), int(s.destination), e.now)
	s.until = min(until, e.nextChange)
	if s.wire != nil && s.wire.to != int32(next) {
		s.port, s.wire, s.next, e.surveyor.rerouted = nil, nil, nil, e.packets
	}
	if s.wire == nil && next != routing.None {
		s.wire, s.next = e.wire(s.node, int32(next)), e.step(int32(next), s.destination)
		s.port = s.wire.port
	}
}

// clearUntil returns the time before which cross does all that a step with a route needs.
func (e *engine) clearUntil(s *step) float64 {
	w := s.wire
	e.renewWire(w)
	e.fitWire(w, e.now)
	if w.state != link.Up || s.port.loss > 0 || e.tracer != nil || !w.delay.exists() {
		return 0
	}
	return min(s.until, w.delay.end)
}

func (s *step) isClear(now float64) bool { return now < s.clearUntil && now >= s.port.FreeAt }

// cross sends a packet that finds the step clear, and returns when it arrives.
func (s *step) cross(c *cargo, now float64) float64 {
	seconds := c.bits / s.wire.rate
	arrival := now + s.wire.delay.at(now) + seconds
	s.port.Send(now, seconds)
	c.step, c.sending, c.hops = s.next, c.sending+seconds, c.hops+1
	return arrival
}

// arrive takes a packet that has crossed a link.
func (e *engine) arrive(p *packet) {
	s := p.Value.step
	e.tracer.see(trace.Receive, e.now, p, p.Value.from, s.node)
	switch {
	case s.node == s.destination:
		p.Value.sender.peer.receive(p)
	case p.Value.hops >= e.ttl:
		e.lose(p, analysis.TTL)
	default:
		e.forward(p)
	}
}

// forward chooses a packet's next hop and puts it in the queue for that.
func (e *engine) forward(p *packet) {
	s := p.Value.step
	if e.now >= s.until {
		e.renewStep(s)
	}
	w := s.wire
	if w == nil {
		e.dropUnrouted(p)
		return
	}
	e.tracer.see(trace.Enqueue, e.now, p, w.from, w.to)
	e.renewWire(w)
	p.At, p.Value.step = e.now, s.next
	switch port := w.port; {
	case port.FreeAt <= e.now:
		e.transmit(p, w, w.state)
		s.clearUntil = e.clearUntil(s)
	case port.Held(e.now)+len(port.parked) >= port.limit:
		e.tracer.see(trace.Drop, e.now, p, w.from, w.to)
		e.lose(p, analysis.Queue)
	case port.FreeAt < e.nextChange:
		e.transmit(p, w, w.state)
	default:
		e.park(p, w)
	}
}

func (e *engine) dropUnrouted(p *packet) {
	node := p.Value.step.node
	if p.Value.hops == 0 {
		e.tracer.see(trace.Drop, e.now, p, node, trace.NoNode)
	} else {
		e.tracer.see(trace.Drop, e.now, p, node, node)
	}
	if e.network.Topology.Failed(int(node)) {
		e.lose(p, analysis.Outage)
	} else {
		e.lose(p, analysis.NoRoute)
	}
}

// transmit books a packet that joined the queue at p.At, and schedules its arrival.
// Sending must start before the next change, so that all about it is known now.
func (e *engine) transmit(p *packet, w *wire, state link.State) {
	port, start, seconds := w.port, e.now, p.Value.bits/w.rate
	if port.FreeAt <= e.now {
		port.Send(start, seconds)
	} else {
		start = port.FreeAt
		port.Append(seconds)
	}
	e.tracer.see(trace.Dequeue, start, p, w.from, w.to)
	e.fitWire(w, start)
	switch {
	case state == link.Out || !w.delay.exists():
		e.lose(p, analysis.Outage)
	case state == link.Off:
		e.lose(p, analysis.Handover)
	case port.loss > 0 && port.losses.Float64() < port.loss:
		e.lose(p, analysis.Link)
	default:
		c := &p.Value
		c.queueing += start - p.At
		c.sending += seconds
		c.hops++
		c.from = w.from
		e.dispatch(p, start+w.delay.at(start)+seconds)
	}
}

func (e *engine) lose(p *packet, cause analysis.Cause) {
	if p.Value.counted {
		p.Value.sender.tally.Dropped(cause)
		e.unsolved--
	}
	e.recycle(p)
}
