package bc

import (
	"context"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/measure/estimate"
	"adaptivebc/bc/internal/measure/estimate/sampling"
)

// Goal says when an estimate is good enough: at the first of its Error, Top and Time that is met.
type Goal = estimate.Goal

// Estimates are normalised scores, each with an interval that holds the exact one.
type Estimates = estimate.Estimates

// Estimate samples shortest paths until a goal is met, or scores g exactly where that is about as
// quick. It refuses WithEndpoints, WithVertexWeights, WithCutoff, WithDecay, WithTrips and WithRecipe.
// Its errors are those of Betweenness. docs/large-graphs.md has the guarantee.
func Estimate(ctx context.Context, g Graph, goal Goal, options ...Option) (*Estimates, error) {
	s := newSettings(options)
	if s.measure.Endpoints || !s.pairsCountAlike() || s.Recipe != "" {
		return nil, fault.Input("an estimate takes no endpoints, vertex weights, cutoff, decay, trips or recipe")
	}
	return estimate.Compute(ctx, s.request(g), goal, s.measure.Edges, sampling.Cheaper)
}
