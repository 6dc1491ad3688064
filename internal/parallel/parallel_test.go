package parallel

import (
	"context"
	"errors"
	"slices"
	"testing"
)

func TestForDoesEachOnce(t *testing.T) {
	calls := make([]int, 1000)
	err := For(t.Context(), len(calls), func(_ context.Context, i int) error {
		calls[i]++
		return nil
	})
	if err != nil || slices.Min(calls) != 1 || slices.Max(calls) != 1 {
		t.Errorf("got %v after the calls %v", err, calls)
	}
}

func TestForStopsAtTheFirstError(t *testing.T) {
	first := errors.New("first")
	err := For(t.Context(), 1<<30, func(ctx context.Context, i int) error {
		if i == 0 {
			return first
		}
		<-ctx.Done()
		return ctx.Err()
	})
	if !errors.Is(err, first) {
		t.Errorf("got %v", err)
	}
}

func TestForReportsWorkLeftUndone(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	err := For(ctx, 1<<30, func(context.Context, int) error {
		cancel()
		return nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
