package lanes

import (
	"context"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// byHeight lays out a nearly acyclic graph, in which the way to a hub says little about what a vertex reaches. A
// vertex's height is the most strong components that a path from it goes on to. Both results are nil if the graph is so
// tall that neighbours would end up far apart.
//
// The order goes by height, so few arcs stay within a strip, and then by degree, so that the loops over arcs have
// lengths that the processor can predict. A source comes soon after its highest head, which reaches most of what it does.
func (c components) byHeight(ctx context.Context, g *graph.Adjacency, sinksFirst, pieces []int32) (order, sources []int32) {
	const highestDegree = 63
	height, parent := make([]int32, len(c.size)), graph.Filled[int32](g.N(), graph.None)
	for i, v := range sinksFirst {
		halt.PollEvery(ctx, i)
		own := &height[c.of[v]]
		for _, head := range g.Neighbours(v) {
			if c.of[head] != c.of[v] && height[c.of[head]] >= *own {
				*own, parent[v] = height[c.of[head]]+1, head
			}
		}
		if *own > simd.MaxHops {
			return nil, nil
		}
	}
	degrees, heights := make([]int32, g.N()), make([]int32, g.N())
	for i, end := range pieces[1:] {
		for v := pieces[i]; v < end; v++ {
			heights[v] = pieces[i] + height[c.of[v]] // Pieces stay apart, and so do components.
			if c.size[c.of[v]] == 1 {
				degrees[v] = int32(min(g.Degree(v), highestDegree))
			}
		}
	}
	byDegree := graph.SortedBy(ctx, sinksFirst, degrees, highestDegree+1)
	return graph.SortedBy(ctx, byDegree, heights, g.N()), graph.Inverse(graph.Preorder(sinksFirst, parent))
}
