// Package scalar is the engine that searches from one source at a time, as Brandes' algorithm does.
// It refuses nothing, so every problem has an engine. A unit is a source.
package scalar

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// Engine enters scalar search in the contest.
var Engine = &engine.Engine{Name: name, Plan: func(ctx context.Context, b *engine.PlanInput) engine.Job {
	switch demand := b.Problem.Demand.(type) {
	case engine.Distances:
		return newDistancesJob(ctx, b)
	case engine.TightArcs:
		return newTightArcsJob(ctx, b, demand.Reader)
	default:
		return newLoadsJob(ctx, b)
	}
}}

const name = "search"

// searches are what both kinds of job have in common.
type searches struct {
	problem *engine.Problem
	graph   *graph.Adjacency
	sources []int32
	cost    engine.Cost
}

func newSearches(ctx context.Context, b *engine.PlanInput, sums int) searches {
	p, w := b.Problem, b.Workload(ctx)
	return searches{problem: p, graph: b.Graph, sources: w.Sources, cost: engine.Cost{
		Parallel: paths.Nanoseconds(p.TieRule, p.Lengths != nil, float64(len(w.Sources)), w.Vertices, w.Arcs),
		Units:    len(w.Sources), Sums: sums, WorkerBytes: paths.Bytes(p.TieRule, p.N, len(b.Graph.Head)),
	}}
}

func (s *searches) Method() (string, string) {
	switch {
	case s.problem.Lengths == nil:
		return name, "breadth-first"
	case s.problem.TieRule.HasTiers():
		return name, "Dijkstra in tiers of lengths"
	default:
		return name, "Dijkstra"
	}
}

func (s *searches) Cost() engine.Cost       { return s.cost }
func (s *searches) Sums() int               { return s.cost.Sums }
func (s *searches) Prepare(context.Context) {}

// loadsJob has the loads themselves as its sums.
type loadsJob struct {
	searches
	nearby bool // the cutoff is small enough for paths.Nearby
}

func newLoadsJob(ctx context.Context, b *engine.PlanInput) *loadsJob {
	p, w := b.Problem, b.Workload(ctx)
	j := &loadsJob{searches: newSearches(ctx, b, p.LoadCount())}
	_, decays := p.Demand.(engine.Decaying)
	serves := p.Lengths != nil && p.TieRule.HasCutoff() && p.TieRule.Plain() &&
		(p.AllPairs() || decays)
	// The more arcs a search goes over, the more of them it has to go over again.
	share := 0.45 + w.Arcs/float64(max(1, len(w.Sources)))/600 // of Dijkstra's time
	if serves && share < 1 {
		j.nearby, j.cost.Parallel = true, share*j.cost.Parallel
		j.cost.WorkerBytes += paths.NearbyBytes(p.N)
	}
	return j
}

func (j *loadsJob) Method() (string, string) {
	if j.nearby {
		return name, "label-correcting"
	}
	return j.searches.Method()
}

func (j *loadsJob) Pairs(first, end int) (sources, rank []int32) { return j.sources[first:end], nil }

func (j *loadsJob) Finish(_ context.Context, sums []float64, loads paths.Loads) {
	own := j.problem.Loads(sums)
	engine.Add(loads.Vertex, own.Vertex)
	engine.Add(loads.Edge, own.Edge)
	engine.Add(loads.Lost, own.Lost)
}

func (j *loadsJob) NewWorker(ctx context.Context) engine.Worker {
	w := &loadsWorker{loadsJob: j, ctx: ctx}
	if j.nearby {
		w.quick = paths.NewNearby(j.graph, j.problem.TieRule)
	}
	return w
}

type loadsWorker struct {
	*loadsJob
	ctx    context.Context
	quick  *paths.Nearby // nil unless the job is nearby
	search *paths.Search // made when first needed
}

func (w *loadsWorker) Run(first, end int, sums []float64, done func()) bool {
	p, loads := w.problem, w.problem.Loads(sums)
	for _, source := range w.sources[first:end] {
		halt.Poll(w.ctx)
		if w.quick == nil || !w.quick.Route(source, p.Send[source], p.Receive, p.Factors(), loads) {
			if w.search == nil {
				w.search = paths.NewSearch(w.ctx, w.graph, p.TieRule, p.Copies)
			}
			w.search.From(source)
			p.Route(w.search, p.Receive, loads)
		}
		done()
	}
	return true
}
