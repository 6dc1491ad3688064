package engine

import "github.com/skyhop/skyhop/analysis"

// A side is what each of the two engines has during a split (split.go).
type side struct {
	splitUntil float64 // the plan's horizon, or 0 if there is no split
	isBackbone bool
	outgoing   []*packet // for the other side
	parked     []*packet // for the next plan, since they arrive after the horizon; those of one link are in order
	windowEnd  packet    // an event
	convoy     convoy
}

func (e *Engine) scheduleWindowEnd(at float64) {
	e.windowEnd = packet{At: at, Value: packetState{entry: noEntry, kind: windowEnd}}
	e.queue.Push(&e.windowEnd)
}

// runWindow is all that the backbone does. Its entries are clear up to the horizon.
func (e *Engine) runWindow(w *window) {
	e.outgoing = w.out[:0]
	e.scheduleWindowEnd(w.end)
	for p := range fetched(w.in) {
		e.dispatchSplit(p)
	}
	for {
		p := e.queue.Pop()
		if e.queue.HasMoreAt(p.At) {
			p = e.settleTie(p)
		}
		if p == &e.windowEnd {
			break
		}
		switch s, f := &p.Value, p.Value.entry; {
		case !f.inBackbone:
			e.outgoing = append(e.outgoing, p)
		case s.hops < e.ttl && (p.At >= f.port.freeAt || e.join(f, s, p.At)):
			p.At = f.cross(s, max(p.At, f.port.freeAt))
			e.dispatchSplit(p)
		default:
			e.now = p.At
			e.arrive(p)
		}
	}
	e.moveConvoy()
	w.out = e.outgoing
}

// dispatchSplit is dispatch during a split, when packets run ahead in the backbone alone.
// Inlined, it would make dispatch too large to be.
//
//go:noinline
func (e *Engine) dispatchSplit(p *packet) {
	if e.convoy.forming {
		e.addToConvoy(p)
	} else if !e.isBackbone || e.runAhead(p) {
		e.schedule(p)
	}
}

// schedule is Push during a split. Every packet on a link takes its turn in the backbone's queue, even one bound for the edge.
func (e *Engine) schedule(p *packet) {
	switch {
	case p.At >= e.splitUntil:
		e.parked = append(e.parked, p)
	case e.isBackbone:
		e.queue.Push(p)
	default:
		e.outgoing = append(e.outgoing, p)
	}
}

// reportLoss leaves it to the edge, which has the hosts.
func (e *Engine) reportLoss(p *packet, cause analysis.Cause) {
	p.At, p.Value.entry, p.Value.kind = e.now, noEntry, loss+eventKind(cause)
	e.outgoing = append(e.outgoing, p)
}
