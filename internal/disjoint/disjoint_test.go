package disjoint

import (
	"slices"
	"testing"
)

func TestTheLowestNodeLeadsItsSet(t *testing.T) {
	s, leaders := New(7), []int(nil)
	for _, pair := range [][2]int{{6, 5}, {4, 6}, {2, 1}, {5, 2}, {1, 4}} {
		s.Join(pair[0], pair[1])
	}
	for node := range s {
		leaders = append(leaders, s.Leader(node))
	}
	if want := []int{0, 1, 1, 3, 1, 1, 1}; !slices.Equal(leaders, want) {
		t.Errorf("got %v, want %v", leaders, want)
	}
}
