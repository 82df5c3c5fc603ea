package engine

import (
	"context"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// TightArcs is the Demand for the shortest paths themselves. The engine searches from each vertex that has a
// positive weight in Send and an arc to leave by, and shows the resulting paths.DAG to the measure's Reader.
//
// As for loads, the problem's lengths must have been fitted to its tie rule, which plan.Reduction.Calibrate does.
type TightArcs struct{ Reader Reader }

// Needs implements Demand.
func (TightArcs) Needs() Needs { return Paths }

// Reader is what a measure does with the shortest paths of each source.
type Reader interface {
	// Cost estimates what the reader adds to the searches of a problem, whose size is in the workload.
	Cost(p *Problem, workload *Workload) ReaderCost
	// NewVisitor returns one thread's visitor for a problem that has this reader. The adjacency g is the problem's.
	NewVisitor(ctx context.Context, p *Problem, g *graph.Adjacency) Visitor
}

// ReaderCost is a Reader's estimate for one problem.
type ReaderCost struct {
	// Sums is the exact length of the vector to which the visitors add.
	Sums int
	// Nanoseconds is the time of all visits together.
	Nanoseconds float64
	// VisitorBytes is the memory of one visitor.
	VisitorBytes int64
}

// Visitor is one thread's scratch memory for a Reader.
type Visitor interface {
	// Visit adds the output of one source to sums. It must neither change nor keep the DAG. A visit that may take
	// more than a few milliseconds must call halt.Poll.
	Visit(dag *paths.DAG, sums []float64)
}
