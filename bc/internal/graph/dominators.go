package graph

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/halt"
)

// Dominators finds the dominator tree of the vertices that root reaches. A vertex dominates v if it lies on every
// path from root to v, and the last such vertex before v is the immediate dominator of v.
//
// It returns those vertices in depth-first order. The immediate dominator of order[i] is order[dominator[i]], which
// comes earlier, and dominator[0] is None. backward must have the arcs of g reversed. With fromAnywhere, paths may
// also start at any vertex that root does not reach, as if root had an arc to it.
//
// The method is Semi-NCA (Georgiadis, Tarjan and Werneck 2006). All through this file, vertices are known by their
// preorder numbers, which are their positions in the order.
func (g *Adjacency) Dominators(
	ctx context.Context, backward *Adjacency, root int32, fromAnywhere bool,
) (order, dominator []int32) {
	tree := g.searchDepthFirst(ctx, root)
	semidominator := tree.semidominators(ctx, backward, fromAnywhere)

	// The immediate dominator is the nearest common ancestor of the parent and the semidominator, in the dominator
	// tree of the earlier vertices. So each vertex starts at its parent, and climbs that tree until it is there.
	dominator = tree.parent
	steps := 0
	for i := 1; i < len(dominator); i++ {
		for dominator[i] > semidominator[i] {
			halt.PollEvery(ctx, steps)
			steps++
			dominator[i] = dominator[dominator[i]]
		}
	}
	return tree.order, dominator
}

// depthFirstTree is the result of a depth-first search.
type depthFirstTree struct {
	order    []int32 // the vertices in preorder
	preorder []int32 // by vertex: its position in order, or None if it was not reached
	parent   []int32 // by preorder number: the preorder number of the parent, or None for the root
}

// searchDepthFirst searches from root. It needs no stack, because it goes back by the parents.
func (g *Adjacency) searchDepthFirst(ctx context.Context, root int32) depthFirstTree {
	order := append(make([]int32, 0, g.N()), root)
	parent := append(make([]int32, 0, g.N()), None)
	preorder := Filled[int32](g.N(), None)
	preorder[root] = 0
	nextArc := slices.Clone(g.Start)
	for current := int32(0); current != None; {
		u := order[current]
		for nextArc[u] < g.Start[u+1] && preorder[g.Head[nextArc[u]]] != None {
			nextArc[u]++
		}
		if nextArc[u] == g.Start[u+1] {
			current = parent[current]
			continue
		}
		halt.PollEvery(ctx, len(order))
		child := g.Head[nextArc[u]]
		preorder[child] = int32(len(order))
		order = append(order, child)
		parent = append(parent, current)
		current = preorder[child]
	}
	return depthFirstTree{order: order, preorder: preorder, parent: parent}
}

// semidominators returns the semidominator of each vertex but the root, as Lengauer and Tarjan define it: the earliest
// vertex with a path to vertex i whose inner vertices all come after i. The arguments are those of Dominators.
func (t depthFirstTree) semidominators(ctx context.Context, backward *Adjacency, fromAnywhere bool) []int32 {
	const rootNumber = 0
	semidominator := make([]int32, len(t.order))
	// The vertices are handled from the last to the first. For a handled vertex j, leastOnPath[j] is the least
	// semidominator on the tree's path from j up to, but not including, ancestor[j].
	ancestor := slices.Clone(t.parent)
	leastOnPath := make([]int32, len(t.order))

	// leastAmongHandled returns the least semidominator among vertex j and its ancestors that come after vertex i.
	// This is Lengauer and Tarjan's EVAL, which compresses the path that it climbs.
	var path []int32
	leastAmongHandled := func(j, i int32) int32 {
		path = path[:0]
		for ; ancestor[j] > i; j = ancestor[j] {
			path = append(path, j)
		}
		for _, below := range slices.Backward(path) {
			leastOnPath[below] = min(leastOnPath[below], leastOnPath[j])
			ancestor[below] = ancestor[j]
			j = below
		}
		return leastOnPath[j]
	}

	for i := int32(len(t.order)) - 1; i > rootNumber; i-- {
		halt.PollEvery(ctx, int(i))
		earliest := t.parent[i]
		for _, tail := range backward.Neighbours(t.order[i]) {
			// A later tail offers the least semidominator among itself and its handled ancestors. An
			// earlier tail offers itself. A tail that the root does not reach counts only with
			// fromAnywhere, as the root.
			switch j := t.preorder[tail]; {
			case j > i:
				earliest = min(earliest, leastAmongHandled(j, i))
			case j != None:
				earliest = min(earliest, j)
			case fromAnywhere:
				earliest = rootNumber
			}
		}
		semidominator[i] = earliest
		leastOnPath[i] = earliest
	}
	return semidominator
}
