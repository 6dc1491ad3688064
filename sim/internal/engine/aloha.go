package engine

import (
	"cmp"
	"math"

	"github.com/skyhop/skyhop/analysis"
	events "github.com/skyhop/skyhop/internal/event"
	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/trace"
)

// Contention is Aloha (Abramson, "The ALOHA system"), as ns-2 has it. Signals that overlap at a satellite are all lost.
// A sender sends nothing more until it hears its packet come back. If it does not, it waits at random and tries again.
type Contention struct {
	Retries int
	Timeout float64        // seconds from the end of sending
	Backoff func() float64 // seconds
	Slotted bool           // signals reach the satellite at the starts of slots (Roberts, "ALOHA packet system with and without slots and capture")
	Slot    float64        // seconds; 0 is the packet's own time
}

// An attempt is the sending of one packet under Contention.
type attempt struct {
	queued
	*Contention
	step  attemptStep
	tries int

	receiver       *signals // nil if the link is down, so that nobody hears it
	start, seconds float64  // of the latest try
	arrives        float64  // at the satellite
	collided       float64  // when it first met another signal there, or +Inf
	state          link.State
}

type attemptStep uint8

const (
	trying attemptStep = iota
	judging
	givingUp
)

// signals is what one satellite's receiver hears.
type signals struct {
	coming    events.Heap[*attempt] // by arrival
	last      *attempt              // of those that have arrived, the signal that ends last
	busyUntil float64               // its end
	senders   map[int32]int         // each node's tries that are not yet judged; it must share the satellite's shard until then
}

// hearUntil finds the collisions among the signals that have arrived by now. Each needs comparing only with
// the one that ends last: any other that it overlaps has already collided with that one.
func (s *signals) hearUntil(now float64) {
	const rounding = 1e-9 // seconds; signals in neighbouring slots do not overlap
	for s.coming.Len() > 0 && s.coming.Least() <= now {
		arrives, a := s.coming.Pop()
		ends := arrives + a.seconds
		if arrives+rounding < min(ends, s.busyUntil) {
			a.collided, s.last.collided = arrives, min(s.last.collided, arrives)
		}
		if ends > s.busyUntil {
			s.last, s.busyUntil = a, ends
		}
	}
}

// contend takes a port's next step, and schedules the one after.
func (s *shard) contend(port *port) {
	a, next, over := port.attempt, s.now.at, false
	switch a.step {
	case trying:
		s.try(port)
		a.step, next = judging, a.arrives+a.seconds
	case judging:
		next, over = s.judge(a)
	case givingUp:
		s.noteUnlessLate(trace.Drop, next, a)
		s.lose(&a.event, analysis.Collision)
		over = true
	}
	if over {
		port.attempt = nil
		a.channel.waiting--
	}
	s.schedule(s.nextMoment(next, portFree, port.counter), portFree, &port.entry)
}

func (s *shard) try(port *port) {
	a, c, now := port.attempt, port.attempt.channel, s.now.at
	a.state = s.linkState(&a.queued)
	a.receiver, a.seconds, a.collided = nil, c.bits(&a.event)/c.RateBps, math.Inf(1)
	a.start, a.arrives = now, now
	if receiver, up := s.signalsAt(c); a.state == link.Up && up >= 0 {
		a.arrives += up
		if a.Slotted {
			slot := cmp.Or(a.Slot, a.seconds)
			a.arrives = math.Ceil(a.arrives/slot) * slot
			a.start = max(now, a.arrives-up)
		}
		a.receiver = receiver
		receiver.coming.Push(a.arrives, a)
		receiver.senders[c.from]++
	}
	port.send(a.start, a.seconds)
	if a.tries == 0 {
		port.waited += a.start - a.at
		s.noteUnlessLate(trace.Dequeue, a.start, a)
	}
	a.tries++
}

// signalsAt returns the receiver of a channel's satellite, and the seconds that a signal takes to it.
func (s *shard) signalsAt(c *channel) (receiver *signals, up float64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if receiver = s.signals[c.Satellite]; receiver == nil {
		receiver = &signals{senders: map[int32]int{}}
		s.signals[c.Satellite] = receiver
	}
	return receiver, s.config.Network.Propagation(int(c.from), c.Satellite, s.now.at)
}

// judge acts on a signal whose end has reached the satellite. It returns the time of the next step, and whether the packet got through.
func (s *shard) judge(a *attempt) (next float64, through bool) {
	c, now, up := a.channel, s.now.at, a.arrives-a.start
	if r := a.receiver; r != nil {
		r.hearUntil(now)
		if r.senders[c.from]--; r.senders[c.from] == 0 {
			delete(r.senders, c.from)
		}
	}
	if math.IsInf(a.collided, 1) {
		a.queueing += a.start - a.at
		s.cross(s.takeOut(&a.queued), c, a.state, a.start, a.seconds)
		return now + up, true
	}
	if a.start >= c.delay.end {
		s.fitDelay(c, a.start)
	}
	timeout := max(now, a.start+a.seconds+a.Timeout)
	heard := max(now, a.collided+c.delay.at(a.start)-up) // by its receiver
	s.noteUnlessLate(trace.Collision, min(heard, timeout), a)
	if s.measures(a.packet) {
		s.noteMishap(a.packet, mishap{kind: collided})
	}
	if a.tries > a.Retries {
		a.step = givingUp
		return timeout, false
	}
	a.step = trying
	return timeout + a.Backoff(), false
}

// noteUnlessLate traces an event that may be still to come, unless the run ends first.
func (s *shard) noteUnlessLate(kind trace.Event, time float64, a *attempt) {
	if w := &s.config.Measured; s.traced && (time < w.Stop || w.Follow) {
		s.note(kind, time, &a.event, a.channel.from, a.channel.to)
	}
}
