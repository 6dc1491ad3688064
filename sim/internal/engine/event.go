package engine

import (
	"cmp"
	"math"
)

// An event is something that will happen at a node. Most are packets on their way to it, with all that a hop needs of them.
// Events are values, so that a hop reads no memory of the packet's own.
type event struct {
	moment
	entry             *forwardingEntry // of the node at which it happens
	packet            *packet          // nil unless it is an arrival
	sending, queueing float64          // seconds that the packet has spent so far
	node              int32            // the entry's
	size              uint16           // bytes, without a link's header
	hops              uint8
	kind              eventKind
}

// set makes it an event that is no packet.
func (ev *event) set(m moment, kind eventKind, entry *forwardingEntry) {
	ev.moment, ev.kind, ev.entry, ev.node, ev.packet = m, kind, entry, entry.node, nil
}

// An eventKind says what happens. Simultaneous events happen in the order of their kinds.
type eventKind uint8

const (
	booking  eventKind = iota // the network has changed, so a port can book the packets that it had deferred
	portFree                  // a port with a Discipline has sent a packet, or takes its next step under Contention
	arrival                   // of a packet at a node
	timeout                   // of a host's timer
)

// A moment is an event's place in the total order of events: by time, then kind, then sender, then the sender's counter.
// The sender is the node that scheduled the event, or the host whose timer it is. None of these depends on how the nodes
// are divided among shards, so neither does any result. The counter keeps the packets of one link in order.
//
// With Config.SchedulingOrder all senders share one counter, and all kinds but booking rank alike.
type moment struct {
	at    float64 // seconds
	order uint64  // 2 bits for the kind, 22 for the sender and 40 for its counter
}

const kindShift, senderShift = 62, 40

var never = moment{at: math.Inf(1)}

func (m moment) before(other moment) bool {
	return m.at < other.at || m.at == other.at && m.order < other.order
}

func (m moment) compare(other moment) int {
	return cmp.Or(cmp.Compare(m.at, other.at), cmp.Compare(m.order, other.order))
}

// A counter numbers the events of one sender. It has a cache line to itself, since its neighbour may be on another core.
type counter struct {
	last     uint64
	reviewed uint64 // last, when the nodes were last divided among shards
	_        [48]byte
}

// newCounter returns the counter of a node or a host, which are numbered separately.
func (t *table) newCounter(sender int) *counter {
	if t.shared != nil {
		return t.shared
	}
	first := uint64(sender) << senderShift
	return &counter{last: first, reviewed: first}
}

func (c *counter) next() uint64 {
	c.last++
	return c.last
}

// nextMoment returns the moment of a sender's next event.
func (e *Engine) nextMoment(at float64, kind eventKind, sender *counter) moment {
	return moment{at, sender.next() | e.rank(kind)}
}

// rank returns the top bits of the order of an event.
func (e *Engine) rank(kind eventKind) uint64 {
	if e.config.SchedulingOrder && kind != booking {
		kind = arrival
	}
	return uint64(kind) << kindShift
}
