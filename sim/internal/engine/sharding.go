package engine

import (
	"cmp"

	"github.com/skyhop/skyhop/internal/parallel"
)

// sharding is what the number of shards and the division of the nodes rest on.
type sharding struct {
	asked parallel.Shards
	parallel.Usage

	reviewedAt      float64
	events, seconds float64 // since then, and in less and less part before

	// When the nodes were last divided:
	shards    int     // that were wanted; 0 if they are not divided
	perSecond float64 // events
	divideAt  int64   // events, after which they are divided again
}

// countEvents adds up those of a window.
func (h *sharding) countEvents(shards []*shard) {
	var all, most int64
	for i, s := range shards {
		own := s.events + shards[(i+1)%len(shards)].borrowed
		all, most, s.events = all+own, max(most, own), 0
	}
	h.events, h.Events, h.CriticalEvents = h.events+float64(all), h.Events+all, h.CriticalEvents+most
}

// reviewShards chooses the number of shards and divides the nodes among them. It returns the time until which that holds.
func (e *Engine) reviewShards() (until float64) {
	const reviewSeconds, shortestReview, growth = 0.25, 8 * longestWindow, 1.4
	h := &e.sharding
	h.seconds, h.reviewedAt = h.seconds+e.time-h.reviewedAt, e.time
	shards, until, perSecond := 0, never.at, h.events/max(h.seconds, 1e-9)
	if e.config.Geography != nil && !e.config.SchedulingOrder && e.pipeline == nil {
		// A run is reviewed more often at its start, when its load is not yet known.
		shards, until = cmp.Or(h.asked.Fixed, e.shardsThatPay(perSecond)), min(e.earliest()+min(max(e.time, shortestReview), reviewSeconds), e.nextChange)
	}
	switch c := &e.shards[0].calendar; {
	case shards == 0:
		e.joinRegions()
	case shards != h.shards || h.Events >= h.divideAt || perSecond > growth*h.perSecond || c.regions > 1 && e.leastDelay(until) < 1/c.perSecond:
		h.perSecond = perSecond
		e.divide(shards, until)
	}
	e.coldHops = e.countColdHops(perSecond * longestWindow)
	if h.shards, h.Shards = shards, len(e.shards); h.asked.Report != nil {
		h.asked.Report(h.Usage)
	}
	h.events, h.seconds = h.events/2, h.seconds/2
	return until
}

// eventsPerWindow is how many a shard needs, to make up for its waits for the others.
const eventsPerWindow = 300

// shardsThatPay returns as many as there are cores to spare, if each would have enough to do.
// It is 0 if not even regions would pay.
func (e *Engine) shardsThatPay(perSecond float64) int {
	const eventsPerNode = 40 // from one review to the next, since reviews and changes of the network are not shared out
	h := &e.sharding
	margin := 1.0
	if h.shards > 0 { // so that a run near the limit does not go back and forth
		margin = 1.5
	}
	if margin*h.events < eventsPerNode*float64(e.config.Geography.Nodes()) {
		return 0
	}
	return int(min(float64(e.team.Cores()), parallel.MostShards, margin*perSecond*longestWindow/eventsPerWindow))
}

// joinRegions makes all nodes one.
func (e *Engine) joinRegions() {
	if e.shards[0].calendar.regions > 1 {
		e.migrate(oneRegion, 1)
	}
}

// migrate files the pending events anew, for so many shards.
func (e *Engine) migrate(l layout, shards int) {
	e.Settle()
	for ; len(e.shards) > shards; e.shards = e.shards[:len(e.shards)-1] {
		first, last := e.shards[0], e.shards[len(e.shards)-1]
		last.calendar.visit(first.calendar.addCopy, first.calendar.recycle)
		first.freePackets = append(first.freePackets, last.freePackets...)
	}
	e.team.Do(len(e.shards), func(i int) { e.shards[i].calendar.refile(l, e.time) })
	for len(e.shards) < shards {
		e.shards = append(e.shards, e.newShard(l))
	}
	e.claims, e.shards[0].borrowed = make([]claim, l.regions), 0
}
