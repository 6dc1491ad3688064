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

// sort puts them in place of an earlier batch. It deals them out by time into twice as many cells as there are tickets,
// without comparing any, and that leaves an insertion sort little to do.
func (s *sorter[T]) sort(batch []Ticket[T], slot, perSecond float64) []Ticket[T] {
	const few, mostInCell = 12, 32
	n := len(s.unsorted)
	if n <= few {
		batch, s.unsorted = s.unsorted, batch
		return insertionSort(batch)
	}
	batch = slices.Grow(batch[:0], n)[:n]
	starts := slices.Grow(s.starts[:0], 2*n+1)[:2*n+1]
	clear(starts)
	cells, cellCount := slices.Grow(s.cells[:0], n)[:n], float64(2*n)
	for i, t := range s.unsorted {
		cell := int32(2*n - 1)
		if share := (t.at*perSecond - slot) * cellCount; share < cellCount {
			cell = int32(share)
		}
		cells[i] = cell
		starts[cell+1]++
	}
	var sum, fullest int32
	for i, count := range starts {
		sum, fullest = sum+count, max(fullest, count)
		starts[i] = sum
	}
	for i, t := range s.unsorted {
		start := &starts[cells[i]]
		batch[*start] = t
		*start++
	}
	s.cells, s.starts = cells, starts
	byTime := func(a, b Ticket[T]) int { return cmp.Compare(a.at, b.at) }
	if fullest > mostInCell && !nearlySorted(batch) {
		slices.SortStableFunc(batch, byTime)
	}
	return insertionSort(batch)
}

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
