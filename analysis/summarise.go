package analysis

import (
	"math"

	"github.com/skyhop/skyhop/analysis/internal/estimate"
)

// Conditions are what a flow's figures rest on, beside its packets.
type Conditions struct {
	Seconds     float64 // over which throughput is taken
	Held        int64   // packets that were born, but that a regulator has not let go
	CompletionS *Figure // of a transfer of a set amount
	Chance      Chance  // Phases becomes NoChance for a flow that never waited
	DrawnOnce   bool    // some random choice holds for the whole run, so that its batches do not show that chance
	InStep      bool    // a periodic source meets only a few phases of one of the network's cycles, which biases its figures
	Pairable    bool    // keep the 4 kB with which Compare pairs single runs by time
}

// Summary returns the figures so far, with throughput taken over the given span. It leaves the flow as it was.
func (f *Flow) Summary(seconds float64) Summary {
	return f.SummaryUnder(Conditions{Seconds: seconds, Pairable: true})
}

// SummaryUnder is Summary with all that is known of the run.
func (f *Flow) SummaryUnder(c Conditions) Summary {
	if c.InStep && c.Chance.Exact() {
		c.Chance = "" // the figures repeat, but are not the network's
	}
	batches := f.batches()
	s := f.figures(total(batches), c)
	f.addExchanges(&s, c)
	if c.InStep {
		s.Notes = append(s.Notes, inStepNote)
	}
	if s.Chance == Phases && !s.waited() {
		s.Chance = NoChance
	}
	grows := !s.completed() && growing(batches)
	if grows {
		s.Notes = append(s.Notes, growingNote)
	}
	if c.Held > 0 {
		s.Notes = append(s.Notes, heldNote)
	}
	s.series = f.timeSeries()
	r := review{summary: &s, batches: batches, grows: grows, drawnOnce: c.DrawnOnce, inStep: c.InStep}
	for _, m := range s.measures() {
		if s.Chance.Exact() {
			m.setInterval(0)
			continue
		}
		m.setInterval(estimate.HalfWidth(s.errorsWithin(m, batches)))
		s.doubt(m, r.causeOfDoubt(m))
	}
	s.noteDoubts()
	s.noteRounding(f.options.Resolution)
	if !c.Pairable {
		s.series = nil
	}
	return s
}

// figures gives a summary without intervals.
func (f *Flow) figures(all batch, c Conditions) Summary {
	n := float64(all.arrivals)
	s := Summary{
		Sent:          all.sent + c.Held,
		Received:      all.arrivals,
		InFlight:      all.sent + c.Held - all.arrivals - all.lost,
		Held:          c.Held,
		Dropped:       f.drops(),
		Loss:          Loss{Mean: Figure(float64(all.lost) / float64(all.lost+all.arrivals))},
		Delay:         f.delay(all),
		Jitter:        f.jitter(all),
		Hops:          Hops{Mean: Figure(float64(f.hops) / n)},
		PayloadBytes:  Count(f.bytes),
		ThroughputBps: BitsPerSecond(Count(f.bytes), c.Seconds),
		Chance:        c.Chance,
	}
	if !f.options.FromTrace {
		sending, queueing := ms(all.sending/n), ms(all.queueing/n)
		s.DelayParts = &DelayParts{Propagation: s.Delay.Mean - sending - queueing, Sending: sending, Queueing: queueing}
		if waits := ms(all.framesAndHolds / n); waits > 0 {
			s.DelayParts.QueueingParts = &QueueingParts{Queues: max(0, queueing-waits), FramesAndHolds: waits}
		}
	}
	if c.CompletionS != nil {
		s.Completion = &Completion{MeanS: *c.CompletionS}
	}
	return s
}

// errorsWithin returns those of the parts of one run that give a measure its interval, or nil if they are too few.
func (s *Summary) errorsWithin(m measure, batches []batch) []float64 {
	switch {
	case m.quantity != nil && len(batches) >= minBatches:
		return m.quantity.errors(regroup(nil, batches, len(batches)/2))
	case m.quantity == nil && s.windowsGive(m):
		return ifEnough(s.series.errors(m))
	}
	return nil
}

// windowsGive reports whether the windows of time bear on a measure. A transfer that completes has only one throughput.
func (s *Summary) windowsGive(m measure) bool {
	return s.series != nil && m.name != completionName && (m.name != throughputName || !s.completed())
}

func (s *Summary) completed() bool { return s.Completion != nil && s.Completion.MeanS.Exists() }

// waited reports whether queues have had a say in the figures. A change of route alone can bunch a few packets.
func (s *Summary) waited() bool {
	const matters = 0.01 // of the time spent sending
	answersMay := s.RTT != nil && s.RTT.Mean-s.RTT.Min > ms(noise)
	return s.Dropped.Queue > 0 || answersMay || s.DelayParts != nil && s.DelayParts.Queueing > matters*s.DelayParts.Sending
}

// BitsPerSecond is the throughput of so many bytes. It does not exist if they are unknown, or if no time passed.
func BitsPerSecond(bytes Count, seconds float64) Figure {
	if seconds <= 0 || !bytes.Exists() {
		return none()
	}
	return Figure(8 * float64(bytes) / seconds)
}

func ms(seconds float64) Figure { return Figure(seconds * msPerSecond) }

func (f *Flow) drops() (d Drops) {
	for cause, count := range d.byCause() {
		*count = Count(f.dropped[cause])
	}
	if f.options.FromTrace {
		d.Unknown += d.Handover + d.TTL + d.Outage + d.Link
		d.Handover, d.TTL, d.Outage, d.Link, d.Expired, d.Storage = uncounted, uncounted, uncounted, uncounted, uncounted, uncounted
	}
	return d
}

func (f *Flow) delay(all batch) Delay {
	if all.arrivals == 0 {
		return Delay{Mean: none(), SD: none(), Min: none(), P50: none(), P95: none(), P99: none(), Max: none()}
	}
	n := float64(all.arrivals)
	shifted := all.delay / n
	d := Delay{Mean: ms(f.first + shifted), SD: ms(math.Sqrt(max(f.squares/n-shifted*shifted, 0))), Min: ms(f.least), Max: ms(f.most)}
	d.setPercentiles(&f.delays, all.arrivals)
	return d
}

// setPercentiles needs the least and the greatest of the n delays to be set.
func (d *Delay) setPercentiles(delays *histogram, n int64) {
	percentile := func(percent int64) Figure {
		return min(max(ms(delays.percentile(percent, n)), d.Min), d.Max)
	}
	d.P50, d.P95, d.P99 = percentile(50), percentile(95), percentile(99)
}

func (f *Flow) jitter(all batch) Jitter {
	if all.arrivals < 2 {
		return Jitter{MeanAbs: none(), MaxAbs: none(), RFC3550: none()}
	}
	j := Jitter{MeanAbs: ms(all.step / float64(all.arrivals-1)), MaxAbs: ms(f.widestStep)}
	if f.smoothedStep > 32*tiny {
		j.RFC3550 = ms(f.smoothedStep)
	}
	return j
}
