package lanes

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// Engine enters search in lanes in the planner's contest.
var Engine = &engine.Engine{
	Name: engineName,
	Refusals: []engine.Refusal{
		engine.NoOutward,
		engine.NoTiers,
		engine.NoPaths,
		engine.NoSumsAlong,
		{Needs: engine.SelectLink, Reason: "does not tell which routes use a selected edge"},
		{Needs: engine.DistanceRows | engine.NoLengths, Reason: "leaves distances without lengths to bit masks"},
	},
	Times: &times,
	Floor: leastCost,
	Plan:  planJob,
}

// engineName is the name by which users force the engine. All the searching engines share it.
const engineName = "search"

// planJob is the engine's Plan. It returns a job for distances if the problem has a consumer, and
// otherwise a job for loads, which may use funnels and takes the cheaper way of tracing.
func planJob(ctx context.Context, input *engine.PlanInput) engine.Job {
	if input.Problem.Consumer() != nil {
		return newDistancesJob(ctx, input)
	}
	// largestUsefulFunnel is the size up to which a scalar search of a funnel is quicker than a lane.
	// It is 0, which rules out funnels and pockets, if the sources are few.
	return New(ctx, input, largestUsefulFunnel(input.Workload(ctx)), Cheaper)
}

// baseJob is what the jobs for loads and for distances have in common: the renumbered graph, and its sources in
// batches. Vertices go by their new numbers here, unless a field says otherwise.
type baseJob struct {
	problem *engine.Problem
	cost    engine.Cost
	isa     simd.ISA
	// tracing is the way in which the job finds shortest paths. It is never Cheaper.
	tracing Tracing
	// original has the problem's vertex for each new number.
	original []int32
	// sources lists the sources, batch after batch.
	sources []int32
	// width is the kind of number in which label correcting keeps its labels.
	width simd.Width

	// The method prepareGraph sets the remaining fields.

	// number has the new number of each of the problem's vertices.
	number []int32
	graph  *graph.Adjacency
	// receive is the weight of each vertex as a target.
	receive []float64
	// bandedGraph is the graph as label correcting needs it. It is nil for any other way of tracing.
	bandedGraph *bandedGraph
	// radiusGraph is the graph as pulling needs it. It is nil for any other way of tracing.
	radiusGraph *radiusGraph
}

// newBaseJob takes over the decisions of a layout. It builds no graph yet, since the job may lose the contest.
func newBaseJob(p *engine.Problem, l layout, cost engine.Cost, isa simd.ISA) baseJob {
	width := l.width
	if isa == simd.None && width == simd.Whole {
		// Only the vector kernels work on rows of whole distances.
		width = simd.Float
	}
	// The layout names vertices as the problem does. Its order lists them by their new numbers, so the
	// inverse of that order gives the sources their new numbers.
	return baseJob{
		problem:  p,
		cost:     cost,
		isa:      isa,
		tracing:  l.tracing,
		original: l.order,
		sources:  graph.Gather(graph.Inverse(l.order), l.sources),
		width:    width,
	}
}

// Cost implements engine.Job.
func (j *baseJob) Cost() engine.Cost { return j.cost }

// Method implements engine.Job.
func (j *baseJob) Method() (name, method string) { return engineName, methodNames[j.tracing] }

// prepareGraph builds the graph under the new numbers, and any further form of it that the job's way of tracing needs.
// Label correcting needs the graph's bands. Pulling, which serves a tie rule with a radius, needs the arcs into each
// vertex.
func (j *baseJob) prepareGraph(ctx context.Context) {
	j.number = graph.Inverse(j.original)
	j.receive = graph.Gather(j.problem.Receive, j.original)
	j.graph = j.problem.Renumbered(j.number).Adjacency(ctx)
	j.graph.Head = simd.Padded(j.graph.Head) // Kernels read whole vectors of heads, also at the last arc.
	switch j.tracing {
	case LabelCorrecting:
		j.bandedGraph = newBandedGraph(j.graph, j.width)
	case Pulling:
		// The radius has a limit for each of the problem's vertices, and so must be renumbered too.
		j.radiusGraph = newRadiusGraph(ctx, j.graph, j.problem.TieRule.Radius().FromOldNumbers(j.original))
	}
}

// sourcesOf returns the sources of the batches first to end-1. Only the job's last batch may be short.
func (j *baseJob) sourcesOf(first, end int) []int32 {
	return j.sources[first*simd.SearchLanes : min(end*simd.SearchLanes, len(j.sources))]
}
