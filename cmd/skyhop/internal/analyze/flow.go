package analyze

import (
	"fmt"
	"math"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/sim"
	"github.com/skyhop/skyhop/trace"
)

// What a trace does not show.
var (
	unknown   = analysis.Figure(math.NaN())
	uncounted = analysis.Count(-1)
)

// A flowKey needs the addresses, since most ns-2 scripts leave every flow id at 0.
type flowKey struct {
	id                  int
	source, destination trace.Address
}

// A flow is the packets with one id from one port to another.
type flow struct {
	flowKey
	options  analysis.Options
	tally    *analysis.Flow // nil until count, by when both ends have usually shown how they round
	transfer *transfer      // nil unless it is TCP
	mapped   bool           // its routes are sampled
	onlyAcks bool
	part     *link // the one link that is measured, unless that is the whole way

	pings       *pinging // nil unless it sends any
	onlyAnswers bool     // to the pings of another

	// Until a flow shows data, its acknowledgements count in full. It may yet prove to be the listening end of FullTcp.
	synBytes, ackBytes int

	first, last float64 // the times of its first and its latest line at either end, or of a drop
	longest     float64 // delay
	arrivals    int64
	collisions  int64
	newest      int64 // the highest id that has arrived
	reordered   int64 // arrivals after a higher id
	gaps        bool  // an arrival crossed a link of which the trace has no line
	stranded    int64 // drops at a node that had no route onward, or had failed

	progress  progress
	rounding  rounding
	unmatched unmatched
}

// unmatched counts the packets that arrived or were dropped, but were not seen to leave.
type unmatched struct {
	received, queue, noRoute, unknown int64
	first, last                       float64 // the times of arrivals
	bytes                             int64   // after the first, which was sent before that span
}

func newFlow(key flowKey, first float64, curves, mapped bool) *flow {
	options := analysis.Options{Series: curves, FromTrace: true}
	return &flow{flowKey: key, options: options, mapped: mapped, onlyAcks: true, first: first}
}

// count counts one packet as sent, and returns the tally to tell its fate to.
func (f *flow) count() *analysis.Flow {
	if f.tally == nil {
		f.tally = analysis.NewFlow(f.options)
	}
	f.tally.Sent()
	return f.tally
}

// atEnd notes a line at the source or the destination.
func (f *flow) atEnd(r *trace.Record, satellite bool) {
	f.last = r.Time
	f.rounding.see(r.Time, satellite)
}

// drop notes a d line, and returns its cause as far as the trace shows it.
func (f *flow) drop(r *trace.Record, collided bool, at stage) analysis.Cause {
	f.last = r.Time
	switch {
	case collided:
		return analysis.Collision
	case r.To < 0: // at the source
		return analysis.NoRoute
	case r.To == r.From:
		f.stranded++
		return analysis.Unknown
	case at == onLink: // to a collision whose c line is left out, or to one of ns-2's error models
		return analysis.Unknown
	}
	return analysis.Queue
}

func (f *flow) send(r *trace.Record, satellite bool) {
	f.atEnd(r, satellite)
	if f.transfer == nil && f.part == nil && isTCP(r) {
		f.transfer = newTransfer()
		f.transfer.correction = -f.ackBytes
		if f.synBytes > 0 {
			f.transfer.open(f.synBytes)
		}
	}
	switch {
	case f.transfer != nil:
		f.transfer.send(r)
	case f.onlyAcks && isSYN(r):
		f.synBytes = r.Size
	}
}

func (f *flow) receive(p *packet, r *trace.Record, satellite bool) {
	f.atEnd(r, satellite)
	bytes := r.Size
	if f.transfer != nil {
		bytes = f.transfer.receive(r)
	} else if f.onlyAcks {
		f.ackBytes += bytes
	}
	born := min(p.born, r.Time) // the two lines may round differently
	f.count().Received(analysis.Arrival{Born: born, Time: r.Time, Hops: int(p.hops), Bytes: bytes})
	f.progress.add(r.Time-f.first, bytes)
	if f.pings != nil {
		f.pings.seq, f.pings.born, f.pings.arrived = r.Seq, born, r.Time
	}
	f.arrivals++
	f.order(r)
	f.longest = max(f.longest, r.Time-born)
	f.gaps = f.gaps || p.gap
}

// order counts an arrival that a later packet has overtaken. Ids rise in the order of sending.
func (f *flow) order(r *trace.Record) {
	if r.ID < f.newest {
		f.reordered++
	}
	f.newest = max(f.newest, r.ID)
}

