// Package tcp is a one-way TCP transfer, on either of two stacks: ns-2's, or one that behaves as Linux does.
//
// It counts in segments, as ns-2 does. Segment 0 is the SYN and data starts at 1. An acknowledgement
// carries the number of the last segment that arrived in order, and echoes a timestamp in its Tag.
package tcp

import (
	"math"

	"github.com/skyhop/skyhop/traffic"
	"github.com/skyhop/skyhop/traffic/tcp/internal/classic"
	"github.com/skyhop/skyhop/traffic/tcp/internal/linux"
	"github.com/skyhop/skyhop/traffic/tcp/internal/transfer"
)

// New returns the two ends of a transfer, or what is wrong with its Config.
func New(c Config) (*Sender, *Receiver, error) {
	if err := c.check(); err != nil {
		return nil, nil, err
	}
	return NewSender(c), NewReceiver(c), nil
}

// Stats is what a Sender has counted.
type Stats struct {
	Retransmissions, Timeouts int64
	// Completed is the time at which the last of Config.Bytes was acknowledged, in seconds, or NaN.
	Completed float64
}

// A Sender is the end of a transfer that has the data.
type Sender struct{ stack transfer.Sender }

// NewSender returns the sending end of a transfer. Unlike New it checks nothing,
// and takes the Linux stack for a Config that asks for what the classic one lacks.
func NewSender(c Config) *Sender {
	s := new(Sender)
	s.Reset(c)
	return s
}

// Reset makes the Sender what NewSender would return. It reuses memory, which is much of the cost of a short transfer.
func (s *Sender) Reset(c Config) {
	if !c.onLinux() {
		s.stack = classic.NewSender(c.classic())
	} else if old, ok := s.stack.(*linux.Sender); ok {
		old.Reset(c.linux(), c.NewControl())
	} else {
		s.stack = linux.NewSender(c.linux(), c.NewControl())
	}
}

// Stats returns the counts so far.
func (s *Sender) Stats() Stats { return Stats(s.stack.Stats()) }

// Done reports whether the last of Config.Bytes has been acknowledged. Only Receive makes it so.
// Neither end then has its timer set, and both may be dropped.
func (s *Sender) Done() bool { return !math.IsNaN(s.stack.Stats().Completed) }

// Window returns the congestion window in segments. During fast recovery, it is the one that recovery will end with.
func (s *Sender) Window() float64 { return s.stack.Window() }

// RoundTrip returns the latest round-trip time in seconds, or 0 before the first.
func (s *Sender) RoundTrip() float64 { return s.stack.RoundTrip() }

// Start has the SYN sent at once. It goes on the timer, as any source's first packet
// does, so that flows which start together send in their order.
func (s *Sender) Start(h traffic.Host) { s.stack.Start(h) }

// Receive takes an acknowledgement, and sends what it allows.
func (s *Sender) Receive(h traffic.Host, ack traffic.Packet) { s.stack.Receive(h, ack) }

// Timeout sends what has become due.
func (s *Sender) Timeout(h traffic.Host) { s.stack.Timeout(h) }

// A Receiver is the end of a transfer that puts segments in order and acknowledges them.
type Receiver struct {
	linux   *linux.Receiver
	classic classic.Receiver // used where linux is nil, so that the zero value works
}

// NewReceiver returns the receiving end of a transfer, on the stack that NewSender takes.
func NewReceiver(c Config) *Receiver {
	r := new(Receiver)
	r.Reset(c)
	return r
}

// Reset makes the Receiver what NewReceiver would return.
func (r *Receiver) Reset(c Config) {
	switch {
	case !c.onLinux():
		*r = Receiver{classic: *classic.NewReceiver(c.classic())}
	case r.linux == nil:
		*r = Receiver{linux: linux.NewReceiver(c.linux())}
	default:
		*r.linux = *linux.NewReceiver(c.linux())
	}
}

// Delivered returns the bytes of payload that have arrived in order.
func (r *Receiver) Delivered() int64 {
	if r.linux != nil {
		return r.linux.Delivered()
	}
	return r.classic.Delivered()
}

// Overtaken reports whether the classic stack has had a segment arrive after one that is three or more later in the transfer.
// Its sender may take such reordering for loss. It is always false on the Linux stack, which adapts to reordering.
func (r *Receiver) Overtaken() bool { return r.classic.Overtaken() }

// Start does nothing: a receiver only answers.
func (r *Receiver) Start(traffic.Host) {}

// Receive takes a segment, and acknowledges it now or later.
func (r *Receiver) Receive(h traffic.Host, p traffic.Packet) {
	if r.linux != nil {
		r.linux.Receive(h, p)
		return
	}
	r.classic.Receive(h, p)
}

// Timeout sends the acknowledgement that was delayed.
func (r *Receiver) Timeout(h traffic.Host) {
	if r.linux != nil {
		r.linux.Timeout(h)
		return
	}
	r.classic.Timeout(h)
}
