package plan

// This file takes the values of Request.Along from the user's edges to those of a problem.
//
// Those are second values, such as metres beside travel times, which a measure sums along the shortest
// routes.

import (
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/metric"
)

// validateAlong checks the values against a valid graph. A loop or a closed edge is on no route, so it may have any.
func (r *Request) validateAlong() error {
	g := r.Graph
	if r.Along != nil && len(r.Along) != g.M() {
		return fault.Input("there are %d values to sum along routes, but %d edges", len(r.Along), g.M())
	}
	for e, value := range r.Along {
		isUsable := g.Tails[e] != g.Heads[e] && !g.Closed(e)
		if isUsable && !(math.Abs(value) <= engine.LargestValue) {
			return fault.Item(e, -1, "its value along routes is %v; it must be from %v to %v",
				value, -engine.LargestValue, engine.LargestValue)
		}
	}
	return nil
}

// MergedAlong returns the value of Along for each edge of p. Both p and merged must be as
// Request.Problem has returned them: p has the simple graph, and merged has its edge for each of the
// request's edges. merged is overwritten.
//
// Parallel edges that tie share their traffic evenly, so the edge that stands for them has the mean of
// their values. An arc within a zone or a line has the value 0.
func (r *Request) MergedAlong(p *engine.Problem, merged []int32) []float64 {
	given := r.Nodes.ByArc(r.Along) // Each arc of the expanded graph gets the value of its user's edge.
	means := make([]float64, p.M())
	sharers := make([]float64, p.M())
	// The carrier of an edge is the edge of p that stands for it, or graph.None if no shortest path can
	// use it.
	for e, carrier := range metric.DropLongerParallels(merged, r.Graph.Lengths, p) {
		if carrier != graph.None {
			means[carrier] += given[e]
			sharers[carrier]++
		}
	}
	for e := range means {
		means[e] /= sharers[e]
	}
	return means
}
