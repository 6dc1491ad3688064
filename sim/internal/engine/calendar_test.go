package engine

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/skyhop/skyhop/traffic"
)

type listener struct {
	alarm
	hear func(traffic.Packet)
}

func (l *listener) Receive(_ traffic.Host, p traffic.Packet) { l.hear(p) }

// The spells differ in pace by up to ten powers of ten, and have bursts at one instant, so the calendar keeps being rebuilt.
func TestACalendarOrdersAsASortedListDoes(t *testing.T) {
	for seed := range uint64(6) {
		random, e, receiver := rand.New(rand.NewPCG(seed, 0)), New(Config{}), &listener{}
		s, toReceiver := e.shards[0], &direction{receiver: e.newHost(receiver, 0)}
		var want []moment
		scale, pending, heard, widths := 1.0, 1, 0, map[float64]bool{}
		fill := func(now float64) {
			for len(want) < pending {
				gap := scale * random.ExpFloat64()
				m := moment{now + []float64{0, gap, gap, gap, gap, 1000 * gap, scale*math.Ceil(now/scale+1) - now}[random.IntN(7)], random.Uint64N(1 << 62)}
				place, _ := slices.BinarySearchFunc(want, m, moment.compare)
				want = slices.Insert(want, place, m)
				p := &packet{direction: toReceiver, Packet: traffic.Packet{Born: m.at, Seq: int64(m.order)}}
				s.dispatch(&event{moment: m, entry: &forwardingEntry{}, packet: p}, &channel{}, m.at)
			}
		}
		receiver.hear = func(p traffic.Packet) {
			if got := (moment{p.Born, uint64(p.Seq)}); got != want[0] || s.now.at != got.at {
				t.Fatalf("seed %d: at %v s comes %+v, want %+v", seed, s.now.at, got, want[0])
			}
			want, heard, widths[s.calendar.perSecond], s.freePackets = want[1:], heard+1, true, nil
			fill(s.now.at)
		}
		for range 12 {
			scale, pending, heard = math.Pow(10, -8+10*random.Float64()), []int{1, 30, 3000}[random.IntN(3)], 0
			fill(e.time)
			s.calendar.addAll(s.dispatched) // as the end of a batch does
			for s.dispatched = nil; heard < 15_000; {
				if earliest := e.earliest(); earliest > want[0].at || pending < 100 && s.calendar.len() != len(want) {
					t.Fatalf("seed %d: %d events from %v s on, want %d from %v s on", seed, s.calendar.len(), earliest, len(want), want[0].at)
				}
				until := e.time + 3*(want[0].at-e.time+scale)*random.Float64()
				if e.time = s.handleSlots(until, 1+random.IntN(500)); e.time > until || e.time > want[0].at || s.now.at >= e.time && heard > 0 || e.stopped.Load() {
					t.Fatalf("seed %d: it reached %v s of %v s, between events at %v s and %v s", seed, e.time, until, s.now.at, want[0].at)
				}
			}
		}
		if len(widths) < 4 {
			t.Errorf("seed %d: the slots had only %d widths", seed, len(widths))
		}
	}
}
