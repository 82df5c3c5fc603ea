package graph

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/halt"
)

// Dominators lists the vertices that root reaches. The immediate dominator of order[i] is
// order[above[i]], which comes earlier: the last vertex before it that lies on all paths from root.
// With fromAnywhere, paths may also start at any vertex that root does not reach. backward has the
// arcs of g reversed. The method is Semi-NCA (Georgiadis, Tarjan and Werneck 2006).
func (g *Adjacency) Dominators(ctx context.Context, backward *Adjacency, root int32, fromAnywhere bool) (order, above []int32) {
	order, place, parent := g.depthFirst(ctx, root)
	// least[i] is the least semidominator on the tree's path from i up to, but without, jump[i].
	semi, least, jump := make([]int32, len(order)), make([]int32, len(order)), slices.Clone(parent)
	var path []int32
	for i := int32(len(order)) - 1; i > 0; i-- {
		halt.PollEvery(ctx, int(i))
		semi[i] = parent[i]
		for _, tail := range backward.Neighbours(order[i]) {
			from := place[tail]
			if from > i {
				for path = path[:0]; jump[from] > i; from = jump[from] {
					path = append(path, from)
				}
				for _, below := range slices.Backward(path) {
					least[below], jump[below], from = min(least[below], least[from]), jump[from], below
				}
				from = least[from]
			}
			if from != None || fromAnywhere {
				semi[i] = min(semi[i], max(from, 0))
			}
		}
		least[i] = semi[i]
	}
	above = parent
	for i, steps := 1, 0; i < len(order); i++ {
		for ; above[i] > semi[i]; steps++ {
			halt.PollEvery(ctx, steps)
			above[i] = above[above[i]]
		}
	}
	return order, above
}

// depthFirst lists the vertices as a search from root enters them, with each one's place in that
// list or None, and for each place its parent's.
func (g *Adjacency) depthFirst(ctx context.Context, root int32) (order, place, parent []int32) {
	place, next := Filled[int32](g.N(), None), slices.Clone(g.Start)
	order, parent = append(make([]int32, 0, g.N()), root), append(make([]int32, 0, g.N()), None)
	place[root] = 0
	for at := int32(0); at != None; {
		u := order[at]
		for next[u] < g.Start[u+1] && place[g.Head[next[u]]] != None {
			next[u]++
		}
		if next[u] == g.Start[u+1] {
			at = parent[at]
			continue
		}
		halt.PollEvery(ctx, len(order))
		v := g.Head[next[u]]
		place[v], order, parent = int32(len(order)), append(order, v), append(parent, at)
		at = place[v]
	}
	return order, place, parent
}
