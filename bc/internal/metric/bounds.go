package metric

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// DistanceBound is an upper bound on every finite distance.
func DistanceBound(ctx context.Context, g graph.Edges) float64 {
	bound, _ := distanceBounds(ctx, g)
	return bound
}

// distanceBounds returns an upper bound on every finite distance, and a looser one: on any walk
// that crosses each strong component at most once, by a shortest path.
func distanceBounds(ctx context.Context, g graph.Edges) (anyPath, allComponents float64) {
	component, count := g.Adjacency(ctx).StrongComponents(ctx)
	inner := g
	inner.Lengths = slices.Clone(g.Lengths)
	leaves := graph.Filled[int32](g.M(), graph.None)
	for e, u := range g.Tails {
		if component[u] != component[g.Heads[e]] && !g.Closed(e) {
			inner.Lengths[e], leaves[e] = math.Inf(1), component[u]
		}
	}
	start, leaving := graph.GroupBy(ctx, leaves, count)
	first, members := graph.GroupBy(ctx, component, count)

	searches := bothWays(ctx, inner)
	onward := make([]float64, count) // the bound for paths that start in each component
	for c := range count {
		width, exit := 0.0, 0.0
		if size := int(first[c+1] - first[c]); size > 1 {
			for _, search := range searches {
				width += eccentricity(search, members[first[c]], size)
			}
		}
		for _, e := range leaving[start[c]:start[c+1]] {
			exit = max(exit, g.Lengths[e])
			onward[c] = max(onward[c], g.Lengths[e]+onward[component[g.Heads[e]]])
		}
		onward[c] += width
		anyPath, allComponents = max(anyPath, onward[c]), allComponents+width+exit
	}
	return anyPath, allComponents
}

// bothWays returns searches along and against the edges; on an undirected graph, one search twice.
func bothWays(ctx context.Context, g graph.Edges) [2]*paths.Search {
	along := paths.NewSearch(ctx, g.Adjacency(ctx), paths.Exactly(), nil)
	if !g.Directed {
		return [2]*paths.Search{along, along}
	}
	return [2]*paths.Search{along, paths.NewSearch(ctx, g.Reversed().Adjacency(ctx), paths.Exactly(), nil)}
}

func eccentricity(search *paths.Search, source int32, componentSize int) float64 {
	if len(search.Nearest(source, math.MaxInt)) < componentSize { // a sum overflowed
		return math.Inf(1)
	}
	return search.Dist[search.Order[componentSize-1]]
}

// cutsNothing reports whether all distances are surely within the cutoff.
func cutsNothing(ctx context.Context, p *engine.Problem) bool {
	// Most cutoffs are small, and one small search shows that.
	edges, rule := p.Edges, paths.Exactly()
	g := edges.Adjacency(ctx)
	rule.Cutoff = p.TieRule.Cutoff
	search := paths.NewSearch(ctx, g, rule, nil)
	if hub := g.Hub(0, int32(p.N)); g.Length == nil {
		search.From(hub)
	} else {
		search.Nearest(hub, math.MaxInt)
	}
	for _, u := range search.Order {
		if slices.ContainsFunc(g.Neighbours(u), func(v int32) bool { return math.IsInf(search.Dist[v], 1) }) {
			return false
		}
	}
	if edges.Lengths == nil {
		edges.Lengths = graph.Filled(p.M(), 1.0)
	}
	return DistanceBound(ctx, edges)*(1+paths.MaxRegroupTolerance) < p.TieRule.Cutoff
}
