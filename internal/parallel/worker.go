package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// A Worker does numbered steps in order, on another core while its owner goes on. A step that has not begun when the
// owner needs it is done by the owner. So the steps are the same on one core, or on a busy machine.
type Worker struct {
	step        func(number int64)
	owner, self waiter
	cores       int64
	ended       sync.WaitGroup

	stopped                atomic.Bool
	submitted, begun, done atomic.Int64 // steps
}

// workers counts those of the process. Each needs two cores, with its owner.
var workers atomic.Int64

// StartWorker returns one that has no steps yet. The owner must call Stop.
func StartWorker(step func(number int64)) *Worker {
	w := &Worker{step: step, cores: int64(runtime.GOMAXPROCS(0)), owner: make(waiter, 1), self: make(waiter, 1)}
	workers.Add(1)
	w.ended.Go(w.work)
	return w
}

func (w *Worker) work() {
	for !w.stopped.Load() {
		if w.tryStep() {
			w.owner.wake()
		}
		w.self.wait(func() bool { return w.canStep() && w.hasCore() || w.stopped.Load() })
	}
}

func (w *Worker) hasCore() bool { return 2*workers.Load() <= w.cores }

// Submit allows the next step.
func (w *Worker) Submit() {
	w.submitted.Add(1)
	w.offer()
}

func (w *Worker) offer() {
	if w.hasCore() {
		w.self.wake()
	}
}

// Await returns when a step is done, which must have been submitted.
func (w *Worker) Await(number int64) {
	for w.done.Load() <= number {
		w.owner.wait(func() bool { return w.done.Load() > number || w.canStep() })
		if w.done.Load() <= number && w.tryStep() {
			w.offer()
		}
	}
}

// Stop waits for any step that is under way. The others may stay undone.
func (w *Worker) Stop() {
	w.stopped.Store(true)
	w.self.wake()
	w.ended.Wait()
	workers.Add(-1)
}

func (w *Worker) canStep() bool {
	next := w.done.Load()
	return next < w.submitted.Load() && next == w.begun.Load()
}

// tryStep does the next step, unless it has not been submitted or the other side has begun it.
func (w *Worker) tryStep() bool {
	next := w.done.Load()
	if next == w.submitted.Load() || !w.begun.CompareAndSwap(next, next+1) {
		return false
	}
	w.step(next)
	w.done.Add(1)
	return true
}

// A waiter polls for a while before it sleeps, since a step may take less time than waking a thread does.
type waiter chan struct{}

func (w waiter) wait(ready func() bool) {
	const spins, yields = 5000, 1000 // about ten microseconds, and a few hundred if no other goroutine wants the core
	for poll := 0; !ready(); poll++ {
		if poll > spins+yields {
			<-w
		} else if poll > spins {
			runtime.Gosched()
		}
	}
}

func (w waiter) wake() {
	select {
	case w <- struct{}{}:
	default:
	}
}
