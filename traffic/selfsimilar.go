package traffic

import (
	"math"

	"github.com/skyhop/skyhop/internal/event"
	"github.com/skyhop/skyhop/random"
)

// A Crowd is many Pareto ON/OFF sources that share one line.
type Crowd struct {
	Sources           int
	Load              float64 // the share of the line that they fill together: above 0 and below 1
	ShapeOn, ShapeOff float64 // above 1; below 2, the smaller gives H = (3 − shape) / 2
	Span              float64 // seconds for which they will run, which bounds the tails that they meet
}

// SelfSimilar returns the generator of Han et al., "Implementation and Performance Evaluation of Self-Similar
// Traffic Generator Using OPNET". Each of the crowd sends trains of one packet or more at the line's rate,
// and a train that finds the line busy waits its turn.
//
// Much of a Pareto mean lies in periods too rare for a run to meet, so the plain mean gives the wrong load.
// Han et al. leave out the tail beyond the smallest random number, 2⁻³¹. Here it is cut at the period that comes
// once in the span, and each source starts partway through a period, as if it had always been running.
func SelfSimilar(line Line, crowd Crowd) Source {
	s := &selfSimilar{packetMaker: newPacketMaker(line), packetTime: line.meanPacketTime(), free: line.Start}
	share := crowd.Load / float64(crowd.Sources)
	s.on, s.off = crowd.periods(crowd.Load*crowd.Span/s.packetTime, share)
	for range crowd.Sources {
		if line.Stream.Float64() < share {
			train := s.on.drawRemainder(line.Stream)
			s.waiting += train
			s.wakes.Push(train+s.off.draw(line.Stream), struct{}{})
		} else {
			s.wakes.Push(s.off.drawRemainder(line.Stream), struct{}{})
		}
	}
	return s
}

// periods returns the periods, in packet times, of sources that are each on for a share of the time
// and together send a given number of packets.
func (c Crowd) periods(packets, share float64) (on, off cappedPareto) {
	// The cap depends on the number of trains, and that on their mean length, but so weakly that this soon settles.
	trains := max(1, packets)
	for range 20 {
		on = newCappedPareto(c.ShapeOn, trains)
		trains = max(1, packets/on.mean())
	}
	off = newCappedPareto(c.ShapeOff, trains)
	off.Scale = on.mean() * (1 - share) / share / off.mean()
	return on, off
}

type selfSimilar struct {
	packetMaker
	packetTime float64
	on, off    cappedPareto         // in packet times
	wakes      event.Heap[struct{}] // when each source's next train begins, in packet times from the start
	waiting    float64              // packets of trains that have begun; a fraction carries over to the next train
	free       float64              // when the line is free, in seconds
}

func (s *selfSimilar) Next() (Offer, bool) {
	for s.waiting < 1 {
		wake, _ := s.wakes.Pop()
		s.free = max(s.free, s.Start+wake*s.packetTime)
		train := s.on.draw(s.Stream)
		s.waiting += train
		s.wakes.Push(wake+train+s.off.draw(s.Stream), struct{}{})
	}
	s.waiting--
	size, seconds := s.packet()
	offer := offerAt(s.free, size)
	s.free += seconds
	return offer, true
}

// A cappedPareto is a Pareto value, or reach × Scale if that is less.
type cappedPareto struct {
	random.Pareto
	reach float64
}

// newCappedPareto returns the distribution of scale 1 that meets its cap once in so many draws.
func newCappedPareto(shape, draws float64) cappedPareto {
	return cappedPareto{Pareto: random.Pareto{Scale: 1, Shape: shape}, reach: math.Pow(draws, 1/shape)}
}

func (p cappedPareto) draw(s *random.Stream) float64 { return min(p.Draw(s), p.reach*p.Scale) }

// mean integrates P(X > x) up to the cap.
func (p cappedPareto) mean() float64 {
	return p.Scale * (p.Shape - math.Pow(p.reach, 1-p.Shape)) / (p.Shape - 1)
}

// drawRemainder draws what is left of the period that covers a random instant. Its density is P(X > x) / mean.
func (p cappedPareto) drawRemainder(s *random.Stream) float64 {
	area := s.Float64() * p.mean()
	if area <= p.Scale {
		return area
	}
	return p.Scale * math.Pow(p.Shape-(p.Shape-1)*area/p.Scale, 1/(1-p.Shape))
}
