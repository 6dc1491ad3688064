package engine

import "github.com/skyhop/skyhop/internal/cache"

// A transmitter sends packets one at a time, in the order in which they are booked. The zero value is idle.
type transmitter struct {
	freeAt  float64 // when it will have sent all that is booked
	busy    float64 // seconds of sending booked so far
	packets int64   // booked so far

	// The packets that had to wait, some of which may have started since. Most wait alone, and need no ring.
	last         booked
	first, count int32
	ring         []booked // those before the last; a power of two long
	ringBits     float64
}

type booked struct{ start, bits float64 }

// send books a packet that starts at the given time.
func (t *transmitter) send(start, seconds float64) {
	t.freeAt = start + seconds
	t.busy += seconds
	t.packets++
}

// noteWaiting counts a packet that comes now and must wait until freeAt, before it is booked for then.
func (t *transmitter) noteWaiting(now, bits float64) {
	if t.last.start <= now {
		t.count = 0
	} else {
		t.keepLast(now)
	}
	t.last = booked{t.freeAt, bits}
}

func (t *transmitter) keepLast(now float64) {
	if int(t.count) == len(t.ring) {
		if t.forgetStarted(now); int(t.count) >= len(t.ring)/2 {
			grown := make([]booked, max(8, 2*len(t.ring)))
			copy(grown[copy(grown, t.ring[t.first:]):], t.ring[:t.first])
			t.ring, t.first = grown, 0
		}
	}
	if t.count == 0 {
		t.ringBits = 0
	}
	t.ring[int(t.first+t.count)&(len(t.ring)-1)] = t.last
	t.count, t.ringBits = t.count+1, t.ringBits+t.last.bits
}

func (t *transmitter) forgetStarted(now float64) {
	if t.count > 8 {
		cache.PrefetchStarts(&t.ring[int(t.first+6)&(len(t.ring)-1)], &t.ring[int(t.first+t.count+6)&(len(t.ring)-1)])
	}
	for t.count > 0 && t.ring[t.first].start <= now {
		t.first, t.count, t.ringBits = (t.first+1)&int32(len(t.ring)-1), t.count-1, t.ringBits-t.ring[t.first].bits
	}
}

// held returns how many booked packets are there now, the one being sent included.
func (t *transmitter) held(now float64) int {
	switch t.forgetStarted(now); {
	case t.freeAt <= now:
		return 0
	case t.last.start <= now:
		return 1
	}
	return int(t.count) + 2
}

// holdsFewer reports whether held is below a limit. Like waitsNoMore, it seldom reads the ring, which is out of the cache.
func (t *transmitter) holdsFewer(now float64, packets int) bool {
	return int(t.count)+2 < packets || t.held(now) < packets
}

// waitsNoMore reports whether the booked packets that have not started have at most so many bits.
func (t *transmitter) waitsNoMore(now, bits float64) bool {
	if t.last.start <= now {
		return bits >= 0
	}
	if t.count > 0 && t.last.bits+t.ringBits > bits {
		t.forgetStarted(now)
	}
	return t.last.bits <= bits && (t.count == 0 || t.last.bits+t.ringBits <= bits)
}
