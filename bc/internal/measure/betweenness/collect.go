package betweenness

// This file is the measure's last step, which turns the loads of the parts into the user's scores. It
// reads what Reduce has left in the Measure:
//
// The field nodes leads from the expanded graph back to the user's nodes and edges. The field peeled
// has the pending trees, if the parts are only those of the core. For each edge of the request, carrier
// has the problem's edge into which it was merged, or graph.None if no shortest path can use it. Tiny
// weights were scaled up, so the true loads are 2^exponent times those found.

import (
	"context"
	"math"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/plan"
)

// Collect implements plan.Measure. It adds the loads of all parts to the settled loads, extends them to
// the pending trees, and derives the scores that were asked for. It returns an error if a score has
// overflowed.
func (m *Measure) Collect(ctx context.Context, s *plan.Solution) (*Result, error) {
	loads := s.Settled.Clone()
	for i, part := range s.Parts {
		// Loads views the answer as loads, and AddTo adds those at the whole problem's vertices and
		// edges.
		part.AddTo(loads, part.Loads(s.Answers[i]))
	}
	if m.peeled != nil {
		loads = m.peeled.Loads(ctx, loads)
	}
	// Through gives the traffic that passes each node, and Between gives the problem's edges with nodes
	// at their ends.
	through := m.nodes.Through(s.Whole.Edges, loads.Vertex, loads.Edge)
	r := &Result{Vertices: through, Through: through, TyingTolerance: s.TyingTolerance, Redone: s.Redone}
	if m.Endpoints {
		r.Vertices = withEndpoints(m.nodes.Between(s.Whole.Edges), loads.Edge, through)
	}
	if m.Edges {
		r.Edges = m.Share(loads.Edge)
	}
	for _, scores := range [][]float64{r.Vertices, r.Edges, loads.Lost} {
		if err := m.scaleBack(scores); err != nil {
			return nil, err
		}
	}
	// Lost has one number, or none if the demand does not count the lost traffic.
	r.Lost = graph.Sum(loads.Lost)
	return r, nil
}

// withEndpoints returns the traffic that passes each vertex of g, or starts or ends there. The edges at a vertex carry
// twice what passes it, and once what starts or ends there. So the traffic that passes is taken off once, which is at
// most half of the sum and loses no accuracy.
func withEndpoints(g graph.Edges, edgeLoads, through []float64) []float64 {
	scores := make([]float64, g.N)
	for e, load := range edgeLoads {
		if u, v := g.Tails[e], g.Heads[e]; u != v {
			scores[u] += load
			scores[v] += load
		}
	}
	for v, load := range through {
		scores[v] -= load
	}
	return scores
}

// scaleBack undoes, in place, the scaling of tiny weights. It returns an error if a score has overflowed.
func (m *Measure) scaleBack(scores []float64) error {
	for i, score := range scores {
		if !(score <= math.MaxFloat64) {
			return fault.Input(
				"the vertex weights or amounts are so large that scores overflow float64; scale them down")
		}
		if m.exponent != 0 {
			scores[i] = math.Ldexp(score, m.exponent)
		}
	}
	return nil
}

// Share turns a value for each of the problem's edges into one for each of the user's edges. Parallel edges that tie
// were merged into one of the problem's, and share its value evenly.
func (m *Measure) Share(loads []float64) []float64 {
	return m.nodes.ByEdge(m.shareAmongParallels(loads))
}

// shareAmongParallels divides the load of each of the problem's edges evenly among the request's edges
// that were merged into it. The result goes by the edges of the expanded request.
func (m *Measure) shareAmongParallels(loads []float64) []float64 {
	sharers := make([]int32, len(loads))
	for _, carrier := range m.carrier {
		if carrier != graph.None {
			sharers[carrier]++
		}
	}
	scores := make([]float64, len(m.carrier))
	for e, carrier := range m.carrier {
		if carrier != graph.None {
			scores[e] = loads[carrier] / float64(sharers[carrier])
		}
	}
	return scores
}
