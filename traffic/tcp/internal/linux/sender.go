package linux

import (
	"math"

	"github.com/skyhop/skyhop/traffic"
	"github.com/skyhop/skyhop/traffic/tcp/congestion"
	"github.com/skyhop/skyhop/traffic/tcp/internal/transfer"
)

// initialWindow is RFC 6928's. Linux does not pace it.
const initialWindow = 10

// A Sender is the end of a transfer that has the data.
type Sender struct {
	config Config
	last   int64 // the transfer's last segment
	stats  transfer.Stats

	supplied  int64   // the last segment that it has to send; before last only at a proxy
	room      int64   // the last segment that the receiver can take; 0 is no limit
	persistAt float64 // when to ask for a window that is closed

	control congestion.Control
	conn    congestion.Connection
	ack     congestion.Ack // kept here so that passing it to the control allocates nothing

	board     scoreboard
	rtt       estimator
	rate      rateSampler
	rack      rack
	probe     tailProbe
	reduction reduction
	undo      undo
	usage     usage

	established bool
	phase       congestion.Phase
	recoverAt   int64 // the highest segment sent when the phase began
	cutAt       int64 // the last transmission before the last cut
	losses      int64
	backedOff   bool // nothing has been acknowledged in order since the last timeout
	announceCut bool // the next new segment tells the receiver that the window was reduced

	sentAt    float64 // of the last segment
	timeoutAt float64 // the retransmission timer
	reorderAt float64 // when RACK will give up a segment that has been overtaken
}

// NewSender returns the sending end of a transfer.
func NewSender(c Config, control congestion.Control) *Sender {
	s := new(Sender)
	s.Reset(c, control)
	return s
}

// Reset starts another transfer.
func (s *Sender) Reset(c Config, control congestion.Control) {
	room := int(min(c.last(), initialWindow))
	segments, log := s.board.segments.emptied(1, room), s.board.log.emptied(0, room)
	if c.Window == 0 || c.Window > maxWindow {
		c.Window = maxWindow
	}
	if c.Stop == 0 {
		c.Stop = never
	}
	*s = Sender{
		config: c, last: c.last(), supplied: c.last(), persistAt: never, stats: transfer.Stats{Completed: math.NaN()},
		control: control, conn: congestion.Connection{Window: initialWindow, Threshold: math.Inf(1), SegmentBytes: c.Size},
		rtt: estimator{timeout: firstRTO}, timeoutAt: never, reorderAt: never,
	}
	s.board.segments, s.board.log = segments, log
}

// Stats returns the counts so far.
func (s *Sender) Stats() transfer.Stats { return s.stats }

// Window returns the congestion window.
func (s *Sender) Window() float64 { return s.conn.Window }

// RoundTrip returns the latest round-trip time, or 0 before the first.
func (s *Sender) RoundTrip() float64 { return s.rtt.latest }

// Start has the SYN sent at once.
func (s *Sender) Start(h traffic.Host) { h.SetTimer(h.Now()) }

// Receive takes an acknowledgement, and sends what it allows.
func (s *Sender) Receive(h traffic.Host, ack traffic.Packet) {
	now := h.Now()
	switch s.room = max(s.room, roomIn(&ack)); {
	case ack.Seq >= s.board.next(): // of what was never sent
		return
	case isWindowOnly(&ack):
	case s.established:
		s.acknowledge(&ack, now)
	default:
		s.establish(now-ack.Tag, now)
	}
	s.transmit(h, now)
}

// Timeout does what is due. The host's one timer stands for pacing and for the three that find losses.
func (s *Sender) Timeout(h traffic.Host) {
	now := h.Now()
	switch {
	case !s.established:
		s.sendSYN(h, now)
		return
	case now < s.lossTimer():
	case s.reorderAt < never:
		s.reorderTimeout(now)
	case s.mayProbe():
		s.sendProbe(h, now)
	default:
		s.retransmissionTimeout(now)
	}
	s.transmit(h, now)
}

// lossTimer returns the time of the one that is running: RACK's, the probe's or the retransmission timer (RFC 8985, 8).
func (s *Sender) lossTimer() float64 {
	switch {
	case s.reorderAt < never:
		return s.reorderAt
	case s.mayProbe():
		return min(s.probe.due(s.rtt.smoothed, s.board.outstanding()), s.timeoutAt)
	}
	return s.timeoutAt
}

