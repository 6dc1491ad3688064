package event

import (
	"cmp"
	"slices"
)

// A sorter orders the tickets of one slot, and keeps equal times in their order.
type sorter[T any] struct {
	unsorted []Ticket[T]
	cells    []int32 // beside unsorted
	starts   []int32
}

// sort puts them in place of an earlier batch, and behind it those of later slots, as they came. It deals them out by time
// into as many cells as there are tickets, without comparing any, and that leaves an insertion sort little to do.
func (s *sorter[T]) sort(batch []Ticket[T], slot int64, perSecond float64) (sorted, later []Ticket[T]) {
	const mostInCell = 32 // a power of two
	unsorted, n := s.unsorted, len(s.unsorted)
	batch = slices.Grow(batch[:0], n)[:n]
	s.cells, s.starts = slices.Grow(s.cells[:0], n), slices.Grow(s.starts[:0], n+1)
	cells, starts := s.cells[:n], s.starts[:n+1] // the last is for the later ones
	clear(starts)
	first, cellCount := float64(slot), float64(n)
	if slot == lastSlot { // which has all the rest of time
		copy(batch, unsorted)
		slices.SortStableFunc(batch, byTime)
		return batch, nil
	}
	for i, t := range unsorted {
		cell := int32(n)
		if share := float64(t.at*perSecond) - first; share < 1 { // the conversion rounds as slotOf does
			cell = int32(share * cellCount)
		}
		cells[i] = cell
		starts[cell]++
	}
	var due, counts int32
	for i, count := range starts[:n] {
		starts[i] = due
		due, counts = due+count, counts|count
	}
	starts[n] = due
	for i, cell := range cells {
		batch[starts[cell]] = unsorted[i]
		starts[cell]++
	}
	sorted, later = batch[:due], batch[due:]
	if counts >= mostInCell && !nearlySorted(sorted) {
		slices.SortStableFunc(sorted, byTime)
	}
	return insertionSort(sorted), later
}

func byTime[T any](a, b Ticket[T]) int { return cmp.Compare(a.at, b.at) }

// nearlySorted reports whether an insertion sort would move no ticket far. Many that are due at one time need no move.
func nearlySorted[T any](tickets []Ticket[T]) bool {
	const reach = 16
	latest := 0.0 // of all that are further back than the reach
	for i := reach; i < len(tickets); i++ {
		if at := tickets[i-reach].at; at > latest {
			latest = at
		}
		if tickets[i].at < latest {
			return false
		}
	}
	return true
}

func insertionSort[T any](tickets []Ticket[T]) []Ticket[T] {
	for i := 1; i < len(tickets); i++ {
		t, j := tickets[i], i
		if t.at >= tickets[i-1].at {
			continue
		}
		for ; j > 0 && t.at < tickets[j-1].at; j-- {
			tickets[j] = tickets[j-1]
		}
		tickets[j] = t
	}
	return tickets
}
