package analysis

import (
	"cmp"
	"math"
	"slices"
)

// A flow keeps so many stretches of consecutive arrivals.
const keptStretches, stretchPackets = 64, 128

// A Stretch is consecutive arrivals of a flow.
type Stretch struct {
	First   int // how many arrived before them
	Packets []Packet

	spread float64 // of their delays
}

// A Packet is one arrival, in seconds. Its parts are those of an Arrival.
type Packet struct {
	Time                                     float64
	Delay, Sending, Queueing, FramesAndHolds float32
}

// Packets returns stretches in order of time: all arrivals if there are at most 8192, and otherwise the stretches in which
// the delay changed most. They hold until the next call of Received. It is empty without Options.Series.
func (f *Flow) Packets() []Stretch {
	if f.plots == nil {
		return nil
	}
	log := &f.plots.packets
	kept := slices.Clone(log.kept)
	if len(log.open) > 0 {
		kept = append(kept, Stretch{First: log.closed, Packets: log.open})
	}
	slices.SortFunc(kept, func(a, b Stretch) int { return cmp.Compare(a.First, b.First) })
	return kept
}

// A packetLog keeps single arrivals where a reader is most likely to zoom in.
type packetLog struct {
	open        []Packet
	least, most float64 // the delays in open, and that of the arrival before it
	kept        []Stretch
	closed      int // arrivals before open
}

func newPacketLog() packetLog { return packetLog{least: math.Inf(1), most: math.Inf(-1)} }

func (l *packetLog) add(time, delay, sending, queueing, framesAndHolds float64) {
	l.open = slices.Grow(l.open, 1)[:len(l.open)+1]
	p := &l.open[len(l.open)-1] // filled in place, since copying a struct of mixed widths stalls the processor
	p.Time, p.Delay, p.Sending, p.Queueing, p.FramesAndHolds = time, float32(delay), float32(sending), float32(queueing), float32(framesAndHolds)
	if delay < l.least {
		l.least = delay
	}
	if delay > l.most {
		l.most = delay
	}
	if len(l.open) == stretchPackets {
		l.close()
		l.least, l.most = delay, delay
	}
}

// close keeps the open stretch in place of the calmest, if it is less calm. The calmest is kept first in the list.
func (l *packetLog) close() {
	s := Stretch{l.closed, l.open, l.most - l.least}
	l.closed += len(l.open)
	switch {
	case len(l.kept) < keptStretches:
		l.open = make([]Packet, 0, stretchPackets)
	case s.spread > l.kept[0].spread:
		l.open, l.kept = l.kept[0].Packets[:0], slices.Delete(l.kept, 0, 1)
	default:
		l.open = l.open[:0]
		return
	}
	place, _ := slices.BinarySearchFunc(l.kept, s.spread, func(other Stretch, spread float64) int { return cmp.Compare(other.spread, spread) })
	l.kept = slices.Insert(l.kept, place, s)
}
