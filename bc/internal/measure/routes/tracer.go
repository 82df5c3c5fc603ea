package routes

// This file turns tight arcs into one path for each row, which is here a pair of the user's table. A
// part's rows are sorted by the vertex at which their search starts, and a place is a position in that
// order. placesFrom gives the range of places of one start, Listed.Destinations has the other end at
// each place, and rowAt has its row in the table.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// pathReader implements engine.Reader for the rows of one part, whose searches start at the sources.
type pathReader struct {
	partRows
	measure *Paths
	nodeOf  []int32 // the user's node to which each vertex of the part belongs
}

// Cost implements engine.Reader. The time goes to the vertices that all searches visit, and to those on
// the paths.
func (r *pathReader) Cost(p *engine.Problem, workload *engine.Workload) engine.ReaderCost {
	const nanosecondsPerVertex, bytesPerVertex = 5, 12
	return engine.ReaderCost{
		Nanoseconds:  nanosecondsPerVertex * (workload.Vertices + r.verticesOnPaths(workload)),
		VisitorBytes: bytesPerVertex * int64(p.N),
	}
}

// verticesOnPaths estimates the size of all the part's paths, each as long as the side of a square map.
func (r *pathReader) verticesOnPaths(workload *engine.Workload) float64 {
	return float64(len(r.rowAt)) * math.Sqrt(workload.Reach())
}

// NewVisitor implements engine.Reader.
func (r *pathReader) NewVisitor(ctx context.Context, p *engine.Problem, _ *graph.Adjacency) engine.Visitor {
	return &forwardVisitor{tracer: r.newTracer(ctx), identity: graph.Ascending(p.N)}
}

// forwardVisitor implements engine.Visitor. It traces the paths of one source's rows.
type forwardVisitor struct {
	*tracer
	identity []int32 // The searched graph has the part's own numbers.
}

// Visit implements engine.Visitor. It traces the path of each row that starts at the search's source
// and has a route.
func (f *forwardVisitor) Visit(dag *paths.DAG, _ []float64) {
	f.choosePredecessors(dag, f.identity)
	first, end := f.placesFrom(dag.Source())
	for place := first; place < end; place++ {
		if target := f.Listed.Destinations[place]; !math.IsInf(dag.Distances()[target], 1) {
			f.trace(place, dag.Source(), target)
		}
	}
}

// tracer is one thread's scratch memory for turning tight arcs into paths.
type tracer struct {
	*pathReader
	ctx context.Context
	// predecessor has the lowest predecessor of each vertex that the current source reaches.
	predecessor []int32
	nodes       []int32 // scratch for trace
}

func (r *pathReader) newTracer(ctx context.Context) *tracer {
	return &tracer{pathReader: r, ctx: ctx, predecessor: make([]int32, r.N)}
}

// choosePredecessors sets the predecessors from a search in a graph whose vertex v is the part's vertex
// vertexOf[v]. Of several predecessors, each vertex gets the one with the lowest number in the part.
func (t *tracer) choosePredecessors(dag *paths.DAG, vertexOf []int32) {
	for _, v := range dag.Reached() {
		t.predecessor[vertexOf[v]] = math.MaxInt32
	}
	for _, arc := range dag.Arcs() {
		lowest := &t.predecessor[vertexOf[arc.Head]]
		*lowest = min(*lowest, vertexOf[arc.Tail])
	}
}

// trace follows the predecessors from a target back to the source, and keeps the nodes as the path at a place.
func (t *tracer) trace(place, source, target int32) {
	const bytesPerNode = 4
	halt.Poll(t.ctx)
	t.nodes = append(t.nodes[:0], t.nodeOf[target])
	for v := target; v != source; {
		v = t.predecessor[v]
		t.nodes = append(t.nodes, t.nodeOf[v])
	}
	slices.Reverse(t.nodes)
	path := slices.Compact(t.nodes) // A route to a line ends with two vertices of that line.
	// Take ends the run if the paths so far outgrow the memory budget.
	t.measure.allowance.Take(bytesPerNode * int64(len(path)))
	t.measure.found[t.rowAt[place]] = slices.Clone(path)
}
