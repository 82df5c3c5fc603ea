// Package cch builds a customizable contraction hierarchy (Dibbelt, Strasser and Wagner 2016) that can also
// count paths. Each stage is a type that holds the one before, and can be kept while later ones are remade:
//
//   - a Tree and its Shortcuts depend only on which edges are open, and on the order of elimination;
//   - a Metric adds the lengths;
//   - Counts add the numbers of shortest paths, and the factors on them.
package cch

import (
	"context"
	"iter"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/pool"
)

// Tree is the elimination forest. From here on vertices go by their rank in its postorder, so a
// subtree is a range that ends in its root, and a vertex's higher neighbours are its ancestors.
type Tree struct {
	Rank, Vertex  []int32 // between the problem's vertices and ranks
	Parent, Depth []int32
	Lowest        []int32 // where each vertex's subtree begins
	roots         []int32 // ascending
	Height        int
	// Lower lists each vertex's lower neighbours in the original graph.
	Lower *graph.Adjacency
	// lowStart sums the numbers of lower neighbours once shortcuts are in.
	lowStart []int32
	// UpDegree is the number of higher neighbours once shortcuts are in.
	UpDegree []int32
	Size
}

// Size is how large a hierarchy is.
type Size struct {
	Links, Triangles float64
	// Climb is the mean number of links of a vertex and its ancestors: what a search rises through.
	Climb float64
}

// MaxLinks keeps the numbers of arcs, and of the sweep's flows, within int32.
const MaxLinks = 1 << 29

// TreeBytes is the memory that NewTree takes.
func TreeBytes(g graph.Edges) int64 { return 90*int64(g.N) + 20*int64(g.M()) }

// NewTree returns nil as soon as tooMany says so of the links counted so far.
func NewTree(ctx context.Context, g graph.Edges, order []int32, tooMany func(links int) bool) *Tree {
	position := graph.Inverse(order)
	parent := eliminationParents(ctx, lowerNeighbours(ctx, g, position))
	renumbered := postorder(parent)
	t := &Tree{Rank: graph.Gather(renumbered, position)}
	pool.All(ctx, func() { t.Lower = lowerNeighbours(ctx, g, t.Rank) }, func() { t.adopt(parent, renumbered) })

	t.UpDegree, t.lowStart = graph.Zeroed[int32](g.N), make([]int32, g.N+1)
	for u, below := range t.filledLower(ctx, section{end: int32(g.N)}, graph.Zeroed[int32](g.N)) {
		for _, v := range below {
			t.UpDegree[v]++
		}
		links := int(t.lowStart[u]) + len(below)
		t.lowStart[u+1] = int32(links)
		if (len(below) > 64 || u%256 == 0 || int(u) == g.N-1) && tooMany(links) {
			return nil
		}
	}
	onPath := make([]int32, t.Height+1)
	for v, d := range slices.Backward(t.UpDegree) {
		t.Links += float64(d)
		t.Triangles += float64(d) * float64(d-1) / 2
		onPath[t.Depth[v]+1] = onPath[t.Depth[v]] + d
		t.Climb += float64(onPath[t.Depth[v]+1])
	}
	t.Climb /= float64(max(1, g.N))
	return t
}

// adopt takes the tree's shape from a forest and its postorder.
func (t *Tree) adopt(parent, renumbered []int32) {
	n := len(parent)
	t.Vertex, t.Parent, t.Depth, t.Lowest = graph.Inverse(t.Rank), make([]int32, n), make([]int32, n), make([]int32, n)
	for v, p := range parent {
		r := renumbered[v]
		t.Parent[r], t.Lowest[r] = graph.None, r
		if p != graph.None {
			t.Parent[r] = renumbered[p]
		}
	}
	for v, p := range t.Parent {
		if p == graph.None {
			t.roots = append(t.roots, int32(v))
		} else {
			t.Lowest[p] = min(t.Lowest[p], t.Lowest[v])
		}
	}
	for v, p := range slices.Backward(t.Parent) {
		if p != graph.None {
			t.Depth[v] = t.Depth[p] + 1
		}
		t.Height = max(t.Height, int(t.Depth[v])+1)
	}
}

// SizeOf is the number of vertices in a subtree.
func (t *Tree) SizeOf(v int32) int32 { return v - t.Lowest[v] + 1 }

// Span returns the lowest and the highest rank of the trees that hold first to last.
func (t *Tree) Span(first, last int32) (lowest, highest int32) {
	low, _ := slices.BinarySearch(t.roots, first)
	high, _ := slices.BinarySearch(t.roots, last)
	return t.Lowest[t.roots[low]], t.roots[high]
}

// WithAncestors yields ascending sources and their ancestors, lowest first, each with its place in sources
// or graph.None. It relies on the postorder: the ancestors of one source that are not below the next
// source are that one's too.
func (t *Tree) WithAncestors(sources []int32) iter.Seq2[int32, int32] {
	return func(yield func(v, place int32) bool) {
		for place, v := range sources {
			next := int32(len(t.Parent))
			if place+1 < len(sources) {
				next = sources[place+1]
			}
			for own := int32(place); v != graph.None && v < next; v, own = t.Parent[v], graph.None {
				if !yield(v, own) {
					return
				}
			}
		}
	}
}

// lowerNeighbours leaves out closed edges, and lengths.
func lowerNeighbours(ctx context.Context, g graph.Edges, rank []int32) *graph.Adjacency {
	higher := make([]int32, g.M())
	for e, u := range g.Tails {
		higher[e] = max(rank[u], rank[g.Heads[e]])
	}
	for e := range g.Lengths {
		if g.Closed(e) {
			higher[e] = graph.None
		}
	}
	start, edges := graph.GroupBy(ctx, higher, g.N)
	heads := higher[:len(edges)]
	for a, e := range edges {
		heads[a] = min(rank[g.Tails[e]], rank[g.Heads[e]])
	}
	return &graph.Adjacency{Start: start, Head: heads, Edge: edges}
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
	descending := graph.Ascending(len(parent))
	slices.Reverse(descending)
	return graph.Gather(descending, graph.Preorder(descending, parent))
}

// filledLower yields each vertex of a section, lowest first, with its lower neighbours once shortcuts
// are in: everything on the tree paths up to it from its original ones. The slice is reused, and
// met is scratch for all sections.
func (t *Tree) filledLower(ctx context.Context, s section, met []int32) iter.Seq2[int32, []int32] {
	return func(yield func(int32, []int32) bool) {
		var below []int32
		for u := s.first; u < s.end; u++ {
			if len(below) > 64 || u%256 == 0 {
				halt.Poll(ctx)
			}
			below, met[u] = below[:0], u
			for _, v := range t.Lower.Neighbours(u) {
				for ; met[v] != u; v = t.Parent[v] {
					below, met[v] = append(below, v), u
				}
			}
			if !yield(u, below) {
				return
			}
		}
	}
}
