package lanes

// This file lays out a nearly acyclic graph, in which the way to a hub says little about what a vertex reaches.
// It goes by height instead. The height of a strong component, and of its vertices, is the largest number of further
// components that a path from the component passes. So sinks have the height 0.
//
// In the strongComponents c, of has the component of each vertex, and size counts each component's
// vertices. The list sinksFirst has all vertices, in an order in which every arc between two components
// leads to an earlier vertex.

import (
	"context"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// orderByHeight returns two orders of all vertices: one to number them by, and one in which sources fill the batches.
// The argument sinksFirst lists the vertices as the method of that name does, and pieces are the problem's.
// The result ok is false if the graph is so tall that neighbours would end up far apart.
//
// The numbering goes by height, so that few arcs stay within a strip. Within a height it goes by degree, so that the
// processor can predict the lengths of the loops over arcs. A source comes soon after its highest out-neighbour,
// which reaches most of what the source reaches.
func (c strongComponents) orderByHeight(
	ctx context.Context, g *graph.Adjacency, sinksFirst, pieces []int32,
) (numbering, sourceOrder []int32, ok bool) {
	const highestDegreeKey = 63 // Higher degrees are not told apart.
	height, highestNeighbour, ok := c.heights(ctx, g, sinksFirst)
	if !ok {
		return nil, nil, false
	}
	degreeKey := make([]int32, g.N())
	heightKey := make([]int32, g.N())
	for i, end := range pieces[1:] {
		first := pieces[i]
		for v := first; v < end; v++ {
			// A height is less than the size of its piece, so this key keeps the pieces apart.
			heightKey[v] = first + height[c.of[v]]
			// The vertices of a larger component all keep the key 0, and so stay together.
			if c.size[c.of[v]] == 1 {
				degreeKey[v] = int32(min(g.Degree(v), highestDegreeKey))
			}
		}
	}
	// Both sorts are stable, so the second leaves the vertices of one height in the order of the first.
	byDegree := graph.SortedBy(ctx, sinksFirst, degreeKey, highestDegreeKey+1)
	numbering = graph.SortedBy(ctx, byDegree, heightKey, g.N())
	// The sources go depth first through the forest in which a vertex's parent is its highest neighbour.
	// Preorder gives each vertex its position in that walk, and Inverse lists the vertices by
	// position.
	sourceOrder = graph.Inverse(graph.Preorder(sinksFirst, highestNeighbour))
	return numbering, sourceOrder, true
}

// heights returns the height of each component. It also returns, for each vertex, the out-neighbour by which the
// vertex raised the height of its component, or graph.None. It gives up at a height above simd.MaxHops.
func (c strongComponents) heights(
	ctx context.Context, g *graph.Adjacency, sinksFirst []int32,
) (height, highestNeighbour []int32, ok bool) {
	height = make([]int32, len(c.size))
	highestNeighbour = graph.Filled[int32](g.N(), graph.None)
	for i, v := range sinksFirst {
		halt.PollEvery(ctx, i)
		component := c.of[v]
		for _, w := range g.Neighbours(v) {
			if next := c.of[w]; next != component && height[next] >= height[component] {
				height[component] = height[next] + 1
				highestNeighbour[v] = w
			}
		}
		if height[component] > simd.MaxHops {
			return nil, nil, false
		}
	}
	return height, highestNeighbour, true
}
