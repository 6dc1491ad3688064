package linkstate

import (
	"math"

	"github.com/skyhop/skyhop/routing/agent"
)

var never = math.Inf(1)

// A router is the protocol at one node.
type router struct {
	*Protocol
	number     int
	neighbours []*neighbour // in order
	missing    []int        // the planned neighbours that it has given up for dead, and has not met since; in order

	database []*advertisement // the newest from each origin
	digest   uint64           // of the database; 0 only by a rare chance
	table

	falseAlarms int64 // see Protocol.FalseAlarms

	// The agent's one timer stands for these, and for the neighbours' dead intervals.
	helloAt, acknowledgeAt, retransmitAt, searchAt float64
	wakeAt                                         float64
}

func newRouter(p *Protocol, node int) *router {
	return &router{
		Protocol: p, number: node, digest: 1, table: table{older: map[int]*advertisement{}, nextHops: map[int]int{}},
		helloAt: p.Phase(node) * p.Hello, acknowledgeAt: never, retransmitAt: never, searchAt: never,
	}
}

func (r *router) Start(n agent.Node) { r.setTimer(n) }

func (r *router) Receive(n agent.Node, from int, m agent.Message) {
	sender := r.neighbour(n, from)
	switch body := m.Body.(type) {
	case update:
		r.takeUpdate(n, sender, body, m)
	case acknowledgement:
		r.takeAcknowledgement(sender, body)
	case hello:
		r.takeHello(n, sender, body)
	case summaryRequest:
		r.sendSummary(n, from, int(body))
	case summary:
		r.takeSummary(n, sender, body)
	}
}

func (r *router) Timeout(n agent.Node) {
	now := n.Now()
	due := func(at *float64) bool {
		if *at > now {
			return false
		}
		*at = never
		return true
	}
	r.dropNeighbours(n, func(other *neighbour) bool { return other.deadAt <= now })
	if next := r.helloAt + r.Hello; due(&r.helloAt) {
		r.helloAt = next
		r.sendHellos(n)
	}
	if due(&r.acknowledgeAt) {
		r.acknowledge(n)
	}
	if due(&r.retransmitAt) {
		r.retransmit(n)
	}
	if due(&r.searchAt) {
		r.search(now)
	}
	r.setTimer(n)
}

func (r *router) setTimer(n agent.Node) {
	r.wakeAt = min(r.helloAt, r.acknowledgeAt, r.retransmitAt, r.searchAt)
	for _, other := range r.neighbours {
		r.wakeAt = min(r.wakeAt, other.deadAt)
	}
	n.SetTimer(r.wakeAt)
}

// startTimer sets one of the router's timers to so many seconds from now, unless it is running.
func (r *router) startTimer(n agent.Node, at *float64, seconds float64) {
	if *at != never {
		return
	}
	if *at = n.Now() + seconds; *at < r.wakeAt {
		r.wakeAt = *at
		n.SetTimer(*at)
	}
}
