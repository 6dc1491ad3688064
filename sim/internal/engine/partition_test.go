package engine

import "testing"

// unlinked is a geography in which all links have gone.
type unlinked struct{ Geography }

func (unlinked) Neighbours(func(a, b int) bool)                {}
func (unlinked) LeastDelay(int, int, float64, float64) float64 { return 0.25 }

func TestALinkThatHasGoneBoundsTheWindowWhilePacketsWaitForIt(t *testing.T) {
	e := New(Config{Network: &chain{}, Geography: unlinked{}})
	e.shards[0].calendar.regionOf = []uint16{0, 1}
	c := e.table.channel(0, 1)
	e.shards[0].describe(c)
	for change, waiting := range []int32{1, 1, 1, 0} {
		c.waiting = waiting
		e.table.prune(float64(change))
		if got := e.leastDelay(10); got != []float64{never.at, 0.25}[waiting] {
			t.Errorf("after change %d, with %d packets waiting, the least delay is %v s", change, waiting, got)
		}
	}
}
