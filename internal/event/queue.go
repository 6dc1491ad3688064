// Package event keeps pending events in time order.
package event

import (
	"math"
	"math/bits"
)

// An Entry is an event. Its owner keeps it and may push it again once it is popped,
// so the queue allocates nothing.
type Entry[T any] struct {
	At    float64 // seconds, 0 or more
	next  *Entry[T]
	Value T
}

// A Queue yields entries by time, and those of equal time in the order in which they were pushed.
//
// It is a calendar queue (Brown, "Calendar queues: a fast O(1) priority queue implementation for
// the simulation event set problem"). Time is cut into slots, so short that most hold one entry or
// none, and slot n goes in bucket n mod len(buckets). Push and Pop then compare no times at all,
// where a heap would mispredict a branch at every level.
type Queue[T any] struct {
	buckets    []*Entry[T] // each a list, newest first; a power of two of them
	filled     []uint64    // a bit for each bucket that holds anything
	perSecond  float64     // slots
	slot       int64       // the last one opened
	due        *Entry[T]   // what is left of it, in order; or overflowed
	overflow   overflowHeap[T]
	overflowed *Entry[T] // a mark: what is due is in the overflow

	// The latest entry waits here until the next Push. Its time has usually only just been worked out,
	// and the processor can start on the next event meanwhile if no store hangs on that time.
	held     *Entry[T]
	heldSlot int64

	untilTuning, popsPerTuning int
	tunedAt                    float64

	large *batches[T] // holds every entry, once they have been many
	// Preview, unless nil, is shown a batch of entries and the next to be popped, first 0 and then at every PreviewStep.
	// It can fetch what they will need.
	Preview func(batch []Ticket[T], next int)
	// NeedsPreview turns it to batches sooner, for entries that lead to more than the cache holds.
	NeedsPreview bool
}

// PreviewStep is the number of pops between two previews.
const PreviewStep = 8

const (
	slotsPerPop      = 8
	bucketsPerEntry  = 16
	mostEntries      = 6000 // before it turns to batches
	fewestBuckets    = 1 << 10
	longestWalk      = 16      // along the due list, before it overflows
	lastSlot         = 1 << 62 // for times too far ahead to number
	finestResolution = 1 << 32 // slots a second
)

// NewQueue returns an empty queue.
func NewQueue[T any]() *Queue[T] {
	q := &Queue[T]{overflowed: &Entry[T]{At: -1}, heldSlot: lastSlot, untilTuning: fewestBuckets, popsPerTuning: fewestBuckets}
	q.rebuild(0, 1<<16, fewestBuckets)
	return q
}

func (q *Queue[T]) slotOf(at float64) int64 {
	if slot := at * q.perSecond; slot < lastSlot {
		return int64(slot)
	}
	return lastSlot
}

// Push adds an entry, which must not be earlier than the last one popped.
func (q *Queue[T]) Push(e *Entry[T]) {
	if large := q.large; large != nil {
		if !large.tryPush(e) {
			large.push(e)
		}
		return
	}
	held, slot := q.held, q.heldSlot
	q.held, q.heldSlot = e, q.slotOf(e.At)
	switch { // file, written out so that the usual case is inlined
	case held == nil:
	case slot > q.slot:
		q.pushLater(held, slot)
	default:
		q.pushDue(held)
	}
}

func (q *Queue[T]) file(e *Entry[T], slot int64) {
	if slot > q.slot {
		q.pushLater(e, slot)
	} else {
		q.pushDue(e)
	}
}

func (q *Queue[T]) pushLater(e *Entry[T], slot int64) {
	i := int(slot) & (len(q.buckets) - 1)
	e.next, q.buckets[i] = q.buckets[i], e
	q.filled[i>>6] |= 1 << (i & 63)
}

func (q *Queue[T]) pushDue(e *Entry[T]) {
	place := &q.due
	for steps := 0; *place != nil && (*place).At <= e.At; steps++ {
		if *place == q.overflowed || steps == longestWalk {
			q.overflowDue()
			q.overflow.addNewest(e)
			return
		}
		place = &(*place).next
	}
	e.next, *place = *place, e
}

