package analysis

import (
	"slices"

	"github.com/skyhop/skyhop/analysis/internal/estimate"
)

const (
	// A flow keeps from minBatches to twice as many. Intervals come from pairs of them, and the test of
	// independence from the batches themselves, in which a correlation shows more clearly.
	minBatches = 32

	// noise is the time in seconds below which a difference is only the rounding of the clock.
	noise = 1e-9
)

// A batch holds sums over consecutive arrivals, in seconds, and counts the packets sent and lost meanwhile.
type batch struct {
	sent, arrivals, lost           int64
	delay, step, sending, queueing float64 // each delay is less the flow's first
	framesAndHolds                 float64 // a part of queueing
	end                            float64 // the time of the last arrival
}

func (b batch) then(next batch) batch {
	return batch{
		sent:     b.sent + next.sent,
		arrivals: b.arrivals + next.arrivals,
		lost:     b.lost + next.lost,
		delay:    b.delay + next.delay,
		step:     b.step + next.step,
		sending:  b.sending + next.sending,
		queueing: b.queueing + next.queueing,
		end:      next.end,

		framesAndHolds: b.framesAndHolds + next.framesAndHolds,
	}
}

// since undoes then.
func (b batch) since(earlier batch) batch {
	return batch{
		sent:     b.sent - earlier.sent,
		arrivals: b.arrivals - earlier.arrivals,
		lost:     b.lost - earlier.lost,
		delay:    b.delay - earlier.delay,
		step:     b.step - earlier.step,
		sending:  b.sending - earlier.sending,
		queueing: b.queueing - earlier.queueing,
		end:      b.end,

		framesAndHolds: b.framesAndHolds - earlier.framesAndHolds,
	}
}

// nextBatch makes room for an arrival with the given delay.
func (f *Flow) nextBatch(delay float64) {
	if f.batchSize == 0 {
		f.first, f.previous, f.least, f.most = delay, delay, delay, delay
		f.batchSize = 1
		return
	}
	f.closed = append(f.closed, f.open)
	f.open = batch{}
	if len(f.closed) == 2*minBatches {
		f.closed = regroup(f.closed[:0], f.closed, minBatches)
		f.batchSize *= 2
	}
}

// batches returns all that the flow has seen, in one batch or more.
func (f *Flow) batches() []batch {
	all := append(slices.Clone(f.closed), f.open)
	if 2*f.open.arrivals < f.batchSize {
		last := len(all) - 1
		return append(all[:last-1], all[last-1].then(all[last]))
	}
	return all
}

// regroup joins neighbouring batches into n nearly equal groups and appends them to dst, which may be batches[:0].
func regroup(dst, batches []batch, n int) []batch {
	for i := range n {
		dst = append(dst, total(batches[i*len(batches)/n:(i+1)*len(batches)/n]))
	}
	return dst
}

func total(batches []batch) (sum batch) {
	for _, b := range batches {
		sum = sum.then(b)
	}
	return sum
}

// A quantity picks one sum out of a batch.
type quantity func(batch) estimate.Batch

func (q quantity) errors(batches []batch) []float64 {
	sums := make([]estimate.Batch, len(batches))
	for i, b := range batches {
		sums[i] = q(b)
	}
	_, errors := estimate.Errors(sums)
	return errors
}

func (b batch) perArrival(seconds float64) estimate.Batch {
	return estimate.Batch{Sum: seconds * msPerSecond, N: float64(b.arrivals)}
}

func (b batch) delayMs() estimate.Batch       { return b.perArrival(b.delay) }
func (b batch) stepMs() estimate.Batch        { return b.perArrival(b.step) }
func (b batch) sendingMs() estimate.Batch     { return b.perArrival(b.sending) }
func (b batch) queueingMs() estimate.Batch    { return b.perArrival(b.queueing) }
func (b batch) propagationMs() estimate.Batch { return b.perArrival(b.delay - b.sending - b.queueing) }

func (b batch) queuesMs() estimate.Batch         { return b.perArrival(max(0, b.queueing-b.framesAndHolds)) }
func (b batch) framesAndHoldsMs() estimate.Batch { return b.perArrival(b.framesAndHolds) }

// losses are set against the packets sent, since a packet is lost well before its neighbours arrive. Set against
// those, the first batch would have too many and the last too few, which would widen the interval.
func (b batch) losses() estimate.Batch {
	return estimate.Batch{Sum: float64(b.lost), N: float64(b.sent)}
}
