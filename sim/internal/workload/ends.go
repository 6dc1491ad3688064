package workload

import (
	"context"
	"slices"

	"github.com/skyhop/skyhop/random"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim/internal/adapter"
	"github.com/skyhop/skyhop/sim/internal/engine"
	"github.com/skyhop/skyhop/traffic"
	"github.com/skyhop/skyhop/traffic/tcp/congestion"
)

// A Builder makes the ends of one run's flows.
type Builder struct {
	Context     context.Context
	Scenario    *scenarios.Scenario
	Replication int
	Measured    engine.Interval
	Protocols   map[string]Protocol
	Algorithms  map[string]func() congestion.Control
	Curves      func(flow int) bool // whether to keep them
	AllowExec   bool
	OnlyCheck   bool        // start no program
	Fail        func(error) // ends the run

	streams []watchedStream
}

// Ends is the protocol of a flow.
type Ends struct {
	Sender, Receiver         traffic.Endpoint // without a receiver, packets are only counted
	SenderType, ReceiverType string           // of their packets, in the trace
	OneWay                   bool             // the receiver never sends
	Echoes                   bool             // it answers each packet with one of the same birth

	// Each of these may be nil.
	Regulated *Regulated
	TCP       *Transfer
	Transfers *Transfers
	Steered   *Steered
	Overhead  int                      // bytes of a packet that Delivered does not count
	Delivered func() int64             // the payload so far, where not every packet is news
	Release   func(aborted bool) error // when the run is over
}

// Ends returns those of a flow.
func (b *Builder) Ends(flow int) (Ends, error) {
	if ends := sourceTypes[b.Scenario.Flows[flow].Source.Type].ends; ends != nil {
		return ends(b, flow)
	}
	f := &b.Scenario.Flows[flow]
	source, err := Source(b.Scenario, flow, b.stream(flow))
	pair := Ends{SenderType: TraceType(f.Source), OneWay: true}
	if f.Regulator != nil {
		pair.Regulated = &Regulated{Source: source, measured: b.Measured}
		source = pair.Regulated
	}
	pair.Sender = &datagrams{source: source}
	if err == nil && f.Engine == "devs" {
		pair.Sender, pair.Receiver, err = b.adapt(flow, model{adapter.Generator(source), f.Source.Type, b.Fail}, model{adapter.Sink(), "sink", b.Fail})
	}
	return pair, err
}

// underEngine runs the two endpoints of a protocol as DEVS models, if the flow asks for that.
func (b *Builder) underEngine(flow int, pair Ends) (_ Ends, err error) {
	if f := &b.Scenario.Flows[flow]; f.Engine == "devs" {
		asModel := func(e traffic.Endpoint) model {
			return model{adapter.Transport(e, float64(f.Start)), f.Source.Type, b.Fail}
		}
		pair.Sender, pair.Receiver, err = b.adapt(flow, asModel(pair.Sender), asModel(pair.Receiver))
	}
	return pair, err
}

type watchedStream struct {
	stream *random.Stream
	fresh  random.Stream
}

func (b *Builder) stream(flow int) *random.Stream {
	stream := Stream(b.Scenario, flow, b.Replication)
	b.streams = append(b.streams, watchedStream{stream, *stream})
	return stream
}

// Drew reports whether any source may have drawn a random number. A user's model or algorithm may have chance of its own.
func (b *Builder) Drew() bool {
	return slices.ContainsFunc(b.streams, func(w watchedStream) bool { return *w.stream != w.fresh }) ||
		slices.ContainsFunc(b.Scenario.Flows, func(f scenarios.Flow) bool { return IsUsers(&f.Source, b.Algorithms) })
}

// IsUsers reports whether a source runs a user's model, program or algorithm.
func IsUsers(c *scenarios.Source, registered map[string]func() congestion.Control) bool {
	return c.Model != "" || c.Sender != nil || registered[c.Algorithm] != nil ||
		slices.ContainsFunc(c.Proxies, func(p scenarios.Proxy) bool { return registered[p.Algorithm] != nil })
}

// datagrams is the endpoint that sends what a source offers, and hears nothing.
type datagrams struct {
	source traffic.Source
	next   traffic.Packet
}

func (d *datagrams) Start(h traffic.Host) {
	if offer, ok := d.source.Next(); ok {
		d.next.Size, d.next.Born = offer.Size, offer.Born
		h.SetTimer(offer.Ready)
	}
}

func (d *datagrams) Timeout(h traffic.Host) {
	h.Send(d.next)
	d.next.Seq++
	d.Start(h)
}

func (*datagrams) Receive(traffic.Host, traffic.Packet) {}