func (q *Queue[T]) overflowDue() {
	for ; q.due != nil && q.due != q.overflowed; q.due = q.due.next {
		q.overflow.addNewest(q.due)
	}
	q.due = q.overflowed
}

// popDue needs something to be due.
func (q *Queue[T]) popDue() *Entry[T] {
	e := q.due
	if e != q.overflowed {
		q.due = e.next
		return e
	}
	if q.overflow.len() == 1 {
		q.due = nil
	}
	return q.overflow.take()
}

// Pop removes and returns the earliest entry, or nil if there is none.
func (q *Queue[T]) Pop() *Entry[T] {
	if large := q.large; large != nil {
		if large.isReady() {
			return large.take()
		}
		return large.popOther()
	}
	q.untilTuning--
	if q.due == nil && q.untilTuning > 0 {
		// The usual cases: the held entry is next, or one that is alone in a bucket close ahead.
		i := int(q.slot+1) & (len(q.buckets) - 1)
		low, high := q.filled[i>>6], q.filled[(i>>6+1)&(len(q.filled)-1)]
		gap := bits.TrailingZeros64(low>>(i&63) | high<<1<<(^i&63) | 1<<63) // in the next 64 buckets
		i = (i + gap) & (len(q.buckets) - 1)
		slot := q.slot + 1 + int64(gap)
		if e := q.held; q.heldSlot < min(slot, lastSlot) {
			q.slot, q.held, q.heldSlot = max(q.slot, q.heldSlot), nil, lastSlot
			return e
		}
		if e := q.buckets[i]; e != nil && e.next == nil && slot < q.heldSlot && int64(e.At*q.perSecond) == slot {
			q.slot, q.buckets[i] = slot, nil
			q.filled[i>>6] &^= 1 << (i & 63)
			return e
		}
	}
	return q.search()
}

// HasMoreAt reports whether the next entry is of the given time, which must be that of the last Pop, with no Push since.
func (q *Queue[T]) HasMoreAt(at float64) bool {
	if q.large != nil {
		return q.large.hasMoreAt(at)
	}
	return q.due != nil && (q.due.At == at || q.overflow.earliest() == at)
}

// search is Pop in every case.
func (q *Queue[T]) search() *Entry[T] {
	if q.held != nil {
		q.file(q.held, q.heldSlot)
	}
	q.held, q.heldSlot = nil, lastSlot
	for lapEnd := q.slot + int64(len(q.buckets)); q.due == nil; {
		if q.slot > lapEnd && !q.skipAhead() {
			return nil
		}
		i := int(q.slot+1) & (len(q.buckets) - 1)
		word := q.filled[i>>6] >> (i & 63)
		if word == 0 {
			q.slot += int64(64 - i&63)
			continue
		}
		gap := bits.TrailingZeros64(word)
		q.slot += int64(gap) + 1
		q.open(i + gap)
	}
	e := q.popDue()
	if q.untilTuning <= 0 {
		q.tune(e.At)
	}
	return e
}

// open moves the current slot's entries from bucket i to q.due. Those of later laps stay.
func (q *Queue[T]) open(i int) {
	for link := &q.buckets[i]; *link != nil; {
		e := *link
		if q.slotOf(e.At) > q.slot {
			link = &e.next
			q.wasteLook()
			continue
		}
		*link = e.next
		q.pushOldest(e)
	}
	if q.buckets[i] == nil {
		q.filled[i>>6] &^= 1 << (i & 63)
	}
}

// pushOldest is pushDue for an entry that goes before its equals.
func (q *Queue[T]) pushOldest(e *Entry[T]) {
	place := &q.due
	for steps := 0; *place != nil && (*place).At < e.At; steps++ {
		if *place == q.overflowed || steps == longestWalk {
			q.overflowDue()
			q.overflow.addOldest(e)
			return
		}
		place = &(*place).next
	}
	e.next, *place = *place, e
}

// wasteLook brings the next tuning closer, without counting as a pop. Slots that have grown far
// too short would otherwise have every entry looked at for each one that is due.
func (q *Queue[T]) wasteLook() {
	q.untilTuning--
	q.popsPerTuning--
}

