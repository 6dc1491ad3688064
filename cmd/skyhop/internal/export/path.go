// Package export writes one direction of a path in the forms that other emulators take,
// and a whole network in the forms that virtual globes take.
package export

import (
	"context"
	"math"

	"github.com/skyhop/skyhop/internal/event"
	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

// packetBytes is a full IP packet, which is also what Mahimahi delivers at a time.
const packetBytes = 1500

// A Path is the way from one terminal to another, over time.
type Path struct {
	From, To string
	Steps    []Step
}

// A Step is the path as it was at Start, which is taken to hold until Stop. Times are in seconds.
type Step struct {
	Start, Stop float64
	Up          bool    // there is a route; without a route the other fields are 0
	Delay       float64 // one way, as half the round trip of sim.Paths

	// These describe the slowest link.
	RateBps      float64 // its headers included
	HeaderBytes  int     // added to each packet
	QueuePackets int
}

func (s Step) packetsPerSecond() float64 { return s.RateBps / float64(8*(packetBytes+s.HeaderBytes)) }

// ipRateBps is what the link's headers leave of its rate for full IP packets.
func (s Step) ipRateBps() float64 {
	return s.RateBps * packetBytes / float64(packetBytes+s.HeaderBytes)
}

// Sample looks at the route at every step, in seconds, from time 0 up to the duration.
func Sample(ctx context.Context, s *scenarios.Scenario, from, to string, step float64, options ...sim.Option) (*Path, error) {
	duration := float64(s.Duration)
	if err := checkStep(step, duration); err != nil {
		return nil, err
	}
	net, err := sim.NewNetwork(s, options...)
	if err != nil {
		return nil, err
	}
	first, last, err := Ends{from, to}.nodes(s, net)
	if err != nil {
		return nil, err
	}
	p := &Path{From: from, To: to}
	for i := 0; event.Multiple(i, step) < duration && ctx.Err() == nil; i++ {
		net.AdvanceTo(event.Multiple(i, step))
		next := along(net, net.Route(first, last), s.Links.Header)
		next.Start, next.Stop = event.Multiple(i, step), min(event.Multiple(i+1, step), duration)
		p.Steps = append(p.Steps, next)
	}
	return p, ctx.Err()
}

func checkStep(step, duration float64) error {
	const leastStep, mostSteps = 1e-3, 1e7
	if step < leastStep || duration/step > mostSteps {
		return input.Errorf("", 0, "--step is %g s, but must be a millisecond or more, and must divide the run into at most 10⁷ steps", step)
	}
	return nil
}

func along(net *sim.Network, route []int, headerBytes int) (slowest Step) {
	for hop := 1; hop < len(route); hop++ {
		from, to := route[hop-1], route[hop]
		link := Step{Up: true, RateBps: net.RateBps(from, to), HeaderBytes: headerBytes, QueuePackets: net.QueuePackets(from, to, packetBytes)}
		if sender := route[max(0, hop-2)]; math.IsInf(link.RateBps, 1) && hop > 1 { // a repeater's downlink slows the sender
			link.RateBps, link.QueuePackets = net.RateBps(sender, to), net.QueuePackets(sender, to, packetBytes)
		}
		if min(from, to) >= net.Sky().Satellites() { // a cable
			link.HeaderBytes = 0
		}
		if hop == 1 || link.packetsPerSecond() < slowest.packetsPerSecond() {
			slowest = link
		}
	}
	slowest.Delay = net.Delay(route...)
	return slowest
}

// queuePackets returns the longest queue that the slowest link ever has, since an emulator keeps one size for the whole run.
func (p *Path) queuePackets() int {
	longest := 1
	for _, s := range p.Steps {
		longest = max(longest, s.QueuePackets)
	}
	return longest
}

// MeanDelay returns the seconds one way, over the time with a route. It is NaN if there is none.
func (p *Path) MeanDelay() float64 {
	var sum, seconds float64
	for _, s := range p.Steps {
		if s.Up {
			sum, seconds = sum+s.Delay*(s.Stop-s.Start), seconds+s.Stop-s.Start
		}
	}
	if seconds == 0 {
		return math.NaN()
	}
	return sum / seconds
}
