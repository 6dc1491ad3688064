package engine

import (
	"math/rand/v2"
	"testing"
)

// One port books far ahead of the other. In a paced run that widens the bins while the other is in the midst of one.
func TestAHistoryHasTheLongestWaitOfEachBin(t *testing.T) {
	for _, pacedSpan := range []float64{0, 1} {
		random, e := rand.New(rand.NewPCG(1, 0)), New(Config{Measured: Interval{Stop: 16}, QueueHistories: true})
		e.pacedSpan = pacedSpan
		var ports [2]*port
		var want [2]QueueHistory
		for i := range ports {
			ports[i] = e.table.port(&Link{Port: PortID{From: i}}, &channel{})
		}
		for now := 0.0; now < 12; now += 0.0004 * random.Float64() {
			i := random.IntN(2)
			start := now + 0.3*float64(i)
			came := start - random.Float64()
			if i == 0 { // each of its waits is the longest so far
				came = start - now/20
			}
			e.shards[0].countWait(&event{moment: moment{at: came}}, ports[i], start)
			bin := &want[i][int(start/16*400)]
			bin.LongestWait = max(bin.LongestWait, float32(start-came))
		}
		for i, p := range ports {
			for bin := range p.history {
				if got := p.history[bin]; got != want[i][bin] {
					t.Fatalf("with a paced span of %v s, bin %d of port %d is %v, want %v", pacedSpan, bin, i, got, want[i][bin])
				}
			}
		}
	}
}
