package analyze

import (
	"cmp"
	"slices"

	"github.com/skyhop/skyhop/trace"
)

const (
	tcpHeaderBytes = 40
	// maxWindow bounds the segments that are waited for, in a trace that lacks their arrivals.
	maxWindow = 1 << 20
)

// A transfer works out what a TCP receiver hands on, once and in order. It needs only that new segments
// leave in the order of their sequence numbers, so those may count segments or, as in ns-2's FullTcp, bytes.
type transfer struct {
	waiting         []segment // sent and not yet handed on, in order
	started         bool
	highest         int64
	retransmissions int64
}

type segment struct {
	seq     int64
	bytes   int32
	arrived bool
}

func (t *transfer) send(r *trace.Record) {
	switch payload := r.Size - tcpHeaderBytes; {
	case payload <= 0 && r.Seq == 0: // a SYN, which may open a new connection on the same ports
		t.waiting, t.started = t.waiting[:0], false
	case payload <= 0:
	case t.started && r.Seq <= t.highest:
		t.retransmissions++
	default:
		if len(t.waiting) == maxWindow {
			t.waiting = t.waiting[1:]
		}
		t.waiting = append(t.waiting, segment{seq: r.Seq, bytes: int32(payload)})
		t.started, t.highest = true, r.Seq
	}
}

// receive returns the bytes that an arrival lets the receiver hand on.
func (t *transfer) receive(r *trace.Record) (bytes int) {
	i, found := slices.BinarySearchFunc(t.waiting, r.Seq, func(s segment, seq int64) int { return cmp.Compare(s.seq, seq) })
	if found && r.Size > tcpHeaderBytes {
		t.waiting[i].arrived = true
	}
	for len(t.waiting) > 0 && t.waiting[0].arrived {
		bytes += int(t.waiting[0].bytes)
		t.waiting = t.waiting[1:]
	}
	return bytes
}
