package network

import (
	"math/bits"
	"slices"
)

// A hopTable holds next hops by node and destination. It is filled anew at every update, and read in about the same order,
// so it keeps them side by side as they come. A map takes several times as long. The zero value is empty.
type hopTable struct {
	newest []int32 // by hash: one more than a place in hops, or 0
	hops   []tableHop
}

type tableHop struct {
	node, destination, next int32
	older                   int32 // of the same hash, as in newest
}

// reset empties the table, for about so many hops.
func (t *hopTable) reset(hops int) {
	size := 2 << bits.Len(uint(hops))
	t.newest, t.hops = slices.Grow(t.newest[:0], size)[:size], t.hops[:0]
	clear(t.newest)
}

func (t *hopTable) chain(node, destination int32) *int32 {
	const goldenRatio = 0x9e3779b97f4a7c15 // of 2⁶⁴, as in Fibonacci hashing
	return &t.newest[(int(node)+int(uint64(destination)*goldenRatio>>34))&(len(t.newest)-1)]
}

func (t *hopTable) add(node, destination, next int32) {
	newest := t.chain(node, destination)
	t.hops = append(t.hops, tableHop{node, destination, next, *newest})
	*newest = int32(len(t.hops))
}

func (t *hopTable) find(node, destination int32) (next int32, found bool) {
	if len(t.hops) == 0 {
		return 0, false
	}
	for i := *t.chain(node, destination); i > 0; i = t.hops[i-1].older {
		if hop := &t.hops[i-1]; hop.node == node && hop.destination == destination {
			return hop.next, true
		}
	}
	return 0, false
}
