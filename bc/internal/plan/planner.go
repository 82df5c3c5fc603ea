// Package plan is the one pipeline of all measures. It validates a request, lets the measure reduce it to
// parts, holds a contest of engines for each part, runs the winners within the memory budget, and hands
// their answers back to the measure. It names no measure.
//
// Bad input is returned as an error. A shortage of memory unwinds to the run.Metered under which a call runs.
package plan

import (
	"cmp"
	"context"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/expand"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/pool"
	"adaptivebc/bc/internal/run"
	"adaptivebc/bc/internal/simd"
)

// Checker is the part of a Measure that decides whether a request is admitted.
type Checker interface {
	// Needs are what it asks of an engine, beyond what the Request says.
	Needs() engine.Needs
	// Check validates its own input against a valid request, and estimates the memory that it takes by itself.
	Check(*Request) (bytes int64, err error)
}

// Measure is something to compute from all shortest paths, whose result is an R. A value serves one request.
type Measure[R any] interface {
	Checker
	Reduce(context.Context, *Request) (*Reduction, error)
	// Collect may be called several times, and from several goroutines.
	Collect(context.Context, *Solution) (R, error)
}

// Reduction is a request cut into parts that the engines can solve.
type Reduction struct {
	*block.Split
	Whole *engine.Problem
	Nodes *expand.Graph // as in the Request; the pipeline sets it
	// Refine, unless nil, simplifies a part just before its contest. Its answer must stay the same.
	Refine func(context.Context, *engine.Problem)
	// Identity prints whatever else two plans must share for their shards to add up.
	Identity any
	// Allowance, unless nil, is for a measure that cannot tell the size of its result beforehand.
	Allowance *Allowance

	// These two are for the Report.
	OpenEdges      int
	TyingTolerance float64
}

// Solution has the answer to each part of a reduction, as from run.Stage.Finish.
type Solution struct {
	*Reduction
	Answers [][]float64
	Redone  int // tasks that an engine gave up
}

// Planner picks an engine for each part. Its choices depend only on the part, the ISA planned
// for and the budget, so a recipe that holds those two repeats them anywhere.
type Planner struct {
	// Rival, if positive, is a score that the caller can reach in another way.
	Rival float64

	engine       string
	threads      int
	planned, isa simd.ISA
	// budget is that of the recipe, if there is one, and own that of this machine.
	budget, own budget
	spent       int64 // whichever engines are chosen
}

// Admit validates a request, and sets aside the memory that is linear in its graph. A measure that is made of
// many runs of another starts here.
func Admit(ctx context.Context, r *Request, m Checker) (*Planner, error) {
	halt.Poll(ctx)
	budget := newBudget(r.MemoryLimit)
	vertices, edges := r.Size(r.Graph)
	if err := budget.checkSize(vertices, edges); err != nil {
		return nil, err
	}
	if err := cmp.Or(r.validateGraph(), r.validateSettings()); err != nil {
		return nil, err
	}
	bytes, err := m.Check(r)
	if err != nil {
		return nil, err
	}
	isa, err := simd.Chosen()
	if err != nil {
		return nil, fault.Input("%v", err)
	}
	if err := checkEngine(r.Engine, r.needs()|m.Needs()); err != nil {
		return nil, err
	}
	pl := &Planner{engine: r.Engine, threads: r.WantedThreads(), planned: isa, isa: isa, budget: budget, own: budget}
	pl.Reserve(linearBytes(vertices, edges)+bytes, 0)
	return pl, pl.follow(r.Recipe)
}

// Reduce takes a request as far as it goes without engines.
func Reduce[R any](ctx context.Context, r *Request, m Measure[R]) (*Planner, *Reduction, error) {
	pl, err := Admit(ctx, r, m)
	if err != nil {
		return nil, nil, err
	}
	expanded, err := r.Expanded(ctx)
	if err != nil {
		return nil, nil, err
	}
	reduction, err := m.Reduce(ctx, expanded)
	if err != nil || expanded.Nodes == nil {
		return pl, reduction, err
	}
	given, _ := r.Graph.Simple(ctx)
	reduction.Nodes, reduction.OpenEdges = expanded.Nodes, given.M()
	for _, part := range reduction.Parts {
		reduction.Nodes.AdaptPart(part)
	}
	return pl, reduction, nil
}

// ISA is that of the kernels on this machine.
func (pl *Planner) ISA() simd.ISA { return pl.isa }

// Reserve takes shared memory out of the budget for good, and returns how many threads then have room for
// their own work.
func (pl *Planner) Reserve(shared, perThread int64) (threads int) {
	pl.spent += shared
	return pl.own.threadsThatFit(pl.threads, func(threads int) int64 { return pl.spent + int64(threads)*perThread })
}

// Make plans a measure.
func Make[R any](ctx context.Context, r *Request, m Measure[R]) (*Plan[R], error) {
	pl, reduction, err := Reduce(ctx, r, m)
	if err != nil {
		return nil, err
	}
	p := Choose(ctx, *pl, m, reduction)
	if r.Recipe != "" && r.Recipe != p.recipe() {
		return nil, fault.Input("the recipe was made for another graph, other options or another version of the library")
	}
	return p, nil
}

// Choose picks the engines for a measure's reduction, or for some of its parts.
func Choose[R any](ctx context.Context, pl Planner, m Measure[R], reduction *Reduction) *Plan[R] {
	const nanosecondsPerEdge = 200
	p, edges := &Plan[R]{measure: m, planner: pl, reduction: reduction, choices: make([]choice, len(reduction.Parts))}, 0
	for _, part := range reduction.Parts {
		edges += part.M()
	}
	pool.Each(ctx, len(p.choices), pool.ThreadsFor(nanosecondsPerEdge*float64(edges), pl.threads), func(ctx context.Context, i int) {
		if reduction.Refine != nil {
			reduction.Refine(ctx, &reduction.Parts[i].Problem)
		}
		p.choices[i] = pl.choose(ctx, reduction.Parts[i])
	})
	p.scheduleChoices()
	return p
}

// Compute plans a measure and runs it, with the request's progress.
func Compute[R any](ctx context.Context, r *Request, m Measure[R]) (R, error) {
	return run.Metered(ctx, r.Progress, func(ctx context.Context, meter *run.Meter) (none R, _ error) {
		p, err := Make(ctx, r, m)
		if err != nil {
			return none, err
		}
		return p.Run(ctx, meter)
	})
}
