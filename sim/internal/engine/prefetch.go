package engine

import (
	"math"
	"unsafe"

	"github.com/skyhop/skyhop/internal/cache"
)

// A busy network does not fit in the processor's cache, so a shard asks for memory before it needs it.

const (
	linesOfHop    = 5
	prefetchEvery = len(cache.Lines{}) / linesOfHop // due events
)

// A stream is the events of a batch that have not yet been prefetched.
type stream struct {
	buckets   []bucket
	next, end cache.Line // in the chunk that has been begun
}

// expect notes which batch comes after this one, and reports whether it has any events.
func (s *shard) expect(slot int64, region int) bool {
	s.coming = stream{buckets: s.coming.buckets[:0]}
	for _, other := range s.shards {
		if b := other.calendar.bucket(slot, region); b.last != nil {
			s.coming.buckets = append(s.coming.buckets, *b)
			cache.PrefetchStarts(b.last, b.last)
		}
	}
	return len(s.coming.buckets) > 0
}

//go:noinline
func (s *shard) prefetch(next int) {
	if next < s.batch.cold {
		s.prefetchHops(next)
	}
	if c := &s.coming; c.next < c.end {
		cache.PrefetchRow(c.next)
		c.next += cache.RowBytes
	} else if len(c.buckets) > 0 {
		c.beginChunk()
	}
}

func (c *stream) beginChunk() {
	b := &c.buckets[len(c.buckets)-1]
	c.next = cache.Of(b.last)
	c.end = c.next + cache.Line(chunkEvents-b.room)*cache.Line(unsafe.Sizeof(event{}))
	if b.last, b.room = b.last.previous, 0; b.last == nil {
		c.buckets = c.buckets[:len(c.buckets)-1]
	} else {
		cache.PrefetchStarts(b.last, b.last)
	}
}

// countColdHops returns how many of a batch's first events are likely to find their link out of the cache, if a window has so many.
// That is all of them in a sparse network, where the channels in use outgrow the cache and each carries few events.
func (e *Engine) countColdHops(events float64) int {
	const fittingChannels, fewEvents, firstUses = 500, 8, 20
	switch channels := max(e.table.inUse, e.table.described); {
	case channels > fittingChannels && events < fewEvents*float64(channels):
		return math.MaxInt32 / 2
	case e.shards[0].calendar.regions > 1:
		return firstUses
	}
	return 0
}

// prefetchHops is for a hop that would wait for its entry, and then for what that leads to.
func (s *shard) prefetchHops(next int) {
	const ahead = 2 * prefetchEvery
	due, first := s.batch.due, next+ahead
	if next == 0 {
		first = 0
		for i := 1; i < min(len(due), 2*ahead); i += 2 {
			cache.PrefetchStarts(due[i-1].event.entry, due[i].event.entry)
		}
	}
	for ; first <= next+ahead && first+prefetchEvery <= len(due); first += prefetchEvery {
		soon, later := (*[prefetchEvery]ticket)(due[first:]), (*[prefetchEvery]ticket)(due[min(first+ahead, len(due)-prefetchEvery):])
		var lines cache.Lines
		for i := range soon {
			ev, l := soon[i].event, lines[i*linesOfHop:][:linesOfHop]
			f := ev.entry
			pair, port, counter := cache.Of(f.channel), cache.Of(f.port), cache.Of(f.counter)
			if pair == 0 { // a delivery, which has a packet, or a timer, which has a host
				pair = cache.Of(ev.packet) | cache.Of(f.host)
				port, counter = pair, pair
			}
			l[0], l[1], l[2], l[3], l[4] = pair, pair+cache.LineBytes, port, counter, cache.Of(later[i].event.entry)
		}
		cache.PrefetchAll(&lines)
	}
}

func prefetchPacket(p *packet) { cache.Prefetch(cache.Of(p), cache.Of(p)+cache.LineBytes) }
