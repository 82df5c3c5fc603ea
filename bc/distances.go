package bc

import (
	"context"
	"math"

	"adaptivebc/bc/internal/metric"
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

	allTotals = Reached | Sum | Reciprocals | Farthest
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
	scores, err := betweenness(ctx, g, newSettings(measuring(measure, options)))
	if err != nil {
		return nil, err
	}
	return scores.Distances, nil
}

// NewDistancesPlan is NewPlan for Distances. The plan's Finish sets only Scores.Distances.
func NewDistancesPlan(ctx context.Context, g Graph, measure Measure, options ...Option) (*Plan, error) {
	return NewPlan(ctx, g, measuring(measure, options)...)
}

func measuring(measure Measure, options []Option) []Option {
	return append([]Option{func(s *settings) { s.measure = &measure }}, options...)
}

func (s settings) validateMeasure() error {
	switch measure := *s.measure; {
	case measure&allTotals == 0 || measure&^(allTotals|Incoming) != 0:
		return badInput("the measure is %#x; it must have some of the four totals, and no unknown bit", uint(measure))
	case s.edges || s.endpoints || s.trips != nil || s.decay != 0 || s.tolerance != metric.DefaultTolerance:
		return badInput("totals of distances take no edge scores, endpoints, trips, decay or tolerance")
	case s.engine == Chain:
		return badInput("the chain engine does not total distances; use auto, search or sweep")
	}
	for _, weights := range [][]float64{s.send, s.receive} {
		for v, weight := range weights {
			if weight != math.Trunc(weight) || weight > 1 {
				return badItem(-1, v, "its weight is %v; for totals of distances, weights must be 0 or 1", weight)
			}
		}
	}
	return nil
}
