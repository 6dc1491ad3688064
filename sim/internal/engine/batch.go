package engine

import (
	"math"
	"slices"
)

// A batch is the events of one region in one slot, in the order of their moments.
type batch struct {
	due  []ticket
	next int        // in due
	late ticketHeap // events that were added after the sorting, such as timers

	buckets []bucket // that hold the due events
	added   bucket   // holds the events that those have caused
	cold    int      // the due events before this place are likely to need memory that is out of the cache
	cells   []int32  // scratch for sorting
}

// bucketEvents is how many a batch should have: enough that their nodes' state is fetched from memory once for many,
// and few enough that they are sorted in the fastest cache.
const bucketEvents = 192

// A ticket has the time of an event, so that sorting seldom reads the event.
type ticket struct {
	key   uint64
	event *event
}

func ticketOf(ev *event) ticket { return ticket{math.Float64bits(ev.at), ev} }

func (t ticket) before(other ticket) bool {
	return t.key < other.key || t.key == other.key && t.event.order < other.event.order
}

// dueBefore returns the number of due events before a time.
func (b *batch) dueBefore(t float64) int {
	count := len(b.due)
	for count > 0 && b.due[count-1].key >= math.Float64bits(t) {
		count--
	}
	return count
}

// sort takes the events of the batch's buckets, which lie in one slot. It cuts the slot into twice as many cells
// as there are events, and deals the events out into them. That leaves an insertion sort little to do.
func (b *batch) sort(start, slotsPerSecond float64) {
	size := 0
	for _, bucket := range b.buckets {
		size += bucket.len()
	}
	b.due, b.cells, b.next = slices.Grow(b.due[:0], size)[:size], append(b.cells[:0], make([]int32, 2*size+1)...), 0
	due, cells, perSecond := b.due, b.cells, float64(2*size)*slotsPerSecond
	for _, bucket := range b.buckets {
		for events := range bucket.chunks {
			for i := range events {
				cells[int((events[i].at-start)*perSecond)]++
			}
		}
	}
	end := int32(0)
	for i, count := range cells {
		end += count
		cells[i] = end
	}
	for _, bucket := range b.buckets {
		for events := range bucket.chunks {
			for i := len(events) - 1; i >= 0; i-- {
				cell := &cells[int((events[i].at-start)*perSecond)]
				*cell--
				due[*cell] = ticketOf(&events[i])
			}
		}
	}
	insertionSort(due)
}

// insertionSort gives way to a general sort if the tickets are far from sorted, as when a burst falls into one cell.
func insertionSort(tickets []ticket) {
	movesLeft := 8 * len(tickets)
	for i := 1; i < len(tickets); i++ {
		t, j := tickets[i], i
		if t.key > tickets[i-1].key {
			continue
		}
		for ; j > 0 && t.before(tickets[j-1]); j-- {
			tickets[j] = tickets[j-1]
		}
		tickets[j] = t
		if movesLeft -= i - j; movesLeft < 0 {
			slices.SortFunc(tickets, func(a, b ticket) int { return a.event.compare(b.event.moment) })
			return
		}
	}
}

// close gives a calendar the events that have not been handled, and the chunks of all.
func (b *batch) close(c *calendar) {
	for _, tickets := range [...][]ticket{b.due[b.next:], b.late} {
		for _, t := range tickets {
			c.addCopy(t.event)
		}
	}
	for _, bucket := range b.buckets {
		c.recycle(bucket)
	}
	c.recycle(b.added)
	b.late, b.buckets, b.added = b.late[:0], b.buckets[:0], bucket{}
}

// A ticketHeap has its first ticket at the top.
type ticketHeap []ticket

func (h *ticketHeap) push(t ticket) {
	*h = append(*h, t)
	tickets, i := *h, len(*h)-1
	for ; i > 0 && t.before(tickets[(i-1)/2]); i = (i - 1) / 2 {
		tickets[i], tickets[(i-1)/2] = tickets[(i-1)/2], t
	}
}

func (h *ticketHeap) pop() ticket {
	tickets, n := *h, len(*h)-1
	first, last, i := tickets[0], tickets[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		if tickets[child+1].before(tickets[child]) {
			child++
		}
		if !tickets[child].before(last) {
			break
		}
		tickets[i], i = tickets[child], child
	}
	tickets[i], *h = last, tickets[:n]
	return first
}
