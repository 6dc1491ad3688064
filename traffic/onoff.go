package traffic

import "github.com/skyhop/skyhop/random"

// OnOff returns a source that is silent for an off period, sends at the line's rate for an on period, and so on.
// Periods are in seconds. An on period is rounded to whole packets of the mean size, and holds at least one.
//
// With Pareto or exponential periods it is ns-2's source of that name, draw for draw.
func OnOff(line Line, on, off random.Distribution) Source {
	packetTime := line.meanPacketTime()
	return &onOff{packetMaker: newPacketMaker(line), on: on, off: off, packetTime: packetTime, last: line.Start, gap: packetTime}
}

type onOff struct {
	packetMaker
	on, off    random.Distribution
	packetTime float64
	last, gap  float64 // when the last packet began, and how long it took
	left       float64 // packets in this burst; a heavy tail can overflow an integer
}

func (o *onOff) Next() (Offer, bool) {
	if o.left == 0 {
		o.left = roundUpToOne(o.on.Draw(o.Stream) / o.packetTime)
		o.gap += o.off.Draw(o.Stream)
	}
	o.left--
	o.last += o.gap
	var size int
	size, o.gap = o.packet()
	return offerAt(o.last, size), true
}
