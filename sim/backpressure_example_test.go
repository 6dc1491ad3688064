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

// backpressure sends each packet toward the least backlog, plus a bias for distance so that packets do not wander.
// Packets wait at the links here, and not in a queue for each destination as in the original algorithm.
type backpressure struct {
	agent.Passive
	start    *routing.View
	backlogs map[int]int // the packets that each neighbour has last reported
}

const reportEvery, kmPerPacket = 0.02, 300 // seconds; the detour that one more packet of backlog is worth

func (b *backpressure) Start(n agent.Node) { n.SetTimer(reportEvery * n.Random().Float64()) }

func (b *backpressure) Timeout(n agent.Node) {
	backlog := 0
	for _, neighbour := range n.Neighbours() {
		backlog += n.Link(neighbour).Queued
	}
	for _, neighbour := range n.Neighbours() {
		n.Send(neighbour, agent.Message{Type: "backlog", Bytes: 32, Body: backlog})
	}
	n.SetTimer(n.Now() + reportEvery)
}

func (b *backpressure) Receive(_ agent.Node, neighbour int, m agent.Message) {
	b.backlogs[neighbour] = m.Body.(int)
}

func (b *backpressure) NextHop(n agent.Node, p agent.Packet) int {
	next, least := routing.None, math.Inf(1)
	for _, neighbour := range n.Neighbours() {
		if neighbour == p.Destination {
			return neighbour
		}
		pressure := float64(n.Link(neighbour).Queued+b.backlogs[neighbour]) + b.start.Sky.Distance(neighbour, p.Destination, n.Now())/kmPerPacket
		if pressure < least && b.start.Relays[neighbour] && neighbour != p.Previous {
			next, least = neighbour, pressure
		}
	}
	return next
}

// The flow sends half as much again as one inter-satellite link can carry.
func ExampleWithAgent_backpressure() {
	s, err := scenarios.Load("iridium", "duration=20s", "warmup=10s", "links.isl.rate=1Mbps", "links.ground.rate=10Mbps", "terminals=[Lagos, Delhi]",
		"flows=[{from: Lagos, to: Delhi, source: {type: cbr, rate: 1.5Mbps, size: 1000}}]")
	if err != nil {
		log.Fatal(err)
	}
	result, err := sim.Run(context.Background(), s, sim.WithAgent("backpressure", func(_ int, start *routing.View) agent.Agent {
		return &backpressure{start: start, backlogs: map[int]int{}}
	}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f %% lost\n", 100*result.Total.Loss.Mean)
	// Output: 0 % lost
}
