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
	// Gravity is the sum of exp(-rate * distance), with the rate of WithDecay.
	Gravity
)

// kinds drops Incoming from among the totals.
func (m Measure) kinds() totals.Set { return totals.Set(m&(Incoming-1) | m>>1&^(Incoming-1)) }

// Totals have one number for each vertex, or are nil if they were not asked for. Closeness is
// Reached/Sum, harmonic centrality is Reciprocals, and eccentricity is Farthest. A total that is
// beyond float64 is infinite.
type Totals struct{ Reached, Sum, Reciprocals, Farthest, Gravity []float64 }

// Distances totals the distances of g. Asking for fewer totals is faster; Reached and Sum alone
// are fastest, as they pass through cut vertices. Errors are those of Betweenness.
//
// With WithVertexWeights, the distance from s to t counts send[s]*receive[t] times, and Farthest is the largest
// that counts at all. Edge scores, endpoints, trips, a tolerance and the Chain engine are refused, and so is
// decay without Gravity.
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
	s, wanted := newSettings(options), measure.kinds()
	switch own := s.measure; {
	case wanted == 0 || wanted&^totals.All != 0:
		return nil, nil, fault.Input("the measure is %#x; it must have some of the five totals, and no unknown bit", uint(measure))
	case own.Edges || own.Endpoints || own.Trips != nil || s.Tolerance != metric.DefaultTolerance:
		return nil, nil, fault.Input("totals of distances take no edge scores, endpoints, trips or tolerance")
	case own.Decay != 0 && measure&Gravity == 0:
		return nil, nil, fault.Input("of the totals of distances, only gravity takes a decay")
	}
	return s.request(g), &totals.Measure{Wanted: wanted, Incoming: measure&Incoming != 0, Decay: s.measure.Decay}, nil
}

func asTotals(r totals.Result, err error) (*Totals, error) {
	if err != nil {
		return nil, err
	}
	return &Totals{Reached: r[0], Sum: r[1], Reciprocals: r[2], Farthest: r[3], Gravity: r[4]}, nil
}