// skipAhead moves to just before the earliest entry, after a whole lap without any.
func (q *Queue[T]) skipAhead() (found bool) {
	first := int64(lastSlot)
	for e := range q.inBuckets {
		first, found = min(first, q.slotOf(e.At)), true
		q.wasteLook()
	}
	if found {
		q.slot = first - 1
	}
	return found
}

// Drain pops the entries up to a time, and perhaps some more, but never parts those of one time.
// It leaves the queue ready for any from now on. The caller must not push meanwhile.
func (q *Queue[T]) Drain(now, until float64, visit func(*Entry[T])) {
	if q.large != nil {
		q.large.drain(now, until, visit)
		return
	}
	untilTuning, popsPerTuning := q.untilTuning, q.popsPerTuning
	q.untilTuning = math.MaxInt
	for e := q.search(); e != nil; e = q.search() {
		visit(e)
		if e.At > until && q.due == nil {
			break
		}
	}
	q.slot, q.untilTuning, q.popsPerTuning = q.slotOf(now)-1, untilTuning, popsPerTuning
}

// inBuckets yields every entry that is not yet due. The caller may relink the one it is given.
func (q *Queue[T]) inBuckets(yield func(*Entry[T]) bool) {
	for w, word := range q.filled {
		for ; word != 0; word &= word - 1 {
			for e := q.buckets[w<<6+bits.TrailingZeros64(word)]; e != nil; {
				next := e.next
				if !yield(e) {
					return
				}
				e = next
			}
		}
	}
}

// tune fits the slots to the rate of events, and the buckets to their number.
func (q *Queue[T]) tune(now float64) {
	entries := q.overflow.len()
	for range q.inBuckets {
		entries++
	}
	buckets := max(fewestBuckets, 1<<bits.Len(uint(entries*bucketsPerEntry)))
	perSecond := min(slotsPerPop*float64(q.popsPerTuning-q.untilTuning)/(now-q.tunedAt), finestResolution)
	if entries > mostEntries || q.NeedsPreview && entries > mostEntries/8 {
		q.turnToBatches(now, perSecond, entries)
		return
	}
	if perSecond > 1.5*q.perSecond || perSecond < q.perSecond/1.5 || buckets > len(q.buckets) || buckets < len(q.buckets)/8 {
		q.rebuild(now, perSecond, buckets)
		q.slot++ // that of now, which HasMoreAt needs open
		q.open(int(q.slot) & (buckets - 1))
	}
	q.popsPerTuning = 4 * len(q.buckets)
	q.untilTuning, q.tunedAt = q.popsPerTuning, now
}

func (q *Queue[T]) turnToBatches(now, perSecond float64, entries int) {
	large := &batches[T]{preview: q.Preview, lateAt: math.Inf(1), tunedAt: now, workPerTuning: 4 * entries}
	large.rebuild(now, perSecond/slotsPerPop/(mostEntries/16), 64)
	q.rebuild(now, perSecond, 1<<bits.Len(uint(entries*bucketsPerEntry)))
	q.Drain(now, math.Inf(1), large.push) // in order, which keeps that of equal times
	q.large, q.buckets = large, nil
	large.sortNextSlot() // that of now, which HasMoreAt needs open
}

func (q *Queue[T]) rebuild(now, perSecond float64, buckets int) {
	var rest *Entry[T] // reversed, so that equal times are oldest first
	for e := range q.inBuckets {
		e.next, rest = rest, e
	}
	var due *Entry[T]
	for last := &due; q.due != nil; last = &(*last).next {
		*last = q.popDue()
		(*last).next = nil
	}
	if buckets != len(q.buckets) {
		q.buckets, q.filled = make([]*Entry[T], buckets), make([]uint64, buckets/64)
	}
	clear(q.buckets)
	clear(q.filled)
	q.perSecond = perSecond
	q.slot = q.slotOf(now) - 1
	for _, e := range [...]*Entry[T]{due, rest} {
		for e != nil {
			next := e.next
			q.file(e, q.slotOf(e.At))
			e = next
		}
	}
}
