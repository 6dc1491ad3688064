package engine

// A transmitter sends packets one at a time, in the order in which they come. So it knows on
// arrival when a packet will start, and needs no event for that. The zero value is idle.
type transmitter struct {
	freeAt  float64 // when it will have sent all that is booked
	busy    float64 // seconds of sending booked so far
	packets int64   // booked so far

	// The start times of packets that had to wait. Most wait alone, and need no memory but lastStart.
	lastStart    float64
	first, count int32
	starts       []float64 // a ring of the earlier ones; a power of two long
}

// send books a packet that starts at the given time.
func (t *transmitter) send(now, seconds float64) {
	t.freeAt = now + seconds
	t.busy += seconds
	t.packets++
}

// noteStart counts a packet that comes now and must wait until freeAt, before it is booked for then.
func (t *transmitter) noteStart(now float64) {
	if t.lastStart <= now {
		t.count = 0
	} else {
		if int(t.count) == len(t.starts) {
			t.makeRoom(now)
		}
		t.starts[int(t.first+t.count)&(len(t.starts)-1)] = t.lastStart
		t.count++
	}
	t.lastStart = t.freeAt
}

func (t *transmitter) makeRoom(now float64) {
	t.held(now)
	if int(t.count) >= len(t.starts)/2 {
		grown := make([]float64, max(8, 2*len(t.starts)))
		copy(grown[copy(grown, t.starts[t.first:]):], t.starts[:t.first])
		t.starts, t.first = grown, 0
	}
}

// hasRoom reports whether fewer packets than a limit are there now. It seldom needs to read the ring, which is out of the cache.
func (t *transmitter) hasRoom(now float64, limit int) bool {
	return int(t.count)+2 < limit || t.held(now) < limit
}

// held returns how many booked packets are there now, the one being sent included.
func (t *transmitter) held(now float64) int {
	for t.count > 0 && t.starts[t.first] <= now {
		t.first, t.count = (t.first+1)&int32(len(t.starts)-1), t.count-1
	}
	switch {
	case t.freeAt <= now:
		return 0
	case t.lastStart <= now:
		return 1
	}
	return int(t.count) + 2
}
