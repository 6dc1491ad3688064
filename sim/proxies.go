package sim

import (
	"fmt"

	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim/internal/engine"
)

// addProxies puts a flow's proxies between its two ends. In the trace each leg has its own addresses.
func (m *simulation) addProxies(f *flow, given []scenarios.Proxy) {
	f.Proxies = make([]engine.Proxy, len(given))
	for i := range f.Proxies {
		p, ends := &f.Proxies[i], f.ends.TCP.Proxies[i]
		p.Receiver, p.Sender = engine.End{Endpoint: ends.Receiver, Line: f.Receiver.Line}, engine.End{Endpoint: ends.Sender, Line: f.Sender.Line}
		p.Receiver.Line.Source, p.Sender.Line.Source = m.attach(given[i].At), m.attach(given[i].At)
	}
	connect := func(a, b *engine.End) { a.Line.Destination, b.Line.Destination = b.Line.Source, a.Line.Source }
	sender := &f.Sender
	for i := range f.Proxies {
		connect(sender, &f.Proxies[i].Receiver)
		sender = &f.Proxies[i].Sender
	}
	connect(sender, &f.Receiver)
}

// proxyNotes explain the figures of a flow with proxies.
func proxyNotes(f *flow, given []scenarios.Proxy) []string {
	notes := []string{"This flow has proxies, so its delay runs from a segment's first transmission until it reaches the receiver, and is not comparable with the delay of a flow without proxies. " +
		"The time in a proxy's buffer and the time to repair a loss count as queueing."}
	for i, p := range f.ends.TCP.Proxies {
		if p.Receiver.Starved() {
			notes = append(notes, fmt.Sprintf("The proxy at %s has a buffer of %d bytes, and one of its connections had that much in flight, so it may have limited the goodput. "+
				"To rule that out, give it a larger buffer.", given[i].At, given[i].BufferBytes))
		}
	}
	return notes
}
