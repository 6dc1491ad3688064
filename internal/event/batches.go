package event

import (
	"math"
	"math/bits"
)

// A Ticket is an entry's place in a queue. It repeats the time, so that ordering entries does not fetch them from memory.
type Ticket[T any] struct {
	at    float64
	Entry *Entry[T]
}

// batches is the form that a Queue takes when its entries no longer fit in the processor's cache. It is a calendar too,
// but of long slots, which are kept in no order and sorted when their time comes. So it mostly steps along arrays.
type batches[T any] struct {
	batch  []Ticket[T] // the current slot, in order
	next   int         // in batch
	shown  int         // up to there it needs no further preview
	lateAt float64     // the earliest time in late, or +Inf

	buckets   []bucket[T]   // a power of two of them
	spare     [][]Ticket[T] // emptied chunks; the latest is still in the cache
	perSecond float64       // slots
	slot      int64         // the current one

	preview func([]Ticket[T], int) // may be nil
	late    overflowHeap[T]        // entries that were pushed into the current slot
	sorter  sorter[T]

	pops, work, workPerTuning int // since the last tuning; work counts looks that were wasted too
	tunedAt                   float64
}

// A bucket keeps its tickets in chunks. One long array for each would have left the cache by the time it filled.
type bucket[T any] struct {
	last    []Ticket[T]
	earlier [][]Ticket[T] // all full
}

const smallestBatch, largestBatch, chunkSize = 8, 512, 32

func (b *bucket[T]) len() int { return len(b.earlier)*chunkSize + len(b.last) }

// appendTo adds the tickets to a list, oldest first.
func (b *bucket[T]) appendTo(list []Ticket[T]) []Ticket[T] {
	for _, chunk := range b.earlier {
		list = append(list, chunk...)
	}
	return append(list, b.last...)
}

func (q *batches[T]) slotOf(at float64) int64 {
	if slot := at * q.perSecond; slot < lastSlot {
		return int64(slot)
	}
	return lastSlot
}

// tryPush is the usual case of push, small enough to be inlined. It reports whether it took the entry.
func (q *batches[T]) tryPush(e *Entry[T]) bool {
	slot := e.At * q.perSecond
	b := &q.buckets[int(slot)&(len(q.buckets)-1)]
	n := len(b.last)
	if n == cap(b.last) || int64(slot) <= q.slot || slot >= lastSlot {
		return false
	}
	b.last = b.last[:n+1]
	b.last[n] = Ticket[T]{e.At, e}
	return true
}

func (q *batches[T]) push(e *Entry[T]) {
	slot := q.slotOf(e.At)
	if slot <= q.slot {
		q.late.addNewest(e)
		q.lateAt = q.late.earliest()
		return
	}
	q.file(Ticket[T]{e.At, e}, slot)
}

func (q *batches[T]) file(t Ticket[T], slot int64) {
	b := &q.buckets[int(slot)&(len(q.buckets)-1)]
	if len(b.last) == cap(b.last) {
		q.addChunk(b)
	}
	b.last = append(b.last, t)
}

func (q *batches[T]) addChunk(b *bucket[T]) {
	if b.last != nil {
		b.earlier = append(b.earlier, b.last)
	}
	if n := len(q.spare); n > 0 {
		b.last, q.spare = q.spare[n-1][:0], q.spare[:n-1]
	} else {
		b.last = make([]Ticket[T], 0, chunkSize)
	}
}

// empty moves a bucket's tickets to the end of a list.
func (q *batches[T]) empty(b *bucket[T], list []Ticket[T]) []Ticket[T] {
	if b.last != nil {
		list, q.spare = b.appendTo(list), append(append(q.spare, b.earlier...), b.last)
		b.last, b.earlier = nil, b.earlier[:0]
	}
	return list
}

func (q *batches[T]) pop() *Entry[T] {
	if q.isReady() {
		return q.take()
	}
	return q.popOther()
}

// isReady reports whether the next entry is that of the batch, and has been shown.
func (q *batches[T]) isReady() bool { return q.next < q.shown && q.batch[q.next].at <= q.lateAt }

func (q *batches[T]) hasMoreAt(at float64) bool {
	return q.lateAt == at && q.late.len() > 0 || q.next < len(q.batch) && q.batch[q.next].at == at
}

func (q *batches[T]) take() *Entry[T] {
	q.next++
	return q.batch[q.next-1].Entry
}

