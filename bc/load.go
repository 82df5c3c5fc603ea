package bc

import (
	"context"

	"adaptivebc/bc/internal/measure/load"
	"adaptivebc/bc/internal/plan"
)

// LoadScores are the result of LoadCentrality.
type LoadScores struct {
	// Vertices has the score of each vertex, as a sum over ordered pairs.
	Vertices []float64
	// TyingTolerance is as in Scores.
	TyingTolerance float64
}

var loadCentralityTakes = accepted{"load centrality takes", []optionName{zonesOption, cutoffOption, toleranceOption}}

// LoadCentrality is a relative of betweenness. Each target sends one unit back towards each source, along the shortest
// paths. Every vertex divides what it holds evenly among its predecessors, and scores what passes through it. As in
// NetworkX, a vertex that has the source itself among its predecessors gives nothing to the others. Parallel edges
// count as one, and routes tie as they do for Betweenness.
//
// It takes WithZones, WithCutoff and WithTolerance, and only the Search engine serves it. It takes no lines, because a
// line has other predecessors at each of its ends. Errors are those of Betweenness.
func LoadCentrality(ctx context.Context, g Graph, options ...Option) (*LoadScores, error) {
	s, err := loadCentralityTakes.read(g, options)
	if err != nil {
		return nil, err
	}
	result, err := plan.Compute(ctx, &s.Request, load.Measure{})
	return (*LoadScores)(result), err
}
