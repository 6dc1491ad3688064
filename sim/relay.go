package sim

// A relay hands batches, in order, to a goroutine of its own, and gets them back empty.
type relay[T any] struct {
	batch      []T // the one being filled
	full, free chan []T
	done       chan struct{} // closed when the goroutine ends, with err set
	err        error
}

// startRelay calls take with each batch, until it fails.
func startRelay[T any](take func([]T) error) *relay[T] {
	const batches = 6
	r := &relay[T]{full: make(chan []T, batches), free: make(chan []T, batches), done: make(chan struct{})}
	for range batches - 1 {
		r.free <- nil
	}
	go func() {
		defer close(r.done)
		for batch := range r.full {
			if r.err = take(batch); r.err != nil {
				return
			}
			r.free <- batch[:0]
		}
	}()
	return r
}

// pass hands the batch over. Its error is that of an earlier one.
func (r *relay[T]) pass() error {
	select {
	case empty := <-r.free:
		r.full <- r.batch
		r.batch = empty
		return nil
	case <-r.done:
		r.batch = r.batch[:0]
		return r.err
	}
}

// close hands over the last batch, and waits until it is taken.
func (r *relay[T]) close() error {
	r.full <- r.batch
	close(r.full)
	<-r.done
	return r.err
}
