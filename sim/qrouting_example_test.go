package sim_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/skyhop/skyhop/routing"
	"github.com/skyhop/skyhop/routing/agent"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

// A qRouter learns how long packets take by way of each neighbour
// (Boyan and Littman, "Packet routing in dynamically changing networks: a reinforcement learning approach").
type qRouter struct {
	agent.Passive
	start  *routing.View
	onward map[[2]int]float64 // seconds from a neighbour to a destination
}

// An estimate is what a node tells the neighbour that has sent it a packet.
type estimate struct {
	destination int
	seconds     float64
}

// from starts with the time that light would take in a straight line. No route is that quick, so every neighbour gets tried.
func (q *qRouter) from(neighbour, destination int, now float64) float64 {
	if seconds, learnt := q.onward[[2]int{neighbour, destination}]; learnt {
		return seconds
	}
	return q.start.Sky.Distance(neighbour, destination, now) / q.start.Sky.Earth.Light
}

func (q *qRouter) NextHop(n agent.Node, p agent.Packet) int {
	next, least := routing.None, math.Inf(1)
	for _, neighbour := range n.Neighbours() {
		l := n.Link(neighbour)
		seconds := float64((l.Queued+1)*8*p.Bytes)/l.RateBps + l.DelayS + q.from(neighbour, p.Destination, n.Now())
		if seconds < least && (q.start.Relays[neighbour] || neighbour == p.Destination) {
			next, least = neighbour, seconds
		}
	}
	if p.Previous != routing.None && next != routing.None {
		n.Send(p.Previous, agent.Message{Type: "estimate", Bytes: 32, Body: estimate{p.Destination, least}})
	}
	return next
}

func (q *qRouter) Receive(n agent.Node, neighbour int, m agent.Message) {
	const learningRate = 0.5
	e := m.Body.(estimate)
	old := q.from(neighbour, e.destination, n.Now())
	q.onward[[2]int{neighbour, e.destination}] = old + learningRate*(e.seconds-old)
}

// The flow sends half as much again as one inter-satellite link can carry.
func ExampleWithAgent_qRouting() {
	s, err := scenarios.Load("iridium", "duration=20s", "warmup=10s", "links.isl.rate=1Mbps", "links.ground.rate=10Mbps", "terminals=[Lagos, Delhi]",
		"flows=[{from: Lagos, to: Delhi, source: {type: cbr, rate: 1.5Mbps, size: 1000}}]")
	if err != nil {
		log.Fatal(err)
	}
	learn := sim.WithAgent("Q-routing", func(_ int, start *routing.View) agent.Agent {
		return &qRouter{start: start, onward: map[[2]int]float64{}}
	})
	for _, options := range [][]sim.Option{nil, {learn}} {
		result, err := sim.Run(context.Background(), s, options...)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.0f %% lost\n", 100*result.Total.Loss.Mean)
	}
	// Output:
	// 34 % lost
	// 0 % lost
}
