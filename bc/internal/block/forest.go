package block

import (
	"context"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// forest is the block-cut forest of an undirected graph. Each block hangs from one of its
// vertices, its top; the others are its members. Every vertex but the root of a component is a
// member of exactly one block, and a block comes before the one that its top is a member of.
type forest struct {
	top     []int32
	start   []int32 // block b has members[start[b]:start[b+1]]
	members []int32
	blockOf []int32 // the block that each vertex is a member of, or graph.None
	peeled  int     // how many blocks, from the first, are edges of pending trees
}

func newForest(ctx context.Context, g graph.Edges) *forest {
	f := peeledForest(ctx, g)
	if f.peeled < g.M() {
		f.splitAtCutVertices(ctx, g.Adjacency(ctx))
	}
	return f
}

// peeledForest has only the blocks of the pending trees.
func peeledForest(ctx context.Context, g graph.Edges) *forest {
	f := &forest{
		top: make([]int32, 0, g.N), start: make([]int32, 1, g.N+1), members: make([]int32, 0, g.N),
		blockOf: graph.Filled[int32](g.N, graph.None),
	}
	f.peelTrees(ctx, g)
	f.peeled = len(f.top)
	return f
}

func (f *forest) membersOf(b int) []int32 { return f.members[f.start[b]:f.start[b+1]] }

func (f *forest) add(top int32, members ...int32) {
	for _, v := range members {
		f.blockOf[v] = int32(len(f.top))
	}
	f.members = append(f.members, members...)
	f.top, f.start = append(f.top, top), append(f.start, int32(len(f.members)))
}

// blockOfEdge is the block that holds both u and v: the earlier of the two that they are members
// of. graph.None is the largest unsigned number, so a root loses.
func (f *forest) blockOfEdge(u, v int32) int32 {
	return int32(min(uint32(f.blockOf[u]), uint32(f.blockOf[v])))
}

// peelTrees applies Reduction Rule 1 until no vertex has degree one. The exclusive or of a leaf's
// neighbours is its only neighbour, so this needs no adjacency lists.
func (f *forest) peelTrees(ctx context.Context, g graph.Edges) {
	vertices := graph.Zeroed[struct{ degree, neighbours int32 }](g.N)
	for e, u := range g.Tails {
		v := g.Heads[e]
		vertices[u].degree++
		vertices[v].degree++
		vertices[u].neighbours ^= v
		vertices[v].neighbours ^= u
	}
	for leaf := range int32(g.N) {
		for vertices[leaf].degree == 1 {
			halt.PollEvery(ctx, len(f.top))
			parent := vertices[leaf].neighbours
			vertices[leaf].degree = 0
			vertices[parent].degree--
			vertices[parent].neighbours ^= leaf
			f.add(parent, leaf)
			leaf = parent
		}
	}
}

// splitAtCutVertices finds the blocks of what peeling left (Hopcroft and Tarjan 1973).
func (f *forest) splitAtCutVertices(ctx context.Context, g *graph.Adjacency) {
	const unseen, gone = 0, 1<<31 - 1
	type call struct{ vertex, arc, low, opened int32 }
	var (
		calls  = make([]call, 0, g.N()-f.peeled)
		open   = make([]int32, 0, g.N()-f.peeled)
		number = graph.Zeroed[int32](g.N())
		seen   int32
	)
	for _, v := range f.members {
		number[v] = gone
	}
	enter := func(v int32) {
		seen++
		halt.PollEvery(ctx, int(seen))
		number[v] = seen
		calls = append(calls, call{v, g.Start[v], seen, int32(len(open))})
		open = append(open, v)
	}
	for root := range int32(g.N()) {
		if number[root] != unseen {
			continue
		}
		open = open[:0]
		for enter(root); len(calls) > 0; {
			top := &calls[len(calls)-1]
			arc, end, low := top.arc, g.Start[top.vertex+1], top.low
			for ; arc < end && number[g.Head[arc]] != unseen; arc++ {
				low = min(low, number[g.Head[arc]])
			}
			top.arc, top.low = arc, low
			if arc < end {
				enter(g.Head[arc])
				continue
			}
			calls = calls[:len(calls)-1]
			if len(calls) > 0 {
				parent := &calls[len(calls)-1]
				parent.low = min(parent.low, low)
				if low >= number[parent.vertex] {
					f.add(parent.vertex, open[top.opened:]...)
					open = open[:top.opened]
				}
			}
		}
	}
}
