package engine

import (
	"math/rand/v2"
	"testing"
)

func TestRoomIsThatOfAPlainCount(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	var port transmitter
	var ends []float64 // of each packet that has not left
	now, limit, refused := 0.0, 1, 0
	for i := range 100_000 {
		if i%500 == 0 { // links that share a port may have limits of their own
			limit = random.IntN(40)
		}
		for now += float64(random.IntN(4)); len(ends) > 0 && ends[0] <= now; {
			ends = ends[1:]
		}
		if got, want := port.hasRoom(now, limit), len(ends) < limit; got != want {
			t.Fatalf("at %v s with %d of %d packets, room is %v", now, len(ends), limit, got)
		} else if !got {
			refused++
			continue
		}
		if port.freeAt > now {
			port.noteStart(now)
		}
		port.send(max(now, port.freeAt), float64(1+random.IntN(2+i/5000%2)))
		ends = append(ends, port.freeAt)
	}
	if refused < 1000 || len(port.starts) > 64 {
		t.Errorf("%d packets were refused, and the ring grew to %d", refused, len(port.starts))
	}
}
