// Package run executes the engines' jobs: on threads, in shards, with progress, and with sums that
// do not depend on the number of threads.
package run

import (
	"context"
	"sync"
	"sync/atomic"

	"adaptivebc/bc/internal/halt"
)

// together runs work on the given number of threads, the caller's among them. The first failure
// cancels the others, and is returned once all have stopped.
func together(ctx context.Context, threads int, work func(ctx context.Context) error) error {
	if threads <= 1 {
		return halt.Guard(func() error { return work(ctx) })
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var (
		group sync.WaitGroup
		once  sync.Once
		first error
	)
	guarded := func() {
		if err := halt.Guard(func() error { return work(ctx) }); err != nil {
			once.Do(func() { first = err })
			cancel()
		}
	}
	for range threads - 1 {
		group.Go(guarded)
	}
	guarded()
	group.Wait()
	return first
}

// Each calls work for the numbers 0 to count-1 on up to the given number of threads.
func Each(ctx context.Context, count, threads int, work func(ctx context.Context, i int) error) error {
	var next atomic.Int64
	return together(ctx, min(threads, count), func(ctx context.Context) error {
		for i := int(next.Add(1)) - 1; i < count; i = int(next.Add(1)) - 1 {
			halt.Poll(ctx)
			if err := work(ctx, i); err != nil {
				return err
			}
		}
		return nil
	})
}
