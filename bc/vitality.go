package bc

import (
	"context"

	"adaptivebc/bc/internal/measure/vitality"
	"adaptivebc/bc/internal/plan"
)

// Losses tell what is lost when one vertex, or one edge, is closed. Each slice has a number for each vertex or edge.
// That is a sum over the ordered pairs that had a route, each by its weight, and is neither halved nor normalised.
//
// A closed vertex acts as a zone, so the pairs with an end there lose nothing. A closure that has a tied way round
// loses exactly 0.
type Losses struct {
	// Stranded is the weight of the pairs that no longer have a route within the cutoff.
	Stranded []float64
	// Detour is the extra distance of the pairs that still have a route.
	Detour []float64
	// Harmonic is the fall in the sum of 1/distance, stranded pairs included. Pairs that were at the distance 0 have
	// no part in it.
	Harmonic []float64
	// Gravity is the fall in the sum of exp(-rate * distance), stranded pairs included. It is nil unless WithDecay
	// gives a rate above 0. On angular lines it goes by the length of the route, which a closure may shorten.
	Gravity []float64

	_ struct{} // so that fields can be added
}

var vitalityTakes = accepted{"vitality takes", []optionName{
	edgeScoresOption, vertexWeightsOption, tripsOption, decayOption, zonesOption, linesOption, cutoffOption,
	recipeOption,
}}

// Vitality closes each vertex of g in turn, or with WithEdgeScores each edge, and returns what the pairs lose. It
// also takes WithVertexWeights or WithTrips, WithDecay, WithZones, WithLines, WithCutoff and WithRecipe. It refuses a
// cutoff on angular lines, and the Chain and Sweep engines. Errors are those of Betweenness.
func Vitality(ctx context.Context, g Graph, options ...Option) (*Losses, error) {
	s, err := vitalityTakes.read(g, options)
	if err != nil {
		return nil, err
	}
	return asLosses(plan.Compute(ctx, &s.Request, s.vitality()))
}

// NewVitalityPlan is NewPlan for Vitality. The plan's Finish sets only Scores.Losses.
func NewVitalityPlan(ctx context.Context, g Graph, options ...Option) (*Plan, error) {
	s, err := vitalityTakes.read(g, options)
	if err != nil {
		return nil, err
	}
	return newPlan(ctx, &s.Request, s.vitality(), func(result vitality.Result, err error) (*Scores, error) {
		losses, err := asLosses(result, err)
		if err != nil {
			return nil, err
		}
		return &Scores{Losses: losses}, nil
	})
}

func (s *settings) vitality() *vitality.Measure {
	return &vitality.Measure{Edges: s.edgeScores, Trips: s.trips, Decay: s.decay}
}

// asLosses turns the outcome of the pipeline into that of Vitality.
func asLosses(r vitality.Result, err error) (*Losses, error) {
	if err != nil {
		return nil, err
	}
	return &Losses{Stranded: r.Stranded, Detour: r.Detour, Harmonic: r.Harmonic, Gravity: r.Gravity}, nil
}
