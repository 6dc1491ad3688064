package engine

import (
	"math"
	"math/bits"

	"github.com/skyhop/skyhop/internal/cache"
	"github.com/skyhop/skyhop/internal/memory"
)

// A calendar is a shard's event queue (after Brown, "Calendar queues: a fast O(1) priority queue implementation for
// the simulation event set problem"). Time is cut into slots, and each slot has a bucket for each region. A bucket keeps its
// events in no order, and is sorted once, when its time comes. So adding an event compares no times.
type calendar struct {
	// Other shards read these.
	layout
	buckets []bucket // a ring of slots
	_       [cache.LineBytes]byte

	start, end float64 // seconds: the times that the ring takes
	slot       int64   // the number of the earliest in the ring
	filled     []bool  // by slot: whether any of its buckets has an event
	beyond     ticketHeap
	spare      []*chunk // the last was in use most lately
	made       int      // chunks
}

// A layout is how calendars are cut. All those of a run have the same.
type layout struct {
	perSecond float64 // slots; a power of two, so that their edges are exact
	slots     int     // a power of two
	regions   int
	regionOf  []uint16 // by node; nil while all nodes are one region
}

// A bucket keeps its events in chunks, so that its memory follows their number.
type bucket struct {
	last       *chunk
	room, full uint32 // the events that the last chunk can still take, and the chunks before it
}

// A chunk fills one page of memory, since the first touch of a page costs as much as reading all of it.
type chunk struct {
	previous *chunk
	events   [chunkEvents]event
}

const chunkEvents = 73

// oneRegion is the layout that a run starts with.
var oneRegion = layout{perSecond: 1 << 10, slots: 256, regions: 1}

// reset makes the calendar an empty one that starts now.
func (c *calendar) reset(l layout, now float64) {
	c.layout, c.buckets, c.filled, c.beyond = l, make([]bucket, l.slots*l.regions), make([]bool, l.slots), nil
	c.moveTo(now)
}

func (c *calendar) place(slot int64) int { return int(slot) & (c.slots - 1) }

func (c *calendar) bucket(slot int64, region int) *bucket {
	return &c.buckets[c.place(slot)*c.regions+region]
}

func (c *calendar) startOf(slot int64) float64 { return float64(slot) / c.perSecond }

// inRing reports whether add may be given a time.
func (c *calendar) inRing(at float64) bool { return at >= c.start && at < c.end }

// bucketOf returns that of an event at a node.
func (c *calendar) bucketOf(at float64, node int32) *bucket {
	region := 0
	if uint(node) < uint(len(c.regionOf)) {
		region = int(c.regionOf[node])
	}
	return c.bucket(int64(at*c.perSecond), region)
}

// add returns a new event at a node, whose fields the caller must set.
func (c *calendar) add(at float64, node int32) *event {
	b := c.bucketOf(at, node)
	if b.room == 0 {
		c.addChunk(b)
		c.filled[c.place(int64(at*c.perSecond))] = true
	}
	return b.extend()
}

//go:noinline
func (c *calendar) addAll(events []*event) {
	for _, ev := range events {
		if b := c.bucketOf(ev.at, ev.node); ev.at < c.end && b.room > 0 {
			*b.extend() = *ev
		} else {
			c.addCopy(ev)
		}
	}
}

// addCopy takes an event of any time from start on.
//
//go:noinline
func (c *calendar) addCopy(ev *event) {
	if ev.at < c.end {
		*c.add(ev.at, ev.node) = *ev
	} else {
		c.beyond.push(ticketOf(new(*ev)))
	}
}

func (b *bucket) extend() *event {
	last := b.last
	if last == nil { // without this test the compiler would read the chunk's first line, which is out of the cache
		panic("a bucket has no chunk")
	}
	b.room--
	return &last.events[chunkEvents-1-b.room]
}

func (b bucket) len() int {
	if b.last == nil {
		return 0
	}
	return int(b.full+1)*chunkEvents - int(b.room)
}

//go:noinline
func (c *calendar) addChunk(b *bucket) {
	if len(c.spare) == 0 {
		block := memory.NextBlock[chunk](c.made, 16)
		c.made += len(block)
		for i := range block {
			c.spare = append(c.spare, &block[i])
		}
	}
	if b.room = chunkEvents; b.last != nil {
		b.full++
	}
	added := c.spare[len(c.spare)-1]
	c.spare, added.previous, b.last = c.spare[:len(c.spare)-1], b.last, added
}

// chunks yields the used part of each, from the last to the first.
func (b bucket) chunks(yield func([]event) bool) {
	for b.last != nil && yield(b.last.events[:chunkEvents-b.room]) {
		b.last, b.room = b.last.previous, 0
	}
}

// recycle takes the chunks of a bucket whose events are no longer needed.
func (c *calendar) recycle(b bucket) {
	for ; b.last != nil; b.last = b.last.previous {
		c.spare = append(c.spare, b.last)
	}
}

// earliest returns a time that no event is before.
func (c *calendar) earliest() float64 {
	for slot := c.slot; slot < c.slot+int64(c.slots); slot++ {
		if c.filled[c.place(slot)] {
			return c.startOf(slot)
		}
	}
	if len(c.beyond) > 0 {
		return c.beyond[0].event.at
	}
	return math.Inf(1)
}

// moveTo turns the ring to the slot of a time that no event is before.
func (c *calendar) moveTo(t float64) {
	c.slot = int64(t * c.perSecond)
	c.start, c.end = c.startOf(c.slot), c.startOf(c.slot+int64(c.slots))
	for len(c.beyond) > 0 && c.beyond[0].event.at < c.end {
		c.addCopy(c.beyond.pop().event)
	}
}

// open is moveTo for a slot whose buckets are all about to be emptied.
func (c *calendar) open(t float64) {
	c.moveTo(t)
	c.filled[c.place(c.slot)] = false
}

func (c *calendar) len() int {
	events := len(c.beyond)
	for _, b := range c.buckets {
		events += b.len()
	}
	return events
}

// visit calls do with every event, in no order, and done with each bucket that it has finished.
func (c *calendar) visit(do func(*event), done func(bucket)) {
	for _, t := range c.beyond {
		do(t.event)
	}
	for _, b := range c.buckets {
		for events := range b.chunks {
			for i := range events {
				do(&events[i])
			}
		}
		done(b)
	}
}

// refile gives the calendar another layout. No event may be before now.
func (c *calendar) refile(l layout, now float64) {
	old := *c
	c.reset(l, now)
	old.visit(c.addCopy, c.recycle)
}

// fitted returns the layout of one region that suits so many pending events, if slots of this layout have had so many each.
// A slot should hold a small part of those pending, so that few are added to its batch, and should fit in the fastest cache.
func (l layout) fitted(pending int, perSlot float64) layout {
	const fewestInSlot, finest, coarsest = 8, 1 << 32, 1.0 / (1 << 10) // the last two are slots a second
	wanted := float64(min(max(pending/4, fewestInSlot), bucketEvents))
	if excess := perSlot / wanted; excess > 1.6 || excess < 1/1.6 {
		l.perSecond = min(max(l.perSecond*math.Exp2(max(math.Round(math.Log2(excess)), -2)), coarsest), finest)
	}
	if slots := ringSlots(pending, wanted); slots > l.slots || slots < l.slots/4 {
		l.slots = slots
	}
	return l
}

// ringSlots returns a length for the ring at which few events lie beyond it.
func ringSlots(pending int, perSlot float64) int {
	return 1 << bits.Len(uint(max(63, 16*float64(pending)/perSlot)))
}
