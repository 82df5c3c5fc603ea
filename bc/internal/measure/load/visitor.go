package load

// This file computes load centrality from the tight arcs of one source at a time, which come in
// topological order. Each target sends its units back towards the source, and every vertex divides all
// that it holds evenly among its predecessors. As in NetworkX, a vertex that has the source among its
// predecessors gives the others nothing. The score of a vertex is the total that passes through it.

import (
	"context"
	"slices"
	"unsafe"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// reader implements engine.Reader. Its vector of sums has the score of each vertex.
type reader struct{}

// Cost implements engine.Reader. The workload has the number of vertices that all searches visit
// together.
func (reader) Cost(p *engine.Problem, workload *engine.Workload) engine.ReaderCost {
	const nanosecondsPerVertex = 10 // This is rough, and includes the few tight arcs into a typical vertex.
	return engine.ReaderCost{
		Sums:         p.N,
		Nanoseconds:  nanosecondsPerVertex * workload.Vertices,
		VisitorBytes: int64(p.N) * int64(unsafe.Sizeof(holder{})),
	}
}

// NewVisitor implements engine.Reader.
func (reader) NewVisitor(_ context.Context, p *engine.Problem, _ *graph.Adjacency) engine.Visitor {
	return &visitor{problem: p, holders: make([]holder, p.N)}
}

// visitor implements engine.Visitor.
type visitor struct {
	problem *engine.Problem
	// holders has an entry for each vertex. All entries are zero between visits.
	holders []holder
}

// holder is the state of one vertex while the units flow back to one source.
type holder struct {
	// passing is the total that the vertex has got from its successors.
	passing      float64
	predecessors int32
	// followsSource is set if the source is among the predecessors.
	followsSource bool
}

// Visit implements engine.Visitor. A target sends as many units as its weight, which in a block stands for all that
// lies behind the target.
func (w *visitor) Visit(dag *paths.DAG, scores []float64) {
	source, arcs := dag.Source(), dag.Arcs()
	holders, receive := w.holders, w.problem.Receive
	for _, arc := range arcs {
		head := &holders[arc.Head]
		head.predecessors++
		if arc.Tail == source {
			head.followsSource = true
		}
	}
	// In this order, a vertex has got all from its successors before it passes anything on.
	for _, arc := range slices.Backward(arcs) {
		// A vertex that follows the source gives its units to the source alone, where they do not
		// count.
		if head := &holders[arc.Head]; !head.followsSource {
			holders[arc.Tail].passing += (receive[arc.Head] + head.passing) / float64(head.predecessors)
		}
	}
	send := w.problem.Send[source]
	for _, v := range dag.Reached() {
		scores[v] += float64(send * holders[v].passing) // The conversion rules out a fused multiply-add.
		holders[v] = holder{}
	}
}
