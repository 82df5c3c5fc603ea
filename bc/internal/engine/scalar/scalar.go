// Package scalar is the engine that searches from one source at a time, as Brandes' algorithm does.
// It refuses nothing, so every problem has an engine. A unit is a source.
package scalar

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// Engine enters scalar search in the contest.
var Engine = &engine.Engine{Name: name, Plan: func(ctx context.Context, b *engine.Brief) engine.Job {
	if b.Problem.Consumer != nil {
		return newDistancesJob(ctx, b)
	}
	return &loadsJob{newSearches(ctx, b, b.Problem.LoadCount())}
}}

const name = "search"

// searches are what both kinds of job have in common.
type searches struct {
	problem *engine.Problem
	graph   *graph.Adjacency
	sources []int32
	cost    engine.Cost
}

func newSearches(ctx context.Context, b *engine.Brief, sums int) searches {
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
	case s.problem.TieRule.Tiers != nil:
		return name, "Dijkstra in tiers of lengths"
	default:
		return name, "Dijkstra"
	}
}

func (s *searches) Cost() engine.Cost       { return s.cost }
func (s *searches) Sums() int               { return s.cost.Sums }
func (s *searches) Prepare(context.Context) {}

// loadsJob has the loads themselves as its sums.
type loadsJob struct{ searches }

func (j *loadsJob) Pairs(first, end int) (sources, rank []int32) { return j.sources[first:end], nil }

func (j *loadsJob) Finish(_ context.Context, sums []float64, loads paths.Loads) {
	loads.Add(j.problem.Loads(sums))
}

func (j *loadsJob) NewWorker(ctx context.Context) engine.Worker {
	return loadsWorker{j, paths.NewSearch(ctx, j.graph, j.problem.TieRule, j.problem.Copies)}
}

type loadsWorker struct {
	*loadsJob
	search *paths.Search
}

func (w loadsWorker) Run(first, end int, sums []float64, done func()) bool {
	p := w.problem
	for _, source := range w.sources[first:end] {
		w.search.From(source)
		p.Route(w.search, p.Receive, p.Loads(sums))
		done()
	}
	return true
}
