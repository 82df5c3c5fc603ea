package engine

import (
	"context"

	"adaptivebc/bc/internal/paths"
)

// Cost is an engine's estimate for one problem. Times are nanoseconds of one thread on the machine
// of docs/performance.md; the planner relies only on their ratios.
type Cost struct {
	Serial      float64 // Prepare and Finish
	Parallel    float64 // all units together
	Units       int     // independent pieces of work
	Sums        int     // about Job.Sums, which is known only after Prepare
	SharedBytes int64
	WorkerBytes int64
	// Tapering is set if the units' costs fall evenly to nothing. Otherwise they are alike.
	Tapering bool
}

// Score ranks costs: it is the time on two threads. The real number of threads must not matter,
// since another engine would round differently.
func (c Cost) Score() float64 { return c.Serial + c.Parallel/2 }

// Job is one engine's way of solving one problem. Making a Job does just enough work to know its
// Cost; all other methods but Method need Prepare to have returned. A job for distances leaves its
// results in the sums.
type Job interface {
	// Method names the engine as users select it, and the way it works here.
	Method() (engine, method string)
	Cost() Cost
	// Prepare is called again if the problem's factors change, and then keeps what they leave valid.
	Prepare(ctx context.Context)
	// Sums is the length of the vector to which units add their output.
	Sums() int
	NewWorker(ctx context.Context) Worker
}

// LoadsJob is a job for loads.
type LoadsJob interface {
	Job
	// Pairs tells which pairs the units first to end-1 route: those with one of these sources.
	// If rank is not nil, only targets of a higher rank than the source count, and count twice.
	Pairs(first, end int) (sources, rank []int32)
	// Finish adds to loads what follows from the sum of the units' outputs. It is linear in sums,
	// which it may overwrite.
	Finish(ctx context.Context, sums []float64, loads paths.Loads)
}

// Worker is one thread's scratch for a Job.
type Worker interface {
	// Run adds the output of the units first to end-1 to sums, and calls done after each. The
	// worker of a LoadsJob gives up and returns false if it meets more than TieRule.MaxCount paths,
	// would need more memory than it estimated, or finds its assumptions broken. Scalar search then
	// redoes those units.
	Run(first, end int, sums []float64, done func()) bool
}

// SourceWorker is a Worker for loads whose units have so many sources that it pays to find out which of
// them made it give up.
type SourceWorker interface {
	// RunSources is Run for a stretch of the sources that LoadsJob.Pairs lists.
	RunSources(sources []int32, sums []float64) bool
}

// Add adds terms to sums, element by element.
func Add(sums, terms []float64) {
	sums = sums[:len(terms)]
	for i, term := range terms {
		sums[i] += term
	}
}
