package block

// This file peels the pending trees of a problem with factors, and works out their loads afterwards.
// Trees (trees.go) has the core, and a Branch for each removed vertex, children before their parents. A
// branch joins a Child to its Parent, by the edges Up and Down, of which a directed graph may lack one.
// The Roots go by their numbers in the core, and Vertices has the number in the whole of each vertex of
// the core. A weight is a pair, of what some vertices send and what they receive, and its plus and
// times work on each half.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// maxCoreShare is the largest share of the vertices that may remain for peeling to pay for itself.
const maxCoreShare = 0.75

// Peeled is a problem with factors whose pending trees have been removed. An edge's factor is the share of a path's
// traffic that the edge lets through, so weights at cut vertices cannot sum up what lies beyond another block.
//
// The rest of the graph is the core, and a root is a vertex of the core from which trees hang. All trees at a root
// are replaced by one leaf, their stand-in. It is used in one of two ways:
//
//   - For loads, the stand-in sends and receives what gets through between the trees and their root, by an edge of
//     factor 1. The load on that edge then tells how much the rest of the graph weighs as the root sees it, and the
//     loads in the trees follow as they do at any cut vertex.
//   - If only the lost traffic is wanted, all factors are 0 or 1. The weight that gets through moves to the root
//     itself. The stand-in has the weight that is blocked on the way, behind an edge of factor 0.
type Peeled struct {
	// Core is the problem that is left to solve. The stand-ins are its last vertices, in the order of their roots,
	// and their edges are its last edges.
	Core engine.Problem

	whole   *engine.Problem
	trees   *Trees
	factors branchFactors
	// lostInTrees is what must be added to the core's lost traffic to give the lost traffic of the whole.
	lostInTrees float64
}

// Peel removes the pending trees of a problem with factors. It returns nil if they are too small to pay
// for that. It sums the weights up the trees, each times the factors on its way, and builds the core
// with its stand-ins in one of the two ways that Peeled describes.
func Peel(ctx context.Context, p *engine.Problem) *Peeled {
	trees := PeelTrees(ctx, p.Edges, maxCoreShare)
	if trees == nil {
		return nil
	}
	peeled := &Peeled{whole: p, trees: trees, factors: newBranchFactors(trees.Branches, p.Factors())}
	weights := make([]weight, p.N)
	for v := range weights {
		weights[v] = weight{p.Send[v], p.Receive[v]}
	}
	const stopsAll, passesAll = 0, 1 // the factors of the stand-ins' edges
	if p.WantsOnlyLost() {
		blocked := peeled.moveWeightsToRoots(weights)
		peeled.makeCore(weights, blocked, stopsAll)
		return peeled
	}

	// A problem is symmetric if it is undirected, and each vertex receives what it sends.
	// MakeDirected turns each undirected edge of the core into two opposite edges.
	if !p.Symmetric() { // One undirected edge would mix up what a stand-in sends with what it receives.
		trees.MakeDirected()
	}
	below := make([]weight, p.N) // the weight of each vertex's descendants, as far as it gets through to the vertex
	for i, branch := range trees.Branches {
		subtree := weights[branch.Child].plus(below[branch.Child])
		below[branch.Parent] = below[branch.Parent].plus(subtree.times(peeled.factors[i]))
	}
	peeled.makeCore(weights, below, passesAll)
	peeled.Core.WantEdges = true // Loads reads the stand-ins' edges.
	return peeled
}

// Removed is the number of vertices in the trees.
func (r *Peeled) Removed() int { return len(r.trees.Branches) }

