package block

// This file answers questions about the undirected structure of a graph, without reducing any problem.

import (
	"context"

	"adaptivebc/bc/internal/graph"
)

// underlyingGraph is the simple graph g without its lengths and directions. Two opposite edges become one.
func underlyingGraph(ctx context.Context, g graph.Edges) graph.Edges {
	g.Lengths = nil
	if g.Directed {
		// Simple merges the parallel edges. Which edges it merged is of no interest here.
		g, _ = g.Undirected().Simple(ctx)
	}
	return g
}

// CountStructure counts the connected components of a simple graph and its feedback edges, ignoring directions. The
// feedback edge number, the paper's k, is how many edges must be removed to leave a forest.
func CountStructure(ctx context.Context, g graph.Edges) (components, feedbackEdges int) {
	g = underlyingGraph(ctx, g)
	_, components = g.Components(ctx)
	return components, g.M() - g.N + components
}

// Bridges marks the open edges of g that lie on no cycle, ignoring directions. Parallel and opposite
// edges count as one edge, and so make no cycle. Those are the edges whose block has only two vertices.
func Bridges(ctx context.Context, g graph.Edges) []bool {
	// Simple merges parallel edges and drops loops and closed edges. newForest then finds the blocks.
	simple, simpleEdgeOf := g.Undirected().Simple(ctx)
	blocks := newForest(ctx, underlyingGraph(ctx, simple))
	isBridge := make([]bool, g.M())
	for e, u := range g.Tails {
		isLoopOrClosed := simpleEdgeOf[e] == graph.None
		isBridge[e] = !isLoopOrClosed && blocks.isBridge(blocks.blockOfEdge(u, g.Heads[e]))
	}
	return isBridge
}
