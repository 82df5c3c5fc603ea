package block

// This file gives each copy of a cut vertex the weight of all that lies behind it. A block hangs from one vertex,
// its top, and its other vertices are its members. The forest (forest.go) numbers the blocks from the
// leaves to the roots, so a block comes before the block that its top is a member of.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// weight is the paper's Pen, for a vertex or a set of vertices. The weight of a set "as v sees it" counts only the
// traffic that can pass v: send is the total that is sent by those vertices of the set that can reach v, and
// receive is the total that is received by those that v can reach.
type weight struct{ send, receive float64 }

func (w weight) plus(other weight) weight {
	return weight{w.send + other.send, w.receive + other.receive}
}

func (w weight) times(other weight) weight {
	return weight{w.send * other.send, w.receive * other.receive}
}

// reachability knows which vertices of a block reach each other, and sums their weights accordingly. In both
// methods, weights[0] belongs to the block's top, and the rest belong to its members in their order.
type reachability interface {
	// seenFromTop returns the total weight of the members as the top sees it.
	seenFromTop(block int, weights []weight) weight
	// seenFromEach sets seen[i] to the total weight of the block's other vertices as vertex i sees it. It need
	// only be right for the members that are cut vertices.
	seenFromEach(block int, weights, seen []weight)
}

// fullReach is the reachability of undirected graphs, in which every vertex of a block reaches all others.
type fullReach struct{}

func (fullReach) seenFromTop(_ int, weights []weight) (total weight) {
	for _, w := range weights[1:] {
		total = total.plus(w)
	}
	return total
}

// seenFromEach adds the weights before each vertex to the weights after it. Subtracting the vertex's own weight
// from the total would be simpler, but would lose the digits of small weights beside a huge one.
func (fullReach) seenFromEach(_ int, weights, seen []weight) {
	var before, after weight
	for i, w := range weights {
		seen[i] = before
		before = before.plus(w)
	}
	for i, w := range slices.Backward(weights) {
		seen[i] = seen[i].plus(after)
		after = after.plus(w)
	}
}

// blockWeights has the weight of each vertex in each of its blocks. That is the vertex's own weight, plus the weight
// of all that lies behind the vertex, outside the block. These are the values Pen[v_i] of the paper's Lemma 1.
type blockWeights struct {
	ofTop    []weight // by block
	ofMember []weight // by vertex, in the block that the vertex is a member of
}

// weigh computes the blockWeights from the vertices' own weights, send and receive. It also adds to vertexLoads the
// traffic that passes from one block to another at each cut vertex.
//
// It only ever adds, so a small weight beside a huge one keeps its digits, and a zero stays exact.
func (f *forest) weigh(ctx context.Context, reach reachability, send, receive, vertexLoads []float64) blockWeights {
	ownWeight := func(v int32) weight { return weight{send[v], receive[v]} }
	// A block's branch is its members and all that hangs from them. branch[b] is its weight as the top sees it.
	branch := make([]weight, f.blockCount())
	// below[v] is the total of the branches that hang from v.
	below := graph.Zeroed[weight](len(send))

	// listWeights returns the weights of a block's vertices as reachability takes them, in memory that it reuses.
	var listed []weight
	listWeights := func(block int, topWeight weight) []weight {
		halt.PollEvery(ctx, block)
		listed = append(listed[:0], topWeight)
		for _, v := range f.membersOf(block) {
			listed = append(listed, ownWeight(v).plus(below[v]))
		}
		return listed
	}

	// The first pass goes from the leaves to the roots, and sums up the branches. earlierSiblings[b] is the total
	// of the branches that hang from the same top as block b and have lower numbers.
	earlierSiblings := make([]weight, f.blockCount())
	for block, top := range f.top {
		// The top's own weight is no part of the branch, so an empty weight holds its place.
		branch[block] = reach.seenFromTop(block, listWeights(block, weight{}))
		earlierSiblings[block] = below[top]
		below[top] = below[top].plus(branch[block])
	}

	// The second pass goes from the roots to the leaves. above[v] starts as the weight that v sees through the block
	// that it is a member of, and then takes in each branch at v that the pass has handled. The results overwrite
	// entries of the first pass that are no longer needed.
	above := graph.Zeroed[weight](len(send))
	result := blockWeights{ofTop: earlierSiblings, ofMember: below}
	var seen []weight
	for block, top := range slices.Backward(f.top) {
		// All traffic from this branch to the rest of the graph passes the top, unless it ends there.
		outsideBranch := earlierSiblings[block].plus(above[top])
		vertexLoads[top] += branch[block].send * outsideBranch.receive
		result.ofTop[block] = ownWeight(top).plus(outsideBranch)
		above[top] = above[top].plus(branch[block])

		weights := listWeights(block, result.ofTop[block])
		// This only gives seen the right length. seenFromEach overwrites the entries that matter.
		seen = append(seen[:0], weights...)
		reach.seenFromEach(block, weights, seen)
		for i, v := range f.membersOf(block) {
			// All traffic that comes through this block to the branches at a member passes that member.
			above[v] = seen[i+1]
			vertexLoads[v] += above[v].send * below[v].receive
			result.ofMember[v] = weights[i+1]
		}
	}
	return result
}
