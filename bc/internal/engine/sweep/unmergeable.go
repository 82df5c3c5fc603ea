package sweep

// This file tells the cost model how much of a graph gains nothing from merging lanes. It uses two scalar
// searches. After From, a paths.Search lists the reached vertices in Order, nearest first. CountPaths then
// fills Count, and Tree gives each reached vertex one of its predecessors.

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// unmergeableShare estimates the share of a graph without lengths in which lanes cannot merge, because no two sources
// split their traffic in the same proportions. That is so all over a mesh or a ladder, and nowhere behind a junction
// that all routes pass. The estimate compares two sources that lie about as far apart as those of one batch.
// It returns the number of vertices whose proportions differ, as a share of those that the first reaches.
func unmergeableShare(ctx context.Context, input *engine.PlanInput) float64 {
	sources := input.Workload(ctx).Sources
	n := input.Graph.N()
	search := paths.NewSearch(ctx, input.Graph, input.Problem.TieRule, nil)
	// Any source would do as the first. The second is as many places away, in the order of distance, as
	// a batch has lanes.
	first := proportionsFrom(search, sources[len(sources)/2], n)
	reached := len(search.Order)
	nearbySource := search.Order[min(reached-1, simd.SweepLanes)]
	second := proportionsFrom(search, nearbySource, n)
	different := 0
	for v, proportion := range first {
		if proportion != second[v] {
			different++
		}
	}
	return float64(different) / float64(reached)
}

// proportionsFrom searches from a source, and returns for each of the n vertices a number that tells how its shortest
// paths split among its predecessors. The number is f(1-f), where f is the share of the paths that come from one
// predecessor. So if there are two predecessors, it does not matter which is taken. Path counts that overflow give NaN,
// which equals nothing.
func proportionsFrom(search *paths.Search, source int32, n int) []float32 {
	search.From(source)
	search.CountPaths()
	predecessor := graph.Filled[int32](n, graph.None)
	search.Tree(predecessor)
	proportions := make([]float32, n)
	for _, v := range search.Order[1:] {
		share := search.Count[predecessor[v]] / search.Count[v]
		// Rounding to float32 lets proportions agree that differ only by the rounding of the counts.
		proportions[v] = float32(share * (1 - share))
	}
	return proportions
}