// seeUnmatched takes the arrival or the drop of a packet that was not seen to leave.
func (f *flow) seeUnmatched(r *trace.Record, satellite bool) {
	if r.Event == trace.Receive {
		f.atEnd(r, satellite)
		f.unmatched.receive(r)
		return
	}
	switch f.drop(r, false, atNode) {
	case analysis.NoRoute:
		f.unmatched.noRoute++
	case analysis.Queue:
		f.unmatched.queue++
	default:
		f.unmatched.unknown++
	}
}

func (s *unmatched) all() int64 { return s.received + s.queue + s.noRoute + s.unknown }

func (s *unmatched) receive(r *trace.Record) {
	if s.received == 0 {
		s.first = r.Time
	} else {
		s.bytes += int64(r.Size)
	}
	s.received++
	s.last = r.Time
}

func (f *flow) result() sim.Flow {
	if f.tally == nil {
		f.tally = analysis.NewFlow(f.options)
	}
	r := sim.Flow{ID: f.id, From: addressText(f.source), To: addressText(f.destination), Summary: f.tally.Summary(f.rounding.usable(f.last - f.first))}
	r.Collisions, r.Reordered = f.collisions, f.reordered
	if f.pings != nil && !f.pings.answered && r.Received > 0 { // the trace leaves out the answers
		r.RTT, r.Ping = nil, nil
	}
	if f.part != nil {
		const note = "The trace shows only one link, so these figures cover the link from node %d to node %d alone, and the throughput includes headers."
		r.Notes = append(r.Notes, fmt.Sprintf(note, f.part.from, f.part.to))
	}
	if f.gaps {
		r.Hops.Mean = unknown
	}
	if all := f.unmatched.all(); all > 0 && f.arrivals == 0 {
		f.countUnmatched(&r.Summary)
	} else if all > 0 {
		r.Notes = append(r.Notes, fmt.Sprintf("The figures leave out %d packets that arrived or were dropped, because the trace does not show them leaving their source.", all))
	}
	if f.stranded > 0 {
		r.Notes = append(r.Notes, "Some packets were dropped at a node that either had no route onward or had failed. A trace shows both alike, so their cause is unknown.")
	}
	r.Notes = append(r.Notes, f.rounding.notes(r.Jitter.MeanAbs)...)
	if r.Received == 0 {
		r.Notes = append(r.Notes, "No packet is seen to arrive. Either none did, or the trace leaves out the r lines at the destination.")
	}
	if f.transfer != nil && f.transfer.overlaps {
		r.Notes = append(r.Notes, "Connections overlap on these ports, and the trace does not tell them apart, so the throughput includes retransmitted payload.")
	} else if f.transfer != nil && f.arrivals > 0 {
		r.TCP = &sim.TCP{GoodputBps: r.ThroughputBps, Retransmissions: f.transfer.retransmissions, Timeouts: uncounted, CompletionS: unknown}
		r.Notes = append(r.Notes, f.transfer.header.notes()...)
	}
	if f.options.Series {
		r.Curves = &sim.Curves{
			Delay: f.tally.Delays(), Jitter: f.tally.Jitters(), Throughput: f.tally.Throughputs(),
			DelayDistribution: f.tally.DelayDistribution(), JitterDistribution: f.tally.JitterDistribution(), Packets: f.tally.Packets(),
		}
		if answers := f.options.Answers; answers != nil {
			r.Curves.RTT, r.Curves.RTTDistribution, r.Curves.Answers = answers.Delays(), answers.DelayDistribution(), answers.Packets()
		}
	}
	return r
}

// countUnmatched gives what figures it can of a flow whose source is not in the trace.
func (f *flow) countUnmatched(s *analysis.Summary) {
	s.Sent += f.unmatched.all()
	s.Received += f.unmatched.received
	s.PayloadBytes += analysis.Count(f.unmatched.bytes)
	s.Dropped.Queue += analysis.Count(f.unmatched.queue)
	s.Dropped.NoRoute += analysis.Count(f.unmatched.noRoute)
	s.Dropped.Unknown += analysis.Count(f.unmatched.unknown)
	s.Loss, s.ThroughputBps = analysis.Loss{Mean: unknown, CI95: analysis.Interval{unknown, unknown}}, unknown
	if span := f.rounding.usable(f.unmatched.last - f.unmatched.first); span > 0 {
		// Rounding may have shortened the span by one step.
		s.ThroughputBps = analysis.BitsPerSecond(analysis.Count(f.unmatched.bytes), span+f.rounding.step())
	}
	s.Notes = append(s.Notes, "The trace does not show these packets leaving their source, so it gives no delay or loss. Only packets that arrived or were dropped are counted.")
}

func addressText(a trace.Address) string { return fmt.Sprintf("%d.%d", a.Node, a.Port) }