func (s *Sender) sendSYN(h traffic.Host, now float64) {
	if s.timeoutAt < never {
		s.stats.Timeouts++
		s.stats.Retransmissions++
	}
	if s.stats.Timeouts > linearSYNTimeouts {
		s.rtt.backOff()
	}
	h.Send(traffic.Packet{Size: HeaderBytes, Born: now, Tag: now})
	s.timeoutAt = now + s.rtt.timeout
	h.SetTimer(s.timeoutAt)
}

func (s *Sender) establish(rtt, now float64) {
	s.established, s.timeoutAt, s.rack.rtt = true, never, rtt
	s.rtt.start(rtt, now)
	if s.stats.Timeouts > 0 {
		s.rtt.timeout = max(s.rtt.timeout, afterLostSYN)
	}
	if s.stats.Timeouts > 1 { // RFC 6928, 2
		s.conn.Window = 1
	}
	s.react(congestion.Established, now)
}

// transmit sends what the windows and the pacing rate allow, lost segments first, and sets the timer.
func (s *Sender) transmit(h traffic.Host, now float64) {
	b, limit, wake := &s.board, s.flightLimit(), never
	for b.pipe() < limit && (b.count[lost] > 0 || s.maySendNew(now)) {
		if release := s.release(); release > now {
			wake = release
			break
		}
		seq := b.next()
		if b.count[lost] > 0 {
			seq = b.takeHole()
		}
		s.send(h, seq, now)
	}
	full := b.pipe() >= limit
	s.usage.update(b, full)
	if !full && b.count[lost] == 0 && !s.hasData(now) {
		s.rate.starve(b.pipe())
	}
	if s.room > 0 {
		wake = min(wake, s.persist(h, now))
	}
	h.SetTimer(max(min(wake, s.lossTimer()), now))
}

func (s *Sender) flightLimit() int {
	if s.reduction.from > 0 {
		return s.reduction.limit
	}
	return int(s.conn.Window)
}

func (s *Sender) hasData(now float64) bool {
	return s.board.next() <= s.supplied && now < s.config.Stop
}

func (s *Sender) maySendNew(now float64) bool {
	return s.hasData(now) && s.board.outstanding() < s.config.Window && (s.room == 0 || s.board.next() <= s.room)
}

// release returns when pacing lets the next segment go. A rate that the control has set
// holds even for an unpaced sender, as Linux paces BBR by a timer of its own where there is no fq.
func (s *Sender) release() float64 {
	c := &s.conn
	switch {
	case s.board.log.end < initialWindow, s.board.pipe() == 0 && s.backedOff:
		return s.sentAt
	case c.PacingRate > 0:
		return s.sentAt + 1/c.PacingRate
	case s.config.Unpaced:
		return s.sentAt
	}
	gain := 1.2
	if c.Window < c.Threshold/2 {
		gain = 2
	}
	return s.sentAt + s.rtt.smoothed/(gain*max(c.Window, float64(s.board.outstanding())))
}

func (s *Sender) send(h traffic.Host, seq int64, now float64) {
	p := traffic.Packet{Seq: seq, Size: HeaderBytes + int(s.config.payload(seq)), Born: now, Tag: now}
	idle := s.board.outstanding() == 0
	g := s.board.send(seq, now)
	s.rate.stamp(g, idle)
	if g.repeated { // and so not ECN-capable (RFC 3168, 6.1.5)
		s.stats.Retransmissions++
		s.undo.retransmit(now)
	} else {
		s.probe.quietSince, p.ECN = now, s.takeECN()
	}
	if seq == s.board.first() {
		s.timeoutAt = now + s.rtt.timeout
	}
	if seq == s.room && s.board.pipe() < s.flightLimit() {
		setRoom(&p, int64(s.board.pipe()))
	}
	s.sentAt = now
	s.reduction.sent++
	h.Send(p)
}

// takeECN returns the flags of a new segment.
func (s *Sender) takeECN() traffic.ECN {
	switch {
	case !s.config.ECN:
		return 0
	case s.announceCut:
		s.announceCut = false
		return traffic.ECNCapable | traffic.WindowReduced
	}
	return traffic.ECNCapable
}

func (s *Sender) mayProbe() bool {
	b := &s.board
	return !s.recovering() && s.probe.seq == 0 && b.outstanding() > 0 && b.count[arrived] == 0
}

// sendProbe sends a new segment whatever the congestion window, or else the last one again.
func (s *Sender) sendProbe(h traffic.Host, now float64) {
	s.probe.seq, s.probe.repeated = s.board.next(), !s.maySendNew(now)
	if s.probe.repeated {
		s.probe.seq--
	}
	s.send(h, s.probe.seq, now)
	s.timeoutAt = now + s.rtt.timeout
}
