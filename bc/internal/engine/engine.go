// Package engine is the contract between the engines, which traverse graphs, and everything above them.
//
// An Engine is shown a Problem and offers a Job, with an estimate of its Cost. The planner holds a contest, in which
// the cheapest job wins. The winner's work comes in units, such as one source or one batch of sources, and a Worker
// adds the output of each unit to a vector of sums. Threads, progress, ordered summation, shards and recovery from
// overflow are written once, against this contract.
//
// The engines are in the folders below this one, and none imports another.
package engine

import (
	"context"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// Engine is a way of traversing graphs.
type Engine struct {
	// Name is the name by which users force the engine. Several engines may share a name.
	Name string
	// Refusals are all that the engine cannot do. Error messages, the contest and the tests read them.
	Refusals []Refusal
	// Times, unless nil, points to the table of the constants from which the engine estimates its time. That is a
	// struct of exported float64 fields. Only the command timejobs changes them, to fit them to measured runs.
	Times any
	// Floor, unless nil, quickly gives a lower bound on the cost of the job that Plan would return. The contest
	// then calls Plan only if a job of that cost could win.
	Floor func(context.Context, *PlanInput) Cost
	// Plan returns a job for a problem that the engine does not refuse. If the demand is Traffic, the job must be
	// a LoadsJob. Plan returns nil if the graph has the wrong shape, or if the Contest shows that it cannot win.
	Plan func(context.Context, *PlanInput) Job
}

// PlanInput is what an engine plans from.
type PlanInput struct {
	Problem *Problem
	// Graph is the adjacency of the problem.
	Graph *graph.Adjacency
	// PlannedISA is the instruction set by which costs and choices must go. It can be that of another machine,
	// whose plan this one repeats.
	PlannedISA simd.ISA
	// ISA is the instruction set in which the kernels run.
	ISA     simd.ISA
	Contest Contest

	workload *Workload // nil until an engine asks for it
}

// Contest tells an engine whose planning is costly when to stop.
type Contest interface {
	// Beaten reports whether another engine does better than a job with this Cost.Score.
	Beaten(score float64) bool
	// Fits reports whether so many more bytes are within the memory budget.
	Fits(bytes int64) bool
	// Took notes the memory that the engine's planning has taken so far.
	Took(bytes int64)
	// Lacked notes that the engine withdrew because it would have needed so many bytes.
	Lacked(bytes int64)
}
