// Package run executes the engines' jobs: on threads, in shards, with progress, and with sums that
// do not depend on the number of threads. All of it runs under Metered, or another halt.Guard.
package run

import (
	"context"
	"sync"
	"sync/atomic"

	"adaptivebc/bc/internal/halt"
)

// together runs work on the given number of threads, the caller's among them. The first failure
// cancels the others, and unwinds the caller once all have stopped.
func together(ctx context.Context, threads int, work func(ctx context.Context)) {
	if threads <= 1 {
		work(ctx)
		return
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var (
		group sync.WaitGroup
		once  sync.Once
		first error
	)
	guarded := func() {
		if err := halt.Guard(func() { work(ctx) }); err != nil {
			once.Do(func() { first = err })
			cancel()
		}
	}
	for range threads - 1 {
		group.Go(guarded)
	}
	guarded()
	group.Wait()
	halt.Unwind(first)
}

// ThreadsFor is 1 for work so brief that waking a thread would take as long.
func ThreadsFor(nanoseconds float64, wanted int) int {
	if nanoseconds < 200e3 {
		return 1
	}
	return wanted
}

// Each calls work for the numbers 0 to count-1 on up to the given number of threads. Those that
// have no number to work on are at the service of Distribute.
func Each(ctx context.Context, count, threads int, work func(ctx context.Context, i int)) {
	var next, idle atomic.Int64
	idle.Store(int64(max(0, threads-count)))
	together(context.WithValue(ctx, idleKey{}, &idle), min(threads, count), func(ctx context.Context) {
		defer idle.Add(1)
		for i := int(next.Add(1)) - 1; i < count; i = int(next.Add(1)) - 1 {
			halt.Poll(ctx)
			work(ctx, i)
		}
	})
}

type idleKey struct{}

// Distribute shares the numbers 0 to count-1 between the caller and the idle threads of the Each that
// it runs under, if any. Each thread calls newWork once, and hands its numbers to the result.
func Distribute(ctx context.Context, count int, newWork func(ctx context.Context) func(i int)) {
	helpers := int64(0)
	if idle, ok := ctx.Value(idleKey{}).(*atomic.Int64); ok {
		for free := idle.Load(); free > 0 && helpers < int64(count-1); free = idle.Load() {
			if idle.CompareAndSwap(free, free-1) {
				helpers++
			}
		}
		defer idle.Add(helpers)
	}
	var next atomic.Int64
	together(ctx, 1+int(helpers), func(ctx context.Context) {
		work := newWork(ctx)
		for i := int(next.Add(1)) - 1; i < count; i = int(next.Add(1)) - 1 {
			halt.Poll(ctx)
			work(i)
		}
	})
}

// DistributePlainly is Distribute for work that needs no scratch of its own.
func DistributePlainly(ctx context.Context, count int, work func(ctx context.Context, i int)) {
	Distribute(ctx, count, func(ctx context.Context) func(int) { return func(i int) { work(ctx, i) } })
}

// All runs steps that do not depend on each other, as Distribute does.
func All(ctx context.Context, steps ...func()) {
	DistributePlainly(ctx, len(steps), func(_ context.Context, i int) { steps[i]() })
}
