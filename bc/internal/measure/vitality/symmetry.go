package vitality

// In an undirected graph the pairs (s, t) and (t, s) lose the same. If they also weigh the same, one of them can count
// for both. The vertices are then ranked, and a source keeps only the targets of a higher rank. The ranks rise from
// one side of the graph to the other, so the sites on one side of a source have no targets below them, and are skipped.

import (
	"context"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// isSymmetric reports whether each pair loses as much as the opposite pair.
func (n *network) isSymmetric() bool {
	return !n.edges.Directed && n.trips == nil && n.whole.weighsBothEndsAlike
}

// rankFromSideToSide ranks each component of an undirected graph in breadth-first order from one of its remote
// vertices. The last vertex that any breadth-first search reaches is remote enough.
func rankFromSideToSide(ctx context.Context, g *graph.Adjacency) (rankOf []int32) {
	rankOf = graph.Filled[int32](g.N(), graph.None)
	var order []int32
	for v := range int32(g.N()) {
		if rankOf[v] != graph.None {
			continue
		}
		// The first search only finds a remote vertex, so its ranks are taken back.
		order = rankBreadthFirst(ctx, g, v, rankOf, order)
		for _, reached := range order {
			rankOf[reached] = graph.None
		}
		remote := order[len(order)-1]
		order = rankBreadthFirst(ctx, g, remote, rankOf, order)
	}
	return rankOf
}

// rankBreadthFirst ranks the unranked component of start from 0 up, and returns its vertices in that order. It reuses
// the memory of scratch.
func rankBreadthFirst(ctx context.Context, g *graph.Adjacency, start int32, rankOf, scratch []int32) (order []int32) {
	order = append(scratch[:0], start)
	rankOf[start] = 0
	for next := 0; next < len(order); next++ {
		halt.PollEvery(ctx, next)
		for _, neighbour := range g.Neighbours(order[next]) {
			if rankOf[neighbour] == graph.None {
				rankOf[neighbour] = int32(len(order))
				order = append(order, neighbour)
			}
		}
	}
	return order
}
