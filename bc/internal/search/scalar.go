// Package search is the engine that runs Brandes' algorithm: one source at a time, or many at
// once in vector lanes.
package search

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// Name is the engine's name.
const Name = "search"

// Scalar searches from one source at a time, and copes with every ruler. A unit is a source.
type Scalar struct {
	problem *engine.Problem
	cost    engine.Cost
	graph   *graph.Adjacency
	sources []int32
	// About so many are visited by all searches together.
	vertices, arcs float64
}

// NewScalar plans p, whose adjacency is g.
func NewScalar(ctx context.Context, p *engine.Problem, g *graph.Adjacency) *Scalar {
	j := &Scalar{problem: p, graph: g, sources: p.Sources(g)}
	j.vertices, j.arcs = p.Visits(g)
	j.sampleVisits(ctx)
	j.cost = engine.Cost{
		Parallel: paths.Nanoseconds(p.Ruler, p.Lengths != nil, float64(len(j.sources)), j.vertices, j.arcs),
		Units:    len(j.sources), Sums: p.LoadCount(), WorkerBytes: paths.Bytes(p.Ruler, p.N, len(g.Head)),
	}
	return j
}

// sampleVisits corrects the visits by a few searches, where directions or a cutoff may keep them
// small and there are enough sources to hide the cost.
func (j *Scalar) sampleVisits(ctx context.Context) {
	p, samples := j.problem, min(len(j.sources)/128, 16)
	g, ruler := *j.graph, p.Ruler
	if !ruler.HasCutoff() {
		g.Length, ruler, samples = nil, paths.Exactly(), min(len(j.sources)/1024, 8)
	}
	if !ruler.HasCutoff() && (!p.Directed || samples < 4) || samples == 0 {
		return
	}
	search, each := paths.NewSearch(ctx, &g, ruler, nil), float64(len(j.sources))/float64(samples)
	vertices, arcs := 0.0, 0.0
	for i := range samples {
		search.From(j.sources[(2*i+1)*len(j.sources)/(2*samples)])
		if i == 0 && 10*len(search.Order) > 9*p.N {
			return
		}
		for _, v := range search.Order {
			vertices, arcs = vertices+each, arcs+each*float64(g.Degree(v))
		}
	}
	j.vertices, j.arcs = vertices, arcs
}

// sending is the same job, but for what the vertices send. It is good only for planning others.
func (j *Scalar) sending(send []float64) *Scalar {
	p, other := *j.problem, *j
	p.Send = send
	other.problem, other.sources = &p, p.Sources(j.graph)
	share := float64(len(other.sources)) / float64(len(j.sources))
	other.vertices, other.arcs = share*j.vertices, share*j.arcs
	return &other
}

// Reach is about how many vertices one search reaches.
func (j *Scalar) Reach() float64 { return j.vertices / float64(max(1, len(j.sources))) }

// Method implements engine.Job.
func (j *Scalar) Method() (string, string) {
	switch {
	case j.problem.Lengths == nil:
		return Name, "breadth-first"
	case j.problem.Ruler.Tiers != nil:
		return Name, "Dijkstra in tiers of lengths"
	default:
		return Name, "Dijkstra"
	}
}

// Cost implements engine.Job.
func (j *Scalar) Cost() engine.Cost { return j.cost }

// Sums implements engine.Job: they are the loads.
func (j *Scalar) Sums() int { return j.problem.LoadCount() }

// Prepare implements engine.Job.
func (j *Scalar) Prepare(context.Context) {}

// Pairs implements engine.Job.
func (j *Scalar) Pairs(first, end int) (sources, rank []int32) { return j.sources[first:end], nil }

// Finish implements engine.Job.
func (j *Scalar) Finish(_ context.Context, sums []float64, loads paths.Loads) {
	loads.Add(j.problem.Loads(sums))
}

// NewWorker implements engine.Job.
func (j *Scalar) NewWorker(ctx context.Context) engine.Worker {
	return scalarWorker{j, paths.NewSearch(ctx, j.graph, j.problem.Ruler, j.problem.Copies)}
}

type scalarWorker struct {
	*Scalar
	search *paths.Search
}

func (w scalarWorker) Run(first, end int, sums []float64, done func()) bool {
	p := w.problem
	for _, source := range w.sources[first:end] {
		w.search.From(source)
		p.Route(w.search, p.Receive, p.Loads(sums))
		done()
	}
	return true
}
