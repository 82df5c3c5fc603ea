package block

// This file lists the pending trees of a graph, for the measures that remove only those. It reads them
// off a forest (forest.go) whose only blocks are the treeEdges edges of the trees. Block i joins the
// removed vertex members[i] to its parent top[i], and blockOfEdge is graph.None for an edge that is in
// no tree.

import (
	"context"

	"adaptivebc/bc/internal/graph"
)

// Trees are the pending trees of a graph, and the core that is left without them.
//
// They serve the measures that cannot be cut at every cut vertex. Such a measure solves the core, with one new leaf
// in the place of all the trees at each root. That leaf is called a stand-in.
type Trees struct {
	// Branches has one entry for each removed vertex. A vertex comes before its parent.
	Branches []Branch
	// Core is the graph without the trees, and without the vertices that are then left with no edge.
	Core graph.Edges
	// Vertices has the number in the whole graph of each vertex of the core.
	Vertices []int32
	// Roots are the vertices of the core from which trees hang, by their numbers in the core.
	Roots []int32

	// forest has a block for each branch, with the same number.
	forest *forest
	// coreEdges has the number in the whole graph of each edge of the core.
	coreEdges []int32
}

// Branch joins a removed vertex to its parent. All four numbers are those of the whole graph.
type Branch struct {
	Child, Parent int32
	// Up is the edge from the child to the parent, and Down is the edge back. In an undirected graph they are the
	// same edge. In a directed graph one of them may be graph.None.
	Up, Down int32
}

// PeelTrees finds the pending trees of the simple graph g, ignoring directions. It returns nil if removing them
// would save too little: if the core and its stand-ins have more than maxShare of the vertices that the core and the
// trees have. The pinned vertices stay in the core, and each must have an edge to another pinned vertex.
func PeelTrees(ctx context.Context, g graph.Edges, maxShare float64, pinned ...int32) *Trees {
	// The underlying graph has no lengths or directions, and has one edge for two opposite ones.
	f := forestOfPendingTrees(ctx, underlyingGraph(ctx, g), pinned)
	if f.treeEdges == 0 {
		return nil
	}
	t := &Trees{forest: f}
	numberInCore := t.findCoreVertices(g)
	verticesWithTrees := len(t.Vertices) + f.treeEdges
	verticesWithStandIns := len(t.Vertices) + len(t.Roots)
	if float64(verticesWithStandIns) > maxShare*float64(verticesWithTrees) {
		return nil
	}
	t.divideEdges(g)
	t.Core = graph.Edges{
		N:        len(t.Vertices),
		Directed: g.Directed,
		Tails:    graph.Gather(numberInCore, graph.Gather(g.Tails, t.coreEdges)),
		Heads:    graph.Gather(numberInCore, graph.Gather(g.Heads, t.coreEdges)),
		Lengths:  graph.Gather(g.Lengths, t.coreEdges),
	}
	return t
}

// findCoreVertices fills in Vertices and Roots. It returns the number in the core of each vertex that
// is there. A vertex is in the core if it has an edge that is in no tree, and is a root if it is also
// the parent of a removed vertex.
func (t *Trees) findCoreVertices(g graph.Edges) (numberInCore []int32) {
	inCore := make([]bool, g.N)
	for e, u := range g.Tails {
		if v := g.Heads[e]; t.forest.blockOfEdge(u, v) == graph.None { // The edge is in no tree.
			inCore[u] = true
			inCore[v] = true
		}
	}
	// This marks every vertex that is the parent of a removed vertex.
	hasChildren := graph.Marked(g.N, t.forest.top)
	numberInCore = make([]int32, g.N)
	for v := range int32(g.N) {
		if !inCore[v] {
			continue
		}
		numberInCore[v] = int32(len(t.Vertices))
		t.Vertices = append(t.Vertices, v)
		if hasChildren[v] {
			t.Roots = append(t.Roots, numberInCore[v])
		}
	}
	return numberInCore
}

// divideEdges fills in Branches and coreEdges, so that each edge of g is in one or the other.
func (t *Trees) divideEdges(g graph.Edges) {
	f := t.forest
	t.Branches = make([]Branch, f.treeEdges)
	for i, parent := range f.top {
		t.Branches[i] = Branch{Child: f.members[i], Parent: parent, Up: graph.None, Down: graph.None}
	}
	for e, tail := range g.Tails {
		i := f.blockOfEdge(tail, g.Heads[e])
		if i == graph.None {
			t.coreEdges = append(t.coreEdges, int32(e))
			continue
		}
		branch := &t.Branches[i]
		if !g.Directed || tail == branch.Child {
			branch.Up = int32(e)
		}
		if !g.Directed || tail == branch.Parent {
			branch.Down = int32(e)
		}
	}
}

// MakeDirected appends the reverse of each edge to a core that is undirected. A stand-in can then have an edge
// to its root that differs from the edge back.
func (t *Trees) MakeDirected() {
	core := &t.Core
	if core.Directed {
		return
	}
	core.Directed = true
	core.Tails, core.Heads = append(core.Tails, core.Heads...), append(core.Heads, core.Tails...)
	core.Lengths = append(core.Lengths, core.Lengths...)
	// Each reverse stands for the same edge of the whole graph as its original does.
	t.coreEdges = append(t.coreEdges, t.coreEdges...)
}
