package analysis

import "math"

// A Cause is why a packet was lost.
type Cause uint8

// The causes of loss.
const (
	Queue     Cause = iota // a queue was full
	NoRoute                // a node had no route to the destination
	Handover               // its link was taken down under it
	TTL                    // it made too many hops
	Outage                 // a node or link failed
	Link                   // a link lost it at random
	Unknown                // a trace does not say
	Collision              // it met another signal at each try
	Expired                // it was still stored at the end of its lifetime
	Storage                // a store was full

	causes = iota
)

// An Arrival is a packet at its destination.
type Arrival struct {
	Born, Time        float64 // seconds
	Sending, Queueing float64 // seconds of the delay; the rest is propagation
	Hops              int     // links crossed
	Bytes             int     // payload newly delivered
	FramesAndHolds    float64 // seconds of Queueing that were not spent in a queue
}

// Options say what a Flow keeps and what it can know. Series changes no figure of the Summary.
type Options struct {
	// Series keeps what Delays, Jitters, FramesAndHolds, Packets, JitterDistribution and Throughputs need, at a cost of up to 0.8 MB.
	Series bool
	// FromTrace says that the parts of the delay, and causes of loss other than Queue and NoRoute, cannot be seen.
	FromTrace bool
	// Resolution is the step, in seconds, to which times were rounded. It is 0 for exact times.
	Resolution float64
	// Start and Stop are the time, in seconds, over which the flow is measured. Without them one run gives no
	// interval of throughput or of the 99th percentile, and cannot be paired by time with another.
	Start, Stop float64
	// Answers tallies the answers to a ping, each born when its ping was. It may be nil, and so may Transfers.
	Answers   *Flow
	Transfers *TransferTally
}

// A Flow gathers the packets of one flow, in memory that does not grow with their number.
// It is not safe for concurrent use.
type Flow struct {
	open batch

	// Seconds. Delays are summed less the first, so that their squares do not cancel in the variance.
	first, previous, least, most float64
	squares                      float64
	widestStep, smoothedStep     float64

	hops, bytes int64
	batchSize   int64 // arrivals; 0 before the first
	delays      histogram
	plots       *plots  // nil without Options.Series
	windowEnd   float64 // seconds

	windows windowing
	closed  []batch
	dropped [causes]int64
	options Options
}

// NewFlow returns a Flow that has seen no packet.
func NewFlow(options Options) *Flow {
	f := &Flow{options: options}
	if options.Series {
		f.plots = &plots{delays: newTimeline(), steps: newTimeline(), payload: newTimeline(), held: newTimeline(), packets: newPacketLog()}
	}
	return f
}

// Sent counts a packet that left its source. Call it then, or else just before telling of its fate.
func (f *Flow) Sent() { f.open.sent++ }

// Dropped counts a packet that was lost.
func (f *Flow) Dropped(cause Cause) {
	f.dropped[cause]++
	f.open.lost++
	f.plots.lose()
	if f.options.Answers != nil { // a lost ping gets no answer
		f.options.Answers.plots.lose()
	}
}

// Delivered counts payload apart from Arrival.Bytes, for throughput that is not of the same packets as delay.
// Its calls and those of Received must come in order of time.
func (f *Flow) Delivered(time float64, bytes int64) {
	if time >= f.windowEnd {
		f.nextWindow(time)
	}
	f.bytes += bytes
	if f.plots != nil {
		f.plots.payload.add(time, float64(bytes))
	}
}

// Received counts a packet that arrived. Calls must come in order of arrival.
func (f *Flow) Received(a Arrival) {
	if a.Time >= f.windowEnd {
		f.nextWindow(a.Time)
	}
	delay := a.Time - a.Born
	if f.open.arrivals == f.batchSize {
		f.nextBatch(delay)
	}
	shifted, step := delay-f.first, math.Abs(delay-f.previous)
	f.previous = delay

	f.open.arrivals++
	f.open.end = a.Time
	f.open.delay += shifted
	f.open.step += step
	f.open.sending += a.Sending
	f.open.queueing += a.Queueing
	f.open.framesAndHolds += a.FramesAndHolds

	f.squares += shifted * shifted
	f.smoothedStep = f.smoothedStep*(15.0/16) + step*(1.0/16) + tiny // RFC 3550, section 6.4.1
	f.hops += int64(a.Hops)
	f.bytes += int64(a.Bytes)
	// The built-in min and max are slower, because they look out for NaN.
	if delay < f.least {
		f.least = delay
	}
	if delay > f.most {
		f.most = delay
	}
	if step > f.widestStep {
		f.widestStep = step
	}
	if !f.delays.tryAdd(delay) {
		f.delays.add(delay)
	}
	if f.plots != nil {
		f.plots.add(a.Time, delay, step)
		f.plots.packets.add(a.Time, delay, a.Sending, a.Queueing, a.FramesAndHolds)
		if a.FramesAndHolds > 0 || len(f.plots.held.bins) > 0 {
			f.plots.held.add(a.Time, a.FramesAndHolds)
		}
		if a.Bytes != 0 {
			f.plots.payload.add(a.Time, float64(a.Bytes))
		}
	}
}

// tiny keeps the smoothed jitter of a steady flow from decaying into subnormal numbers, on which
// arithmetic is many times slower.
const tiny = 0x1p-200
