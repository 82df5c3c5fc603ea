package routes

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/plan"
)

// Paths implements plan.Measure. Its result has, for each row of a valid table, the nodes of one shortest route from
// the source to the target. A row without a route has none.
//
// The route is traced back from its target, and always goes to the predecessor of the lowest number. That choice
// depends on the graph and the row alone, provided that the tight arcs do. So the search always starts at the source,
// and the lengths are fitted to the rule for ties without regard to the table.
type Paths struct {
	Table

	// found has the path of each row. Only the search from a row's source writes that row's entry.
	found [][]int32
	// allowance holds the paths to the memory budget, since their lengths show only during the run.
	allowance plan.Allowance
}

// Needs implements plan.Measure.
func (*Paths) Needs() engine.Needs { return engine.Paths }

// Check implements plan.Measure.
func (m *Paths) Check(r *plan.Request) (bytes int64, err error) {
	const bytesPerVertex, bytesPerRow = 64, 48
	return bytesPerVertex*int64(r.Graph.N) + bytesPerRow*int64(m.rowCount()), nil
}

// Reduce implements plan.Measure.
func (m *Paths) Reduce(ctx context.Context, request *plan.Request) (*plan.Reduction, error) {
	whole, _ := request.Problem(ctx)
	r := &plan.Reduction{Whole: whole, OpenEdges: whole.M(), Allowance: &m.allowance}
	p := *whole
	metric.Simplify(ctx, &p)
	r.Split = block.Components(ctx, &p)
	for _, part := range r.Parts {
		// Calibration spends searches to suit the faster engines, in proportion to the sources. It is to spend none.
		part.Send = make([]float64, part.N)
	}
	r.Calibrate(ctx, request.WantedThreads())

	m.found = make([][]int32, m.rowCount())
	for _, rows := range m.deal(ctx, r, m.Sources, request.Nodes.Targets(m.Targets)) {
		nodeOf := request.Nodes.NodesOf(rows.VertexOrigins)
		rows.Demand = engine.TightArcs{Reader: &pathReader{partRows: rows, measure: m, nodeOf: nodeOf}}
	}
	return r, nil
}

// Collect implements plan.Measure. The tracers have found all paths but those of the trivial rows.
func (m *Paths) Collect(ctx context.Context, _ *plan.Solution) ([][]int32, error) {
	for row, source := range m.Sources {
		halt.PollEvery(ctx, row)
		if m.isTrivial(row) {
			m.found[row] = []int32{source}
		}
	}
	return m.found, nil
}

// pathReader implements engine.Reader for the rows of one part.
type pathReader struct {
	partRows
	measure *Paths
	nodeOf  []int32 // the user's node to which each vertex of the part belongs
}

// Cost implements engine.Reader. It takes a path to be as long as the side of a square map.
func (r *pathReader) Cost(p *engine.Problem, workload *engine.Workload) engine.ReaderCost {
	const nanosecondsPerVertex, bytesPerVertex = 5, 12
	pathVertices := float64(len(r.rowAt)) * math.Sqrt(workload.Reach())
	return engine.ReaderCost{
		Nanoseconds:  nanosecondsPerVertex * (workload.Vertices + pathVertices),
		VisitorBytes: bytesPerVertex * int64(p.N),
	}
}

// NewVisitor implements engine.Reader.
func (r *pathReader) NewVisitor(ctx context.Context, p *engine.Problem, _ *graph.Adjacency) engine.Visitor {
	return &tracer{pathReader: r, ctx: ctx, predecessor: make([]int32, p.N)}
}

// tracer implements engine.Visitor. It traces the paths of one source's rows.
type tracer struct {
	*pathReader
	ctx context.Context
	// predecessor has the lowest predecessor of each vertex that the current source reaches.
	predecessor []int32
	nodes       []int32 // scratch for trace
}

// Visit implements engine.Visitor.
func (t *tracer) Visit(dag *paths.DAG, _ []float64) {
	for _, v := range dag.Reached() {
		t.predecessor[v] = math.MaxInt32
	}
	for _, arc := range dag.Arcs() {
		t.predecessor[arc.Head] = min(t.predecessor[arc.Head], arc.Tail)
	}
	first, end := t.placesFrom(dag.Source())
	for place := first; place < end; place++ {
		halt.Poll(t.ctx)
		if target := t.Listed.Destinations[place]; !math.IsInf(dag.Distances()[target], 1) {
			t.measure.found[t.rowAt[place]] = t.trace(dag.Source(), target)
		}
	}
}

// trace returns the nodes of the chosen path to a target that the source reaches, in a slice of their own.
func (t *tracer) trace(source, target int32) []int32 {
	const bytesPerNode = 4
	t.nodes = append(t.nodes[:0], t.nodeOf[target])
	for v := target; v != source; {
		v = t.predecessor[v]
		t.nodes = append(t.nodes, t.nodeOf[v])
	}
	slices.Reverse(t.nodes)
	path := slices.Compact(t.nodes) // A route to a line ends with two vertices of that line.
	t.measure.allowance.Take(bytesPerNode * int64(len(path)))
	return slices.Clone(path)
}
