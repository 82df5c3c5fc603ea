package block

import (
	"context"

	"adaptivebc/bc/internal/graph"
)

// Trees are the pending trees of a graph, and the core that is left without them. They serve the measures that
// cannot be cut at every cut vertex. Those put one leaf, a stand-in, in the place of all trees at a root.
type Trees struct {
	// Branches has each removed vertex before its parent.
	Branches []Branch
	// Core leaves out the vertices that have no edge in it. Vertices has their numbers in the whole.
	Core     graph.Edges
	Vertices []int32
	// Roots are the vertices of the core from which trees hang.
	Roots []int32

	forest *forest
	edges  []int32 // of the core, in the whole
}

// Branch joins a removed vertex to its parent, by the edges Up and Down. One of those may be graph.None.
type Branch struct{ Child, Parent, Up, Down int32 }

// PeelTrees returns nil unless the core and its stand-ins are at most a share of the vertices that have edges.
func PeelTrees(ctx context.Context, g graph.Edges, share float64) *Trees {
	f := peeledForest(ctx, links(ctx, g))
	if f.peeled == 0 {
		return nil
	}
	inCore, isRoot, size := make([]bool, g.N), graph.Marked(g.N, f.top), 0
	for e, u := range g.Tails {
		if v := g.Heads[e]; f.blockOfEdge(u, v) == graph.None {
			inCore[u], inCore[v] = true, true
		}
	}
	t, local := &Trees{forest: f}, make([]int32, g.N)
	for v := range int32(g.N) {
		if !inCore[v] {
			continue
		}
		local[v], t.Vertices = int32(size), append(t.Vertices, v)
		if isRoot[v] {
			t.Roots = append(t.Roots, local[v])
		}
		size++
	}
	if float64(size+len(t.Roots)) > share*float64(size+f.peeled) {
		return nil
	}

	t.Branches = make([]Branch, f.peeled)
	for b, top := range f.top {
		t.Branches[b] = Branch{f.members[b], top, graph.None, graph.None}
	}
	for e, u := range g.Tails {
		switch b := f.blockOfEdge(u, g.Heads[e]); {
		case b == graph.None:
			t.edges = append(t.edges, int32(e))
		case !g.Directed:
			t.Branches[b].Up, t.Branches[b].Down = int32(e), int32(e)
		case u == f.top[b]:
			t.Branches[b].Down = int32(e)
		default:
			t.Branches[b].Up = int32(e)
		}
	}
	t.Core = graph.Edges{
		N: size, Directed: g.Directed, Lengths: graph.Gather(g.Lengths, t.edges),
		Tails: graph.Gather(local, graph.Gather(g.Tails, t.edges)), Heads: graph.Gather(local, graph.Gather(g.Heads, t.edges)),
	}
	return t
}

// Direct gives each edge of an undirected core one back.
func (t *Trees) Direct() {
	if g := &t.Core; !g.Directed {
		g.Directed, g.Tails, g.Heads = true, append(g.Tails, g.Heads...), append(g.Heads, g.Tails...)
		g.Lengths, t.edges = append(g.Lengths, g.Lengths...), append(t.edges, t.edges...)
	}
}
