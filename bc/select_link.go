package bc

import (
	"context"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/plan"
)

// Through selects the routes that use at least one of its Edges or Vertices. An undirected edge is used in either
// direction. A route uses each vertex that it passes, starts at or ends at. Under WithLines, the vertices are lines.
type Through struct {
	Edges    []int32
	Vertices []int32

	_ struct{} // so that fields can be added
}

// SelectedFlows are the traffic on the selected routes.
type SelectedFlows struct {
	// Vertices has the traffic that passes each vertex, and Edges has the traffic along each edge.
	Vertices []float64
	Edges    []float64
	// Amounts has, for each row of the trips, the part of its amount that takes a selected route.
	Amounts []float64
	// Unrouted, TyingTolerance and RedoneTasks are as in Scores. A trip whose routes are not selected is not unrouted.
	Unrouted       float64
	TyingTolerance float64
	RedoneTasks    int

	_ struct{} // so that fields can be added
}

var selectLinkTakes = accepted{"a select-link analysis takes", []optionName{
	edgeScoresOption, tripsOption, zonesOption, linesOption, cutoffOption, toleranceOption,
}}

// SelectLink splits each trip evenly among its shortest routes, as Betweenness does, but loads only the routes that
// through selects. A route is loaded once, however many of the selected edges it uses.
//
// It needs WithTrips, and takes WithZones, WithLines, WithCutoff and WithTolerance. It always scores the edges, with or
// without WithEdgeScores. The Chain engine refuses it. Its errors are those of Betweenness.
func SelectLink(ctx context.Context, g Graph, through Through, options ...Option) (*SelectedFlows, error) {
	s, err := selectLinkTakes.read(g, options)
	if err != nil {
		return nil, err
	}
	if s.trips == nil {
		return nil, fault.Input("a select-link analysis needs a table of trips")
	}
	measure := &betweenness.SelectLink{Trips: *s.trips, Edges: through.Edges, Vertices: through.Vertices}
	r, err := plan.Compute(ctx, &s.Request, measure)
	if err != nil {
		return nil, err
	}
	return &SelectedFlows{
		Vertices:       r.Vertices,
		Edges:          r.Edges,
		Amounts:        r.Amounts,
		Unrouted:       r.Lost,
		TyingTolerance: r.TyingTolerance,
		RedoneTasks:    r.Redone,
	}, nil
}
