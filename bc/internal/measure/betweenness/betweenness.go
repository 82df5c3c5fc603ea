// Package betweenness computes the traffic through vertices and along edges: for all pairs, for a table of trips, or
// with a factor on each edge, as for decay and for groups.
//
// Reduce states the request as an engine.Problem and cuts that into parts. Collect adds up the parts' loads, and leads
// them back to the user's vertices and edges.
package betweenness

import (
	"math"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/expand"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/plan"
)

// Measure implements plan.Measure. Check refuses the combinations of its fields that have no meaning.
type Measure struct {
	// Edges asks for the scores of the edges too.
	Edges bool
	// Endpoints counts a path for its two ends as well.
	Endpoints bool
	// Trips, unless nil, are routed in place of all pairs.
	Trips *Trips
	// Decay makes a pair count exp(-Decay * distance) times as much.
	Decay float64
	// FactorsOf, unless nil, returns the demand for a group. It gets the problem's edges with the user's vertices at
	// their ends, and must give each loop the factor 1. It goes with neither Trips nor Decay.
	FactorsOf func(graph.Edges) engine.Factored

	// Reduce leaves the following for Collect.
	nodes *expand.Graph
	// peeled is nil, unless the parts are those of its core.
	peeled *block.Peeled
	// carrier has, for each of the request's edges, the problem's edge whose load it shares. That is graph.None for a
	// loop, a closed edge, or an edge with a shorter one in parallel.
	carrier []int32
	// The loads must be multiplied by two to the power of this exponent; see scaleUp.
	exponent int
}

// Result has the scores, which bc.Scores describes.
type Result struct {
	Vertices []float64
	Edges    []float64
	// Through has the scores of the vertices without their endpoints.
	Through []float64
	// Lost is the traffic that no path carries, if the demand counts that.
	Lost           float64
	TyingTolerance float64
	Redone         int
}

// Needs implements plan.Measure. It asks for loads, and for trips or factors if the measure has any.
func (m *Measure) Needs() engine.Needs {
	hasFactors := m.Decay != 0 || m.FactorsOf != nil
	return engine.Loads | engine.TripTable.If(m.Trips != nil) | engine.Factors.If(hasFactors)
}

// Check implements plan.Measure. It refuses a bad decay, a bad table of trips, and options that do not
// go together. Only a table of trips takes memory of its own.
func (m *Measure) Check(r *plan.Request) (bytes int64, err error) {
	switch {
	case !(m.Decay >= 0 && m.Decay <= math.MaxFloat64):
		return 0, fault.Input("the decay is %v; it must be finite and at least 0", m.Decay)
	case m.FactorsOf != nil && (m.Trips != nil || m.Decay != 0):
		return 0, fault.Input("groups take no trips and no decay")
	case m.FactorsOf != nil && r.Ends != nil: // A request has Ends only if its nodes are lines.
		return 0, fault.Input(
			"groups are not scored on lines with turns or angles, since a route may run along a line twice")
	case m.Trips == nil:
		return 0, nil
	case r.Send != nil || r.Receive != nil || m.Decay != 0:
		return 0, fault.Input("trips have their own amounts, and take no vertex weights or decay")
	}
	return m.Trips.Bytes(), m.Trips.Validate(r.Graph.N)
}
