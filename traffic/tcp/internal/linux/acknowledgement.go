package linux

import (
	"github.com/skyhop/skyhop/traffic"
	"github.com/skyhop/skyhop/traffic/tcp/congestion"
)

// news is what one acknowledgement adds to the scoreboard.
type news struct {
	advanced  bool  // more is acknowledged in order
	duplicate int64 // a segment that arrived twice, or 0

	segments int // delivered
	bytes    int64
	highest  int64
	newest   *segment // of those, the one sent last

	// The first and last time at which any was sent that went only once. They give its round trip for certain,
	// unless a retransmission has filled a hole, when the acknowledgement may be late for them.
	firstSentAt, lastSentAt float64
	filledHole              bool
}

// acknowledge handles an acknowledgement of an established connection.
func (s *Sender) acknowledge(p *traffic.Packet, now float64) {
	ack := &s.ack
	*ack = congestion.Ack{PriorInFlight: s.board.pipe(), ECNEcho: p.ECN&traffic.ECNEcho != 0}
	n := news{firstSentAt: never}
	s.score(p, &n, now)
	if n.segments > 0 {
		s.measure(p, &n, now)
	}
	if n.advanced {
		s.backedOff, s.probe.quietSince, s.timeoutAt = false, now, never
		if s.board.outstanding() > 0 {
			s.timeoutAt = now + s.rtt.timeout
		}
		if p.Seq == s.last {
			s.stats.Completed = now
		}
	}
	s.updatePhase(p, &n, now)
	s.control.Acknowledge(s.connection(now), ack)
	s.boundWindow()
	if n.segments > 0 {
		s.meter(n.segments, n.advanced && ack.Lost == 0)
	}
}

// score enters an acknowledgement in the scoreboard.
func (s *Sender) score(p *traffic.Packet, n *news, now float64) {
	var option sack
	option.read(p)
	if option.duplicate {
		n.duplicate = option.blocks[0].start
	}
	n.advanced = p.Seq >= s.board.first()
	if n.advanced {
		n.filledHole = s.deliver(block{0, p.Seq + 1}, n, now)
		s.board.advance(p.Seq + 1)
	}
	for _, b := range option.blocks[:option.count] {
		s.deliver(b, n, now)
	}
	s.rack.highest = max(s.rack.highest, n.highest)
	s.board.expectAfter(s.rack.highest)
}

// deliver takes the segments of a block that are news, and reports whether any had been retransmitted.
func (s *Sender) deliver(b block, n *news, now float64) (repeated bool) {
	for seq := s.board.missing(b.start); seq < min(b.end, s.board.next()); seq = s.board.missing(seq + 1) {
		g := s.board.arrive(seq)
		s.rack.arrive(seq, g, now, s.rtt.min())
		n.segments, n.bytes, n.highest = n.segments+1, n.bytes+s.config.payload(seq), max(n.highest, seq)
		if n.newest == nil || g.transmission > n.newest.transmission {
			n.newest = g
		}
		if g.repeated {
			repeated = true
		} else {
			n.firstSentAt, n.lastSentAt = min(n.firstSentAt, g.sentAt), max(n.lastSentAt, g.sentAt)
		}
	}
	return repeated
}

// measure takes the samples of the delivery rate and the round trip.
func (s *Sender) measure(p *traffic.Packet, n *news, now float64) {
	ack := &s.ack
	ack.Delivered, ack.DeliveredBytes = n.segments, n.bytes
	ack.PriorDelivered, ack.AppLimited = n.newest.progress.delivered, n.newest.appLimited
	if n.filledHole { // the echo tells which transmission arrived
		n.firstSentAt, n.lastSentAt = p.Tag, p.Tag
	}
	minRTT := s.rtt.min()
	if n.firstSentAt < never {
		ack.RTT = now - n.lastSentAt
		minRTT = min(minRTT, ack.RTT)
	}
	ack.Rate, ack.NewRound = s.rate.sample(n.segments, n.newest, now, minRTT)
	if n.firstSentAt < never {
		s.rtt.add(now-n.firstSentAt, ack.RTT, now, ack.NewRound)
	}
}

func (s *Sender) react(e congestion.Event, now float64) {
	s.control.React(s.connection(now), e)
	s.boundWindow()
}

// connection brings the control's view up to date.
func (s *Sender) connection(now float64) *congestion.Connection {
	c := &s.conn
	c.Now, c.SmoothedRTT, c.MinRTT = now, s.rtt.smoothed, s.rtt.min()
	c.InFlight, c.Delivered, c.Lost = s.board.pipe(), s.rate.delivered, s.losses
	c.Phase, c.WindowLimited = s.phase, s.usage.limits(c)
	return c
}

// boundWindow keeps any control, even one that sets NaN, from stopping the connection.
func (s *Sender) boundWindow() {
	if c := &s.conn; c.Window > maxWindow {
		c.Window = maxWindow
	} else if !(c.Window >= 1) {
		c.Window = 1
	}
}
