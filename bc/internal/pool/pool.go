// Package pool runs work on several threads. It knows nothing of graphs or engines.
//
// Work fails by halt.Unwind. The first failure cancels the other threads, and is passed on to the caller once
// all have stopped, so every function here must be called under halt.Guard.
package pool

import (
	"context"
	"sync"
	"sync/atomic"

	"adaptivebc/bc/internal/halt"
)

// Together calls work once on each of the given number of threads, one of which is the caller's own.
func Together(ctx context.Context, threads int, work func(ctx context.Context)) {
	if threads <= 1 {
		work(ctx)
		return
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var (
		others       sync.WaitGroup
		once         sync.Once
		firstFailure error
	)
	guardedWork := func() {
		if err := halt.Guard(func() { work(ctx) }); err != nil {
			once.Do(func() { firstFailure = err })
			cancel()
		}
	}
	for range threads - 1 {
		others.Go(guardedWork)
	}
	guardedWork()
	others.Wait()
	halt.Unwind(firstFailure)
}

// ThreadsFor returns the wanted number of threads, or 1 if the work is so brief that waking another thread
// would take as long.
func ThreadsFor(nanoseconds float64, wanted int) int {
	const wakingNanoseconds = 200e3
	if nanoseconds < wakingNanoseconds {
		return 1
	}
	return wanted
}

// Each calls work for the numbers 0 to count-1, on up to the given number of threads. Threads for which no
// number is left count as idle, and a call of Distribute from within work may borrow them.
func Each(ctx context.Context, count, threads int, work func(ctx context.Context, i int)) {
	var idle atomic.Int64
	idle.Store(int64(max(0, threads-count)))
	ctx = context.WithValue(ctx, idleThreadsKey{}, &idle)
	numbers := dispenser{count: count}
	Together(ctx, min(threads, count), func(ctx context.Context) {
		defer idle.Add(1)
		numbers.drain(ctx, func(i int) { work(ctx, i) })
	})
}

// idleThreadsKey finds, in a context, the number of idle threads of the enclosing call of Each.
type idleThreadsKey struct{}

// Distribute shares the numbers 0 to count-1 between the caller and the idle threads of the enclosing call of
// Each, if there is one. Each thread calls newWork once, so that it can allocate scratch memory, and then calls
// the resulting function for each of its numbers.
func Distribute(ctx context.Context, count int, newWork func(ctx context.Context) func(i int)) {
	borrowed := int64(0)
	if idle, ok := ctx.Value(idleThreadsKey{}).(*atomic.Int64); ok {
		borrowed = takeUpTo(idle, int64(count-1))
		defer idle.Add(borrowed)
	}
	numbers := dispenser{count: count}
	Together(ctx, 1+int(borrowed), func(ctx context.Context) {
		numbers.drain(ctx, newWork(ctx))
	})
}

// DistributePlainly is Distribute for work that needs no scratch memory of its own.
func DistributePlainly(ctx context.Context, count int, work func(ctx context.Context, i int)) {
	Distribute(ctx, count, func(ctx context.Context) func(int) {
		return func(i int) { work(ctx, i) }
	})
}

// All runs steps that do not depend on each other, on the threads that Distribute would use.
func All(ctx context.Context, steps ...func()) {
	DistributePlainly(ctx, len(steps), func(_ context.Context, i int) { steps[i]() })
}

// takeUpTo lowers a counter by at most wanted, but not below 0, and returns by how much.
func takeUpTo(counter *atomic.Int64, wanted int64) (taken int64) {
	for left := counter.Load(); left > 0 && taken < wanted; left = counter.Load() {
		if counter.CompareAndSwap(left, left-1) {
			taken++
		}
	}
	return taken
}

// dispenser hands out each of the numbers 0 to count-1 once, to whichever thread asks next.
type dispenser struct {
	count  int
	issued atomic.Int64
}

// drain calls work for one number after another, until none is left.
func (d *dispenser) drain(ctx context.Context, work func(i int)) {
	for {
		i := int(d.issued.Add(1)) - 1
		if i >= d.count {
			return
		}
		halt.Poll(ctx)
		work(i)
	}
}
