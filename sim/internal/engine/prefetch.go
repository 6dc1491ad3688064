package engine

import (
	"unsafe"

	"github.com/skyhop/skyhop/internal/cache"
)

// A busy network does not fit in the processor's cache, so a shard asks for memory before it needs it.

const prefetchEvery = len(cache.Lines{}) // due events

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

func (s *shard) prefetch() {
	if s.sparse {
		s.prefetchHops()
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

// isSparse reports whether the channels in use outgrow the cache, and each carries few of a window's events.
func (t *table) isSparse(events float64) bool {
	const fittingChannels, fewEvents = 500, 8
	channels := max(t.inUse, t.described)
	return channels > fittingChannels && events < fewEvents*float64(channels)
}

// prefetchHops is for a sparse network, where a hop would wait for its entry, and then for what that leads to.
func (s *shard) prefetchHops() {
	const ahead = 2 * prefetchEvery
	due, next := s.batch.due, s.batch.next
	first := next + ahead
	if next == 0 {
		first = 0
		for i := 1; i < min(len(due), 2*ahead); i += 2 {
			cache.PrefetchStarts(due[i-1].event.entry, due[i].event.entry)
		}
	}
	for ; first <= next+ahead && first+prefetchEvery <= len(due); first += prefetchEvery {
		soon, later := (*[prefetchEvery]ticket)(due[first:]), (*[prefetchEvery]ticket)(due[min(first+ahead, len(due)-prefetchEvery):])
		var lines cache.Lines
		for i := range lines {
			ev, l := soon[i].event, &lines[i]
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

// prefetchPacket is called when a packet is delivered, since a batch often has more for the same node.
func (s *shard) prefetchPacket() {
	if due, next := s.batch.due, s.batch.next+3; next < len(due) && due[next].event.packet != nil {
		line := cache.Of(due[next].event.packet)
		cache.Prefetch(line, line+cache.LineBytes)
	}
}
