package sweep

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// unlikeShare is about the share of a graph without lengths in which lanes cannot merge, because no two sources
// split their traffic in the same proportions. That is so all over a mesh or a ladder, and nowhere behind a
// junction that all routes pass. It tries two sources that lie a group apart.
func unlikeShare(ctx context.Context, b *engine.PlanInput) float64 {
	sources, g := b.Workload(ctx).Sources, b.Graph
	search := paths.NewSearch(ctx, g, b.Problem.TieRule, nil)
	// shares has, for each vertex, the share of its paths that come from one predecessor.
	shares := func(source int32) []float32 {
		search.From(source)
		search.CountPaths() // Counts that overflow leave NaN, which is unlike all.
		share, parent := make([]float32, g.N()), graph.Filled[int32](g.N(), graph.None)
		search.Tree(parent)
		for _, v := range search.Order[1:] {
			fraction := search.Count[parent[v]] / search.Count[v]
			share[v] = float32(fraction * (1 - fraction)) // the same for either of two
		}
		return share
	}
	first := shares(sources[len(sources)/2])
	reached := len(search.Order)
	second, unlike := shares(search.Order[min(reached-1, simd.SweepLanes)]), 0
	for v, share := range first {
		if share != second[v] {
			unlike++
		}
	}
	return float64(unlike) / float64(reached)
}
