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
	// The share of its piece that a search reaches.
	reach float64
}

// NewScalar plans p, whose adjacency is g.
func NewScalar(ctx context.Context, p *engine.Problem, g *graph.Adjacency) *Scalar {
	j := &Scalar{problem: p, graph: g, sources: p.Sources(g), reach: 1}
	vertices, arcs := p.Visits(g)
	if sampledVertices, sampledArcs := j.sampleVisits(ctx); sampledVertices > 0 {
		j.reach = min(1, (sampledVertices+sampledArcs)/(vertices+arcs))
		vertices, arcs = sampledVertices, sampledArcs
	}
	j.cost = engine.Cost{
		Parallel: paths.Nanoseconds(p.Ruler, p.Lengths != nil, float64(len(j.sources)), vertices, arcs),
		Units:    len(j.sources), Sums: p.LoadCount(), WorkerBytes: paths.Bytes(p.Ruler, p.N, len(g.Head)),
	}
	return j
}

// sampleVisits extrapolates from a few searches, where directions or a cutoff may keep them small
// and there are enough sources to hide the cost. Otherwise it returns zeros.
func (j *Scalar) sampleVisits(ctx context.Context) (vertices, arcs float64) {
	p, samples := j.problem, min(len(j.sources)/1024, 16)
	if !p.Ruler.HasCutoff() && (!p.Directed || samples < 4) || samples == 0 {
		return 0, 0
	}
	search := paths.NewSearch(ctx, j.graph, p.Ruler, nil)
	for i := range samples {
		search.From(j.sources[(2*i+1)*len(j.sources)/(2*samples)])
		vertices += float64(len(search.Order))
		for _, v := range search.Order {
			arcs += float64(j.graph.Degree(v))
		}
	}
	each := float64(len(j.sources)) / float64(samples)
	return vertices * each, arcs * each
}

// Method implements engine.Job.
func (j *Scalar) Method() (string, string) {
	switch {
	case j.problem.Lengths == nil:
		return Name, "breadth-first"
	case j.problem.Ruler.Wide != nil:
		return Name, "Dijkstra in big integers"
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
	own := j.problem.Loads(sums)
	engine.Add(loads.Vertex, own.Vertex)
	engine.Add(loads.Edge, own.Edge)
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
		w.search.Route(p.Send[source], p.Receive, p.Loads(sums))
		done()
	}
	return true
}
