package totals

// This file finds totals of distances without searching the pending trees. The totals of a source are
// the weight of its targets (Reached), the weighted sum of their distances (Sum), and their largest
// distance (Farthest). A consumer folds if it keeps no other totals, and not both of the last two.
//
// block.Trees has a Branch for each removed vertex, children before parents, with the edge Up to the
// parent and the edge Down from it. Its Vertices lead from the core's numbers to those of the whole,
// and its Roots go by the core's numbers.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// targetTotals are the totals over a set of targets, as seen from some vertex. They are the three totals that can be
// carried along an edge which lies on all paths to the targets.
type targetTotals struct{ reached, sum, farthest float64 }

// plus returns the totals over two disjoint sets of targets, which are seen from the same vertex.
func (t targetTotals) plus(other targetTotals) targetTotals {
	return targetTotals{t.reached + other.reached, t.sum + other.sum, max(t.farthest, other.farthest)}
}

// Peeling pays only if no more than this share of the vertices remains. A graph without lengths must shrink much
// further, because its stand-ins bring lengths, and those rule out bit-parallel search.
const (
	maxCoreShare               = 2.0 / 3
	maxCoreShareWithoutLengths = 1.0 / 5
)

// peeled is a problem without its pending trees. What is left is the core, and a root is a vertex of the core from
// which trees hang.
//
// A root and its trees become one stand-in, a new leaf at the root. As a target, the stand-in has their total weight,
// and lies at their mean or their largest distance from the root. As a source, it reaches the root by an edge of length
// 0, and does not count itself. So its totals are those of the root over all that lies outside the root's trees. One
// pass down the trees then gives the totals of their vertices.
type peeled struct {
	*block.Trees
	whole engine.Problem
	// core is the problem that is left to solve. The stand-ins are its last vertices, in the order of their roots.
	core engine.Problem
	// For each branch, as its parent sees them: subtree has the totals over the child and its descendants, and
	// earlierSiblings has the totals over the subtrees of the parent's earlier branches.
	subtree, earlierSiblings []targetTotals
}

// peel removes the pending trees of p, whose consumer must be one that folds. It returns nil if the trees are too small
// to pay for that. tolerance is the tolerance for ties that applies once lengths have fractions. The pinned
// vertices stay in the core.
func peel(ctx context.Context, p engine.Problem, pinned []int32, wanted Set, tolerance float64) *peeled {
	maxShare := maxCoreShare
	if p.Lengths == nil {
		maxShare = maxCoreShareWithoutLengths
	}
	// PeelTrees returns nil if more than this share of the vertices would remain.
	trees := block.PeelTrees(ctx, p.Edges, maxShare, pinned...)
	if trees == nil {
		return nil
	}
	r := &peeled{
		Trees:           trees,
		whole:           p,
		subtree:         make([]targetTotals, len(trees.Branches)),
		earlierSiblings: make([]targetTotals, len(trees.Branches)),
	}
	// Go up the trees. descendants[v] has the totals over the descendants of v. A root's totals are needed if any
	// vertex of its trees is a source, so each vertex also takes on the most that any of its descendants sends.
	descendants := make([]targetTotals, p.N)
	mostSent := slices.Clone(p.Send)
	for i, branch := range r.Branches {
		child, parent := branch.Child, branch.Parent
		r.subtree[i] = r.fromTailOf(branch.Down, r.itself(child).plus(descendants[child]))
		r.earlierSiblings[i] = descendants[parent]
		descendants[parent] = descendants[parent].plus(r.subtree[i])
		mostSent[parent] = max(mostSent[parent], mostSent[child])
	}
	r.makeCore(descendants, mostSent, wanted, tolerance)
	return r
}

// makeCore builds the core with its stand-ins. descendants and send go by the vertices of the whole
// problem. If a stand-in lies at a distance with a fraction, the core gets a tie rule for fractions,
// with the given tolerance.
func (r *peeled) makeCore(descendants []targetTotals, send []float64, wanted Set, tolerance float64) {
	r.MakeDirected() // The edge to a stand-in has another length than the edge back.
	r.core = engine.Problem{
		Edges:   r.Core,
		Demand:  r.whole.Demand,
		Send:    graph.Gather(send, r.Vertices),
		Receive: graph.Gather(r.whole.Receive, r.Vertices),
		TieRule: r.whole.TieRule,
	}
	core := &r.core
	// The edges of the stand-ins will have lengths, so the other edges need theirs.
	if core.Lengths == nil && len(r.Roots) > 0 {
		core.Lengths = graph.Filled(core.M(), 1.0)
	}
	for _, root := range r.Roots {
		v := r.Vertices[root]
		replaced := r.itself(v).plus(descendants[v])
		// The largest distance serves unless Sum is wanted. No consumer that folds keeps both.
		distance := replaced.farthest
		if wanted.hasAny(Sum) && replaced.reached > 0 {
			// The mean is at most the largest distance, unless the sum has been rounded or has overflowed.
			distance = min(replaced.sum/replaced.reached, replaced.farthest)
		}
		if hasFraction(distance) {
			core.TieRule = core.TieRule.ForFractions(tolerance)
		}
		// The stand-in takes over from the root, both as a source and as a target.
		core.AddLeaf(root, 0, distance) // These are the lengths to the root and from it.
		core.Send = append(core.Send, core.Send[root])
		core.Receive = append(core.Receive, replaced.reached)
		core.Send[root] = 0
		core.Receive[root] = 0
	}
	core.Pieces = []int32{0, int32(core.N)} // The core is one piece until splitCore cuts it.
}

