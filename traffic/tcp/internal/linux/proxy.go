package linux

import (
	"encoding/binary"

	"github.com/skyhop/skyhop/traffic"
	"github.com/skyhop/skyhop/traffic/tcp/congestion"
)

// Only a proxy limits what it receives. After the SACK blocks, its packets' Options have the last segment for which it has room,
// and then a flag for a packet that only asks for that window or tells it. The segment that fills the window has the sender's
// flight in the first field instead, which is only for the proxy's note on its buffer.
const (
	roomField      = maxBlocks * blockBytes
	windowOnlyFlag = roomField + 8
)

func roomIn(p *traffic.Packet) int64 { return int64(binary.LittleEndian.Uint64(p.Options[roomField:])) }

func setRoom(p *traffic.Packet, room int64) {
	binary.LittleEndian.PutUint64(p.Options[roomField:], uint64(room))
}

func isWindowOnly(p *traffic.Packet) bool { return p.Options[windowOnlyFlag] != 0 }

// windowOnly repeats the number of the last segment that has been acknowledged.
func windowOnly(acknowledged int64, now float64) traffic.Packet {
	p := traffic.Packet{Seq: acknowledged, Size: HeaderBytes, Born: now}
	p.Options[windowOnlyFlag] = 1
	return p
}

// persist asks for the window now and then while it is closed, since an update may be lost (RFC 9293, 3.8.6.1). It returns when it is next due.
func (s *Sender) persist(h traffic.Host, now float64) float64 {
	switch {
	case s.board.outstanding() > 0 || s.board.next() <= s.room || !s.hasData(now):
		s.persistAt = never
	case s.persistAt == never:
		s.persistAt = now + s.rtt.timeout
	case s.persistAt <= now:
		h.Send(windowOnly(s.board.first()-1, now))
		s.persistAt = now + s.rtt.timeout
	}
	return s.persistAt
}

// A Proxy is the receiving end of one connection, and passes its data on to another. It holds each segment until that is acknowledged there.
type Proxy struct {
	receiver   *Receiver
	onward     Onward
	buffer     int64 // segments
	host       traffic.Host
	advertised int64 // the last segment for which it has said that it has room
	opened     bool  // the onward connection
	starved    bool
	flight     float64 // seconds: the least that a packet has taken to come
}

// Onward is a proxy's sender.
type Onward struct {
	*Sender
	proxy *Proxy
	host  traffic.Host
}

// NewProxy returns the two ends at a proxy whose buffer holds so many segments.
func NewProxy(in, out Config, control congestion.Control, buffer int64) (*Proxy, *Onward) {
	p := &Proxy{receiver: NewReceiver(in), buffer: buffer, flight: never}
	p.onward = Onward{Sender: NewSender(out, control), proxy: p}
	p.onward.supplied = 0
	return p, &p.onward
}

// Starved reports whether either connection has ever had nearly the whole buffer in flight, and was held back by that.
func (p *Proxy) Starved() bool { return p.starved }

// Flight returns the least seconds that a packet has taken to reach the proxy.
func (p *Proxy) Flight() float64 { return p.flight }

func (p *Proxy) isNearlyAll(segments int64) bool { return 10*segments >= 9*p.buffer }

// Start only keeps the host.
func (p *Proxy) Start(h traffic.Host) { p.host = h }

// Receive takes a segment. The first one with data opens the onward connection, since it completes the handshake.
func (p *Proxy) Receive(h traffic.Host, segment traffic.Packet) {
	if isWindowOnly(&segment) {
		advertiser{h, p}.Send(windowOnly(p.receiver.segments.next()-1, h.Now()))
		return
	}
	p.starved, p.flight = p.starved || p.isNearlyAll(roomIn(&segment)), min(p.flight, h.Now()-segment.Born)
	p.receiver.Receive(advertiser{h, p}, segment)
	switch o, inOrder := &p.onward, p.receiver.segments.next()-1; {
	case !p.opened && segment.Seq > 0:
		p.opened, o.supplied = true, inOrder
		o.Sender.Start(o.host)
	case inOrder > o.supplied:
		if o.supplied = inOrder; o.established {
			o.transmit(o.host, h.Now())
		}
	}
}

// Timeout sends the acknowledgement that was delayed.
func (p *Proxy) Timeout(h traffic.Host) { p.receiver.Timeout(advertiser{h, p}) }

// room returns the last segment that the buffer can take.
func (p *Proxy) room() int64 { return p.onward.board.first() - 1 + p.buffer }

// An advertiser adds a proxy's window to what its receiver sends.
type advertiser struct {
	traffic.Host
	proxy *Proxy
}

func (a advertiser) Send(p traffic.Packet) {
	a.proxy.advertised = a.proxy.room()
	setRoom(&p, a.proxy.advertised)
	a.Host.Send(p)
}

// Start only keeps the host, since there is nothing to pass on yet.
func (o *Onward) Start(h traffic.Host) { o.host = h }

// Receive takes an acknowledgement. If that at least doubles the proxy's window, the proxy says so at once, as Linux does.
func (o *Onward) Receive(h traffic.Host, ack traffic.Packet) {
	o.Sender.Receive(h, ack)
	p, received := o.proxy, o.proxy.receiver.segments.next()-1
	if room := p.room(); room > p.advertised && room-received >= 2*(p.advertised-received) && received < o.last {
		advertiser{p.host, p}.Send(windowOnly(received, h.Now()))
	}
	inFlight := o.board.pipe()
	p.starved = p.starved || p.isNearlyAll(int64(inFlight)) && inFlight < o.flightLimit() && o.board.next() > o.supplied && o.supplied < o.last
}
