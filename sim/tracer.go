package sim

import (
	"cmp"

	"github.com/skyhop/skyhop/trace"
)

// A tracer passes what the engine sees to a scribe, whose text goes on to the file. Moving packets,
// printing lines and the system's writing are three goroutines, so that they fill two cores.
type tracer struct {
	engine    *engine
	scribe    *scribe
	sightings *relay[sighting]
	text      *relay[byte] // nil if lines are only observed
}

// A sighting is the little that the engine must note for a line.
type sighting struct {
	time           float64
	line           *trace.Record // what its flow's lines have in common
	seq, id        int64
	from, to, size int32
	event          trace.Event
	starts         bool // a Dequeue follows at once
	ahead          bool // its time has not come yet
}

const batchSightings = 1 << 12

// startTracer returns nil if nobody watches.
func startTracer(e *engine) *tracer {
	out := e.settings.trace
	if out == nil && e.settings.observe == nil {
		return nil
	}
	t := &tracer{engine: e, scribe: &scribe{filter: e.settings.filter, observe: e.settings.observe, places: newPlaces(e.network.Sky.Clone())}}
	if out != nil {
		warnOfHugeTrace(e)
		t.text = startRelay(func(text []byte) error {
			_, err := out.Write(text)
			return err
		})
		t.scribe.writer = trace.NewWriter(textRelay{t.text})
	}
	t.sightings = startRelay(t.scribe.take)
	return t
}

// see notes an event, if there is a tracer.
func (t *tracer) see(event trace.Event, time float64, p *packet, from, to int32) {
	if t != nil {
		t.note(event, time, &p.Value, from, to)
	}
}

func (t *tracer) note(event trace.Event, time float64, c *cargo, from, to int32) {
	r := t.sightings
	// Most packets start as they join the queue, and each sighting saved is less to fetch from the other core.
	if n := len(r.batch); event == trace.Dequeue && n > 0 && r.batch[n-1].id == c.id && r.batch[n-1].time == time {
		r.batch[n-1].starts = true
		return
	}
	r.batch = append(r.batch, sighting{})
	s := &r.batch[len(r.batch)-1]
	s.time, s.line, s.seq, s.id = time, c.sender.line, c.Seq, c.id
	s.from, s.to, s.size, s.event, s.ahead = from, to, int32(c.Size), event, time > t.engine.now
	if len(r.batch) == batchSightings {
		t.engine.fail(r.pass())
	}
}

// close waits for the last line, if there is a tracer.
func (t *tracer) close() error {
	if t == nil {
		return nil
	}
	err := cmp.Or(t.sightings.close(), t.scribe.finish())
	if t.text != nil {
		err = cmp.Or(err, t.text.close())
	}
	return err
}

type textRelay struct{ *relay[byte] }

func (r textRelay) Write(text []byte) (int, error) {
	r.batch = append(r.batch, text...)
	return len(text), r.pass()
}
