package bc

import (
	"context"

	"adaptivebc/bc/internal/measure/matrix"
	"adaptivebc/bc/internal/measure/nearest"
)

var nearestTakes = accepted{"the nearest targets take", []optionName{zonesOption, linesOption, cutoffOption}}

// Nearest lists the k nearest targets of each source, the nearest first. A source that reaches fewer targets, or fewer
// within WithCutoff, has a shorter list. A source that is a target begins its own list, at the distance 0.
//
// Distances are compared as the lengths of routes are, so 0.1 + 0.2 ties with 0.3, but edges of length 0 count for
// nothing. Of targets that tie, the one that is listed first comes first. Sources and targets count once each, in the
// order in which they are first listed, and a nil list is all vertices in order.
//
// It takes WithZones, WithLines and WithCutoff, and the Chain engine refuses it. Its errors are those of Betweenness.
func Nearest(ctx context.Context, g Graph, k int, sources, targets []int32, options ...Option) ([]PairsFrom, error) {
	s, err := nearestTakes.read(g, options)
	if err != nil {
		return nil, err
	}
	// Cheapest lets the measure choose between a search of its own and a selection from all pairs.
	return nearest.Find(ctx, &s.Request, matrix.Selection{Sources: sources, Targets: targets}, k, nearest.Cheapest)
}
