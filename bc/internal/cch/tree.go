package cch

// This file builds the elimination tree from an order of the vertices, and finds the size of the
// hierarchy without storing its links. A planner can so judge a hierarchy before it pays for it.
// graph.Inverse inverts a permutation, and graph.Gather(values, indices) lists values[i] for each index
// i.

import (
	"context"
	"iter"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/pool"
)

// Tree is the elimination tree, or a forest if the graph has several components. The parent of a vertex is its
// lowest higher neighbour once the shortcuts are in. Vertices go by their rank in a postorder, so each subtree is
// a range of ranks that ends in its root.
type Tree struct {
	Rank   []int32 // by vertex of the graph
	Vertex []int32 // by rank, the vertex of the graph
	Parent []int32 // graph.None for a root
	Depth  []int32 // 0 for a root
	Lowest []int32 // the lowest rank in each vertex's subtree
	Height int     // the number of different depths
	// UpDegree is the number of each vertex's higher neighbours once the shortcuts are in.
	UpDegree []int32
	Size

	roots []int32 // in ascending order
	// lowerEdges lists each vertex's lower neighbours in the graph itself, without shortcuts.
	lowerEdges *graph.Adjacency
	// lowerStart[u] is the number of links whose higher ends are below u.
	lowerStart []int32
}

// Size is how large a hierarchy is.
type Size struct {
	Links, Triangles float64
	// SearchSpace is the mean number of links in an upward search, which are those of a vertex and its ancestors.
	SearchSpace float64
}

// MaxLinks keeps the numbers of all arcs, in both directions, within int32.
const MaxLinks = 1 << 29

// TreeBytes estimates the memory that NewTree takes.
func TreeBytes(g graph.Edges) int64 {
	const bytesPerVertex, bytesPerEdge = 90, 20
	return bytesPerVertex*int64(g.N) + bytesPerEdge*int64(g.M())
}

// NewTree returns the elimination tree of g for an order of its vertices. It counts the links without storing
// them, and returns nil as soon as tooMany returns true for the count so far.
func NewTree(ctx context.Context, g graph.Edges, order []int32, tooMany func(links int) bool) *Tree {
	// The tree is first found with the vertices numbered by their positions in the order. A postorder
	// of it causes the same shortcuts, and gives the ranks.
	position := graph.Inverse(order)
	parentByPosition := eliminationParents(ctx, lowerNeighbours(ctx, g, position))
	rankByPosition := postorder(parentByPosition)
	t := &Tree{Rank: graph.Gather(rankByPosition, position)}
	pool.All(ctx,
		func() { t.lowerEdges = lowerNeighbours(ctx, g, t.Rank) },
		func() { t.setShape(parentByPosition, rankByPosition) },
	)
	if !t.countLinks(ctx, tooMany) {
		return nil
	}
	t.measure()
	return t
}

// setShape sets the fields that describe the tree's shape. Both arguments go by position in the order of
// elimination, and t.Rank must be set.
func (t *Tree) setShape(parentByPosition, rankByPosition []int32) {
	n := len(parentByPosition)
	t.Vertex = graph.Inverse(t.Rank)
	t.Parent = graph.Filled[int32](n, graph.None)
	for position, parent := range parentByPosition {
		if parent != graph.None {
			t.Parent[rankByPosition[position]] = rankByPosition[parent]
		}
	}
	// Each vertex starts as its own lowest. Children rank below their parents, so each is final before
	// it is handed on.
	t.Lowest = graph.Ascending(n)
	for v, parent := range t.Parent {
		if parent == graph.None {
			t.roots = append(t.roots, int32(v))
		} else {
			t.Lowest[parent] = min(t.Lowest[parent], t.Lowest[v])
		}
	}
	t.Depth = make([]int32, n)
	for v, parent := range slices.Backward(t.Parent) {
		if parent != graph.None {
			t.Depth[v] = t.Depth[parent] + 1
		}
		t.Height = max(t.Height, int(t.Depth[v])+1)
	}
}

// countLinks sets UpDegree and lowerStart. It returns false as soon as tooMany returns true. It lists
// the lower neighbours of each vertex in turn, each of which gains one link to a higher vertex, and it
// shows tooMany the number of links so far now and then, and at the end.
func (t *Tree) countLinks(ctx context.Context, tooMany func(links int) bool) bool {
	n := len(t.Parent)
	t.UpDegree = graph.Zeroed[int32](n)
	t.lowerStart = make([]int32, n+1)
	// This pass takes all ranks as one section, on one thread.
	for u, lower := range t.linkedFromBelow(ctx, section{end: int32(n)}, graph.Zeroed[int32](n)) {
		for _, v := range lower {
			t.UpDegree[v]++
		}
		links := int(t.lowerStart[u]) + len(lower)
		t.lowerStart[u+1] = int32(links)
		isLast := int(u) == n-1
		if (checkIsDue(u, len(lower)) || isLast) && tooMany(links) {
			return false
		}
	}
	return true
}

// checkIsDue reports whether a pass that has come to vertex u, with so many links to work on, should check whether
// to stop. Vertices with few links take so little time that a check at each would show.
func checkIsDue(u int32, links int) bool {
	const fewLinks, verticesPerCheck = 64, 256
	return links > fewLinks || u%verticesPerCheck == 0
}

