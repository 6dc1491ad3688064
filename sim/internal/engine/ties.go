package engine

import (
	"cmp"
	"slices"
)

// Mirrored routes bring packets to a merge in the very same picosecond, again and again. The order in which those were
// scheduled depends on how far each ran ahead. So with Config.FineDelays they go in the order in which they were sent.

// ties is scratch for that.
type ties struct {
	settledAt       float64
	events, packets []*packet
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
	t.packets = slices.DeleteFunc(append(t.packets[:0], t.events...), func(p *packet) bool { return p.Value.kind != arrival })
	slices.SortFunc(t.packets, func(a, b *packet) int { return cmp.Compare(a.Value.id, b.Value.id) })
	sorted := t.packets
	for i, event := range t.events { // those of other kinds keep their places
		if event.Value.kind == arrival {
			t.events[i], sorted = sorted[0], sorted[1:]
		}
	}
	for _, other := range t.events[1:] {
		e.queue.Push(other)
	}
	return t.events[0]
}
