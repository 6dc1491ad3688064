package traffic

import "github.com/skyhop/skyhop/random"

// Poisson returns a source with exponential gaps, whose mean rate is the line's.
func Poisson(line Line) Source {
	return &renewal{packetMaker: newPacketMaker(line), gaps: random.Exponential{Scale: 1}, unit: line.meanPacketTime()}
}

// Bernoulli returns a source that sends a packet at the start of each slot with chance load.
// A slot is the time that a packet of the mean size takes at the line's rate.
func Bernoulli(line Line, load float64) Source {
	// Counting on from slot −1 gives the slot at the start its chance.
	return &renewal{packetMaker: newPacketMaker(line), gaps: random.Geometric{P: load}, unit: line.meanPacketTime(), elapsed: -1}
}

// A renewal is a source whose gaps are independent of each other and of the packets' sizes.
type renewal struct {
	packetMaker
	gaps    random.Distribution // in units
	unit    float64             // seconds
	elapsed float64             // units since the start
}

func (r *renewal) Next() (Offer, bool) {
	r.elapsed += r.gaps.Draw(r.Stream)
	size, _ := r.packet()
	return offerAt(r.Start+r.elapsed*r.unit, size), true
}
