package block

// This file finds the blocks of a graph, which is the first step of the reductions. It peels the
// pending trees, which is cheap, and runs a depth-first search on what is left. A vertex is pinned if
// the caller wants it to stay in the core, whatever its degree.

import (
	"context"
	"math"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// forest is the block-cut forest of a simple undirected graph, with a root vertex in each connected component.
//
// The vertex of a block that is nearest to the root is the block's top, and the block hangs from that vertex. The
// other vertices of the block are its members. So every vertex but a root is a member of exactly one block, and may
// be the top of any number of blocks.
//
// The blocks are numbered from the leaves to the roots: a block comes before the block that its top is a member of.
type forest struct {
	top []int32 // of each block
	// Block b has the members members[memberStart[b]:memberStart[b+1]].
	memberStart, members []int32
	// blockOf has the block that each vertex is a member of, or graph.None for a root.
	blockOf []int32
	// treeEdges counts the edges of the pending trees. They are the first blocks, and each has one member, so
	// members[:treeEdges] are the vertices that were peeled.
	treeEdges int
}

// newForest finds all blocks of g, which must be simple and undirected.
func newForest(ctx context.Context, g graph.Edges) *forest {
	f := forestOfPendingTrees(ctx, g, nil)
	// If peeling has taken every edge, the graph has no cycle, and all blocks are known.
	if f.treeEdges < g.M() {
		f.splitAtCutVertices(ctx, g.Adjacency(ctx))
	}
	return f
}

// forestOfPendingTrees finds only the blocks that are edges of pending trees. All other vertices are roots, and so are
// the pinned vertices.
func forestOfPendingTrees(ctx context.Context, g graph.Edges, pinned []int32) *forest {
	f := &forest{
		top:         make([]int32, 0, g.N),
		memberStart: make([]int32, 1, g.N+1),
		members:     make([]int32, 0, g.N),
		blockOf:     graph.Filled[int32](g.N, graph.None),
	}
	f.peelTrees(ctx, g, pinned)
	f.treeEdges = f.blockCount()
	return f
}

func (f *forest) blockCount() int { return len(f.top) }

func (f *forest) membersOf(block int) []int32 {
	return f.members[f.memberStart[block]:f.memberStart[block+1]]
}

// isBridge reports whether a block has only one member beside its top.
func (f *forest) isBridge(block int32) bool { return f.memberStart[block+1]-f.memberStart[block] == 1 }

// addBlock appends a block with this top and these members. The blocks that hang from its members must exist.
func (f *forest) addBlock(top int32, members ...int32) {
	for _, v := range members {
		f.blockOf[v] = int32(f.blockCount())
	}
	f.top = append(f.top, top)
	f.members = append(f.members, members...)
	f.memberStart = append(f.memberStart, int32(len(f.members)))
}

// blockOfEdge returns the block that holds the edge between u and v, or graph.None if both are roots.
//
// Either both ends are members of that block, or one end is its top, and so a root or a member of a later block.
// The answer is thus the earlier of the two blocks. As an unsigned number, graph.None is later than any block.
func (f *forest) blockOfEdge(u, v int32) int32 {
	return int32(min(uint32(f.blockOf[u]), uint32(f.blockOf[v])))
}

// peelTrees removes vertices of degree one until none is left, as the paper's Reduction Rule 2.1 does. Each removed
// vertex becomes the only member of a block that hangs from its last neighbour.
//
// It needs no adjacency lists. Each vertex keeps the exclusive or of its remaining neighbours, and for a leaf that
// is the only neighbour.
func (f *forest) peelTrees(ctx context.Context, g graph.Edges, pinned []int32) {
	remaining := graph.Zeroed[struct{ degree, xorOfNeighbours int32 }](g.N)
	for e, u := range g.Tails {
		v := g.Heads[e]
		remaining[u].degree++
		remaining[v].degree++
		remaining[u].xorOfNeighbours ^= v
		remaining[v].xorOfNeighbours ^= u
	}
	for _, v := range pinned {
		remaining[v].degree += 2 // The vertex seems to lie on a cycle.
	}
	for v := range int32(g.N) {
		// Removing a leaf may turn its parent into a leaf, which is then removed at once.
		for leaf := v; remaining[leaf].degree == 1; {
			halt.PollEvery(ctx, f.blockCount())
			parent := remaining[leaf].xorOfNeighbours
			remaining[leaf].degree = 0
			remaining[parent].degree--
			remaining[parent].xorOfNeighbours ^= leaf
			f.addBlock(parent, leaf)
			leaf = parent
		}
	}
}

// depthFirstCall is a vertex on the current path of the depth-first search in splitAtCutVertices.
type depthFirstCall struct {
	vertex  int32
	nextArc int32 // the first arc of the vertex that has not been dealt with
	// lowpoint is the least preorder number to which an arc leads from the vertex or its descendants so far.
	lowpoint int32
	// firstUnassigned is the position of the vertex among the vertices that have no block yet.
	firstUnassigned int32
}

// splitAtCutVertices adds the blocks of the graph that peelTrees left, for the paper's Lemma 1. It is the
// depth-first search of Hopcroft and Tarjan (1973), with a stack of its own in place of recursion.
func (f *forest) splitAtCutVertices(ctx context.Context, g *graph.Adjacency) {
	const (
		unvisited = 0
		peeled    = math.MaxInt32 // Such a vertex seems visited, and lowers no lowpoint.
	)
	var (
		calls      = make([]depthFirstCall, 0, g.N()-f.treeEdges)
		unassigned = make([]int32, 0, g.N()-f.treeEdges) // visited vertices without a block, in preorder
		preorder   = graph.Zeroed[int32](g.N())          // the number of each visited vertex, from 1
		visited    int32
	)
	// So far, the only members are the vertices that were peeled.
	for _, v := range f.members {
		preorder[v] = peeled
	}
	visit := func(v int32) {
		visited++
		halt.PollEvery(ctx, int(visited))
		preorder[v] = visited
		calls = append(calls, depthFirstCall{
			vertex:          v,
			nextArc:         g.Start[v],
			lowpoint:        visited,
			firstUnassigned: int32(len(unassigned)),
		})
		unassigned = append(unassigned, v)
	}
	for root := range int32(g.N()) {
		if preorder[root] != unvisited {
			continue
		}
		// The previous root is still listed, since a root is a member of no block.
		unassigned = unassigned[:0]
		visit(root)
		for {
			// Pass over the arcs to visited vertices, and follow the first other arc.
			call := &calls[len(calls)-1]
			arc, endArc := call.nextArc, g.Start[call.vertex+1]
			lowpoint := call.lowpoint
			for ; arc < endArc && preorder[g.Head[arc]] != unvisited; arc++ {
				lowpoint = min(lowpoint, preorder[g.Head[arc]])
			}
			call.nextArc = arc
			call.lowpoint = lowpoint
			if arc < endArc {
				visit(g.Head[arc])
				continue
			}

			// The vertex is finished. If no arc leads from its subtree to above its parent, then the parent cuts
			// the subtree off, and the subtree's unassigned vertices are the members of a block.
			calls = calls[:len(calls)-1]
			if len(calls) == 0 {
				break
			}
			parent := &calls[len(calls)-1]
			parent.lowpoint = min(parent.lowpoint, lowpoint)
			if lowpoint >= preorder[parent.vertex] {
				f.addBlock(parent.vertex, unassigned[call.firstUnassigned:]...)
				unassigned = unassigned[:call.firstUnassigned]
			}
		}
	}
}
