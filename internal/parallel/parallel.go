// Package parallel spreads work over the cores.
package parallel

import (
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// For calls do for 0 to n-1, starting them in that order, and waits for them.
// The first error, or the end of ctx, stops the rest and is returned.
func For(ctx context.Context, n int, do func(ctx context.Context, i int) error) error {
	group, groupCtx := errgroup.WithContext(ctx)
	// A worker for each core, not a goroutine for each piece, since a piece may take only microseconds.
	var taken atomic.Int64
	for range min(n, runtime.GOMAXPROCS(0)) {
		group.Go(func() (err error) {
			for err == nil && groupCtx.Err() == nil {
				i := int(taken.Add(1)) - 1
				if i >= n {
					break
				}
				err = do(groupCtx, i)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}
