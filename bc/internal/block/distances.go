package block

// This file cuts sums of distances into blocks, as closeness needs them. The forest (forest.go) numbers
// the blocks from the leaves to the roots. Its method weigh gives each vertex, in each of its blocks,
// the weight of itself and of all that lies behind it: ofTop by block, and ofMember by vertex. A
// block's inner sum from a vertex is the sum of the distances to the block's other vertices, each times
// that weight.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// SumCombiner puts each vertex's sum of distances together from sums within blocks. A block hangs from one vertex,
// its top, and its other vertices are its members; see forest.
//
// A path crosses each block from the vertex by which its source enters to the vertex by which its target leaves.
// Let each vertex of a block count as many times as there are vertices behind it, itself included. The sum of the
// distances from v is then the total, over all blocks, of the block's inner sum from the vertex by which v enters.
type SumCombiner struct {
	forest *forest
	// These are the inner sums from the top of each block, and from each vertex in the block that it is a member
	// of. Only the bridges are filled in, since the sums of the other blocks come from the parts.
	fromTop, fromMember []float64
}

// ReduceForSums cuts into blocks an undirected problem in which every vertex sends and receives 1. The caller
// computes each part's sums of distances, weighted by what the targets receive, and passes them to Sums.
func ReduceForSums(ctx context.Context, p *engine.Problem) (*Split, *SumCombiner) {
	// The forest is built on the graph without its lengths. weigh also adds up betweenness at the cut
	// vertices, which is not wanted here. fullReach tells it that all vertices of a block reach each
	// other.
	f := newForest(ctx, underlyingGraph(ctx, p.Edges))
	unusedLoads := graph.Zeroed[float64](p.N)
	weights := f.weigh(ctx, fullReach{}, p.Send, p.Receive, unusedLoads)
	split := new(Split)
	// This copies the blocks that are not bridges into parts, with those weights on their vertices.
	split.dealBlocks(ctx, p, f, weights)

	combiner := &SumCombiner{
		forest:     f,
		fromTop:    make([]float64, f.blockCount()),
		fromMember: make([]float64, p.N),
	}
	// A bridge needs no search. The inner sum from either end is its length times the weight of the
	// other end.
	for e, u := range p.Tails {
		if block := f.blockOfEdge(u, p.Heads[e]); f.isBridge(block) {
			member := f.membersOf(int(block))[0]
			combiner.fromTop[block] = weights.ofMember[member].receive * p.Length(e)
			combiner.fromMember[member] = weights.ofTop[block].receive * p.Length(e)
		}
	}
	return split, combiner
}

// Sums returns, for each vertex of the whole, how many other vertices it reaches and the sum of its distances to
// them. innerSum must return the weighted sum of the distances from vertex v of parts[part].
//
// Like forest.weigh, it makes one pass towards the roots and one back, and only ever adds.
func (c *SumCombiner) Sums(
	ctx context.Context, parts []*Part, innerSum func(part, v int) float64,
) (reached, sums []float64) {
	f := c.forest
	fromTop, fromMember := c.innerSums(parts, innerSum)
	n := len(fromMember)

	// A block's branch is the block and all blocks below it. The first pass, from the leaves to the roots, turns
	// fromTop[b] into branch[b], which is what the whole branch adds to the sum of any vertex that enters by the top.
	branch := fromTop
	// below[v] is the total of the branches that hang from v.
	below := graph.Zeroed[float64](n)
	// earlierSiblings[b] is the total of the branches that hang from the same top as b and have lower numbers.
	earlierSiblings := make([]float64, f.blockCount())
	// For now, reached[v] counts the vertices below v. For a root that is the final answer.
	reached = graph.Zeroed[float64](n)
	for block, top := range f.top {
		halt.PollEvery(ctx, block)
		for _, v := range f.membersOf(block) {
			branch[block] += below[v]
			reached[top] = reached[top] + reached[v] + 1
		}
		earlierSiblings[block] = below[top]
		below[top] += branch[block]
	}

	// The second pass goes from the roots to the leaves. sums[v] starts with all blocks that are not below v, and
	// takes in each branch at v when the pass has handled it.
	sums = graph.Zeroed[float64](n)
	for block, top := range slices.Backward(f.top) {
		halt.PollEvery(ctx, block)
		outsideBranch := earlierSiblings[block] + sums[top]
		sums[top] += branch[block]

		// A member has its inner sum, all that is outside the branch, and the branches at the members before it
		// and after it.
		members := f.membersOf(block)
		before := outsideBranch
		for _, v := range members {
			// All vertices of a component reach equally many others, so the root's count is handed
			// down.
			reached[v] = reached[top]
			sums[v] = fromMember[v] + before
			before += below[v]
		}
		after := 0.0
		for _, v := range slices.Backward(members) {
			sums[v] += after
			after += below[v]
		}
	}
	return reached, sums
}

// innerSums returns copies of fromTop and fromMember that also have the sums of the blocks in the parts.
func (c *SumCombiner) innerSums(parts []*Part, innerSum func(part, v int) float64) (fromTop, fromMember []float64) {
	fromTop = slices.Clone(c.fromTop)
	fromMember = slices.Clone(c.fromMember)
	for i, part := range parts {
		// Pieces lists 0, and then where each piece's vertices end. VertexOrigins has each vertex's
		// number in the whole.
		for piece, end := range part.Pieces[1:] {
			// A piece begins with its block's top. The next vertex is a member, and so tells which block it is.
			top := int(part.Pieces[piece])
			block := c.forest.blockOf[part.VertexOrigins[top+1]]
			fromTop[block] = innerSum(i, top)
			for v := top + 1; v < int(end); v++ {
				fromMember[part.VertexOrigins[v]] = innerSum(i, v)
			}
		}
	}
	return fromTop, fromMember
}
