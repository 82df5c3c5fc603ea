package bc

import (
	"context"

	"adaptivebc/bc/internal/measure/estimate"
	"adaptivebc/bc/internal/measure/estimate/sampling"
)

// Goal says when an estimate is good enough: at the first of its Error, Top and Time that is met.
type Goal = estimate.Goal

// Estimates are normalised scores, each with an interval that holds the exact one.
type Estimates = estimate.Estimates

// Lines pass here, because the measure itself refuses them with a reason.
var estimateTakes = accepted{"an estimate takes", []optionName{
	edgeScoresOption, zonesOption, linesOption, toleranceOption,
}}

// Estimate samples shortest paths until a goal is met, or scores g exactly where that is about as quick. It takes
// WithEdgeScores, WithZones and WithTolerance. Its errors are those of Betweenness. docs/large-graphs.md has the
// guarantee.
func Estimate(ctx context.Context, g Graph, goal Goal, options ...Option) (*Estimates, error) {
	s, err := estimateTakes.read(g, options)
	if err != nil {
		return nil, err
	}
	// Cheaper lets each part sample either whole searches or single pairs, whichever costs it less.
	return estimate.Compute(ctx, &s.Request, goal, s.edgeScores, sampling.Cheaper)
}
