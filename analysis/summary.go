package analysis

import "math"

// A Summary is the result of one flow. Sent equals Received + Dropped.Total() + InFlight.
type Summary struct {
	Sent          int64       `json:"sent"`
	Received      int64       `json:"received"`
	InFlight      int64       `json:"in_flight"`
	Dropped       Drops       `json:"dropped"`
	Loss          Loss        `json:"loss"`
	Delay         Delay       `json:"delay_ms"`
	DelayParts    *DelayParts `json:"delay_parts_ms"` // nil from a trace
	Jitter        Jitter      `json:"jitter_ms"`
	Hops          Hops        `json:"hops"`
	ThroughputBps Figure      `json:"throughput_bps"`

	// Doubtful names the figures whose intervals cannot be trusted, as Difference.Name does.
	Doubtful []string `json:"doubtful,omitempty"`
	// Notes are sentences that a reader of the figures should see.
	Notes []string `json:"notes,omitempty"`
}

// Drops counts the packets lost to each Cause.
type Drops struct {
	Queue    Count `json:"queue"`
	NoRoute  Count `json:"no_route"`
	Handover Count `json:"handover"`
	TTL      Count `json:"ttl"`
	Outage   Count `json:"outage"`
	Link     Count `json:"link"`
	Unknown  Count `json:"unknown"`
}

// byCause lists the counts in the order of the causes.
func (d *Drops) byCause() [Unknown + 1]*Count {
	return [...]*Count{&d.Queue, &d.NoRoute, &d.Handover, &d.TTL, &d.Outage, &d.Link, &d.Unknown}
}

// Total returns the number of packets lost.
func (d Drops) Total() (packets int64) {
	for _, count := range d.byCause() {
		if count.Exists() {
			packets += int64(*count)
		}
	}
	return packets
}

// Loss is the share, from 0 to 1, that was lost of the packets no longer in flight.
// It has no interval if none was lost.
type Loss struct {
	Mean Figure   `json:"mean"`
	CI95 Interval `json:"ci95"`
}

// Delay is the time from a packet's birth to its arrival, in milliseconds.
// Percentiles are by nearest rank, to within 0.025 %.
type Delay struct {
	Mean Figure   `json:"mean"`
	SD   Figure   `json:"sd"` // of the packets themselves, with n in the denominator
	Min  Figure   `json:"min"`
	P50  Figure   `json:"p50"`
	P95  Figure   `json:"p95"`
	P99  Figure   `json:"p99"`
	Max  Figure   `json:"max"`
	CI95 Interval `json:"ci95"` // of the mean
}

// DelayParts add up to the mean delay, in milliseconds.
type DelayParts struct {
	Propagation Figure `json:"propagation"`
	Sending     Figure `json:"sending"`
	Queueing    Figure `json:"queueing"`

	CI95 struct {
		Propagation Interval `json:"propagation"`
		Sending     Interval `json:"sending"`
		Queueing    Interval `json:"queueing"`
	} `json:"ci95"`
}

// Jitter describes the differences in delay between consecutive arrivals, in milliseconds.
type Jitter struct {
	MeanAbs Figure   `json:"mean_abs"`
	MaxAbs  Figure   `json:"max_abs"`
	RFC3550 Figure   `json:"rfc3550"` // RTP's running estimate, as it stood at the last arrival
	CI95    Interval `json:"ci95"`    // of MeanAbs
}

// Hops counts the links that a packet crossed.
type Hops struct {
	Mean Figure `json:"mean"`
}

// Summary returns the figures so far, with throughput taken over the given span. It leaves the flow as it was.
func (f *Flow) Summary(seconds float64) Summary {
	batches := f.batches()
	all := total(batches)
	n := float64(all.arrivals)
	s := Summary{
		Sent:          all.sent,
		Received:      all.arrivals,
		InFlight:      all.sent - all.arrivals - all.lost,
		Dropped:       f.drops(),
		Loss:          Loss{Mean: Figure(float64(all.lost) / float64(all.lost+all.arrivals))},
		Delay:         f.delay(all),
		Jitter:        f.jitter(all),
		Hops:          Hops{Mean: Figure(float64(f.hops) / n)},
		ThroughputBps: none(),
	}
	if seconds > 0 {
		s.ThroughputBps = Figure(8 * float64(f.bytes) / seconds)
	}
	if !f.options.FromTrace {
		sending, queueing := ms(all.sending/n), ms(all.queueing/n)
		s.DelayParts = &DelayParts{Propagation: s.Delay.Mean - sending - queueing, Sending: sending, Queueing: queueing}
	}
	for _, m := range s.measures() {
		m.setInterval(m.quantity.halfWidth(batches))
	}
	s.review(batches, f.options)
	return s
}

func ms(seconds float64) Figure { return Figure(seconds * msPerSecond) }

func (f *Flow) drops() (d Drops) {
	for cause, count := range d.byCause() {
		*count = Count(f.dropped[cause])
	}
	if f.options.FromTrace {
		d.Unknown += d.Handover + d.TTL + d.Outage + d.Link
		d.Handover, d.TTL, d.Outage, d.Link = uncounted, uncounted, uncounted, uncounted
	}
	return d
}

func (f *Flow) delay(all batch) Delay {
	if all.arrivals == 0 {
		return Delay{Mean: none(), SD: none(), Min: none(), P50: none(), P95: none(), P99: none(), Max: none()}
	}
	percentile := func(percent int64) Figure {
		rank := (percent*all.arrivals + 99) / 100
		return ms(min(max(f.delays.ranked(rank), f.least), f.most))
	}
	n := float64(all.arrivals)
	shifted := all.delay / n
	return Delay{
		Mean: ms(f.first + shifted),
		SD:   ms(math.Sqrt(max(f.squares/n-shifted*shifted, 0))),
		Min:  ms(f.least),
		P50:  percentile(50),
		P95:  percentile(95),
		P99:  percentile(99),
		Max:  ms(f.most),
	}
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
