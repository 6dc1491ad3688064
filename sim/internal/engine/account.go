package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/sim/internal/steps"
)

// An account is what has become of the packets of one direction of a flow. They are sent, lost and received at
// different nodes, which run out of step. So each node only notes what happens, and now and then the notes are
// counted in the order of time. Of simultaneous ones, arrivals count first.
type account struct {
	sentAt   []float64 // of measured packets; the sender's note
	_        [40]byte
	arrivals []delivery // the receiver's note
	_        [40]byte
	mishaps  []mishap
	counted  noteCounts

	tally  *analysis.Flow
	steps  *steps.Recorder
	ended  int64 // measured packets
	newest int64 // the highest number that has arrived
	Counts

	reliable                       bool    // its receiver says how much payload it has delivered
	bySegment                      bool    // see legEnd
	overhead, credited, uncredited int64   // bytes: see newPayload
	pastWarmup                     bool    // a packet from the warm-up has arrived in the measured time
	postponed                      float64 // seconds: see crossedInWarmup
	_                              [48]byte
}

// Counts are what an account knows beside its tally.
type Counts struct {
	Measured, Collisions int64   // packets of the measured time, and how often they met another signal
	Reordered            int64   // those that came after one with a higher number (RFC 4737)
	LastPayloadAt        float64 // in the measured time
	LeastFlight          float64 // seconds: the least propagation time of any payload
	CompetingBytes       int64   // of payload, in Config.Competing
	EndedEarlier         bool    // its transfer was complete before that time, or at its very start

	lead                      float64 // seconds: see crossedInWarmup
	longestFlight, itsSending float64 // seconds: of the measured payload that set out in the warm-up
}

// Lead returns the seconds by which the measured payload may have taken longer to send than to arrive:
// the first of it may have been held on its links since the warm-up, or have come a longer way than the rest.
func (c *Counts) Lead() float64 {
	further := max(0, c.longestFlight-c.LeastFlight)
	return c.lead + further + min(further, c.itsSending) // a longer way may also have more links to send on
}

type noteCounts struct{ sent, arrivals, mishaps int }

// A delivery is a packet at its destination.
type delivery struct {
	at, born, sending, queueing float64
	framesAndHolds              float64 // a part of queueing
	number                      int64
	delivered                   int64 // bytes of payload so far, in a reliable flow
	size                        uint16
	hops                        uint8
	endsEarly                   bool // it completes a transfer too soon for that to have competed with the other flows
}

// flight returns the seconds of its propagation.
func (d *delivery) flight() float64 { return d.at - d.born - d.queueing - d.sending }

// A mishap is what befalls a packet on its way.
type mishap struct {
	at        float64
	direction *direction
	kind      mishapKind
	cause     analysis.Cause // of a loss
	seconds   float64        // for which it is postponed
}

type mishapKind uint8

const (
	lost mishapKind = iota
	lostUnmeasured
	collided
	postponed
)

// measures reports whether a packet counts in its flow's tally.
func (s *shard) measures(p *packet) bool {
	return p.direction.account != nil && s.config.Measured.Holds(p.Born)
}

func (s *shard) noteSent(p *packet) {
	if a := p.direction.account; s.measures(p) {
		a.sentAt = append(a.sentAt, s.now.at)
	}
}

func (s *shard) noteMishap(p *packet, m mishap) {
	m.at, m.direction = s.now.at, p.direction
	s.mishaps = append(s.mishaps, m)
}

// Settle counts all that has been noted. Every node must have reached the same time, as between two windows.
func (e *Engine) Settle() {
	tasks := len(e.shards)
	e.team.Do(tasks, func(task int) {
		first, end := task*len(e.flows)/tasks, (task+1)*len(e.flows)/tasks
		for _, s := range e.shards {
			for _, m := range s.mishaps {
				if d := m.direction; d.flow >= first && d.flow < end {
					d.account.mishaps = append(d.account.mishaps, m)
				}
			}
		}
		for _, f := range e.flows[first:end] {
			e.settle(f)
		}
	})
	for _, s := range e.shards {
		s.mishaps = s.mishaps[:0]
	}
	e.settledAt = e.sharding.Events
	e.config.Progress(min(1, e.time/e.config.Measured.Stop))
}

// settle counts a flow's packets in step with its answers, since the tally of the answers is told of lost pings.
func (e *Engine) settle(f *Flow) {
	if answers := f.accounts[1]; answers != nil {
		for _, d := range answers.arrivals {
			e.countBefore(f.accounts[0], d.at)
			e.countBefore(answers, math.Nextafter(d.at, never.at))
		}
	}
	for _, a := range f.accounts {
		if a != nil && len(a.sentAt)+len(a.arrivals)+len(a.mishaps) > 0 {
			e.countBefore(a, never.at)
			a.Measured += int64(len(a.sentAt))
			a.sentAt, a.arrivals, a.mishaps, a.counted = emptied(a.sentAt), emptied(a.arrivals), emptied(a.mishaps), noteCounts{}
		}
	}
}

