package tracing

// A stage of a pipeline hands batches, in order, to a goroutine of its own, and gets them back empty.
type stage[T any] struct {
	batch      []T // the one being filled
	full, free chan []T
	done       chan struct{} // closed when the goroutine ends, with err set
	err        error
}

// startStage calls take with each batch, until it fails.
func startStage[T any](take func([]T) error) *stage[T] {
	const batches = 16 // enough to ride out a pause of either core
	s := &stage[T]{full: make(chan []T, batches), free: make(chan []T, batches), done: make(chan struct{})}
	for range batches - 1 {
		s.free <- nil
	}
	go func() {
		defer close(s.done)
		for batch := range s.full {
			s.err = take(batch)
			if s.err != nil {
				return
			}
			s.free <- batch[:0]
		}
	}()
	return s
}

// pass hands the batch over. Its error is that of an earlier one.
func (s *stage[T]) pass() error {
	select {
	case empty := <-s.free:
		s.full <- s.batch
		s.batch = empty
		return nil
	case <-s.done:
		s.batch = s.batch[:0]
		return s.err
	}
}

// close hands over the last batch, and waits until it is taken.
func (s *stage[T]) close() error {
	s.full <- s.batch
	close(s.full)
	<-s.done
	return s.err
}
