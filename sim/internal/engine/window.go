package engine

import (
	"math"
	"slices"
	"sync/atomic"
)

// A claim is the last window in which a shard has taken a region.
type claim struct{ atomic.Int64 }

// advanceTo handles the events before a time.
func (e *Engine) advanceTo(until float64) {
	const mostEvents = 1 << 13 // of a shard, between two settlings of the accounts
	for first := e.shards[0]; e.time < until && !e.stopped.Load(); {
		var reached float64
		switch {
		case e.pipeline != nil:
			reached = first.runLoneFlow(until)
		case first.calendar.regions == 1:
			reached = first.handleSlots(until, mostEvents)
		default:
			reached = e.runWindow(until)
		}
		if !e.stopped.Load() {
			e.time = reached
		}
		if e.sharding.countEvents(e.shards); e.sharding.Events >= e.settledAt+max(mostEvents*int64(len(e.shards)), 64*int64(len(e.flows))) {
			e.Settle()
		}
	}
}

// earliest returns a time that no event is before.
func (e *Engine) earliest() float64 {
	earliest := never.at
	for _, s := range e.shards {
		earliest = min(earliest, s.calendar.earliest())
	}
	return max(earliest, e.time)
}

// handleSlots handles about so many events before a time, and returns the time that it has reached.
// All nodes must be one region, which needs no windows.
func (s *shard) handleSlots(until float64, most int) (reached float64) {
	c, t := &s.calendar, &s.tuning
	for reached = s.time; most > 0 && reached < until && !s.stopped.Load(); {
		if t.slots+t.events > t.due {
			pending := c.len()
			if l := c.fitted(pending, float64(t.events+1)/float64(t.slots+1)); l.perSecond != c.perSecond || l.slots != c.slots {
				c.refile(l, reached)
			}
			*t = tuning{due: max(1<<13, 4*int64(pending))}
		}
		start, before := c.earliest(), c.slot
		if start >= until {
			return until
		}
		c.open(start)
		s.expect(c.slot+1, 0)
		var handled int
		handled, reached = s.handleBatch(0, until, most)
		most, s.events, t.events, t.slots = most-handled, s.events+int64(handled), t.events+int64(handled), t.slots+min(c.slot-before, int64(c.slots))
	}
	return reached
}

// A tuning is the slots and events since the calendar of one region was last fitted to them, and their sum when it next is.
type tuning struct{ slots, events, due int64 }

// runWindow lets the shards handle the next slot, and returns its end. No packet that is sent in a window may reach another region in it.
func (e *Engine) runWindow(until float64) float64 {
	start := e.earliest()
	if start >= until {
		return until
	}
	for _, s := range e.shards {
		s.calendar.open(start)
	}
	c := &e.shards[0].calendar
	e.windowEnd = min(until, c.startOf(c.slot+1))
	e.windows++
	e.team.Do(len(e.shards), e.runShard)
	e.writeNotes()
	level(e.shards, 1024, func(s *shard) *[]*packet { return &s.freePackets })
	level(e.shards, 256, func(s *shard) *[]*chunk { return &s.calendar.spare })
	return e.windowEnd
}

// runShard handles a shard's own regions, and then those that the shard before it has not reached.
func (e *Engine) runShard(number int) {
	s, regions := e.shards[number], len(e.claims)
	own := regions / len(e.shards)
	s.events = s.handleRegions(number*own, own, +1)
	s.borrowed = s.handleRegions((number*own+regions-1)%regions, own-1, -1)
}

// handleRegions takes up to so many in a row, and returns the number of their events.
func (s *shard) handleRegions(region, count, step int) (events int64) {
	taken := -1 // and not yet handled, so that the next can be prefetched meanwhile
	for ; count > 0 && s.claims[region].Swap(s.windows) != s.windows; count, region = count-1, region+step {
		if s.expect(s.calendar.slot, region) {
			events, taken = events+s.handleRegion(taken), region
		}
	}
	s.coming.buckets = s.coming.buckets[:0]
	return events + s.handleRegion(taken)
}

func (s *shard) handleRegion(region int) (events int64) {
	if region < 0 {
		return 0
	}
	handled, _ := s.handleBatch(region, s.windowEnd, math.MaxInt)
	return int64(handled)
}

// level evens out the shards' spare memory, since one may keep freeing what another has taken.
func level[T any](shards []*shard, leastGap int, spare func(*shard) *[]T) {
	byLength := func(a, b *shard) int { return len(*spare(a)) - len(*spare(b)) }
	fewest, most := spare(slices.MinFunc(shards, byLength)), spare(slices.MaxFunc(shards, byLength))
	if kept := (len(*fewest) + len(*most)) / 2; len(*most) > 2*len(*fewest)+leastGap {
		*fewest, *most = append(*fewest, (*most)[kept:]...), (*most)[:kept]
	}
}
