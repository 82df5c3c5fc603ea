package betweenness

// This file is the first half of Reduce, which states the request as one problem, before any cutting.
// It leaves three fields of the Measure for Collect: nodes, which leads back to the user's graph;
// exponent, which undoes the scaling of tiny weights; and carrier, which has the problem's edge for
// each of the request's edges.

import (
	"context"
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
)

// Problem states the whole of a valid request in the engines' terms. It also counts the edges that are open, with
// parallel ones counted once.
func (m *Measure) Problem(ctx context.Context, r *plan.Request) (p *engine.Problem, openEdges int) {
	// This is a problem of all pairs on a simple graph. merged has its edge for each of the request's
	// edges.
	p, merged := r.Problem(ctx)
	openEdges = p.M()
	m.nodes = r.Nodes
	// The scores of endpoints, and those of lines, are derived from the loads of edges.
	p.WantEdges = m.Edges || m.Endpoints || r.Nodes.HasLines()

	// Dependencies per path must not underflow. So tiny amounts are scaled up, and the tie rule gets a
	// limit on path counts that suits the least amount.
	if m.Trips != nil {
		trips := m.Trips.Table(ctx, p.N, r.Nodes)
		m.exponent = scaleUp(trips.Amounts)
		p.SetTrips(trips)
		p.TieRule = p.TieRule.ForLeastAmount(leastWeight(trips.Amounts))
	} else {
		// An amount is the product of two weights, so the two exponents add up.
		m.exponent = scaleUp(p.Send) + scaleUp(p.Receive)
		p.TieRule = p.TieRule.ForLeastAmount(leastWeight(p.Send) * leastWeight(p.Receive))
	}
	// Of parallel edges, only those that tie with the shortest will share the merged edge's load.
	if m.Edges {
		m.carrier = metric.DropLongerParallels(merged, r.Graph.Lengths, p)
	}
	// Two opposite arcs of equal length can be one edge, unless each needs a load of its own.
	if !p.WantEdges {
		p.Edges = p.UndirectedIfSymmetric(ctx)
	}
	switch {
	case m.Decay > 0:
		p.Demand = m.decaying(p)
	case m.FactorsOf != nil:
		// FactorsOf knows only the user's nodes, which Between puts at the ends of the edges.
		p.Demand = m.FactorsOf(r.Nodes.Between(p.Edges))
	}
	return p, openEdges
}

// decaying returns the demand in which each edge lets through exp(-Decay * length) of the traffic. The problem must
// still have the lengths that the user gave, since those that the engines compare may be others.
func (m *Measure) decaying(p *engine.Problem) engine.Decaying {
	factors := make(engine.Decaying, p.M())
	for e := range factors {
		length := p.Length(e)
		if m.nodes.Angular() { // The decay goes by the metres, and not by the turning.
			length = m.nodes.Digits.Along(p.Tails[e], length)
		}
		factors[e] = math.Exp(-m.Decay * length)
	}
	return factors
}

// scaleUp multiplies weights that are all tiny by a power of two that brings the largest near 1, so that no dependency
// per path underflows. It returns the exponent, at most 0, of the power of two that undoes this.
func scaleUp(weights []float64) (exponent int) {
	largest := 0.0
	for _, weight := range weights {
		if weight > largest {
			largest = weight
		}
	}
	_, exponent = math.Frexp(largest)
	if exponent >= 0 {
		return 0
	}
	for v, weight := range weights {
		weights[v] = math.Ldexp(weight, -exponent)
	}
	return exponent
}

// leastWeight is the least positive weight, or 1 if that is less.
func leastWeight(weights []float64) float64 {
	least := 1.0
	for _, weight := range weights {
		if weight > 0 && weight < least {
			least = weight
		}
	}
	return least
}
