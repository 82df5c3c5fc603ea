package plan

import (
	"sync/atomic"

	"adaptivebc/bc/internal/halt"
)

// Allowance holds to the budget a result whose size shows only while it is computed. It has what the plan
// leaves over, and no limit until there is a plan.
type Allowance struct {
	budget *budget
	taken  atomic.Int64
}

func (a *Allowance) open(b budget, planned int64) {
	a.budget = &b
	a.taken.Store(planned)
}

// Take is called before allocating, from any thread. If the bytes do not fit, it ends the run with a
// MemoryError. They count twice: a caller needs room to copy its result, and a process that has mapped all
// that it may can start no thread.
func (a *Allowance) Take(bytes int64) {
	taken := a.taken.Add(2 * bytes)
	if a.budget != nil {
		halt.Unwind(a.budget.require(taken))
	}
}
