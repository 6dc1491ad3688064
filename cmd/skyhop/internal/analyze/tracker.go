package analyze

import (
	"fmt"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/trace"
)

// A tracker follows each packet from its first line to its last.
type tracker struct {
	plots   bool
	oneLink bool    // a packet's way starts and ends with the link that it is on
	now     float64 // the latest time on any line
	seen    [1 << 8]bool
	// showsQueues says that - lines follow + lines, so that a packet without its - line is still waiting.
	showsQueues bool

	flows    map[flowKey]*flow
	order    []*flow // by first line
	inFlight packets
	links    links
	routes   routeSampler

	broadcasts, controlLines int64   // lines
	longest                  float64 // delay of any flow

	// The next sweep waits for a time, and for as many lines as the last saw slots. That keeps the cost of a line constant.
	sweepAt      float64
	linesToSweep int
}

func newTracker(plots bool) *tracker {
	return &tracker{plots: plots, flows: map[flowKey]*flow{}, inFlight: packets{byKey: map[packetKey]*packet{}}, links: links{loads: map[link]*load{}}}
}

// see takes the next line. It returns an error if the line is out of order, or passes a limit.
func (t *tracker) see(r *trace.Record, satellite bool) error {
	if r.Time < t.now-maxSetback {
		return fmt.Errorf("time goes back from %g s to %g s; if this file joins several traces, analyse each by itself", t.now, r.Time)
	}
	if r.Time > t.now {
		t.now = r.Time
	}
	if !t.seen[r.Event] {
		t.seeFirst(r.Event)
	}
	t.linesToSweep--
	if t.linesToSweep < 0 && t.now >= t.sweepAt {
		t.sweep()
	}
	if r.Event == trace.Dequeue && r.To >= 0 {
		t.links.count(linkOf(r))
		if len(t.links.loads) > maxLinks {
			return fmt.Errorf("the trace has more links than the limit of %d", maxLinks)
		}
	}
	switch {
	case r.Flow == trace.ControlFlow && r.Destination.Port == trace.ControlPort:
		t.controlLines++
	case isGroup(r.Destination):
		t.broadcasts++
	case r.Event == trace.Collision:
		if p := t.inFlight.find(r); p != nil {
			p.cross(r, satellite && p.flow.mapped)
			p.collided = true
			p.flow.collisions++
		}
	case r.Event == trace.Dequeue && t.seen[trace.Enqueue]: // the + line has told the rest
		if p := t.inFlight.find(r); p != nil {
			p.stage, p.seen, t.showsQueues = onLink, r.Time, true
		}
	default:
		return t.follow(r, satellite)
	}
	return nil
}

// firstGroup is the first address that ns-2's "Node allocaddr" gives out. Broadcasts, and the groups of
// versions that use the next bit, are printed as negative numbers.
const firstGroup = 1 << 30

func isGroup(a trace.Address) bool { return a.Node < 0 || a.Node >= firstGroup }

func (t *tracker) seeFirst(event trace.Event) {
	t.seen[event] = true
	if event == trace.Enqueue {
		// Any packet so far joined its queue before the trace starts, and was wrongly taken to be born at its - line.
		for p := range t.inFlight.all() {
			t.inFlight.remove(p)
		}
	}
}

func (t *tracker) follow(r *trace.Record, satellite bool) error {
	p := t.inFlight.find(r)
	born := p == nil && (t.oneLink || r.From == r.Source.Node) && r.Event != trace.Receive
	arrives := r.Event == trace.Receive && (t.oneLink || r.To == r.Destination.Node)
	if p == nil {
		if !born && !arrives && r.Event != trace.Drop {
			return nil
		}
		f, err := t.flowOf(r)
		if err != nil {
			return err
		}
		if !born {
			f.seeUnmatched(r, satellite)
			return nil
		}
		if t.inFlight.len() == maxInFlight {
			return fmt.Errorf("more packets are in flight at once than the limit of %d", maxInFlight)
		}
		p = t.inFlight.add(r, f)
		f.send(r, satellite)
		if isPing(r) {
			t.sendPing(p, r)
		}
	}
	p.cross(r, satellite && p.flow.mapped)
	switch {
	case arrives:
		p.flow.receive(p, r, satellite)
		t.longest = max(t.longest, p.flow.longest)
		t.routes.offer(p)
		t.inFlight.remove(p)
	case r.Event == trace.Drop:
		t.lose(p, p.flow.drop(r, p.collided, p.stage))
	case r.Event == trace.Enqueue:
		p.stage = inQueue
	default:
		p.stage = atNode
	}
	return nil
}

