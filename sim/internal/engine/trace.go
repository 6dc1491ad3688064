package engine

import (
	"slices"

	"github.com/skyhop/skyhop/sim/internal/tracing"
	"github.com/skyhop/skyhop/trace"
)

// A note is a line of the trace that lacks its packet's id. Ids count the packets of all shards in the order of their
// sending, so they are given out once the shards' notes have been merged.
type note struct {
	tracing.Note
	made   moment
	packet *packet
	first  bool // of its packet
}

// note traces what happens to a packet, now or at a later time that is already known.
//
//go:noinline
func (s *shard) note(kind trace.Event, time float64, ev *event, from, to int32) {
	p := ev.packet
	n := note{made: s.now, packet: p, first: ev.hops == 0 && (kind == trace.Enqueue || to == trace.NoNode)}
	n.Time, n.Line, n.Seq, n.From, n.To, n.Size = time, p.direction.line, p.Seq, from, to, int32(ev.size)
	n.Event, n.Ahead, n.Wired = kind, time > s.now.at, p.wired
	if s.calendar.regions == 1 {
		s.writeNote(&n)
	} else {
		s.notes = append(s.notes, n)
	}
}

// writeNotes merges those of the shards, in the order in which one shard would have made them.
func (e *Engine) writeNotes() {
	var lists [][]note
	for _, s := range e.shards {
		if len(s.notes) > 0 {
			lists, s.notes = append(lists, s.notes), s.notes[:0]
		}
	}
	for len(lists) > 0 {
		first := 0
		for i := range lists {
			if lists[i][0].made.before(lists[first][0].made) {
				first = i
			}
		}
		e.writeNote(&lists[first][0])
		if lists[first] = lists[first][1:]; len(lists[first]) == 0 {
			lists = slices.Delete(lists, first, first+1)
		}
	}
}

func (e *Engine) writeNote(n *note) {
	if n.first {
		n.packet.id = e.NextTraceID()
	}
	n.ID = n.packet.id
	e.Fail(e.tracer.Add(&n.Note))
}

// NextTraceID returns a packet id that the trace has not had. Others may call it between windows.
func (e *Engine) NextTraceID() int64 {
	e.tracedPackets++
	return e.tracedPackets - 1
}
