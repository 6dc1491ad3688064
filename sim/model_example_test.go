package sim_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/skyhop/skyhop/devs"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
	"github.com/skyhop/skyhop/traffic"
)

// A player holds a ball for a time and then returns it. Two of them are a protocol.
type player struct {
	in   devs.In[traffic.Packet]
	out  devs.Out[traffic.Packet]
	hold float64
	ball traffic.Packet
	next devs.Advance
}

func (p *player) Ports() []devs.Port        { return []devs.Port{&p.in, &p.out} }
func (p *player) TimeAdvance() devs.Advance { return p.next }
func (p *player) Output()                   { p.out.Put(p.ball) }
func (p *player) Internal(float64)          { p.next = devs.Never() }

func (p *player) External(now, _ float64) {
	p.ball = p.in.Values()[0]
	p.ball.Seq++
	p.ball.Born = now + p.hold
	p.next = devs.At(p.ball.Born)
}

func pingPong(s sim.Setup) (sender, receiver devs.Model, err error) {
	if s.Size == 0 {
		return nil, nil, errors.New("it needs a size")
	}
	server := &player{hold: s.Params["hold"], ball: traffic.Packet{Size: s.Size, Born: s.Start}, next: devs.After(0)}
	return server, &player{next: devs.Never()}, nil
}

func ExampleWithModel() {
	s, err := scenarios.Parse("rally.yaml", []byte(`
extends: beijing-capetown-cbr
duration: 10s
flows:
  - from: beijing
    to: cape-town
    source: {type: model, model: ping-pong, size: 64, params: {hold: 0.5}}
`))
	if err != nil {
		log.Fatal(err)
	}
	result, err := sim.Run(context.Background(), s, sim.WithModel("ping-pong", pingPong))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d balls, each %.0f ms on its way\n", result.Flows[0].Received, result.Flows[0].Delay.Mean)
	// Output: 15 balls, each 88 ms on its way
}
