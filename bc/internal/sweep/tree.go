package sweep

import (
	"context"
	"iter"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// tree is the elimination forest. From here on vertices go by their rank in its postorder, so a
// subtree is a range that ends in its root, and a vertex's higher neighbours are its ancestors.
type tree struct {
	rank, vertex  []int32 // between the problem's vertices and ranks
	parent, depth []int32
	height        int
	// lower lists each vertex's lower neighbours in the original graph.
	lower *graph.Adjacency
	// upDegree is the number of higher neighbours once shortcuts are in.
	upDegree []int32
	// segmentSize is the size of a vertex's subtree if that is a segment, and otherwise 0. It
	// is nil under a cutoff, which may fall anywhere in a segment.
	segmentSize []int32
	size
}

// newTree returns nil as soon as tooMany says so of the links counted so far.
func newTree(ctx context.Context, g graph.Edges, order []int32, tooMany func(links int) bool) *tree {
	position := graph.Inverse(order)
	parent := eliminationParents(ctx, lowerNeighbours(ctx, g, position))
	renumbered := postorder(parent)
	t := &tree{
		rank: graph.Gather(renumbered, position), parent: make([]int32, g.N),
		depth: make([]int32, g.N), upDegree: make([]int32, g.N),
	}
	t.vertex, t.lower = graph.Inverse(t.rank), lowerNeighbours(ctx, g, t.rank)
	for v := g.N - 1; v >= 0; v-- {
		r := renumbered[v]
		if t.parent[r] = graph.None; parent[v] != graph.None {
			t.parent[r] = renumbered[parent[v]]
			t.depth[r] = t.depth[t.parent[r]] + 1
		}
		t.height = max(t.height, int(t.depth[r])+1)
	}

	links := 0
	for _, below := range t.filledLower(ctx) {
		for _, v := range below {
			t.upDegree[v]++
		}
		if links += len(below); tooMany(links) {
			return nil
		}
	}
	onPath := make([]int32, t.height+1)
	for v, d := range slices.Backward(t.upDegree) {
		t.add(int(d))
		onPath[t.depth[v]+1] = onPath[t.depth[v]] + d
		t.climb += float64(onPath[t.depth[v]+1]) / float64(g.N)
	}
	return t
}

func lowerNeighbours(ctx context.Context, g graph.Edges, rank []int32) *graph.Adjacency {
	down := g.Relabelled(rank)
	down.Directed = true
	for e, u := range down.Tails {
		down.Tails[e], down.Heads[e] = max(u, down.Heads[e]), min(u, down.Heads[e])
	}
	return down.Adjacency(ctx)
}

// eliminationParents is Liu's algorithm, with path compression.
func eliminationParents(ctx context.Context, lower *graph.Adjacency) []int32 {
	parent, ancestor := graph.Filled[int32](lower.N(), graph.None), graph.Filled[int32](lower.N(), graph.None)
	for u := range int32(lower.N()) {
		halt.PollEvery(ctx, int(u))
		for _, v := range lower.Neighbours(u) {
			for ancestor[v] != graph.None && ancestor[v] != u {
				v, ancestor[v] = ancestor[v], u
			}
			if ancestor[v] == graph.None {
				parent[v], ancestor[v] = u, u
			}
		}
	}
	return parent
}

// postorder renumbers a forest in which parents are higher than their children.
func postorder(parent []int32) []int32 {
	size := graph.Filled[int32](len(parent), 1)
	for v, p := range parent {
		if p != graph.None {
			size[p] += size[v]
		}
	}
	number, free := make([]int32, len(parent)), make([]int32, len(parent))
	freeForRoots := int32(len(parent))
	for v := len(parent) - 1; v >= 0; v-- {
		end := &freeForRoots
		if parent[v] != graph.None {
			end = &free[parent[v]]
		}
		number[v], free[v] = *end-1, *end-1
		*end -= size[v]
	}
	return number
}

// filledLower yields each vertex, lowest first, with its lower neighbours once shortcuts are in:
// everything on the tree paths up to it from its original ones. The slice is reused.
func (t *tree) filledLower(ctx context.Context) iter.Seq2[int32, []int32] {
	return func(yield func(int32, []int32) bool) {
		var below []int32
		met := make([]int32, len(t.parent))
		for u := range int32(len(t.parent)) {
			halt.Poll(ctx)
			below, met[u] = below[:0], u
			for _, v := range t.lower.Neighbours(u) {
				for ; met[v] != u; v = t.parent[v] {
					below, met[v] = append(below, v), u
				}
			}
			if !yield(u, below) {
				return
			}
		}
	}
}
