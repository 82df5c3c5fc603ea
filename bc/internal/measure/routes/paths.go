package routes

// A row is here one pair of the user's table. It is trivial if it leads from a node to itself.

import (
	"context"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
)

// Paths implements plan.Measure. Its result has, for each row of a valid table, the nodes of one shortest route from
// the source to the target. A row without a route has none.
//
// The route is traced back from its target, and always goes to the predecessor of the lowest number. That choice
// depends on the graph and the row alone, provided that the tight arcs do. So those always come from a search that
// starts at the source, and the lengths are fitted to the rule for ties without regard to the table.
type Paths struct {
	Table

	// found has the path of each row. Only the search from a row's source writes that row's entry.
	found [][]int32
	// allowance holds the paths to the memory budget, since their lengths show only during the run.
	allowance plan.Allowance
}

// Needs implements plan.Measure.
func (*Paths) Needs() engine.Needs { return engine.Paths }

// Check implements plan.Measure. The table is already valid, so this only estimates the memory.
func (m *Paths) Check(r *plan.Request) (bytes int64, err error) {
	const bytesPerVertex, bytesPerRow = 64, 48
	const bytesPerEdge = 32 // Corridors need a second adjacency.
	vertices, edges := r.Size(r.Graph)
	return bytesPerVertex*vertices + bytesPerEdge*edges + bytesPerRow*int64(m.rowCount()), nil
}

// Reduce implements plan.Measure. It cuts the graph into calibrated components, and gives each its rows
// and a reader that traces their paths. If the targets are few, the engine searches from those, and
// each path is then found within its corridor.
func (m *Paths) Reduce(ctx context.Context, request *plan.Request) (*plan.Reduction, error) {
	whole, _ := request.Problem(ctx)
	// The pipeline opens the allowance with the memory that the plan leaves over.
	r := &plan.Reduction{Whole: whole, OpenEdges: whole.M(), Allowance: &m.allowance}
	p := *whole
	// This drops a cutoff that cuts nothing, and lengths that are all equal.
	metric.Simplify(ctx, &p)
	r.Split = block.Components(ctx, &p)
	for _, part := range r.Parts {
		// Calibration spends searches to suit the faster engines, in proportion to the sources. It is to spend none.
		part.Send = make([]float64, part.N)
	}
	r.Calibrate(ctx, request.WantedThreads())

	m.found = make([][]int32, m.rowCount())
	// Routes to a zone or a line end at another vertex than the one that has the node's number.
	starts, ends := m.Sources, request.Nodes.Targets(m.Targets)
	useCorridors := m.suitsCorridors(r)
	if useCorridors {
		starts, ends = ends, starts
	}
	// deal lists each part's rows, sets the part's weights from them, and drops the parts without any.
	for _, rows := range m.deal(ctx, r, starts, ends) {
		reader := &pathReader{partRows: rows, measure: m, nodeOf: request.Nodes.NodesOf(rows.VertexOrigins)}
		rows.Demand = engine.TightArcs{Reader: reader}
		if useCorridors {
			rows.Demand = engine.TightArcs{Reader: newCorridorReader(ctx, reader)}
		}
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
