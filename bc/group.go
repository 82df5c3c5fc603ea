package bc

import (
	"context"

	"adaptivebc/bc/internal/measure/group"
)

// GroupScores are the scores of groups of vertices. A group's is the sum, over the ordered pairs
// outside it, of the share of their shortest paths that meet it. With WithEndpoints, each pair that
// has a path and an end in the group adds 1. Scores are neither halved nor normalised.
type GroupScores struct {
	Scores []float64
	// Members are those that ProminentGroup picked, in that order.
	Members []int32
	// TyingTolerance is as in Scores.
	TyingTolerance float64
}

// Lines pass here, because the measure itself refuses them with a reason.
var groupsTake = accepted{"groups take", []optionName{endpointsOption, zonesOption, linesOption, toleranceOption}}

// GroupBetweenness scores each of the groups, in which a repeated vertex counts once. It takes WithEndpoints,
// WithZones and WithTolerance. Its errors are those of Betweenness.
func GroupBetweenness(ctx context.Context, g Graph, groups [][]int32, options ...Option) (*GroupScores, error) {
	s, err := groupsTake.read(g, options)
	if err != nil {
		return nil, err
	}
	result, err := group.Scores(ctx, &s.Request, groups, s.endpoints)
	return (*GroupScores)(result), err
}

// ProminentGroup builds a group of the given size from the vertices that are not excluded, and
// scores it. At each step it adds the vertex that makes the score highest, and of several the last.
// So the group is good, but not always the best. Options are as for GroupBetweenness.
func ProminentGroup(ctx context.Context, g Graph, size int, excluded []int32, options ...Option) (*GroupScores, error) {
	s, err := groupsTake.read(g, options)
	if err != nil {
		return nil, err
	}
	result, err := group.Prominent(ctx, &s.Request, size, excluded, s.endpoints)
	return (*GroupScores)(result), err
}
