package engine

import (
	"maps"
	"slices"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/routing"
	"github.com/skyhop/skyhop/trace"
)

// A forwardingEntry is one node's next hop toward one destination. Entries point to their successors,
// so a packet needs no look-up on its way. A timer or a port has an entry too, which leads its events to it.
type forwardingEntry struct {
	validUntil        float64
	channel           *channel // nil without a route
	port              *port
	next              *forwardingEntry
	node, destination int32
	onPath            *forwardingEntry // the successor on a source route; nil for an entry that routes hop by hop
	host              *host
	counter           *counter // the channel's, for prefetching
}

// A table finds the state of the nodes that packets have reached.
type table struct {
	nodes            map[int32]*counter
	entries          map[[2]int32]*forwardingEntry
	channels         map[[2]int32]*channel
	ports            map[PortID]*port
	inUse, described int        // channels: those used between the last two changes, and since the last
	current          []*channel // those that have been described since the last change, or still had packets waiting then
	pruneAt          int        // entries and channels
	shared           *counter   // of all senders, under Config.SchedulingOrder; else nil
}

func newTable() table {
	return table{nodes: map[int32]*counter{}, entries: map[[2]int32]*forwardingEntry{}, channels: map[[2]int32]*channel{}, ports: map[PortID]*port{}}
}

func (t *table) counter(node int32) *counter {
	if t.nodes[node] == nil {
		t.nodes[node] = t.newCounter(int(node))
	}
	return t.nodes[node]
}

func (t *table) entry(node, destination int32) *forwardingEntry {
	f := t.entries[[2]int32{node, destination}]
	if f == nil {
		f = &forwardingEntry{node: node, destination: destination}
		t.entries[[2]int32{node, destination}] = f
	}
	return f
}

// prune forgets what has not been used since the last change, so that memory does not grow as satellites come and go.
// An entry that is still needed lives on through the pointers to it.
func (t *table) prune(now float64) {
	t.inUse, t.described = t.described, 0
	t.current = slices.DeleteFunc(t.current, func(c *channel) bool { c.current = c.waiting > 0; return !c.current })
	if len(t.entries)+len(t.channels) < t.pruneAt {
		return
	}
	maps.DeleteFunc(t.entries, func(_ [2]int32, f *forwardingEntry) bool { return f.validUntil < now && f.node != f.destination })
	maps.DeleteFunc(t.channels, func(_ [2]int32, c *channel) bool {
		c.pruned = c.validUntil < now && c.waiting == 0
		return c.pruned
	})
	t.pruneAt = 1<<13 + 3*(len(t.entries)+len(t.channels))/2
}

// renewEntry asks the network for the next hop. A packet on a source route finds its own way from a link that has gone,
// unless the run has KeepToPaths.
//
//go:noinline
func (s *shard) renewEntry(f *forwardingEntry) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	f.validUntil = s.nextChange
	if f.onPath != nil {
		if s.leadTo(f, f.onPath.node); f.channel.State != link.Off || s.config.KeepToPaths {
			f.next = f.onPath
			return
		}
	}
	next, until := s.config.Network.NextHop(int(f.node), int(f.destination), s.now.at)
	f.validUntil = min(until, s.nextChange)
	if next == routing.None {
		f.channel, f.port, f.next = nil, nil, nil
		return
	}
	switch s.leadTo(f, int32(next)); {
	case f.onPath != nil && f.onPath.node == int32(next): // a handover has only interrupted the path's link
		f.next = f.onPath
	case f.next == nil || f.next.node != int32(next):
		f.next = s.table.entry(int32(next), f.destination)
	}
}

func (s *shard) leadTo(f *forwardingEntry, next int32) {
	if c := f.channel; c == nil || c.to != next || c.pruned {
		f.channel = s.table.channel(f.node, next)
	}
	if s.now.at >= f.channel.validUntil {
		s.describe(f.channel)
	}
	f.port, f.counter = f.channel.port, f.channel.counter
}

// arrive takes a packet that has crossed a link.
func (s *shard) arrive(ev *event) {
	f := ev.entry
	if s.traced {
		s.note(trace.Receive, s.now.at, ev, ev.packet.from, f.node)
	}
	switch {
	case f.node == f.destination:
		s.batch.cold = max(s.batch.cold, s.batch.next+s.coldHops/2) // a batch that has one delivery has more
		ev.packet.direction.receiver.receive(s, ev)
	case ev.hops >= s.ttl:
		s.lose(ev, analysis.TTL)
	default:
		s.forward(ev)
	}
}

// forward chooses the next hop of a packet that is at its node now, and offers it to the port for that.
func (s *shard) forward(ev *event) {
	f := ev.entry
	switch {
	case ev.at < f.validUntil:
	case s.agents == nil:
		s.renewEntry(f)
	case !s.askAgent(ev):
		return
	}
	c, port := f.channel, f.port
	if c == nil {
		s.dropUnrouted(ev)
		return
	}
	if s.traced {
		ev.packet.from, ev.packet.wired = c.from, c.Wired
		s.note(trace.Enqueue, ev.at, ev, c.from, c.to)
	}
	ev.entry = f.next
	s.offer(ev, c, port)
}

//go:noinline
func (s *shard) dropUnrouted(ev *event) {
	node, to, cause := ev.entry.node, ev.entry.node, analysis.NoRoute
	if ev.hops == 0 {
		to = trace.NoNode
	}
	if s.traced {
		ev.packet.wired = false
		s.note(trace.Drop, ev.at, ev, node, to)
	}
	if s.config.Network.Failed(int(node)) {
		cause = analysis.Outage
	}
	s.lose(ev, cause)
}

// A loss is a packet that has been lost, and not yet been looked at.
type loss struct {
	at     float64
	packet *packet
	cause  analysis.Cause
}

// lose leaves the packet until the end of the batch, by when it has been fetched from memory. A sender
// that watches its losses must be told at once, but then all nodes are one region.
//
//go:noinline
func (s *shard) lose(ev *event, cause analysis.Cause) {
	s.losses = append(s.losses, loss{s.now.at, ev.packet, cause})
	if s.calendar.regions == 1 {
		s.noteLosses()
	} else {
		prefetchPacket(ev.packet)
	}
}

func (s *shard) noteLosses() {
	losses := s.losses
	s.losses = losses[:0]
	for _, l := range losses {
		d := l.packet.direction
		if s.measures(l.packet) {
			s.mishaps = append(s.mishaps, mishap{at: l.at, direction: d, kind: lost, cause: l.cause})
		} else if d.account != nil && d.account.steps != nil {
			s.mishaps = append(s.mishaps, mishap{at: l.at, direction: d, kind: lostUnmeasured})
		}
		if d.lost != nil {
			d.lost(l.packet.Packet)
		}
		s.freePackets = append(s.freePackets, l.packet)
	}
}
