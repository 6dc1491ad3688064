package engine

import (
	"slices"
	"sort"
)

// A pipeline is the engine's one shortcut. A lone flow without answers meets no other packets, and nothing that happens
// on its route comes back to its source. So while the route stands, the source sends a batch of packets, then the whole
// batch crosses the first link, then the second, and so on. Each port still sees its packets in the order of their
// moments, and each hop goes through cross, but neither the hops nor the source's timer need the calendar.
type pipeline struct {
	arrivals [][]event // by the links that they have crossed
	horizon  float64   // until which the route stands
}

// newPipeline returns nil unless the run has a lone flow without answers.
func (e *Engine) newPipeline() *pipeline {
	if len(e.flows) != 1 || !e.flows[0].OneWay || e.config.Paths != nil || e.agents != nil || e.pacedSpan > 0 || e.sharding.asked.Fixed > 1 {
		return nil
	}
	return &pipeline{}
}

// runLoneFlow returns the time that it has reached. Where the pipeline cannot be used, it handles a few events in the usual way.
func (s *shard) runLoneFlow(until float64) float64 {
	const fewEvents, batchPackets = 64, 256
	p := s.pipeline
	if !s.pipelined {
		p.horizon = s.fillPipeline(until)
	}
	if !s.pipelined {
		return s.handleSlots(until, max(fewEvents, s.calendar.len()/4))
	}
	pending := 0
	for _, arrivals := range p.arrivals {
		pending += len(arrivals)
	}
	sender := s.flows[0].hosts[0]
	for left := max(batchPackets, pending); sender.dueAt < p.horizon && (left > 0 || sender.dueAt == s.now.at) && !s.stopped.Load(); left-- {
		s.now.at, sender.dueAt = sender.dueAt, never.at
		sender.endpoint.Timeout(sender)
		s.events++
	}
	reached := min(sender.dueAt, p.horizon)
	if s.pass(reached); reached < p.horizon {
		return reached
	}
	s.calendar.moveTo(reached)
	sender.SetTimer(sender.takeTimer())
	for _, arrivals := range p.arrivals {
		for _, ev := range arrivals {
			ev.kind, ev.node = arrival, ev.entry.node
			s.calendar.addCopy(&ev)
		}
	}
	s.pipelined, p.arrivals = false, p.arrivals[:0]
	return reached
}

// fillPipeline takes the packets and the source's timer out of the calendar, if the whole route is known and every packet is on it.
// It returns the time until which that holds.
func (s *shard) fillPipeline(until float64) (horizon float64) {
	sender := s.flows[0].hosts[0]
	route := []*forwardingEntry{sender.hopByHop}
	for f := route[0]; f.node != f.destination; f = f.next {
		sharesPort := func(other *forwardingEntry) bool { return other != f && other.port == f.port }
		if s.traced || f.validUntil <= s.time || f.port == nil || f.port.hasDiscipline || len(route) > s.config.TTL || slices.ContainsFunc(route, sharesPort) {
			return 0
		}
		route, until = append(route, f.next), min(until, f.validUntil)
	}
	p := s.pipeline
	s.pipelined = sender.started
	s.calendar.visit(func(ev *event) {
		onRoute := ev.kind == arrival && int(ev.hops) < len(route) && ev.entry == route[ev.hops]
		s.pipelined = s.pipelined && (onRoute || ev.entry == sender.entry || ev.at >= until)
	}, func(bucket) {})
	if !s.pipelined {
		return 0
	}
	p.arrivals = slices.Grow(p.arrivals, len(route))[:len(route)]
	for hops := range p.arrivals {
		p.arrivals[hops] = p.arrivals[hops][:0]
	}
	old := s.calendar
	s.calendar.reset(old.layout, s.time)
	old.visit(func(ev *event) {
		if ev.kind == arrival && ev.at < until {
			p.arrivals[ev.hops] = append(p.arrivals[ev.hops], *ev)
		} else if ev.entry != sender.entry {
			s.calendar.addCopy(ev)
		}
	}, s.calendar.recycle)
	sender.timer, sender.laterTimer = moment{}, never // so SetTimer finds an earlier event, and schedules none
	return until
}

// pass takes the pipeline's packets up to a time that the source has reached.
func (s *shard) pass(until float64) {
	p, now := s.pipeline, s.now
	for hops, arrivals := range p.arrivals {
		if !inOrder(arrivals) {
			slices.SortStableFunc(arrivals, func(a, b event) int { return a.compare(b.moment) })
		}
		due := sort.Search(len(arrivals), func(i int) bool { return arrivals[i].at >= until })
		if hops == len(p.arrivals)-1 {
			for i := range due {
				s.now.at = arrivals[i].at
				s.flows[0].hosts[1].receive(s, &arrivals[i])
			}
		} else if due > 0 {
			p.arrivals[hops+1] = append(p.arrivals[hops+1], s.forwardAll(arrivals[:due])...)
		}
		p.arrivals[hops] = append(arrivals[:0], arrivals[due:]...)
	}
	s.now = now
}

func inOrder(arrivals []event) bool {
	previous := -1.0
	for i := range arrivals {
		if arrivals[i].at <= previous {
			return false
		}
		previous = arrivals[i].at
	}
	return true
}

// forwardAll takes packets that are at one entry, and returns those that have crossed its link.
//
//go:noinline
func (s *shard) forwardAll(arrivals []event) []event {
	f, hops, allCrossed := arrivals[0].entry, arrivals[0].hops, true
	for i := range arrivals {
		ev := &arrivals[i]
		s.now.at, ev.entry = ev.at, f.next
		if s.offer(ev, f.channel, f.port); ev.hops == hops {
			allCrossed = false
		}
	}
	if allCrossed {
		return arrivals
	}
	return slices.DeleteFunc(arrivals, func(ev event) bool { return ev.hops == hops })
}
