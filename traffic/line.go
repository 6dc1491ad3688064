package traffic

import (
	"math"

	"github.com/skyhop/skyhop/random"
)

// A Line is what every generated source starts from: when it begins, how fast it sends and what.
type Line struct {
	Start  float64             // seconds
	Rate   float64             // bits a second
	Size   random.Distribution // bytes; each draw is rounded to a whole number from 1 to MaxSize
	Stream *random.Stream      // for sizes and times alike; it may be nil if nothing is random
}

// meanPacketTime returns the seconds that a packet of the mean size takes at the line's rate.
func (l Line) meanPacketTime() float64 { return l.MeanSize() * 8 / l.Rate }

// A packetMaker makes a line's packets. One size is by far the commonest case, and costs neither a draw nor a division.
type packetMaker struct {
	Line
	fixedSize int // 0 if sizes are random
	fixedTime float64
}

func newPacketMaker(line Line) packetMaker {
	m := packetMaker{Line: line}
	if _, fixed := line.Size.(random.Fixed); fixed {
		m.fixedSize, m.fixedTime = m.packet()
	}
	return m
}

// packet returns the next packet's size, and the seconds that it takes at the line's rate.
func (m *packetMaker) packet() (size int, seconds float64) {
	if m.fixedSize != 0 {
		return m.fixedSize, m.fixedTime
	}
	bytes := min(roundUpToOne(m.Size.Draw(m.Stream)), MaxSize)
	return int(bytes), bytes * 8 / m.Rate
}

// roundUpToOne returns the whole number nearest to x, or 1 if that is more.
func roundUpToOne(x float64) float64 { return max(1, math.Floor(x+0.5)) }

// offerAt returns an offer that nothing holds back.
func offerAt(time float64, size int) Offer { return Offer{Born: time, Ready: time, Size: size} }
