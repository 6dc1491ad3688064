package engine

// A Proxy ends one of a flow's connections at a node, and opens the next. The two endpoints may use each other's hosts.
type Proxy struct{ Receiver, Sender End }

// A legEnd is the role of a host in a flow with proxies. Such a flow is measured from end to end, by its segments:
// a segment is sent when it first leaves the flow's sender, and arrives when a copy first reaches the flow's receiver.
// A packet that is lost on any leg counts as one more that was sent.
type legEnd struct {
	host, sibling *host // the sibling is the other host of a proxy; else nil
	leg           int   // from 0
	sends         bool  // the data
	journeys      *journeys
}

// journeys holds those of the segments from the oldest that has not arrived. All the flow's nodes share them, and so a shard.
type journeys struct {
	first int64 // its sequence number
	list  []journey
	legs  int
}

// A journey is what a segment has done on the legs that it has crossed.
type journey struct {
	born, sending, flight, framesAndHolds float64 // seconds
	hops, legs                            int
}

func (l *legEnd) noteSent(s *shard, p *packet) {
	if j := l.journeys; l.sends && l.leg == 0 && p.Seq == j.first+int64(len(j.list)) {
		j.list = append(j.list, journey{born: p.Born})
		s.noteSent(p)
	}
}

func (l *legEnd) receive(s *shard, ev *event) {
	h, p, all := l.host, ev.packet, l.journeys
	if l.sibling != nil {
		l.sibling.shard = s
	}
	h.endpoint.Receive(h, p.Packet)
	if l.sends || p.Seq < all.first || all.list[p.Seq-all.first].legs != l.leg { // an acknowledgement, or a second copy
		return
	}
	j := &all.list[p.Seq-all.first]
	j.sending, j.flight = j.sending+ev.sending, j.flight+ev.at-p.Born-ev.sending-ev.queueing
	j.framesAndHolds += p.framesAndHolds
	if j.hops, j.legs = j.hops+int(ev.hops), j.legs+1; j.legs < all.legs {
		return
	}
	p.Born, ev.sending, ev.queueing, ev.hops = j.born, j.sending, max(0, ev.at-j.born-j.sending-j.flight), uint8(min(j.hops, 255))
	p.framesAndHolds = j.framesAndHolds
	h.noteDelivery(s, ev)
	for len(all.list) > 0 && all.list[0].legs == all.legs {
		all.first, all.list = all.first+1, all.list[1:]
	}
}

// addProxies gives the hosts of a flow with proxies their roles.
func (f *Flow) addProxies() {
	all := &journeys{legs: len(f.Proxies) + 1}
	for i, h := range f.hosts {
		end := &legEnd{host: h, leg: i / 2, sends: i%2 == 0, journeys: all}
		if i > 0 && i < len(f.hosts)-1 {
			end.sibling = f.hosts[i-1+2*(i%2)]
		}
		h.role = end
	}
	f.accounts[0].bySegment = true
}
