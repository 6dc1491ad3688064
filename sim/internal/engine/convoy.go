package engine

import (
	"slices"

	"github.com/skyhop/skyhop/internal/cache"
)

// A convoy is packets of the backbone that have left their nodes, and will run ahead together, a hop each in every round.
// In a large network one that runs alone waits for memory at each hop; in a convoy those waits overlap. None overtakes another.
type convoy struct {
	forming bool // or else each runs alone
	packets []*packet
	stopped []*packet // scratch
}

const convoyPackets = 128

// addToConvoy lets a packet wait there until the window's end at most, if it arrives after that.
func (e *Engine) addToConvoy(p *packet) {
	c := &e.convoy
	c.packets = append(c.packets, p)
	if len(c.packets) == convoyPackets || p.At <= e.windowEnd.At {
		e.moveConvoy()
	}
}

// moveConvoy does what runAhead and schedule would have done with each packet.
func (e *Engine) moveConvoy() {
	c := &e.convoy
	for len(c.packets) > 0 {
		for _, p := range c.packets {
			cache.Prefetch(p.Value.entry)
		}
		open, stopped := c.part()
		for _, p := range open {
			cache.PrefetchStarts(p.Value.entry.port, p.Value.entry.next)
		}
		for _, p := range stopped {
			e.schedule(p)
		}
		c.packets = e.hopAhead(open)
	}
}

// part separates the packets whose entries are open from the others, with no branch to mispredict.
func (c *convoy) part() (open, stopped []*packet) {
	packets, opened := c.packets, 0
	stopped = slices.Grow(c.stopped[:0], len(packets))[:len(packets)]
	for i, p := range packets {
		packets[opened], stopped[i-opened] = p, p
		step := 0
		if p.At < p.Value.entry.aheadUntil {
			step = 1
		}
		opened += step
	}
	c.stopped = stopped
	return packets[:opened], stopped[:len(packets)-opened]
}

// hopAhead takes packets over their open entries, and returns those that crossed.
func (e *Engine) hopAhead(packets []*packet) []*packet {
	crossed := packets[:0]
	for _, p := range packets {
		s, f, start := &p.Value, p.Value.entry, p.At
		if f.port.inTurn || s.hops >= e.ttl {
			e.schedule(p)
			continue
		}
		if start < f.port.freeAt {
			if !e.join(f, s, start) {
				if !e.deferAhead(f, p) {
					e.schedule(p)
				}
				continue
			}
			start = f.port.freeAt
		}
		p.At = f.cross(s, start)
		crossed = append(crossed, p)
	}
	return crossed
}
