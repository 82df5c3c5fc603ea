package bc

import (
	"context"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/measure/totals"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
)

// Measure is a set of totals over the distances between a vertex and the others in reach.
type Measure uint

const (
	// Reached is how many others are in reach.
	Reached Measure = 1 << iota
	// Sum is the sum of the distances.
	Sum
	// Reciprocals is the sum of the reciprocals of the distances that are not 0.
	Reciprocals
	// Farthest is the largest distance, or 0 if no other vertex is in reach.
	Farthest
	// Incoming makes the totals of a vertex those of the distances to it, rather than from it.
	Incoming
)

// Totals have one number for each vertex, or are nil if they were not asked for. Closeness is
// Reached/Sum, harmonic centrality is Reciprocals, and eccentricity is Farthest. A total that is
// beyond float64 is infinite.
type Totals struct{ Reached, Sum, Reciprocals, Farthest []float64 }

// Distances totals the distances of g. Asking for fewer totals is faster; Reached and Sum alone
// are fastest, as they pass through cut vertices. Errors are those of Betweenness.
//
// The weights of WithVertexWeights must be 0 or 1, and select the pairs (s, t) whose distance from s
// to t counts. Edge scores, endpoints, trips, decay, a tolerance and the Chain engine are refused.
func Distances(ctx context.Context, g Graph, measure Measure, options ...Option) (*Totals, error) {
	r, m, err := totalsRequest(g, measure, options)
	if err != nil {
		return nil, err
	}
	return asTotals(plan.Compute(ctx, r, m))
}

// NewDistancesPlan is NewPlan for Distances. The plan's Finish sets only Scores.Distances.
func NewDistancesPlan(ctx context.Context, g Graph, measure Measure, options ...Option) (*Plan, error) {
	r, m, err := totalsRequest(g, measure, options)
	if err != nil {
		return nil, err
	}
	return newPlan(ctx, r, m, func(result totals.Result, err error) (*Scores, error) {
		t, err := asTotals(result, err)
		if err != nil {
			return nil, err
		}
		return &Scores{Distances: t}, nil
	})
}

func totalsRequest(g Graph, measure Measure, options []Option) (*plan.Request, *totals.Measure, error) {
	s, wanted := newSettings(options), totals.Set(measure&^Incoming)
	switch own := s.measure; {
	case wanted == 0 || wanted&^totals.All != 0:
		return nil, nil, fault.Input("the measure is %#x; it must have some of the four totals, and no unknown bit", uint(measure))
	case own.Edges || own.Endpoints || own.Trips != nil || own.Decay != 0 || s.Tolerance != metric.DefaultTolerance:
		return nil, nil, fault.Input("totals of distances take no edge scores, endpoints, trips, decay or tolerance")
	}
	return s.request(g), &totals.Measure{Wanted: wanted, Incoming: measure&Incoming != 0}, nil
}

func asTotals(r totals.Result, err error) (*Totals, error) {
	if err != nil {
		return nil, err
	}
	return &Totals{Reached: r[0], Sum: r[1], Reciprocals: r[2], Farthest: r[3]}, nil
}