// makeCore builds Core. Both lists of weights go by the vertices of the whole: a vertex v of the core gets
// weights[v], and if v is a root, its stand-in gets standInWeights[v]. The stand-ins' edges get standInFactor.
func (r *Peeled) makeCore(weights, standInWeights []weight, standInFactor float64) {
	trees, core := r.trees, &r.Core
	*core = engine.Problem{Edges: trees.Core, TieRule: r.whole.TieRule, Demand: r.whole.Demand}
	// coreEdges has the number in the whole of each edge of the core.
	core.SetFactors(graph.Gather(r.whole.Factors(), trees.coreEdges))
	appendWeight := func(w weight) {
		core.Send = append(core.Send, w.send)
		core.Receive = append(core.Receive, w.receive)
	}
	for _, v := range trees.Vertices {
		appendWeight(weights[v])
	}

	// A stand-in's edge is a bridge, so its length decides no route. It gets the least length that its root has
	// already, because a new length could widen the range of lengths that the tie rule must cope with.
	leastLength := graph.Filled(core.N, math.Inf(1))
	for e, length := range core.Lengths {
		u, v := core.Tails[e], core.Heads[e]
		leastLength[u] = min(leastLength[u], length)
		leastLength[v] = min(leastLength[v], length)
	}
	for _, root := range trees.Roots {
		appendWeight(standInWeights[trees.Vertices[root]])
		// This appends the stand-in and its edge to the root, and in a directed graph also the edge
		// back.
		core.AddLeaf(root, leastLength[root], leastLength[root])
	}
	standInEdges := core.M() - len(trees.coreEdges)
	core.AppendFactors(graph.Filled(standInEdges, standInFactor))
	// The whole core counts as one piece.
	core.Pieces = []int32{0, int32(core.N)}
}

// moveWeightsToRoots goes up the trees, and divides the weight of each vertex's descendants in two. The weight that
// gets through to the vertex is added to free, which must start as the vertices' own weights. The weight that has a
// path to the vertex, but is stopped by a factor, is returned. On the way it sums up lostInTrees.
func (r *Peeled) moveWeightsToRoots(free []weight) (blocked []weight) {
	blocked = make([]weight, len(free))
	for i, branch := range r.trees.Branches {
		child, parent := branch.Child, branch.Parent
		factors := r.factors[i]

		// Divide the weight of the child's subtree as it arrives at the parent.
		passed := free[child].times(factors)
		stoppedHere := free[child].times(weight{1 - factors.send, 1 - factors.receive})
		stopped := blocked[child].plus(stoppedHere)
		// Where an edge is missing there is no path, and so no traffic to lose.
		if branch.Up == graph.None {
			stopped.send = 0
		}
		if branch.Down == graph.None {
			stopped.receive = 0
		}

		// So far the parent holds itself and its earlier children's subtrees. Traffic between those and this
		// subtree is lost if it is stopped on either side.
		atParent := free[parent].plus(blocked[parent])
		r.lostInTrees += trafficBetween(stopped, atParent) + trafficBetween(passed, blocked[parent])
		free[parent] = free[parent].plus(passed)
		blocked[parent] = blocked[parent].plus(stopped)
	}
	// The core will count the traffic between each root and its stand-in as lost, which the loop above has done
	// already. That traffic is a part of the final result, so subtracting it costs the result no accuracy.
	for _, root := range r.trees.Roots {
		v := r.trees.Vertices[root]
		r.lostInTrees -= trafficBetween(free[v], blocked[v])
	}
	return blocked
}

// trafficBetween is the traffic in both directions between two disjoint sets of vertices with these weights.
func trafficBetween(a, b weight) float64 { return a.send*b.receive + b.send*a.receive }

