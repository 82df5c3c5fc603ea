package scalar

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// Engine enters scalar search in the planner's contest.
var Engine = &engine.Engine{Name: engineName, Times: &paths.Times, Plan: planJob}

// engineName is the name by which users force the engine. All the searching engines share it.
const engineName = "search"

// planJob returns the job for the problem's kind of demand. Sums along the paths are read off the tight arcs.
func planJob(ctx context.Context, input *engine.PlanInput) engine.Job {
	switch demand := input.Problem.Demand.(type) {
	case engine.Distances:
		return newDistancesJob(ctx, input)
	case engine.TightArcs:
		return newTightArcsJob(ctx, input, demand.Reader)
	case engine.Along:
		return newTightArcsJob(ctx, input, demand)
	default:
		return newLoadsJob(ctx, input)
	}
}

// baseJob is what the jobs for all kinds of demand have in common.
type baseJob struct {
	problem *engine.Problem
	graph   *graph.Adjacency
	// sources has the source of each unit.
	sources []int32
	cost    engine.Cost
}

// newBaseJob returns a job that costs one search, with routing, from each source. Its workers add to a
// vector of so many sums. The workload lists the sources, and estimates how many vertices and arcs all
// their searches visit.
func newBaseJob(ctx context.Context, input *engine.PlanInput, sums int) baseJob {
	p := input.Problem
	work := input.Workload(ctx)
	searches := float64(len(work.Sources))
	return baseJob{
		problem: p,
		graph:   input.Graph,
		sources: work.Sources,
		cost: engine.Cost{
			Parallel:    paths.Nanoseconds(p.TieRule, p.Lengths != nil, searches, work.Vertices, work.Arcs),
			Units:       len(work.Sources),
			Sums:        sums,
			WorkerBytes: paths.Bytes(p.TieRule, p.N, len(input.Graph.Head)),
		},
	}
}

// Method implements engine.Job. It names the search that the problem's lengths and tie rule call for.
func (j *baseJob) Method() (name, method string) {
	switch {
	case j.problem.Lengths == nil:
		return engineName, "breadth-first"
	case j.problem.TieRule.HasTiers():
		return engineName, "Dijkstra in tiers of lengths"
	default:
		return engineName, "Dijkstra"
	}
}

// Cost implements engine.Job.
func (j *baseJob) Cost() engine.Cost { return j.cost }

// Sums implements engine.Job.
func (j *baseJob) Sums() int { return j.cost.Sums }

// Prepare implements engine.Job. The searches run on the problem's own adjacency, so there is nothing to prepare.
func (j *baseJob) Prepare(context.Context) {}
