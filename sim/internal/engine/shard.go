package engine

import (
	"fmt"
	"math"
	"slices"

	"github.com/skyhop/skyhop/internal/cache"
)

// A shard handles the events of one region after another, and touches only the state of that region's nodes.
// It puts the events that they cause in its own calendar, from which any shard may take them in a later window.
type shard struct {
	calendar calendar
	*Engine
	now    moment
	region int // whose events it is handling
	batch  batch

	coming stream // of the batch after this one

	// Every hop reads these, so each shard has a copy.
	traced      bool
	pipelined   bool // a packet that crosses a link stays in the pipeline
	ttl         uint8
	arrivalRank uint64

	events, borrowed int64  // handled in this window: in its own regions, and in those of the shard before it
	notes            []note // for the trace
	mishaps          []mishap
	losses           []loss

	dispatched  []*event // arrivals that are not yet in the calendar
	freePackets []*packet
	madePackets int
	freeWaiting []Waiting
	_           [cache.LineBytes]byte
}

func (e *Engine) newShard(l layout) *shard {
	s := &shard{Engine: e, now: moment{at: e.time}, traced: e.tracer != nil, ttl: uint8(e.config.TTL), arrivalRank: e.rank(arrival)}
	s.calendar.reset(l, e.time)
	return s
}

// handleBatch handles a region's events in the open slot, up to a time. After so many it only finishes the instant,
// which needs all nodes to be one region. It returns their number, and the time that it has reached.
func (s *shard) handleBatch(region int, until float64, most int) (handled int, reached float64) {
	b, c := &s.batch, &s.calendar
	for _, other := range s.shards {
		if bucket := other.calendar.bucket(c.slot, region); bucket.last != nil {
			b.buckets, *bucket = append(b.buckets, *bucket), emptyBucket
		}
	}
	start := c.start
	b.sort(start, c.perSecond)
	s.region, c.start, b.cold = region, c.startOf(c.slot+1), s.coldHops
	until = min(until, c.start)
	for due := b.dueBefore(until); s.handleDue(due) && len(b.late) > 0; handled++ {
		if handled+b.next >= most && b.next == due {
			until = min(until, math.Nextafter(s.now.at, never.at))
		}
		if b.late[0].event.at >= until {
			break
		}
		ev := b.late.pop().event
		if s.now.before(ev.moment) { // an event that another causes at once shares its moment, so that moments never go back
			s.now = ev.moment
		}
		s.handle(ev)
	}
	handled += b.next
	c.addAll(s.dispatched)
	c.start, s.dispatched = start, s.dispatched[:0]
	b.close(c)
	s.noteLosses()
	return handled, until
}

var emptyBucket bucket

// handleDue handles the batch's sorted events up to a place among them, or until a late event comes first.
// It reports whether the run goes on.
//
//go:noinline
func (s *shard) handleDue(end int) bool {
	for b := &s.batch; !s.stopped.Load(); {
		next := b.next
		if next >= end || len(b.late) > 0 && !b.due[next].before(b.late[0]) {
			return true
		}
		ev := b.due[next].event
		if b.next, s.now = next+1, ev.moment; next%prefetchEvery == 0 {
			s.prefetch(next)
		}
		if ev.kind == arrival { // most are, and this saves them a call
			s.arrive(ev)
		} else {
			s.handle(ev)
		}
	}
	return false
}

//go:noinline
func (s *shard) handle(ev *event) {
	switch ev.kind {
	case arrival:
		s.arrive(ev)
	case timeout:
		ev.entry.host.timeOut(s, ev.moment)
	case portFree:
		s.serve(ev.entry.port)
	case booking:
		s.bookDeferred(ev.entry.port)
	}
}

// newEvent returns one with old contents, which stays in its place until the batch ends.
func (s *shard) newEvent() *event {
	if s.batch.added.room == 0 {
		s.calendar.addChunk(&s.batch.added)
	}
	return s.batch.added.extend()
}

// takeOut returns a copy of the event of a packet that leaves its queue, since the queue will use that place again.
func (s *shard) takeOut(q *queued) *event {
	ev := s.newEvent()
	*ev = q.event
	return ev
}

// schedule adds an event that is no packet, at the node whose event is being handled.
func (s *shard) schedule(m moment, kind eventKind, entry *forwardingEntry) {
	if s.calendar.inRing(m.at) && m.at >= s.now.at {
		s.calendar.add(m.at, entry.node).set(m, kind, entry)
		return
	}
	ev := s.newEvent()
	ev.set(m, kind, entry)
	s.scheduleOutsideRing(ev)
}

// dispatch schedules the arrival, at ev.at, of a packet that has crossed a link. Reading that time from the event would hold up
// the hop. So would fetching its bucket, so arrivals go to the calendar after the batch. The event must stay in its place until then.
func (s *shard) dispatch(ev *event, c *channel, at float64) {
	if ev.kind, ev.node = arrival, c.to; at >= s.calendar.start {
		s.dispatched = append(s.dispatched, ev)
		return
	}
	if c.Contention != nil { // its signal has reached the satellite, and only then is its delay rounded
		ev.at = max(ev.at, s.now.at)
	}
	s.scheduleOutsideRing(ev)
}

// scheduleOutsideRing takes an event that falls in the open slot or far ahead, and refuses one that comes too late.
//
//go:noinline
func (s *shard) scheduleOutsideRing(ev *event) {
	switch c := &s.calendar; {
	case !(ev.at >= s.now.at):
		s.refuse(ev.at, s.now.at)
	case ev.at >= c.start:
		c.addCopy(ev)
	case c.regionOf != nil && int(c.regionOf[ev.node]) != s.region:
		s.refuse(ev.at, c.start)
	default:
		s.batch.late.push(ticketOf(ev))
	}
}

func (s *shard) refuse(at, reached float64) {
	s.Fail(fmt.Errorf("a fault in skyhop: an event was scheduled for %.12f s at a node that runs until %.12f s, and time must not go back", at, reached))
}

// extend adds an element with old contents to a list. Filling that in is quicker than copying a value that has just been made.
func extend[T any](list *[]T) *T {
	if len(*list) == cap(*list) {
		*list = slices.Grow(*list, 1)
	}
	*list = (*list)[:len(*list)+1]
	return &(*list)[len(*list)-1]
}