// splitCore cuts the core into its components. The origins of the parts' vertices are vertices of the whole problem,
// and that of a stand-in is its root.
func (r *peeled) splitCore(ctx context.Context) *block.Split {
	origins := slices.Concat(r.Vertices, graph.Gather(r.Vertices, r.Roots))
	split := block.Components(ctx, &r.core)
	for _, part := range split.Parts {
		part.VertexOrigins = graph.Gather(origins, part.VertexOrigins)
	}
	return split
}

// itself returns the totals over the one target v, as seen from v.
func (r *peeled) itself(v int32) targetTotals { return targetTotals{reached: r.whole.Receive[v]} }

// fromTailOf takes totals as seen from the head of edge e, and returns them as seen from its tail. If e is graph.None,
// the tail reaches none of the targets.
func (r *peeled) fromTailOf(e int32, fromHead targetTotals) targetTotals {
	if e == graph.None || fromHead.reached == 0 {
		return targetTotals{}
	}
	length := r.whole.Length(int(e))
	return targetTotals{
		reached:  fromHead.reached,
		sum:      fromHead.sum + fromHead.reached*length,
		farthest: fromHead.farthest + length,
	}
}

// collect turns the answers to the parts of the core into the totals of the whole problem. The consumer is the one that
// laid the answers out. Nothing is ever subtracted, so a small total keeps its digits beside a huge one.
func (r *peeled) collect(parts []*block.Part, answers [][]float64, consumer *consumer) Result {
	seen := r.seenFromCore(parts, answers, consumer)

	// Go down the trees. seen[v] starts with all that lies outside the subtree of v, and takes in each branch of v when
	// the pass has handled that branch.
	for i, branch := range slices.Backward(r.Branches) {
		outsideSubtree := r.itself(branch.Parent).plus(r.earlierSiblings[i]).plus(seen[branch.Parent])
		seen[branch.Child] = r.fromTailOf(branch.Up, outsideSubtree)
		seen[branch.Parent] = seen[branch.Parent].plus(r.subtree[i])
	}

	// Every total but the maximum is multiplied by what its source sends.
	reached := make([]float64, len(seen))
	sums := make([]float64, len(seen))
	farthest := make([]float64, len(seen))
	for v, send := range r.whole.Send {
		if send > 0 {
			reached[v] = send * seen[v].reached
			sums[v] = send * seen[v].sum
			farthest[v] = seen[v].farthest
		}
	}
	return Result{simd.TotalReached: reached, simd.TotalSum: sums, simd.TotalFarthest: farthest}
}

// seenFromCore returns, by the vertices of the whole problem, the totals of each vertex of the core over all that lies
// outside its own trees. The entries of the other vertices are 0. The arguments are those of collect.
func (r *peeled) seenFromCore(parts []*block.Part, answers [][]float64, consumer *consumer) []targetTotals {
	seen := make([]targetTotals, r.whole.N)
	for i, part := range parts {
		for v := range part.N {
			if part.Send[v] == 0 { // A root sends nothing, and gets the totals of its stand-in.
				continue
			}
			totals := &seen[part.VertexOrigins[v]]
			totals.reached = answers[i][consumer.indexOf(v, Reached)]
			if consumer.kept.hasAny(Sum) {
				totals.sum = answers[i][consumer.indexOf(v, Sum)]
			}
			if consumer.kept.hasAny(Farthest) {
				totals.farthest = answers[i][consumer.indexOf(v, Farthest)]
			}
		}
	}
	// Whole lengths and weights give whole sums, but the stand-ins' mean distances may have brought rounding in.
	if r.whole.TieRule.IsWhole() && !slices.ContainsFunc(r.whole.Receive, hasFraction) {
		for _, v := range r.Vertices {
			seen[v].sum = math.Round(seen[v].sum)
		}
	}
	return seen
}
