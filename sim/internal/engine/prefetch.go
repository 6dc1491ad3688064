package engine

import (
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
	if e.now < e.planner.horizon { // a plan is in force, so entries are few, and asking for them costs more than it saves
		for _, t := range stepsAhead(1) {
			cache.Prefetch(t.Entry)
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
