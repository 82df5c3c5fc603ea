package engine

import (
	"context"

	"adaptivebc/bc/internal/paths"
)

// Cost is an engine's estimate for one problem. Times are nanoseconds of one thread on the machine to which the
// engines' constants were fitted. The planner relies only on their ratios.
type Cost struct {
	// Serial is the time of Prepare and Finish, and Parallel is the time of all units together.
	Serial   float64
	Parallel float64
	// Units is the number of the job's units, such as sources or batches of sources.
	Units int
	// Tapering is set if the units' times fall evenly from the first unit to nothing. Otherwise they are alike.
	Tapering bool
	// Sums estimates Job.Sums, which is known only after Prepare.
	Sums int
	// SharedBytes is the memory of the prepared job, and WorkerBytes is that of each of its workers.
	SharedBytes int64
	WorkerBytes int64
}

// Score ranks costs. It is the time on two threads. The real number of threads must not matter, since it could make
// another engine win, which would round differently.
func (c Cost) Score() float64 {
	if c.Units == 1 { // A unit is not divided, so the second thread has nothing to do.
		return c.Serial + c.Parallel
	}
	return c.Serial + c.Parallel/2
}

// Job is one engine's way of solving one problem. Making a job does just enough work to know its Cost. Sums and
// NewWorker may be called only after Prepare has returned.
type Job interface {
	// Method returns the engine's name, as users select it, and a few words on how it works for this problem.
	Method() (engine, method string)
	Cost() Cost
	// Prepare does the job's preprocessing. It is called again if the problem's factors change, and then keeps
	// whatever does not depend on them.
	Prepare(ctx context.Context)
	// Sums is the length of the vector to which the units add their output. Unless the job is a LoadsJob, the total of
	// those vectors is the answer to the problem.
	Sums() int
	NewWorker(ctx context.Context) Worker
}

// LoadsJob is a job for a demand that is Traffic.
type LoadsJob interface {
	Job
	// Pairs tells which pairs the units first to end-1 route, so that scalar search can redo them. They are the pairs
	// that start at one of the sources. If rank is not nil, only the targets of a higher rank than the source count,
	// and they count twice.
	Pairs(first, end int) (sources, rank []int32)
	// Finish adds to loads what follows from the total of the units' outputs, which it may overwrite. It must be
	// linear in sums, so that shards can be added before it.
	Finish(ctx context.Context, sums []float64, loads paths.Loads)
}

// DiscountingJob is a LoadsJob that can keep huge path counts in range, by letting long paths count for less than 1.
type DiscountingJob interface {
	// MayDiscount reports whether the job's problem allows that.
	MayDiscount() bool
}

// Worker is one thread's scratch memory for a Job.
type Worker interface {
	// Run adds the output of the units first to end-1 to sums, and calls done after each unit.
	//
	// The worker of a LoadsJob may give up and return false: if the tie rule does not accept one of its path counts,
	// if it would need more memory than it estimated, or if it finds its assumptions broken. Scalar search then redoes
	// those units. Any other worker must return true.
	Run(first, end int, sums []float64, done func()) bool
}

// SourceWorker is the Worker of a LoadsJob whose units have so many sources that it pays to find out which of them
// made it give up.
type SourceWorker interface {
	// RunSources is Run for some consecutive sources of those that LoadsJob.Pairs lists.
	RunSources(sources []int32, sums []float64) bool
}

// Add adds terms to sums, element by element.
func Add(sums, terms []float64) {
	sums = sums[:len(terms)]
	for i, term := range terms {
		sums[i] += term
	}
}
