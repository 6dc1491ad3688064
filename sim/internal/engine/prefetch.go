package engine

import (
	"iter"

	"github.com/skyhop/skyhop/internal/cache"
	"github.com/skyhop/skyhop/internal/event"
)

// prefetch asks for the memory that the events from next on will need. Each link of that chain of pointers is asked for
// one step later than the link before, which has come by then.
func (e *Engine) prefetch(batch []event.Ticket[packetState], next int) {
	stepsAhead := func(steps int) []event.Ticket[packetState] {
		end := min(len(batch), next+(steps+1)*event.PreviewStep)
		if next == 0 {
			return batch[:end]
		}
		return batch[min(end, next+steps*event.PreviewStep):end]
	}
	if e.now < e.planner.horizon && !e.convoy.forming { // entries are few, so asking for them costs more than it saves
		for _, t := range stepsAhead(1) {
			if e.isBackbone { // which reads no more of a packet
				cache.PrefetchStart(t.Entry)
			} else {
				cache.Prefetch(t.Entry)
			}
		}
		return
	}
	for _, t := range stepsAhead(3) {
		cache.PrefetchStart(t.Entry)
	}
	for _, t := range stepsAhead(2) {
		cache.Prefetch(t.Entry.Value.entry)
	}
	for _, t := range stepsAhead(1) {
		if f := t.Entry.Value.entry; f.port != nil {
			cache.PrefetchStart(f.port)
			cache.Prefetch(f.next)
		} else { // it is a timer, or at its destination
			cache.Prefetch(t.Entry)
		}
	}
}

// fetchSteps is how long before its turn a packet of a list is asked for.
const fetchSteps = 6

// fetched yields packets that were last on another core, and asks for each before its turn.
func fetched(packets []*packet) iter.Seq[*packet] {
	return func(yield func(*packet) bool) {
		for _, p := range packets[:min(fetchSteps, len(packets))] {
			cache.PrefetchToWrite(p)
		}
		for i, p := range packets {
			cache.PrefetchToWrite(packets[min(i+fetchSteps, len(packets)-1)])
			if !yield(p) {
				return
			}
		}
	}
}

// prefetchRoutes asks for what the last plan found, since the next will find much the same, and the backbone's core has it.
func prefetchRoutes(entries []*forwardingEntry) {
	for _, f := range entries {
		cache.PrefetchToWrite(f)
		cache.PrefetchToWrite(&f.validUntil)
	}
	for _, f := range entries {
		cache.PrefetchToWrite(f.port)
		cache.PrefetchStarts(&f.port.claim, &f.channel.Wired)
		cache.Prefetch(f.channel)
	}
}
