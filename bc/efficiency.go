package bc

import (
	"context"

	"adaptivebc/bc/internal/measure/efficiency"
)

var localEfficiencyTakes = accepted{"local efficiency takes", []optionName{zonesOption}}

// LocalEfficiency tells, for each vertex v, how near each other its neighbours are by routes through its other
// neighbours. Without lengths or directions, that is the mean reciprocal distance over their pairs.
//
// In general it is the value of the Brain Connectivity Toolbox, for strengths that are the reciprocal lengths. Each
// length is replaced by its cube root. Every ordered pair of edges between v and two different neighbours, in either
// direction, gives the reciprocal of the product of their two lengths and the distance from the one neighbour to
// the other. The result is the mean over those pairs, or 0 if there are none. Without lengths, a loop makes v its own
// neighbour, as in NetworkX. With lengths, loops are ignored, and no other edge may have the length 0.
//
// It takes WithZones. Errors are those of Betweenness.
func LocalEfficiency(ctx context.Context, g Graph, options ...Option) ([]float64, error) {
	s, err := localEfficiencyTakes.read(g, options)
	if err != nil {
		return nil, err
	}
	return efficiency.Local(ctx, &s.Request)
}