// countBefore counts the notes up to a time.
func (e *Engine) countBefore(a *account, t float64) {
	if a.counted == (noteCounts{}) && len(a.mishaps) > 1 {
		slices.SortFunc(a.mishaps, func(a, b mishap) int { return cmp.Compare(a.at, b.at) })
	}
	for c := &a.counted; ; c.arrivals++ {
		until, arrives := t, c.arrivals < len(a.arrivals) && a.arrivals[c.arrivals].at < t
		if arrives {
			until = a.arrivals[c.arrivals].at
		}
		for ; c.sent < len(a.sentAt) && a.sentAt[c.sent] < until; c.sent++ {
			a.tally.Sent()
		}
		for ; c.mishaps < len(a.mishaps) && a.mishaps[c.mishaps].at < until; c.mishaps++ {
			a.countMishap(&a.mishaps[c.mishaps])
		}
		if !arrives {
			return
		}
		e.countArrival(a, &a.arrivals[c.arrivals])
	}
}

// emptied gives up the memory of a list whose flow has calmed down.
func emptied[T any](list []T) []T {
	if cap(list) > 8*len(list)+256 {
		return nil
	}
	return list[:0]
}

func (a *account) countMishap(m *mishap) {
	switch m.kind {
	case lost:
		if a.bySegment {
			a.tally.Sent()
			a.Measured++
		}
		a.tally.Dropped(m.cause)
		a.ended++
		fallthrough
	case lostUnmeasured:
		a.steps.Dropped(m.at)
	case collided:
		a.Collisions++
	case postponed:
		a.postponed = max(a.postponed, m.seconds)
	}
}

func (e *Engine) countArrival(a *account, d *delivery) {
	interval, bytes := &e.config.Measured, int64(d.size)
	if a.steps != nil && a.reliable {
		a.steps.Arrived(d.at, d.at-d.born, d.delivered-a.steps.Total.PayloadBytes)
	} else if a.steps != nil {
		a.steps.Arrived(d.at, d.at-d.born, bytes)
	}
	early := d.born < interval.Start && a.crossedInWarmup(d.at-interval.Start, d)
	if a.reliable {
		bytes = a.newPayload(bytes, d.delivered, early)
	}
	if bytes > 0 && !early && d.at < interval.Stop {
		a.tally.Delivered(d.at, bytes) // whenever it was born
		if e.config.Competing.Holds(d.at) && d.at <= e.competitionEnd {
			a.CompetingBytes += bytes
		}
		a.notePayload(d, interval.Start)
	}
	if d.endsEarly {
		a.EndedEarlier = d.at < e.competitionEnd
	}
	overtaken := d.number < a.newest
	a.newest = max(a.newest, d.number)
	if interval.Holds(d.born) {
		a.tally.Received(analysis.Arrival{Born: d.born, Time: d.at, Sending: d.sending, Queueing: d.queueing, FramesAndHolds: d.framesAndHolds, Hops: int(d.hops)})
		a.ended++
		if overtaken {
			a.Reordered++
		}
	}
}

// notePayload keeps what the span of the throughput rests on.
func (a *account) notePayload(d *delivery, warmup float64) {
	flight := d.flight()
	if flight < a.LeastFlight || a.LastPayloadAt == 0 {
		a.LeastFlight = flight
	}
	if d.born+d.queueing < warmup && flight > a.longestFlight {
		a.longestFlight, a.itsSending = flight, d.sending
	}
	a.LastPayloadAt = d.at
}

// crossedInWarmup reports whether a packet that was born in the warm-up arrived in it, or was already arriving at its end,
// which was so many seconds ago. Counting that packet whole would put a short run's throughput above the link's rate.
// So would a hold that lets packets go just after the warm-up, so the first packet also gives the flow its Lead.
func (a *account) crossedInWarmup(since float64, d *delivery) bool {
	if since < 0 || a.pastWarmup {
		return since < 0
	}
	held := min(d.queueing, a.postponed)
	a.pastWarmup, a.lead = true, max(0, held-since)
	return since < d.sending+held
}

// notePostponed keeps a bound on how long a packet that arrives just after the warm-up has been held on its way.
//
//go:noinline
func (s *shard) notePostponed(p *packet, seconds, until float64) {
	const longestFlight, linksThatHold = 1, 2 // seconds; an uplink and a downlink
	if start := s.config.Measured.Start; until-seconds < start && until > start-longestFlight && p.direction.account != nil {
		s.noteMishap(p, mishap{kind: postponed, seconds: linksThatHold * seconds})
	}
}

// newPayload returns what a packet of so many bytes has let the endpoint deliver. That is never more than has arrived
// in the measured time: what a filled hole sets free may have crossed the network in the warm-up.
func (a *account) newPayload(bytes, delivered int64, inWarmup bool) int64 {
	if inWarmup {
		a.credited = delivered
		return 0
	}
	a.uncredited += bytes - a.overhead
	bytes = min(delivered-a.credited, a.uncredited)
	a.credited, a.uncredited = a.credited+bytes, a.uncredited-bytes
	return bytes
}

// LeastFlights is the shortest time in which flows can compete, as a multiple of their propagation delay.
// In less, their shares would mostly show whose first packets arrived first.
const LeastFlights = 10

// endTransfer takes a transfer's last packet. That ends the time in which the flows compete, unless it is too soon.
func (e *Engine) endTransfer(last *delivery) {
	competing := &e.config.Competing
	last.endsEarly = last.at < min(competing.Stop, competing.Start+max(LeastFlights*last.flight(), e.config.LeastCompeting))
	if !last.endsEarly {
		e.mutex.Lock()
		defer e.mutex.Unlock()
		e.competitionEnd = min(e.competitionEnd, last.at)
	}
}

// Competing returns Config.Competing, cut short where a transfer completed in it.
func (e *Engine) Competing() Interval {
	return Interval{Start: e.config.Competing.Start, Stop: min(e.config.Competing.Stop, e.competitionEnd)}
}
