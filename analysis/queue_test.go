package analysis

import "math/rand/v2"

// A queue is one server that takes 1 ms for each packet, with 100 ms of propagation behind it.
type queue struct {
	*rand.Rand
	flow      *Flow
	now, free float64 // free is when the server will next be idle
	limit     int     // packets held; 0 for any number
}

const service, propagation = 1e-3, 0.1

func newQueue(seed int) *queue {
	return &queue{Rand: rand.New(rand.NewPCG(uint64(seed), 0)), flow: NewFlow(Options{})}
}

// offer sends Poisson traffic through the queue, by Lindley's recursion.
func (q *queue) offer(packets int, load float64) *queue {
	for range packets {
		q.now += q.ExpFloat64() * service / load
		q.flow.Sent()
		wait := max(q.free-q.now, 0)
		if q.limit > 0 && wait > float64(q.limit-1)*service {
			q.flow.Dropped(Queue)
			continue
		}
		q.free = q.now + wait + service
		q.flow.Received(Arrival{Born: q.now, Time: q.free + propagation, Sending: service, Queueing: wait, Hops: 1, Bytes: 125})
	}
	return q
}

func (q *queue) limitTo(packets int) *queue {
	q.limit = packets
	return q
}

// forget starts the measurements afresh, as the end of a warm-up does.
func (q *queue) forget() *queue {
	q.flow = NewFlow(Options{})
	return q
}

func (q *queue) summary() Summary { return q.flow.Summary(q.now) }

// inHundred counts the seeds for which something holds.
func inHundred(holds func(q *queue) bool) (n int) {
	for seed := range 100 {
		if holds(newQueue(seed)) {
			n++
		}
	}
	return n
}
