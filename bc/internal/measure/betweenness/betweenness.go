// Package betweenness is the measure of traffic through vertices and along edges: for all pairs, for a table
// of trips, or with a factor on each edge, as for decay.
package betweenness

import (
	"context"
	"math"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/expand"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
)

// Measure implements plan.Measure.
type Measure struct {
	Edges, Endpoints bool
	Trips            *Trips
	Decay            float64
	// FactorsOf, unless nil, gives each edge of a graph on the user's vertices a factor of this kind, and
	// its loops 1. Decay takes its place.
	FactorsOf func(graph.Edges) engine.Factored

	nodes  *expand.Graph
	peeled *block.Peeled // if not nil, the parts are those of its core
	// carrier is the problem's edge whose load each of the request's edges shares, or graph.None.
	carrier  []int32
	exponent int // of the power of two by which the loads are to be multiplied
}

// Result is as in bc.Scores.
type Result struct {
	Vertices, Edges []float64
	Through         []float64 // the vertices' scores without endpoints
	Lost            float64   // the traffic that no path carries, if the kind of demand asks for it
	TyingTolerance  float64
	Redone          int
}

// Needs implements plan.Measure.
func (m *Measure) Needs() engine.Needs {
	return engine.Loads | engine.TripTable.If(m.Trips != nil) | engine.Factors.If(m.Decay != 0 || m.FactorsOf != nil)
}

// Check implements plan.Measure.
func (m *Measure) Check(r *plan.Request) (bytes int64, err error) {
	switch {
	case !(m.Decay >= 0 && m.Decay <= math.MaxFloat64):
		return 0, fault.Input("the decay is %v; it must be finite and at least 0", m.Decay)
	case m.FactorsOf != nil && r.Ends != nil:
		return 0, fault.Input("groups are not scored on lines with turns or angles, since a route may run along a line twice")
	case m.Trips == nil:
		return 0, nil
	case r.Send != nil || r.Receive != nil || m.Decay != 0:
		return 0, fault.Input("trips have their own amounts, and take no vertex weights or decay")
	}
	return m.Trips.bytes(), m.Trips.validate(r.Graph.N)
}

// Problem is the whole of a valid request, in the engines' terms.
func (m *Measure) Problem(ctx context.Context, r *plan.Request) (p *engine.Problem, openEdges int) {
	p, carrier := r.Problem(ctx)
	m.nodes, p.WantEdges, openEdges = r.Nodes, m.Edges || m.Endpoints || r.Nodes.HasLines(), p.M()
	if m.Trips != nil {
		p.SetTrips(m.Trips.table(ctx, p.N, r.Nodes))
		m.exponent = rescale(p.Trips().Amounts)
		p.TieRule = p.TieRule.ForLeastDemand(leastWeight(p.Trips().Amounts))
	} else {
		m.exponent = rescale(p.Send) + rescale(p.Receive)
		p.TieRule = p.TieRule.ForLeastDemand(leastWeight(p.Send) * leastWeight(p.Receive))
	}
	if m.Edges {
		m.carrier = carrier
		for e, length := range r.Graph.Lengths {
			if carrier[e] != graph.None && !tiesWith(length, p.Lengths[carrier[e]], p.TieRule.Tolerance) {
				carrier[e] = graph.None
			}
		}
	}
	if !p.WantEdges {
		p.Edges = p.UndirectedIfSymmetric(ctx)
	}
	if m.Decay > 0 { // This needs the lengths as the user gave them. Those that the engines compare may be others.
		factors := make(engine.Decaying, p.M())
		p.Demand = factors
		for e := range factors {
			length := p.Length(e)
			if r.Nodes.Angular() {
				length = r.Nodes.Digits.Along(p.Tails[e], length)
			}
			factors[e] = math.Exp(-m.Decay * length)
		}
	} else if m.FactorsOf != nil {
		p.Demand = m.FactorsOf(r.Nodes.Between(p.Edges))
	}
	return p, openEdges
}

func tiesWith(length, least, tolerance float64) bool {
	if tolerance <= metric.DefaultTolerance && length < 0x1p53 && length == math.Trunc(length) && least == math.Trunc(least) {
		return length == least
	}
	return length <= least*(1+tolerance)
}

// rescale brings tiny weights near 1, so that no load per path underflows. It returns the exponent of the
// power of two by which it has divided them.
func rescale(weights []float64) int {
	largest := 0.0
	for _, weight := range weights {
		if weight > largest {
			largest = weight
		}
	}
	_, exponent := math.Frexp(largest)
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
