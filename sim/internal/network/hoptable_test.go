package network

import (
	"math/rand/v2"
	"testing"
)

func TestAHopTableFindsWhatAMapDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var table hopTable
	for _, expected := range []int{0, 5, 1000} { // too few make long chains
		table.reset(expected)
		want := map[[2]int32]int32{}
		for next := range int32(300) {
			node, destination := random.Int32N(30), random.Int32N(30)
			wanted, known := want[[2]int32{node, destination}]
			if got, found := table.find(node, destination); got != wanted || found != known {
				t.Fatalf("from %d to %d it has %d, %v; want %d, %v", node, destination, got, found, wanted, known)
			}
			table.add(node, destination, next)
			want[[2]int32{node, destination}] = next
		}
	}
}
