package sim

import (
	"github.com/skyhop/skyhop/internal/event"
	"github.com/skyhop/skyhop/trace"
)

// A scribe puts sightings in time order, and completes their lines.
type scribe struct {
	ahead   event.Heap[sighting] // starts of sending, which the engine knows before their time
	record  trace.Record         // the last line
	line    *trace.Record        // what it was made from
	filter  trace.Filter
	places  places
	observe func(trace.Record)
	writer  *trace.Writer
	err     error
}

func (s *scribe) take(batch []sighting) error {
	for i := range batch {
		seen := &batch[i]
		if seen.ahead {
			s.ahead.Push(seen.time, *seen)
			continue
		}
		for s.ahead.Len() > 0 && s.ahead.Least() <= seen.time {
			s.writeAhead()
		}
		s.write(seen)
	}
	return s.err
}

func (s *scribe) writeAhead() {
	_, seen := s.ahead.Pop()
	s.write(&seen)
}

func (s *scribe) write(seen *sighting) {
	r := &s.record
	if seen.line != s.line {
		s.line, *r = seen.line, *seen.line
	}
	r.Event, r.Time, r.From, r.To = seen.event, seen.time, int(seen.from), int(seen.to)
	r.Size, r.Seq, r.ID = int(seen.size), seen.seq, seen.id
	if s.filter.Keeps(r) {
		s.put(r)
	}
	if r.Event = trace.Dequeue; seen.starts && s.filter.Keeps(r) {
		s.put(r)
	}
}

func (s *scribe) put(r *trace.Record) {
	r.FromPlace, r.ToPlace = s.places.of(r.From, r.Time), s.places.of(r.To, r.Time)
	if s.observe != nil {
		s.observe(*r)
	}
	if s.writer != nil && s.err == nil {
		s.err = s.writer.Write(r)
	}
}

func (s *scribe) finish() error {
	for s.ahead.Len() > 0 {
		s.writeAhead()
	}
	if s.writer == nil || s.err != nil {
		return s.err
	}
	return s.writer.Flush()
}
