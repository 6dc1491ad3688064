package linux

// A ring holds the items numbered from start up to, but not including, end. Raising start drops the oldest.
type ring[T any] struct {
	items      []T // a power of two of them
	start, end int64
}

func (r *ring[T]) len() int { return int(r.end - r.start) }

func (r *ring[T]) at(i int64) *T { return &r.items[i&int64(len(r.items)-1)] }

func (r *ring[T]) push(item T) {
	if r.len() == len(r.items) {
		r.reserve(r.len() + 1)
	}
	*r.at(r.end) = item
	r.end++
}

// reserve makes room for n items, which must be no fewer than it holds.
func (r *ring[T]) reserve(n int) {
	size := 1
	for size < n {
		size *= 2
	}
	old := *r
	r.items = make([]T, size)
	for i := r.start; i < r.end; i++ {
		*r.at(i) = *old.at(i)
	}
}

// emptied returns an empty ring with room for n items. It has r's memory, unless that is too little or wastefully much.
func (r *ring[T]) emptied(start int64, n int) ring[T] {
	const mostKept = 64
	empty := ring[T]{r.items, start, start}
	if len(r.items) < n || len(r.items) > mostKept {
		empty.reserve(n)
	}
	return empty
}