// isWaiting reports whether the trace shows a packet in a queue, where it may stay for any time without being lost.
func (t *tracker) isWaiting(p *packet) bool { return t.showsQueues && p.stage == inQueue }

func (t *tracker) lose(p *packet, cause analysis.Cause) {
	p.flow.count().Dropped(cause)
	t.inFlight.remove(p)
}

func (t *tracker) flowOf(r *trace.Record) (*flow, error) {
	key := flowKey{r.Flow, r.Source, r.Destination}
	f := t.flows[key]
	if f == nil {
		if len(t.flows) == maxFlows {
			return nil, fmt.Errorf("the trace has more flows than the limit of %d", maxFlows)
		}
		f = newFlow(key, r.Time, t.plots && len(t.flows) < maxCurves, t.plots && len(t.flows) < maxMappedFlows)
		if t.oneLink && (r.From != r.Source.Node || r.To != r.Destination.Node) {
			f.part = &link{int32(r.From), int32(r.To)}
		}
		t.flows[key], t.order = f, append(t.order, f)
	}
	f.onlyAcks = f.onlyAcks && r.Type == "ack" && !isTCP(r)
	return f, nil
}

// Many losses leave no line. A packet is given up when it has been unseen for far longer than any of its flow
// has taken. During the trace that is judged with caution, since giving up too early would lose a delay.
const (
	sweepSeconds   = 1
	timeoutSeconds = 60
	timeoutDelays  = 4

	lastTimeoutSeconds = 1
	lastTimeoutDelays  = 2

	// manyInFlight is the number in flight beyond which packets are given up even if none of their flow has arrived.
	// Until then their link may just be very long.
	manyInFlight = 1 << 16
)

func (t *tracker) sweep() {
	t.sweepAt, t.linesToSweep = t.now+sweepSeconds, len(t.inFlight.slots)
	overfull := t.inFlight.len() > manyInFlight
	for p := range t.inFlight.all() {
		if (p.flow.arrivals > 0 && !t.isWaiting(p) || overfull) && t.now-p.seen > max(timeoutSeconds, timeoutDelays*p.flow.longest) {
			t.lose(p, analysis.Unknown)
		}
	}
}

// finish settles whether each packet that is left was lost or is still in flight.
func (t *tracker) finish() {
	for p := range t.inFlight.all() {
		longest := p.flow.longest
		if p.flow.arrivals == 0 {
			longest = t.longest
		}
		if !t.isWaiting(p) && t.now-p.seen > max(lastTimeoutSeconds, lastTimeoutDelays*longest) {
			t.lose(p, analysis.Unknown)
		} else {
			p.flow.count()
		}
	}
}

// trackers measure a trace from end to end and, for as long as all its lines are between the same two nodes,
// also as a trace of that one link. Only the last line settles which it is.
type trackers struct {
	endToEnd *tracker
	failure  error    // of endToEnd, which counts only if the trace has a second link
	oneLink  *tracker // nil once it has
	link     link
	started  bool
}

func newTrackers(plots bool) *trackers {
	t := &trackers{endToEnd: newTracker(plots), oneLink: newTracker(plots)}
	t.oneLink.oneLink = true
	return t
}

func (t *trackers) see(r *trace.Record, satellite bool) error {
	if t.oneLink != nil && !t.onLink(r) {
		t.oneLink = nil
	}
	if t.failure == nil {
		t.failure = t.endToEnd.see(r, satellite)
	}
	if t.oneLink != nil {
		return t.oneLink.see(r, satellite)
	}
	return t.failure
}

// onLink reports whether a line is of the first line's link, in either direction.
func (t *trackers) onLink(r *trace.Record) bool {
	l := linkOf(r)
	if !t.started {
		t.link, t.started = l, true
	}
	return l.to >= 0 && l.to != l.from && (l == t.link || l == link{t.link.to, t.link.from})
}

// finish returns the tracker that suits the trace.
func (t *trackers) finish() *tracker {
	chosen := t.endToEnd
	if t.oneLink != nil {
		chosen = t.oneLink
	}
	chosen.finish()
	return chosen
}