// Loads turns the loads of the Core into the loads of the whole problem.
func (r *Peeled) Loads(ctx context.Context, core paths.Loads) paths.Loads {
	trees := r.trees
	loads := r.whole.NewLoads()
	if r.whole.WantsOnlyLost() {
		loads.Lost[0] = core.Lost[0] + r.lostInTrees
		return loads
	}
	for inCore, v := range trees.Vertices {
		loads.Vertex[v] = core.Vertex[inCore]
	}
	// Once each root stands for all that is outside its trees, the trees are a forest like any other.
	// weigh (weights.go) adds the traffic that passes each of their vertices. For branch i, it also returns the
	// weight on the child's side in ofMember, and the weight on the parent's side in ofTop[i].
	send, receive := r.weightsSeenFromTrees(core.Edge[len(trees.coreEdges):])
	weights := trees.forest.weigh(ctx, r.factors, send, receive, loads.Vertex)
	if !r.whole.WantEdges {
		return loads
	}
	// If the core was made directed, two of its edges add up to one edge of the whole.
	for inCore, e := range trees.coreEdges {
		loads.Edge[e] += core.Edge[inCore]
	}
	// The edge of a branch carries all that one side sends to the other, times its own factor.
	for i, branch := range trees.Branches {
		childSide := weights.ofMember[branch.Child].times(r.factors[i])
		parentSide := weights.ofTop[i]
		if branch.Up != graph.None {
			loads.Edge[branch.Up] += childSide.send * parentSide.receive
		}
		if branch.Down != graph.None {
			loads.Edge[branch.Down] += parentSide.send * childSide.receive
		}
	}
	return loads
}

// weightsSeenFromTrees returns the weights of the whole problem, but with each root standing for all that is outside
// its trees. standInLoads are the loads on the stand-ins' edges.
//
// The load that leaves a stand-in is what the stand-in sends times what the rest receives, as the root sees it. So
// a division recovers what the rest receives, and likewise what it sends.
func (r *Peeled) weightsSeenFromTrees(standInLoads []float64) (send, receive []float64) {
	perWeight := func(load, standInWeight float64) float64 {
		if standInWeight == 0 { // Nothing gets through the trees, so no load depends on the answer.
			return 0
		}
		return load / standInWeight
	}
	send = slices.Clone(r.whole.Send)
	receive = slices.Clone(r.whole.Receive)
	for i, root := range r.trees.Roots {
		var leaving, arriving float64
		if r.Core.Directed { // Each stand-in has an edge to its root, and then an edge back.
			leaving, arriving = standInLoads[2*i], standInLoads[2*i+1]
		} else { // The problem is symmetric, so half of the load goes each way.
			leaving, arriving = standInLoads[i]/2, standInLoads[i]/2
		}
		v := r.trees.Vertices[root]
		// The trees' own Core has no stand-ins, so its size is the number of the first stand-in.
		standIn := r.trees.Core.N + i
		receive[v] = perWeight(leaving, r.Core.Send[standIn])
		send[v] = perWeight(arriving, r.Core.Receive[standIn])
	}
	return send, receive
}

// branchFactors has the two factors of each branch. The one under send is that of the edge up, which applies to what
// the child sends. The one under receive is that of the edge down, which applies to what the child receives.
//
// It is the reachability of the pending trees, in which each block has the parent as its top and the child as its
// only member.
type branchFactors []weight

// newBranchFactors looks up the factors of each branch. What a child sends goes by the edge up to its parent, and what
// it receives comes by the edge down.
func newBranchFactors(branches []Branch, edgeFactors []float64) branchFactors {
	factorOf := func(e int32) float64 {
		if e == graph.None { // A missing edge lets nothing through.
			return 0
		}
		return edgeFactors[e]
	}
	factors := make(branchFactors, len(branches))
	for i, branch := range branches {
		factors[i] = weight{send: factorOf(branch.Up), receive: factorOf(branch.Down)}
	}
	return factors
}

// The positions of a branch's two vertices in the lists of weights that reachability takes.
const parentPosition, childPosition = 0, 1

func (f branchFactors) seenFromTop(branch int, weights []weight) weight {
	return weights[childPosition].times(f[branch])
}

// seenFromEach swaps the factors, since what the parent sends goes down, and what it receives comes up.
func (f branchFactors) seenFromEach(branch int, weights, seen []weight) {
	swapped := weight{send: f[branch].receive, receive: f[branch].send}
	seen[childPosition] = weights[parentPosition].times(swapped)
}
