package plan

import (
	"sync/atomic"

	"adaptivebc/bc/internal/halt"
)

// Allowance holds to the memory budget a result whose size shows only while it is computed. The result may take
// what the plan leaves over. The zero Allowance has no limit until the plan that it belongs to is made.
type Allowance struct {
	budget *budget
	taken  atomic.Int64 // the plan's own bytes, and those of the result so far
}

// open starts the limit, once the plan's own memory is known.
func (a *Allowance) open(b budget, plannedBytes int64) {
	a.budget = &b
	a.taken.Store(plannedBytes)
}

// Take must be called before allocating, and may be called from any thread. If the bytes do not fit, it ends the run
// with a MemoryError.
func (a *Allowance) Take(bytes int64) {
	// The bytes count twice. A caller needs room to copy the result, and a process that has mapped all the memory
	// that it may can start no thread.
	taken := a.taken.Add(2 * bytes)
	if a.budget != nil {
		// Unwind does nothing if the error is nil.
		halt.Unwind(a.budget.require(taken))
	}
}
