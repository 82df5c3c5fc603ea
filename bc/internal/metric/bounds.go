package metric

// This file bounds the distances in a graph from above, at the cost of about two searches.
//
// paths.Exactly is the tie rule without a tolerance or a cutoff. Search.Nearest is Dijkstra's
// algorithm, which lists the reached vertices in Order, the nearest first, and puts their distances
// in Dist.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// DistanceBound is an upper bound on every finite distance in g, which must have lengths.
func DistanceBound(ctx context.Context, g graph.Edges) (bound float64) {
	for _, fromComponent := range boundDistances(ctx, g).fromComponent {
		bound = max(bound, fromComponent)
	}
	return bound
}

// DistanceBoundsFrom returns an upper bound on the finite distances from each vertex of g, which must have lengths.
func DistanceBoundsFrom(ctx context.Context, g graph.Edges) []float64 {
	bounds := boundDistances(ctx, g)
	return graph.Gather(bounds.fromComponent, bounds.componentOf)
}

// distanceBounds are upper bounds on the distances in a graph, by way of its strong components.
type distanceBounds struct {
	// componentOf is the strong component of each vertex.
	componentOf []int32
	// fromComponent bounds the finite distances from the vertices of each component.
	fromComponent []float64
	// acrossAll is a looser bound. It holds for any walk that crosses each component at most once, by a shortest path.
	acrossAll float64
}

// boundDistances returns the bounds for g. The width of a strong component, which is the longest
// distance within it, is at most the longest distance to one of its vertices plus the longest from
// that vertex. An exit is an edge that leaves a component. The bound for a component is its width,
// plus the most that any exit and the bound at that exit's head add up to.
func boundDistances(ctx context.Context, g graph.Edges) distanceBounds {
	componentOf, count := g.Adjacency(ctx).StrongComponents(ctx)
	inside := g // The edges between components are closed in this graph.
	inside.Lengths = slices.Clone(g.Lengths)
	// For each exit, this is the component that it leaves. Other edges have None.
	componentLeft := graph.Filled[int32](g.M(), graph.None)
	for e, u := range g.Tails {
		if componentOf[u] != componentOf[g.Heads[e]] && !g.Closed(e) {
			inside.Lengths[e] = math.Inf(1)
			componentLeft[e] = componentOf[u]
		}
	}
	// GroupBy sorts indices by their keys, so the exits of c are exits[exitStart[c]:exitStart[c+1]].
	exitStart, exits := graph.GroupBy(ctx, componentLeft, count)
	memberStart, members := graph.GroupBy(ctx, componentOf, count)
	// The exits are closed for these searches, so each search stays within one component.
	forward, backward := searchesBothWays(ctx, inside)

	bounds := distanceBounds{componentOf: componentOf, fromComponent: make([]float64, count)}
	// No edge leads to a component of a higher number, so the bounds beyond each exit are known by then.
	for c := range count {
		var width, longestExit, farthestBeyond float64
		if size := int(memberStart[c+1] - memberStart[c]); size > 1 {
			centre := members[memberStart[c]]
			width = eccentricity(forward, centre, size) + eccentricity(backward, centre, size)
		}
		for _, e := range exits[exitStart[c]:exitStart[c+1]] {
			longestExit = max(longestExit, g.Lengths[e])
			farthestBeyond = max(farthestBeyond, g.Lengths[e]+bounds.fromComponent[componentOf[g.Heads[e]]])
		}
		bounds.fromComponent[c] = farthestBeyond + width
		// Such a walk covers at most the width of each component, and leaves each by at most one
		// exit.
		bounds.acrossAll = bounds.acrossAll + width + longestExit
	}
	return bounds
}

// searchesBothWays returns searches along and against the edges. On an undirected graph they are the same search.
func searchesBothWays(ctx context.Context, g graph.Edges) (forward, backward *paths.Search) {
	// The nil says that no vertex stands for twins.
	forward = paths.NewSearch(ctx, g.Adjacency(ctx), paths.Exactly(), nil)
	if !g.Directed {
		return forward, forward
	}
	return forward, paths.NewSearch(ctx, g.Reversed().Adjacency(ctx), paths.Exactly(), nil)
}

// eccentricity returns the largest distance from source in its strong component, which the search must not be able to
// leave. It is infinite if the search misses a vertex, which means that a sum has overflowed.
func eccentricity(search *paths.Search, source int32, componentSize int) float64 {
	if len(search.Nearest(source, math.MaxInt)) < componentSize {
		return math.Inf(1)
	}
	return search.Dist[search.Order[componentSize-1]]
}
