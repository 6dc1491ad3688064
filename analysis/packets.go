package analysis

import (
	"cmp"
	"math"
	"slices"
)

// A flow keeps so many stretches of consecutive arrivals.
const keptStretches, stretchPackets = 64, 128

// Packets returns stretches of consecutive arrivals, in order of time: all arrivals if there are at most 8192, and otherwise
// the stretches in which the delay changed most. They have no Hops and no Bytes. It is empty without Options.Series.
func (f *Flow) Packets() (stretches [][]Arrival) {
	if f.plots == nil {
		return nil
	}
	log := &f.plots.packets
	kept := slices.Clone(log.kept)
	if len(log.open) > 0 {
		kept = append(kept, stretch{number: log.closed, packets: log.open})
	}
	slices.SortFunc(kept, func(a, b stretch) int { return cmp.Compare(a.number, b.number) })
	for i, s := range kept {
		if i == 0 || s.number != kept[i-1].number+1 {
			stretches = append(stretches, nil)
		}
		last := &stretches[len(stretches)-1]
		for _, p := range s.packets {
			*last = append(*last, Arrival{
				Born: p.time - float64(p.delay), Time: p.time,
				Sending: float64(p.sending), Queueing: float64(p.queueing), FramesAndHolds: float64(p.framesAndHolds),
			})
		}
	}
	return stretches
}

// A packetLog keeps single arrivals where a reader is most likely to zoom in.
type packetLog struct {
	open        []loggedPacket
	least, most float64 // the delays in open, and that of the arrival before it
	kept        []stretch
	closed      int // stretches, kept or not
}

// A loggedPacket is in seconds.
type loggedPacket struct {
	time                                     float64
	delay, sending, queueing, framesAndHolds float32
}

type stretch struct {
	number  int
	spread  float64 // of its delays
	packets []loggedPacket
}

func newPacketLog() packetLog { return packetLog{least: math.Inf(1), most: math.Inf(-1)} }

func (l *packetLog) add(a *Arrival, delay float64) {
	l.open = append(l.open, loggedPacket{a.Time, float32(delay), float32(a.Sending), float32(a.Queueing), float32(a.FramesAndHolds)})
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
	s := stretch{l.closed, l.most - l.least, l.open}
	l.closed++
	switch {
	case len(l.kept) < keptStretches:
		l.open = nil
	case s.spread > l.kept[0].spread:
		l.open, l.kept = l.kept[0].packets[:0], slices.Delete(l.kept, 0, 1)
	default:
		l.open = l.open[:0]
		return
	}
	place, _ := slices.BinarySearchFunc(l.kept, s.spread, func(other stretch, spread float64) int { return cmp.Compare(other.spread, spread) })
	l.kept = slices.Insert(l.kept, place, s)
}
