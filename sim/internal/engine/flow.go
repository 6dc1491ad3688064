package engine

import (
	"slices"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/sim/internal/steps"
	"github.com/skyhop/skyhop/trace"
	"github.com/skyhop/skyhop/traffic"
)

// A Flow is two endpoints, and the tally of what the first sends to the second. Both start at Start.
type Flow struct {
	Sender, Receiver End // without a receiving endpoint, packets are only counted; without either, the flow only keeps its number
	Start            float64
	OneWay           bool         // the receiver never sends, and sets no timer
	Coupled          bool         // the two endpoints share state, so their nodes share a shard
	Delivered        func() int64 // the payload so far, where not every packet is news; else nil
	Overhead         int          // then the bytes of a packet that are no payload
	TransferBytes    int64        // the payload at which it ends, or 0
	Class            int
	Tally            *analysis.Flow
	Answers          *analysis.Flow // of what the receiver sends; may be nil
	// These may be nil. They are told of every packet, and of every answer.
	Steps, AnswerSteps *steps.Recorder
	Proxies            []Proxy // between Sender and Receiver, in order; the flow must have no Config.Paths

	hosts    []*host     // the sender's and the receiver's, of each leg
	accounts [2]*account // of the data and of the answers; the second may be nil
}

// An End is an endpoint, and what the trace lines of its packets have in common: their two nodes among it.
type End struct {
	Endpoint traffic.Endpoint
	Line     trace.Record
}

// A direction is what the packets of one end of a flow have in common. It does not change, so every shard may read it.
type direction struct {
	receiver    *host
	account     *account // nil if they are answers that nobody counts
	flow        int      // its number
	connections uint64   // what the numbers of its connections have in common
	line        *trace.Record
	class       int
	classify    func(traffic.Packet) int // may be nil
	lost        func(traffic.Packet)     // may be nil
}

// Add gives the engine a flow, before it runs.
func (e *Engine) Add(f *Flow) {
	f.accounts[0] = &account{tally: f.Tally, steps: f.Steps, reliable: f.Delivered != nil, overhead: int64(f.Overhead)}
	if f.Answers != nil {
		f.accounts[1] = &account{tally: f.Answers, steps: f.AnswerSteps}
	}
	sender := &f.Sender
	for i := range f.Proxies {
		e.addLeg(f, sender, &f.Proxies[i].Receiver)
		sender = &f.Proxies[i].Sender
	}
	e.addLeg(f, sender, &f.Receiver)
	receiver := f.hosts[len(f.hosts)-1]
	receiver.delivered, receiver.transferBytes = f.Delivered, f.TransferBytes
	if len(f.Proxies) > 0 {
		f.addProxies()
	}
	e.flows = append(e.flows, f)
}

// addLeg makes the hosts of two ends that send to each other.
func (e *Engine) addLeg(f *Flow, from, to *End) {
	connections := uint64(2*len(e.flows))<<32 | uint64(len(f.hosts))<<24
	// The receiver is made first, so that it starts first.
	receiver := e.newHost(to.Endpoint, int32(from.Line.Destination.Node))
	sender := e.newHost(from.Endpoint, int32(from.Line.Source.Node))
	hosts := [...]*host{sender, receiver}
	for i, end := range [...]*End{from, to} {
		h, peer := hosts[i], hosts[1-i]
		h.hopByHop = e.table.entry(h.entry.node, peer.entry.node)
		h.out = &direction{receiver: peer, account: f.accounts[i], flow: len(e.flows), connections: connections + uint64(i)<<32, line: &end.Line, class: f.Class}
		if e.config.Paths != nil {
			h.routes = &sourceRoutes{flow: len(e.flows), answers: h == receiver}
		}
	}
	for _, h := range [...]*host{receiver, sender} {
		if h.endpoint != nil {
			h.SetTimer(f.Start)
		}
	}
	f.hosts = append(f.hosts, sender, receiver)
}

// Classify gives each of the sender's packets a class of its own, in place of the flow's.
func (f *Flow) Classify(class func(traffic.Packet) int) { f.hosts[0].out.classify = class }

// WatchLosses has lost called with each of the sender's packets that the network loses. The run must keep to one shard.
func (f *Flow) WatchLosses(lost func(traffic.Packet)) { f.hosts[0].out.lost = lost }

// Counts returns those of the sender's packets.
func (f *Flow) Counts() *Counts { return &f.accounts[0].Counts }

// SentPackets returns all that the sender has sent.
func (f *Flow) SentPackets() int64 { return f.hosts[0].sent }

// unfinished reports whether measured packets are on their way, or may still be behind the sender's regulator.
func (f *Flow) unfinished() bool {
	inFlight := func(a *account) bool { return a != nil && a.Measured > a.ended }
	sender := f.hosts[0]
	return slices.ContainsFunc(f.accounts[:], inFlight) || sender.late && sender.dueAt != never.at
}

// SentBits returns all that a flow's sender, or else its receiver, has sent.
func (e *Engine) SentBits(flow int, answers bool) float64 {
	if answers {
		return e.flows[flow].hosts[1].bits
	}
	return e.flows[flow].hosts[0].bits
}