// measure sets the tree's Size from UpDegree. Each pair of a vertex's links makes one triangle that has
// the vertex as its bottom. An upward search from a vertex visits the links of the vertex and of all
// its ancestors.
func (t *Tree) measure() {
	// In this walk from the top down, linksAbove[d] sums the links of the current vertex's first d ancestors.
	linksAbove := make([]int32, t.Height+1)
	for v, degree := range slices.Backward(t.UpDegree) {
		t.Links += float64(degree)
		t.Triangles += float64(degree) * float64(degree-1) / 2
		depth := t.Depth[v]
		linksAbove[depth+1] = linksAbove[depth] + degree
		t.SearchSpace += float64(linksAbove[depth+1])
	}
	t.SearchSpace /= float64(max(1, len(t.UpDegree)))
}

// SubtreeSize is the number of vertices in the subtree of v.
func (t *Tree) SubtreeSize(v int32) int32 { return v - t.Lowest[v] + 1 }

// Span returns the lowest and the highest rank in the trees of the forest that hold the ranks first to
// last. A tree ends in its root, so the first root that is not below a rank is the root of that rank's
// tree.
func (t *Tree) Span(first, last int32) (lowest, highest int32) {
	firstTree, _ := slices.BinarySearch(t.roots, first)
	lastTree, _ := slices.BinarySearch(t.roots, last)
	return t.Lowest[t.roots[firstTree]], t.roots[lastTree]
}

// WithAncestors yields the sources and all their ancestors, each once and lowest first. With a source it yields the
// source's place in the list, and with any other vertex graph.None. The sources must be in ascending order.
func (t *Tree) WithAncestors(sources []int32) iter.Seq2[int32, int32] {
	return func(yield func(v, place int32) bool) {
		for i, source := range sources {
			// In a postorder, the ancestors that are not below the next source are on that source's way up too.
			nextSource := int32(len(t.Parent))
			if i+1 < len(sources) {
				nextSource = sources[i+1]
			}
			place := int32(i)
			for v := source; v != graph.None && v < nextSource; v = t.Parent[v] {
				if !yield(v, place) {
					return
				}
				place = graph.None
			}
		}
	}
}

// lowerNeighbours lists each open edge of g at its end of higher rank. The result goes by rank, and has no lengths.
func lowerNeighbours(ctx context.Context, g graph.Edges, rank []int32) *graph.Adjacency {
	higherEnd := make([]int32, g.M())
	for e, u := range g.Tails {
		higherEnd[e] = max(rank[u], rank[g.Heads[e]])
	}
	for e := range g.Lengths {
		if g.Closed(e) {
			higherEnd[e] = graph.None // GroupBy leaves these out.
		}
	}
	// This sorts the edges by their higher ends: those of u are edges[start[u]:start[u+1]].
	start, edges := graph.GroupBy(ctx, higherEnd, g.N)
	lowerEnd := higherEnd[:len(edges)] // The memory is used again.
	for i, e := range edges {
		lowerEnd[i] = min(rank[g.Tails[e]], rank[g.Heads[e]])
	}
	return &graph.Adjacency{Start: start, Head: lowerEnd, Edge: edges}
}

// eliminationParents returns each vertex's parent in the elimination tree, given each vertex's lower neighbours.
// It is Liu's algorithm: each vertex in turn becomes the parent of the roots of its lower neighbours' trees.
func eliminationParents(ctx context.Context, lower *graph.Adjacency) []int32 {
	parent := graph.Filled[int32](lower.N(), graph.None)
	ancestor := graph.Filled[int32](lower.N(), graph.None) // the parents again, but with path compression
	for u := range int32(lower.N()) {
		halt.PollEvery(ctx, int(u))
		for _, v := range lower.Neighbours(u) {
			// Climb to the root of v's tree so far, and point every vertex on the way at u.
			for ancestor[v] != graph.None && ancestor[v] != u {
				next := ancestor[v]
				ancestor[v] = u
				v = next
			}
			if ancestor[v] == graph.None {
				parent[v] = u
				ancestor[v] = u
			}
		}
	}
	return parent
}

// postorder returns each vertex's place in a postorder of a forest, in which parents must have higher numbers than
// their children. A postorder is a preorder read backward.
func postorder(parent []int32) []int32 {
	descending := graph.Ascending(len(parent))
	slices.Reverse(descending)
	// Preorder needs a list in which each vertex comes after its parent, as in descending order.
	placeInPreorder := graph.Preorder(descending, parent)
	// This turns each place p into n-1-p.
	return graph.Gather(descending, placeInPreorder)
}

// linkedFromBelow yields each vertex u of a section, lowest first, with its lower neighbours once the shortcuts are
// in. They are the vertices on the tree's paths up to u from u's lower neighbours in the graph itself. The yielded
// slice is used again for the next vertex. lastMetBy is scratch by vertex, which all sections of a pass may share.
// It tells which u has last listed each vertex, so that a path stops where it joins an earlier one.
func (t *Tree) linkedFromBelow(ctx context.Context, s section, lastMetBy []int32) iter.Seq2[int32, []int32] {
	return func(yield func(int32, []int32) bool) {
		var lower []int32
		for u := s.first; u < s.end; u++ {
			if checkIsDue(u, len(lower)) {
				halt.Poll(ctx)
			}
			lower = lower[:0]
			lastMetBy[u] = u
			for _, v := range t.lowerEdges.Neighbours(u) {
				for ; lastMetBy[v] != u; v = t.Parent[v] {
					lastMetBy[v] = u
					lower = append(lower, v)
				}
			}
			if !yield(u, lower) {
				return
			}
		}
	}
}
