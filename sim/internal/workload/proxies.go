package workload

import (
	"fmt"

	"github.com/skyhop/skyhop/traffic/tcp"
)

// A Proxy is the two ends at one of a flow's proxies.
type Proxy struct {
	Receiver tcp.Proxy
	Sender   *tcp.Sender
}

// proxies returns those of a flow whose first connection is given.
func (b *Builder) proxies(flow int, first *tcpMaker, in tcp.Config) (proxies []Proxy, err error) {
	for i, given := range b.Scenario.Flows[flow].Source.Proxies {
		maker := *first
		if given.Algorithm != "" {
			if err := b.chooseAlgorithm(&maker, given.Algorithm, fmt.Sprintf("%s.proxies[%d]", sourceKey(flow), i)); err != nil {
				return nil, err
			}
		}
		out := maker.configure(in.Bytes, 0)
		receiver, sender := tcp.NewProxy(in, out, given.BufferBytes)
		proxies, in = append(proxies, Proxy{receiver, sender}), out
	}
	return proxies, nil
}

// Stats returns the counts of all the transfer's connections. It is complete when the last connection is, and the news
// could have come back to the sender. That is what completion means without proxies.
func (r *Transfer) Stats() tcp.Stats {
	sum, wayBack := r.Sender.Stats(), 0.0
	for _, p := range r.Proxies {
		leg := p.Sender.Stats()
		addStats(&sum, leg)
		wayBack += p.Receiver.Flight()
		sum.Completed = leg.Completed + wayBack
	}
	return sum
}