// popOther takes a late entry, or the first of the next slot. Inlined, it would make Pop too large to be.
//
//go:noinline
func (q *batches[T]) popOther() (e *Entry[T]) {
	if q.next == q.shown && q.next < len(q.batch) {
		q.show()
		return q.pop()
	}
	if q.late.len() > 0 {
		e = q.late.take()
		q.lateAt = q.late.earliest()
		q.pops, q.work = q.pops+1, q.work+1
	} else if q.openSlot() {
		e, q.next = q.batch[0].Entry, 1
	}
	if e != nil && q.work > q.workPerTuning {
		q.tune(e.At)
	}
	return e
}

// openSlot moves on to the next slot that has any entry, and reports whether there was one.
func (q *batches[T]) openSlot() bool {
	q.batch, q.next, q.shown = q.batch[:0], 0, 0
	for lapEnd := q.slot + int64(len(q.buckets)); len(q.batch) == 0; q.work++ {
		if q.slot >= lapEnd && !q.skipAhead() {
			return false
		}
		q.sortNextSlot()
	}
	q.show()
	return true
}

// sortNextSlot needs the batch to be used up. The new one may be empty.
func (q *batches[T]) sortNextSlot() {
	q.slot++
	q.sorter.unsorted = q.empty(&q.buckets[int(q.slot)&(len(q.buckets)-1)], q.sorter.unsorted[:0])
	var later []Ticket[T] // of later laps
	q.batch, later = q.sorter.sort(q.batch, q.slot, q.perSecond)
	for _, t := range later {
		q.file(t, q.slot)
	}
	q.pops, q.work = q.pops+len(q.batch), q.work+len(q.sorter.unsorted)
}

func (q *batches[T]) show() {
	q.shown = min(q.next+PreviewStep, len(q.batch))
	if q.preview != nil {
		q.preview(q.batch, q.next)
	}
}

// skipAhead moves to just before the earliest entry, after a whole lap without any.
func (q *batches[T]) skipAhead() (found bool) {
	first := int64(lastSlot)
	for t := range q.inBuckets {
		first, found = min(first, q.slotOf(t.at)), true
		q.work++
	}
	if found {
		q.slot = first - 1
	}
	return found
}

func (q *batches[T]) drain(now, until float64, visit func(*Entry[T])) {
	pops, work, workPerTuning := q.pops, q.work, q.workPerTuning
	q.workPerTuning = math.MaxInt
	for e := q.pop(); e != nil; e = q.pop() {
		visit(e)
		if e.At > until && q.next == len(q.batch) && q.late.len() == 0 {
			break
		}
	}
	q.slot, q.pops, q.work, q.workPerTuning = q.slotOf(now)-1, pops, work, workPerTuning
}

func (q *batches[T]) inBuckets(yield func(Ticket[T]) bool) {
	for _, b := range q.buckets {
		for i := range len(b.earlier) + 1 {
			chunk := b.last
			if i < len(b.earlier) {
				chunk = b.earlier[i]
			}
			for _, t := range chunk {
				if !yield(t) {
					return
				}
			}
		}
	}
}

// tune fits the slots to the rate of events, so that a batch is a small part of all the entries,
// and the buckets to their number, so that few wait a lap.
func (q *batches[T]) tune(now float64) {
	entries := len(q.batch) - q.next + q.late.len()
	for _, b := range q.buckets {
		entries += b.len()
	}
	batch := min(max(entries/16, smallestBatch), largestBatch)
	buckets := max(64, 1<<bits.Len(uint(4*entries/batch)))
	perSecond := min(float64(q.pops)/float64(batch)/(now-q.tunedAt), finestResolution)
	if perSecond > 1.5*q.perSecond || perSecond < q.perSecond/1.5 || buckets > len(q.buckets) || buckets < len(q.buckets)/8 {
		q.rebuild(now, perSecond, buckets)
		q.sortNextSlot() // that of now, which hasMoreAt needs open
	}
	q.pops, q.work, q.workPerTuning, q.tunedAt = 0, 0, max(1<<10, 8*entries), now
}

func (q *batches[T]) rebuild(now, perSecond float64, buckets int) {
	old := q.buckets
	q.buckets, q.perSecond = make([]bucket[T], buckets), perSecond
	q.slot = q.slotOf(now) - 1
	file := func(tickets ...Ticket[T]) {
		for _, t := range tickets {
			q.file(t, q.slotOf(t.at))
		}
	}
	file(q.batch[q.next:]...)
	for q.late.len() > 0 {
		e := q.late.take()
		file(Ticket[T]{e.At, e})
	}
	for i := range old {
		q.batch = q.empty(&old[i], q.batch[:0])
		file(q.batch...)
	}
	q.batch, q.next, q.shown, q.lateAt = q.batch[:0], 0, 0, math.Inf(1)
}
