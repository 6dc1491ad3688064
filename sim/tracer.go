package sim

import (
	"math"

	"github.com/skyhop/skyhop/internal/event"
	"github.com/skyhop/skyhop/trace"
)

// A tracer passes what the engine sees, in batches, to a goroutine that makes trace lines of it.
type tracer struct {
	engine     *engine
	batch      []sighting
	full, free chan []sighting
	done       chan struct{} // closed when the goroutine ends, with err set
	err        error
}

// A sighting is the little that the engine must note for a line.
type sighting struct {
	time           float64
	line           *trace.Record // the rest of it, which only the scribe touches
	seq, id        int64
	from, to, size int32
	event          trace.Event
	ahead          bool // its time has not come yet
}

const batchSightings, batches = 1 << 12, 8

// startTracer returns nil if nobody watches.
func startTracer(e *engine) *tracer {
	if e.settings.trace == nil && e.settings.observe == nil {
		return nil
	}
	s := &scribe{filter: e.settings.filter, observe: e.settings.observe, places: newPlaces(e.network.Sky.Clone())}
	if e.settings.trace != nil {
		warnOfHugeTrace(e)
		s.writer = trace.NewWriter(e.settings.trace)
	}
	t := &tracer{
		engine: e, batch: make([]sighting, 0, batchSightings),
		full: make(chan []sighting, batches), free: make(chan []sighting, batches), done: make(chan struct{}),
	}
	for range batches - 1 {
		t.free <- make([]sighting, 0, batchSightings)
	}
	go func() {
		defer close(t.done)
		for batch := range t.full {
			if t.err = s.take(batch); t.err != nil {
				return
			}
			t.free <- batch[:0]
		}
		t.err = s.finish()
	}()
	return t
}

// see notes an event, if there is a tracer.
func (t *tracer) see(event trace.Event, time float64, p *packet, from, to int32) {
	if t != nil {
		t.note(event, time, &p.Value, from, to)
	}
}

func (t *tracer) note(event trace.Event, time float64, c *cargo, from, to int32) {
	t.batch = t.batch[:len(t.batch)+1]
	s := &t.batch[len(t.batch)-1]
	s.time, s.line, s.seq, s.id = time, &c.sender.line, c.Seq, c.id
	s.from, s.to, s.size, s.event, s.ahead = from, to, int32(c.Size), event, time > t.engine.now
	if len(t.batch) == batchSightings {
		t.pass()
	}
}

func (t *tracer) pass() {
	select {
	case empty := <-t.free:
		t.full <- t.batch
		t.batch = empty
	case <-t.done:
		t.batch = t.batch[:0]
		t.engine.fail(t.err)
	}
}

// close waits for the last line, if there is a tracer.
func (t *tracer) close() error {
	if t == nil {
		return nil
	}
	t.full <- t.batch
	close(t.full)
	<-t.done
	return t.err
}

// A scribe puts sightings in time order, and completes their lines.
type scribe struct {
	ahead   event.Heap[sighting] // starts of sending, which the engine knows before their time
	filter  trace.Filter
	places  places
	observe func(trace.Record)
	writer  *trace.Writer
	err     error
}

func (s *scribe) take(batch []sighting) error {
	for i := range batch {
		if seen := &batch[i]; seen.ahead {
			s.ahead.Push(seen.time, *seen)
		} else {
			s.catchUp(seen.time)
			s.write(seen)
		}
	}
	return s.err
}

func (s *scribe) catchUp(time float64) {
	for s.ahead.Len() > 0 && s.ahead.Least() <= time {
		_, seen := s.ahead.Pop()
		s.write(&seen)
	}
}

func (s *scribe) write(seen *sighting) {
	r := seen.line
	r.Event, r.Time, r.From, r.To = seen.event, seen.time, int(seen.from), int(seen.to)
	if !s.filter.Keeps(r) {
		return
	}
	r.Size, r.Seq, r.ID = int(seen.size), seen.seq, seen.id
	r.FromPlace, r.ToPlace = s.places.of(r.From, r.Time), s.places.of(r.To, r.Time)
	if s.observe != nil {
		s.observe(*r)
	}
	if s.writer != nil && s.err == nil {
		s.err = s.writer.Write(r)
	}
}

func (s *scribe) finish() error {
	if s.catchUp(math.Inf(1)); s.writer == nil || s.err != nil {
		return s.err
	}
	return s.writer.Flush()
}
