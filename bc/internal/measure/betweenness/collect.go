package betweenness

import (
	"context"
	"math"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/plan"
)

// Collect implements plan.Measure.
func (m *Measure) Collect(ctx context.Context, s *plan.Solution) (*Result, error) {
	loads := s.Settled.Clone()
	for i, part := range s.Parts {
		part.AddTo(loads, part.Loads(s.Answers[i]))
	}
	if m.peeled != nil {
		loads = m.peeled.Loads(ctx, loads)
	}
	through := m.nodes.Through(s.Whole.Edges, loads.Vertex, loads.Edge)
	r := &Result{Vertices: through, Through: through, TyingTolerance: s.TyingTolerance, Redone: s.Redone}
	if m.Endpoints {
		// The edges at a vertex carry what passes it twice and what ends there once. Taking off
		// at most half of a sum loses no accuracy.
		g := m.nodes.Between(s.Whole.Edges)
		r.Vertices = make([]float64, g.N)
		for e, load := range loads.Edge {
			if u, v := g.Tails[e], g.Heads[e]; u != v {
				r.Vertices[u] += load
				r.Vertices[v] += load
			}
		}
		for v, through := range r.Through {
			r.Vertices[v] -= through
		}
	}
	if m.Edges {
		r.Edges = m.Share(loads.Edge)
	}
	for _, values := range [][]float64{r.Vertices, r.Edges, loads.Lost} {
		for i, value := range values {
			if !(value <= math.MaxFloat64) {
				return nil, fault.Input("the vertex weights or amounts are so large that scores overflow float64; scale them down")
			}
			if m.exponent != 0 {
				values[i] = math.Ldexp(value, m.exponent)
			}
		}
	}
	r.Lost = graph.Sum(loads.Lost)
	return r, nil
}

// Share divides the load of each of the problem's edges among the user's edges that it stands for.
func (m *Measure) Share(loads []float64) []float64 {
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
	return m.nodes.ByEdge(scores)
}
