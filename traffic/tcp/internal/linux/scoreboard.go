package linux

import (
	"github.com/skyhop/skyhop/internal/cache"
	"github.com/skyhop/skyhop/internal/event"
)

// A scoreboard is what a sender knows of its outstanding segments (RFC 6675).
type scoreboard struct {
	segments ring[segment] // by sequence number, from the first that is not acknowledged in order
	count    [states]int   // of those, in each state

	log     ring[int64]       // the sequence number of each transmission, from the oldest that is still awaited
	scanned int64             // no transmission before this one is in flight
	holes   event.Heap[int64] // segments found lost, lowest first; some may have arrived since
}

type state uint8

const (
	inFlight state = iota
	lost           // and not yet sent again
	resent         // lost, and in flight again
	arrived
	states
)

type segment struct {
	sentAt       float64 // these three are of its last transmission
	transmission int64
	progress     progress

	skip       int32 // once it has arrived: so many segments from here on are known to have
	state      state
	overtaken  uint8 // how many of its transmissions RACK has given up, to persistentLosses
	repeated   bool  // it was sent more than once, so its round trip is in doubt
	appLimited bool
}

// first returns the first segment that is not acknowledged in order, and next the first that was never sent.
func (b *scoreboard) first() int64 { return b.segments.start }
func (b *scoreboard) next() int64  { return b.segments.end }

func (b *scoreboard) outstanding() int { return b.segments.len() }

// pipe returns the segments that are in the network.
func (b *scoreboard) pipe() int { return b.count[inFlight] + b.count[resent] }

func (b *scoreboard) hasLosses() bool { return b.count[lost]+b.count[resent] > 0 }

func (b *scoreboard) set(g *segment, to state) {
	b.count[g.state]--
	b.count[to]++
	g.state = to
}

// send records a transmission of the next segment, or of an outstanding one.
func (b *scoreboard) send(seq int64, now float64) *segment {
	repeated := seq < b.next()
	if !repeated {
		b.segments.push(segment{})
		b.count[inFlight]++
	}
	g := b.segments.at(seq)
	if g.state == lost {
		b.set(g, resent)
	}
	g.sentAt, g.transmission, g.repeated = now, b.log.end, repeated
	b.log.push(seq)
	cache.PrefetchStarts(b.segments.at(b.next()+1), b.segments.at(b.next()+2))
	return g
}

// missing returns the first segment from seq on that has not arrived.
// It shortens the way for the next call, so a SACK block costs only what is new in it.
func (b *scoreboard) missing(seq int64) int64 {
	seq = max(seq, b.first())
	found := seq
	for found < b.next() && b.segments.at(found).state == arrived {
		found += int64(b.segments.at(found).skip)
	}
	for seq < found {
		g := b.segments.at(seq)
		seq, g.skip = seq+int64(g.skip), int32(found-seq)
	}
	return found
}

// arrive records the arrival of a missing segment.
func (b *scoreboard) arrive(seq int64) *segment {
	g := b.segments.at(seq)
	b.set(g, arrived)
	g.skip = 1
	return g
}

// advance forgets the segments before first, which have all arrived.
func (b *scoreboard) advance(first int64) {
	b.count[arrived] -= int(first - b.first())
	b.segments.start = first
	for b.log.len() > 0 && b.awaited(b.log.start) == nil {
		b.log.start++
	}
}

// expectAfter prefetches what the acknowledgements of later segments will need. Among many flows, that has left the cache.
func (b *scoreboard) expectAfter(seq int64) {
	cache.PrefetchStarts(b.segments.at(seq+5), b.segments.at(seq+6))
	cache.PrefetchStarts(b.log.at(b.log.start+8), b.log.at(b.log.end+8))
}

// awaited returns the segment of a transmission, or nil if it has arrived or been sent again since.
func (b *scoreboard) awaited(transmission int64) *segment {
	seq := *b.log.at(transmission)
	if g := b.segments.at(seq); seq >= b.first() && g.transmission == transmission && g.state != arrived {
		return g
	}
	return nil
}

// oldest returns the segment that has been in flight for longest, or nil.
func (b *scoreboard) oldest() *segment {
	for b.scanned = max(b.scanned, b.log.start); b.scanned < b.log.end; b.scanned++ {
		if g := b.awaited(b.scanned); g != nil && g.state != lost {
			return g
		}
	}
	return nil
}

// lose gives up a segment that is in flight.
func (b *scoreboard) lose(g *segment) {
	b.set(g, lost)
	seq := *b.log.at(g.transmission)
	b.holes.Push(float64(seq), seq)
}

// forgetLosses takes every segment that was given up to be in flight after all.
func (b *scoreboard) forgetLosses() {
	for seq := b.missing(b.first()); seq < b.next(); seq = b.missing(seq + 1) {
		b.set(b.segments.at(seq), inFlight)
	}
	b.scanned = b.log.start
	b.holes.Clear()
}

// takeHole returns the lowest segment that is lost, for sending. There must be one.
func (b *scoreboard) takeHole() int64 {
	for {
		_, seq := b.holes.Pop()
		if seq >= b.first() && b.segments.at(seq).state == lost {
			return seq
		}
	}
}
