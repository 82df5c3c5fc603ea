package plan

// This file takes a request through the steps that end in a plan: admit, expand, reduce and choose. A
// budget is the memory that the call may take. A choice is the outcome of one part's contest, and its
// stage is the winning job.

import (
	"cmp"
	"context"
	"math"
	"sync/atomic"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/pool"
	"adaptivebc/bc/internal/run"
	"adaptivebc/bc/internal/simd"
)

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

// Make plans a measure. It must be called under halt.Guard. If the request has a recipe, the new plan
// must have that same recipe, or else their shards would not add up.
func Make[R any](ctx context.Context, r *Request, m Measure[R]) (*Plan[R], error) {
	planner, reduction, err := Reduce(ctx, r, m)
	if err != nil {
		return nil, err
	}
	p := chooseEngines(ctx, *planner, m, reduction)
	if r.Recipe != "" && r.Recipe != p.recipe() {
		return nil, fault.Input(
			"the recipe was made for another graph, other options or another version of the library")
	}
	return p, nil
}

// Reduce takes a request as far as it goes without engines: it is admitted, expanded and cut into parts.
func Reduce[R any](ctx context.Context, r *Request, m Measure[R]) (*Planner, *Reduction, error) {
	planner, err := admit(ctx, r, m.Needs(), m.Check)
	if err != nil {
		return nil, nil, err
	}
	reduction, err := expandAndReduce(ctx, r, m)
	return planner, reduction, err
}

// Planner holds what the choice of engines depends on. A choice depends only on the part, the planned instruction
// set and the planned budget, so a recipe that holds the last two repeats the choice on any machine.
type Planner struct {
	engine  string // the name of the engine that is forced, or Auto
	threads int    // as many as the request wants
	// scoreToBeat is an engine.Cost.Score that the caller can reach in another way, and is otherwise infinite.
	scoreToBeat float64

	// The planned instruction set and budget are those of the recipe, if there is one. The others are always those
	// of this machine.
	plannedISA    simd.ISA
	plannedBudget budget
	isa           simd.ISA
	budget        budget
	// reserved is the memory that the call takes whichever engines are chosen.
	reserved int64
}

// admit validates a request, and sets aside the memory that is linear in its graph. The function check
// is that of a Measure. Sizes are checked first, so that a graph that is too large is refused before
// anything is allocated. It returns the planner for the request.
func admit(
	ctx context.Context, r *Request, needs engine.Needs, check func(*Request) (int64, error),
) (*Planner, error) {
	halt.Poll(ctx)
	budget := newBudget(r.MemoryLimit)
	// This is the size after zones and lines will have been expanded.
	vertices, edges := r.Size(r.Graph)
	if err := budget.checkSize(vertices, edges); err != nil {
		return nil, err
	}
	if err := cmp.Or(r.validateGraph(), r.validateSettings()); err != nil {
		return nil, err
	}
	measureBytes, err := check(r)
	if err != nil {
		return nil, err
	}
	isa, err := simd.Chosen()
	if err != nil {
		return nil, fault.Input("%v", err)
	}
	// A forced engine must serve both the request's traits and the measure's needs.
	if err := checkEngine(r.Engine, r.needs()|needs); err != nil {
		return nil, err
	}
	planner := &Planner{
		engine:        r.Engine,
		threads:       r.WantedThreads(),
		scoreToBeat:   math.Inf(1),
		plannedISA:    isa,
		plannedBudget: budget,
		isa:           isa,
		budget:        budget,
	}
	// A run of a series must also leave free what the series holds.
	// The number of threads that reserve returns is not needed, since the plan settles that later.
	planner.reserve(r.reservedBySeries+linearBytes(vertices, edges)+measureBytes, 0)
	// A recipe replaces the planned instruction set and budget by those of the machine that wrote it.
	return planner, planner.follow(r.Recipe)
}

// reserve takes shared memory out of the budget for good, and returns how many threads then have room for their
// own. It unwinds if not even one thread has.
func (pl *Planner) reserve(shared, perThread int64) (threads int) {
	pl.reserved += shared
	bytesOn := func(threads int) int64 { return pl.reserved + int64(threads)*perThread }
	return pl.budget.threadsThatFit(pl.threads, bytesOn)
}

// expandAndReduce lets the measure cut an admitted request into parts, after zones and lines have been expanded.
func expandAndReduce[R any](ctx context.Context, r *Request, m Measure[R]) (*Reduction, error) {
	own := *r
	// A measure that reads the tight arcs may look beyond the shortest routes, as at those that a closure leaves.
	// A line that is left as one vertex keeps only the shortest routes right, so such a measure has all
	// expanded.
	own.ExpandsEveryLine = r.ExpandsEveryLine || m.Needs()&engine.Paths != 0
	expanded, err := own.Expanded(ctx)
	if err != nil {
		return nil, err
	}
	reduction, err := m.Reduce(ctx, expanded)
	if err != nil || expanded.Nodes == nil {
		return reduction, err
	}
	// Reports and consumers speak of the user's nodes and edges, and not of the expanded ones.
	given, _ := r.Graph.Simple(ctx)
	reduction.OpenEdges = given.M()
	reduction.Nodes = expanded.Nodes
	for _, part := range reduction.Parts {
		// This wraps the part's consumer, so that it sees the distances between nodes.
		reduction.Nodes.AdaptPart(part)
	}
	return reduction, nil
}

// chooseEngines holds the contest for each part of a reduction. It returns nil if some part has no job at all,
// which happens only if the one engine that is allowed cannot reach the planner's scoreToBeat.
func chooseEngines[R any](ctx context.Context, planner Planner, m Measure[R], reduction *Reduction) *Plan[R] {
	const planningNanosecondsPerEdge = 200
	edges := 0
	for _, part := range reduction.Parts {
		edges += part.M()
	}
	threads := pool.ThreadsFor(planningNanosecondsPerEdge*float64(edges), planner.threads)

	choices := make([]choice, len(reduction.Parts))
	var beaten atomic.Bool
	pool.Each(ctx, len(choices), threads, func(ctx context.Context, i int) {
		if beaten.Load() {
			return
		}
		part := reduction.Parts[i]
		if reduction.Refine != nil {
			// Refine is the measure's way to make a part cheaper without changing its answer.
			reduction.Refine(ctx, &part.Problem)
		}
		choices[i] = planner.choose(ctx, part)
		if choices[i].stage == nil {
			beaten.Store(true)
		}
	})
	if beaten.Load() {
		return nil
	}
	p := &Plan[R]{measure: m, planner: planner, reduction: reduction, choices: choices}
	p.scheduleChoices()
	return p
}
