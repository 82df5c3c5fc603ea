package engine

// This file has the demand Along, and the Reader by which scalar search serves it. That search yields a
// paths.DAG for each source, which lists the reached vertices, the source first, and the tight arcs in
// topological order. The means go to a Sink as rows, whose field Numbers lists the targets.

import (
	"context"
	"math"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// Along is the Demand for the sums of a second value along the shortest paths, such as the metres of the quickest
// routes. Where paths tie, it asks for the mean of their sums. The pairs are those of a demand for Distances, and the
// Consumer gets the means in place of distances, always as rows. They may be negative.
//
// An engine that finds too many paths from a source shows that source to the sink again, in a later batch. So the sink
// must store what it is shown, and not add it up.
//
// As for loads, the problem's lengths must have been fitted to its tie rule.
type Along struct {
	// Values has the value of each edge, from -LargestValue to LargestValue.
	Values   []float64
	Consumer Consumer
}

// LargestValue keeps a total over paths.MaxCount paths, each of 2^30 edges, within float64.
const LargestValue = 1e50

// Needs implements Demand.
func (Along) Needs() Needs { return SumsAlong }

// Cost implements Reader, by which scalar search serves this demand. It charges a fixed time for each
// vertex that any of the searches visits.
func (a Along) Cost(p *Problem, workload *Workload) ReaderCost {
	const (
		nanosecondsPerVertex = 10
		bytesPerVertex       = 3 * 8 // for the three slices of an alongVisitor
	)
	return ReaderCost{
		Sums:        a.Consumer.Sums(p.N),
		Nanoseconds: nanosecondsPerVertex * workload.Vertices,
		// The visitor's sink gets batches of one lane.
		VisitorBytes: bytesPerVertex*int64(p.N) + a.Consumer.SinkBytes(p.N, 1),
	}
}

// NewVisitor implements Reader. The visitor keeps its means in a slice that its sink reads as rows of
// one lane.
func (a Along) NewVisitor(ctx context.Context, p *Problem, g *graph.Adjacency) Visitor {
	means := make([]float64, p.N)
	return &alongVisitor{
		values:  a.Values,
		graph:   g,
		means:   means,
		lowest:  make([]float64, p.N),
		highest: make([]float64, p.N),
		rows:    simd.NewDistanceRows(means, 1, simd.Targets{Weights: p.Receive}),
		// The vector kernels need full rows, so the sink works in plain Go.
		sink: a.Consumer.NewSink(ctx, p, simd.None),
	}
}

// alongVisitor shows a sink the means of one source at a time, as a batch that has one lane.
type alongVisitor struct {
	values []float64 // by edge
	graph  *graph.Adjacency
	// means has the mean sum along the shortest paths to each vertex. The paths that arrive by one tight arc have a
	// mean of their own, and lowest and highest are the extremes of those.
	means, lowest, highest []float64
	rows                   *simd.DistanceRows // a view of means
	sink                   Sink
}

// Visit implements Visitor. It finds the means from the DAG's source, and shows them to the sink.
func (a *alongVisitor) Visit(dag *paths.DAG, sums []float64) {
	source, targets := dag.Reached()[:1], dag.Reached()[1:]
	a.findMeans(dag)
	a.rows.Numbers = targets
	a.sink.Begin(source, sums)
	a.sink.Rows(a.rows)
	a.sink.End()
}

// findMeans sets the mean of each vertex that the source reaches. The mean of a vertex is a weighted
// sum over the tight arcs into it. The term of an arc is the mean of its tail plus the value of its
// edge, and counts by the arc's share of the paths to the vertex, which is Brandes' σ(tail) / σ(head).
func (a *alongVisitor) findMeans(dag *paths.DAG) {
	for _, v := range dag.Reached() {
		a.means[v] = 0
		a.lowest[v] = math.Inf(1)
		a.highest[v] = math.Inf(-1)
	}
	a.lowest[dag.Source()] = 0
	a.highest[dag.Source()] = 0

	// Shares has σ(tail) / σ(head) for each tight arc, in the order of dag.Arcs.
	shares := dag.Shares()
	for i, arc := range dag.Arcs() {
		byThisArc := a.finishedMean(arc.Tail) + a.values[a.graph.Edge[arc.Arc]]
		a.means[arc.Head] += shares[i] * byThisArc
		a.lowest[arc.Head] = min(a.lowest[arc.Head], byThisArc)
		a.highest[arc.Head] = max(a.highest[arc.Head], byThisArc)
	}
	for _, v := range dag.Reached() {
		a.means[v] = a.finishedMean(v)
	}
}

// finishedMean returns the mean of a vertex whose tight arcs have all been added. Rounded shares need not add up to 1,
// so the mean is held between its terms. Tied paths that all have the same sum then give exactly that sum.
func (a *alongVisitor) finishedMean(v int32) float64 {
	return min(max(a.means[v], a.lowest[v]), a.highest[v])
}
