package store

import (
	"fmt"
	"slices"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/sim/internal/steps"
	"github.com/skyhop/skyhop/sim/internal/tracing"
	"github.com/skyhop/skyhop/trace"
	"github.com/skyhop/skyhop/traffic"
)

// A Flow is a source, and the tally of its messages.
type Flow struct {
	From   int
	To     []int // any of them will do
	Sender traffic.Endpoint
	Start  float64
	Class  int
	Tally  *analysis.Flow
	Steps  *steps.Recorder // may be nil
	Line   trace.Record    // what its trace lines have in common

	// These are of the measured time.
	Sent, Collisions, Reordered int64
	LastArrival                 float64

	net     *Network
	ends    *destinations
	level   int
	newest  int64 // the highest number that has arrived
	due     float64
	started bool
}

// destinations are the nodes at which some flows may end.
type destinations struct {
	has    map[*node]bool
	queues map[*node]*queue // for them, at each node that has needed one
}

// A message is at a node, or on its way to it.
type message struct {
	flow            *Flow
	at              *node
	route           []hop    // what is left of it; empty if it has none
	queue           *queue   // in which it waits, or last waited
	link            *Link    // on which it was last sent
	older, newer    *message // on its shelf
	number, seq, id int64    // in the order of birth; among its flow's; in the trace
	bytes           int64
	born            float64
	sentBits        float64 // of this hop
	landsAt         float64 // when those bits will all have arrived
	sending, flight float64 // seconds so far
	plan            int32   // in which its route was booked
	place           int32   // in its queue
	tries           uint16  // under Contention
	hops            uint8
	state           state
}

type state uint8

const (
	unqueued state = iota // it is stored, or about to be
	queued
	beingSent
	inFlight
	gone
)

func (n *Network) addFlow(f *Flow) {
	key := fmt.Sprint(f.To)
	if n.ends[key] == nil {
		n.ends[key] = &destinations{map[*node]bool{}, map[*node]*queue{}}
		for _, to := range f.To {
			n.ends[key].has[&n.nodes[to]] = true
		}
	}
	f.net, f.ends, f.level = n, n.ends[key], slices.Index(n.classes, f.Class)
	(*host)(f).SetTimer(f.Start)
}

// A host is a flow as its sender sees it.
type host Flow

func (h *host) Now() float64 { return h.net.now }

func (h *host) SetTimer(at float64) {
	if h.due = max(at, h.net.now); h.due < never {
		h.net.events.Push(h.due, h)
	}
}

func (h *host) happen(n *Network) {
	if h.due != n.now { // the timer has been moved
		return
	}
	if h.due = never; h.started {
		h.Sender.Timeout(h)
	} else {
		h.started = true
		h.Sender.Start(h)
	}
}

func (h *host) Send(p traffic.Packet) {
	n := h.net
	m := &message{flow: (*Flow)(h), at: &n.nodes[h.From], number: n.made, seq: p.Seq, bytes: int64(p.Size), born: p.Born}
	if n.made++; n.Trace != nil {
		m.id = n.TraceID()
	}
	if n.Measured.Holds(m.born) {
		h.Sent++
		h.Tally.Sent()
	}
	switch {
	case m.at.failures > 0:
		n.drop(m, analysis.Outage)
	case n.deadline(m) <= n.now: // behind its regulator
		n.drop(m, analysis.Expired)
	default:
		n.age(m)
		n.accept(m)
	}
}

// happen is a message's arrival at a node.
func (m *message) happen(n *Network) {
	if m.state == gone { // it expired on the way
		return
	}
	m.state, m.at = unqueued, m.link.to
	n.note(trace.Receive, m, m.link.from, m.at)
	switch {
	case m.flow.ends.has[m.at]:
		n.deliver(m)
	case int(m.hops) >= n.TTL:
		n.drop(m, analysis.TTL)
	default:
		n.accept(m)
	}
}

func (n *Network) deliver(m *message) {
	f := m.flow
	f.Steps.Arrived(n.now, n.now-m.born, m.bytes)
	m.state, m.route = gone, nil
	overtaken := m.number < f.newest
	f.newest = max(f.newest, m.number)
	if n.Measured.Holds(n.now) {
		f.Tally.Delivered(n.now, m.bytes)
		f.LastArrival = n.now
		n.dailyBytes[int(n.now/daySeconds)] += m.bytes
	}
	if n.Measured.Holds(m.born) {
		f.Tally.Received(analysis.Arrival{Born: m.born, Time: n.now, Sending: m.sending, Queueing: max(0, n.now-m.born-m.sending-m.flight), Hops: int(m.hops)})
		if overtaken {
			f.Reordered++
		}
	}
}

// drop takes a message that is on no shelf.
func (n *Network) drop(m *message, cause analysis.Cause) {
	if len(m.route) > 0 {
		n.staleRoutes++
	}
	m.state, m.route = gone, nil
	n.note(trace.Drop, m, m.at, m.at)
	m.flow.Steps.Dropped(n.now)
	if n.Measured.Holds(m.born) {
		m.flow.Tally.Dropped(cause)
	}
}

func (n *Network) deadline(m *message) float64 { return m.born + n.Lifetime }

// age keeps a message until it expires. Only a regulator makes one that is older than the last.
func (n *Network) age(m *message) {
	if n.Lifetime == never {
		return
	}
	i := len(n.aging)
	for i > 0 && n.aging[i-1].born > m.born {
		i--
	}
	n.aging = slices.Insert(n.aging, i, m)
}

func (n *Network) nextExpiry() float64 {
	for len(n.aging) > 0 && n.aging[0].state == gone {
		n.aging[0], n.aging = nil, n.aging[1:]
	}
	if len(n.aging) == 0 {
		return never
	}
	return n.deadline(n.aging[0])
}

func (n *Network) expire() {
	for n.nextExpiry() <= n.now {
		n.discard(n.aging[0], analysis.Expired)
	}
}

// note traces what happens to a message now. Its destination is the first of its flow's, until it reaches another.
func (n *Network) note(kind trace.Event, m *message, from, to *node) {
	if n.Trace == nil {
		return
	}
	line := m.flow.Line
	if line.Size = int(m.bytes); kind == trace.Receive && m.flow.ends.has[to] {
		line.Destination.Node = to.number
	}
	n.Trace(&tracing.Note{Time: n.now, Line: &line, Seq: m.seq, ID: m.id, From: int32(from.number), To: int32(to.number), Size: tracing.SizeOfLine, Event: kind})
}
