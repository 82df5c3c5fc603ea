// Package plan is the one pipeline of all measures. It names no measure itself. A call goes through these steps:
//
//  1. Admit: the Request is validated, and the memory that is linear in its graph is set aside.
//  2. Expand: zones and lines become a larger directed graph.
//  3. Reduce: the Measure cuts the graph into parts, each of which is an engine.Problem.
//  4. Choose: the engines hold a contest for each part, within the memory budget. The outcome is a Plan.
//  5. Run: package run executes the winners' jobs.
//  6. Collect: the Measure turns the parts' answers into its result.
//
// Compute does all of that. A measure that is made of several runs of other measures uses a Series instead.
//
// Bad input is returned as an error. A shortage of memory unwinds to the run.Metered under which every call runs.
package plan

import (
	"context"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/expand"
)

// Measure is something to compute from all shortest paths, whose result is an R. One value serves one request, so
// Reduce may leave state in it for Collect.
type Measure[R any] interface {
	// Needs are what the measure asks of an engine, beyond what the Request says.
	Needs() engine.Needs
	// Check validates the measure's own input against a valid request, and estimates the memory that the measure
	// takes by itself.
	Check(*Request) (bytes int64, err error)
	// Reduce cuts a valid request, whose zones and lines have been expanded, into parts.
	Reduce(context.Context, *Request) (*Reduction, error)
	// Collect makes the result from the parts' answers. It may be called several times, and from several
	// goroutines.
	Collect(context.Context, *Solution) (R, error)
}

// Reduction is a request cut into parts that the engines can solve.
type Reduction struct {
	*block.Split
	// Whole is the problem before it was cut.
	Whole *engine.Problem
	// Nodes is Request.Nodes. The pipeline sets it.
	Nodes *expand.Graph
	// Refine, unless nil, simplifies a part just before its contest. The part's answer must stay the same.
	Refine func(context.Context, *engine.Problem)
	// Identity is whatever else two plans must have in common for their shards to add up. It is printed into the
	// fingerprint of the recipe.
	Identity any
	// Allowance, unless nil, holds to the memory budget a result whose size is not known beforehand.
	Allowance *Allowance

	// OpenEdges is Report.Edges, and TyingTolerance is Report.TyingTolerance.
	OpenEdges      int
	TyingTolerance float64
}

// Solution is a reduction with the answer to each of its parts.
type Solution struct {
	*Reduction
	// Answers has, for each part, the vector that run.Stage.Finish returns.
	Answers [][]float64
	// Redone is the number of tasks that an engine gave up, and scalar search did instead.
	Redone int
}
