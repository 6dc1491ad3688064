package parallel

import (
	"runtime"
	"testing"
	"time"
)

// Each step needs what the owner gave it and what the step before left. Some pauses are long enough for either side to fall asleep.
func TestAWorkerDoesEachStepInOrder(t *testing.T) {
	const steps, lead = 3000, 2
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for cores := 1; cores <= 3; cores++ {
		runtime.GOMAXPROCS(cores)
		var given, sums [steps + lead]int64
		var sum int64
		w := StartWorker(func(n int64) {
			if n%700 == 1 {
				time.Sleep(3 * time.Millisecond)
			}
			sum += given[n]
			sums[n] = sum
		})
		for n := range int64(steps + lead) {
			given[n] = n
			w.Submit()
			if n%500 == 1 {
				time.Sleep(3 * time.Millisecond)
			}
			if due := n - lead; due >= 0 {
				w.Await(due)
				if want := due * (due + 1) / 2; sums[due] != want {
					t.Fatalf("on %d cores, step %d gave %d, want %d", cores, due, sums[due], want)
				}
			}
		}
		w.Stop()
	}
}

func TestAWorkerNeedsNoAwaitOnASecondCore(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	done := make(chan int64)
	w := StartWorker(func(n int64) { done <- n })
	defer w.Stop()
	for want := range int64(3) {
		time.Sleep(5 * time.Millisecond)
		w.Submit()
		if got := <-done; got != want {
			t.Errorf("got step %d, want %d", got, want)
		}
	}
}
