package workload

import (
	"slices"

	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim/internal/process"
	"github.com/skyhop/skyhop/traffic/tcp"
	"github.com/skyhop/skyhop/traffic/tcp/congestion"
)

// IsSteered reports whether the scenario's congestion program sets a flow's window.
func IsSteered(s *scenarios.Scenario, flow int) bool {
	c := s.Congestion
	return c != nil && s.Flows[flow].Source.Type == "tcp" && (len(c.Flows) == 0 || slices.Contains(c.Flows, flow))
}

// Steered is a congestion control algorithm whose window a program may set between steps.
// A new window takes effect at the next acknowledgement.
type Steered struct {
	algorithm congestion.Control
	order     process.Order
	pending   bool // the order has not yet taken effect
	paced     bool // by an order

	state   process.Connection
	rttSumS float64
	samples int
}

// steer puts a Steered in charge of a connection.
func steer(config *tcp.Config) *Steered {
	s := &Steered{algorithm: config.NewControl(), state: process.Connection{Window: 10}}
	config.Control = s
	return s
}

// Acknowledge notes what the program will be told.
func (s *Steered) Acknowledge(c *congestion.Connection, ack *congestion.Ack) {
	if ack.RTT > 0 {
		s.rttSumS, s.samples = s.rttSumS+ack.RTT, s.samples+1
	}
	s.state.AcknowledgedBytes, s.state.Lost = s.state.AcknowledgedBytes+ack.DeliveredBytes, s.state.Lost+int64(ack.Lost)
	s.state.Marked = s.state.Marked || ack.ECNEcho
	s.obey(c)
	s.algorithm.Acknowledge(c, ack)
	s.obey(c)
}

// React lets a timeout shut even a window that is held, until the next acknowledgement.
func (s *Steered) React(c *congestion.Connection, e congestion.Event) {
	if e == congestion.Timeout {
		s.algorithm.React(c, e)
		s.note(c)
		return
	}
	s.obey(c)
	s.algorithm.React(c, e)
	s.obey(c)
}

func (s *Steered) obey(c *congestion.Connection) {
	if s.pending || s.order.Hold {
		c.Window, s.pending = s.order.Window, false
	}
	if s.order.Hold || s.paced {
		c.PacingRate, s.paced = s.order.PacingBps/8/float64(c.SegmentBytes), s.order.Hold
	}
	s.note(c)
}

func (s *Steered) note(c *congestion.Connection) {
	state := &s.state
	state.Window, state.PacingBps, state.InFlight = max(1, c.Window), c.PacingRate*8*float64(c.SegmentBytes), c.InFlight
	state.RTTS, state.MinRTTS = c.SmoothedRTT, c.MinRTT
	if state.PacingBps > maxPacingBps { // as Vegas's is
		state.PacingBps = 0
	}
}

const maxPacingBps, maxSteeredWindow = 1e18, 1 << 22

// EndStep returns the connection's state, and starts the counts of the next step.
func (s *Steered) EndStep() process.Connection {
	state := s.state
	if s.samples > 0 {
		state.RTTS = s.rttSumS / float64(s.samples)
	}
	s.rttSumS, s.samples, s.state.AcknowledgedBytes, s.state.Lost, s.state.Marked = 0, 0, 0, 0, false
	return state
}

// Take gives the connection its order for the next step.
func (s *Steered) Take(order process.Order) {
	if order.Window == 0 {
		s.order.Hold, s.order.PacingBps = false, 0
		return
	}
	order.Window = min(max(order.Window, 1), maxSteeredWindow)
	s.order, s.pending, s.state.Window = order, true, order.Window
}
