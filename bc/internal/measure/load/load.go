// Package load computes load centrality (Goh, Kahng and Kim 2001; Newman 2001), as NetworkX defines it.
//
// Each target sends one unit back towards each source, against the tight arcs. Every vertex divides all that it holds
// evenly among its predecessors, whereas betweenness divides it by their path counts. The score of a vertex is the
// total that passes through it.
//
// NetworkX adds one rule, which matters only with lengths. If the source itself is among the predecessors of a vertex,
// the other predecessors get nothing from that vertex.
package load

import (
	"context"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/plan"
)

// Measure implements plan.Measure.
type Measure struct{}

// Result has the score of each vertex, as a sum over ordered pairs.
type Result struct {
	Vertices       []float64
	TyingTolerance float64
}

// Needs implements plan.Measure.
func (Measure) Needs() engine.Needs { return engine.Paths }

// Check implements plan.Measure. The measure has no input of its own. The request must have no lines.
func (Measure) Check(*plan.Request) (bytes int64, err error) { return 0, nil }

// Reduce implements plan.Measure.
//
// All that comes from behind a cut vertex enters a block there, and is then divided as if that vertex had sent it. So
// the blocks can be solved one by one, as for betweenness. The rule about the source would spoil that, since a cut
// vertex would be taken for the source. A graph with lengths is therefore cut only into its components.
func (Measure) Reduce(ctx context.Context, request *plan.Request) (*plan.Reduction, error) {
	// This is a problem of all pairs on the simple graph. Before each contest, CloseDetours may close
	// edges that lie on no shortest path.
	whole, _ := request.Problem(ctx)
	r := &plan.Reduction{Whole: whole, OpenEdges: whole.M(), Refine: metric.CloseDetours}
	p := *whole
	p.Edges = p.UndirectedIfSymmetric(ctx)
	// This drops a cutoff that cuts nothing, and lengths that are all equal. MaySplit refuses any
	// cutoff that remains, and block.Reduce cuts the graph into blocks.
	metric.Simplify(ctx, &p)
	if p.Lengths == nil && metric.MaySplit(&p) {
		r.Split = block.Reduce(ctx, &p)
	} else {
		r.Split = block.Components(ctx, &p)
	}
	for _, part := range r.Parts {
		part.Demand = engine.TightArcs{Reader: reader{}}
	}
	r.Calibrate(ctx, request.WantedThreads())
	return r, nil
}

// Collect implements plan.Measure.
// It adds the parts' scores to the settled loads of the cut vertices. ByNode then adds up the two
// vertices of each zone.
func (Measure) Collect(_ context.Context, s *plan.Solution) (*Result, error) {
	loads := s.Settled.Clone()
	for i, part := range s.Parts {
		part.AddTo(loads, paths.Loads{Vertex: s.Answers[i]})
	}
	return &Result{Vertices: s.Nodes.ByNode(loads.Vertex), TyingTolerance: s.TyingTolerance}, nil
}
