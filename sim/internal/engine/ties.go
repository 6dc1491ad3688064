package engine

import (
	"cmp"
	"slices"
)

// Mirrored routes bring packets to a merge in the very same picosecond, again and again. The order in which those were
// scheduled depends on how far each ran ahead. So with Config.FineDelays they go in the order in which they were sent.

// ties is scratch for that.
type ties struct {
	settledAt float64
	events    []*packet
}

// settleTie takes an event that has just been popped while others of its time remain, and returns the one that goes first.
func (e *Engine) settleTie(p *packet) *packet {
	t := &e.ties
	if p.Value.kind != arrival || p.At == t.settledAt {
		return p
	}
	t.settledAt, t.events = p.At, append(t.events[:0], p)
	for e.queue.HasMoreAt(p.At) {
		t.events = append(t.events, e.queue.Pop())
	}
	rank := func(p *packet) int64 {
		if p.Value.kind != arrival {
			return -1
		}
		return p.Value.id
	}
	slices.SortStableFunc(t.events, func(a, b *packet) int { return cmp.Compare(rank(a), rank(b)) })
	for _, other := range t.events[1:] {
		e.queue.Push(other)
	}
	return t.events[0]
}
