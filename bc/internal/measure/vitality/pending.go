package vitality

// This file takes the pending trees out of the graph before any search, and adds their losses after the last. A
// block.Branch joins a Child to its Parent, by the edge Up towards the root and the edge Down away from it. In a
// directed graph either may be graph.None. An endpoint is a source or a target in a bundle, and its offset is its
// distance to or from the bundle's root.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// pendingTrees are the trees that hang from the core of a graph (the paper's Reduction Rule 2.1). Each root is split
// in two: a new vertex takes over the trees, which so become a component of their own.
//
// A pair within the trees of one root is found by a search in that component. Any other pair crosses the core from
// one root to another, and has the delays of those roots. So one search from a root serves its whole bundle. A
// closure in a tree strands all crossing pairs that have an end below it, and these are added up at the very end.
type pendingTrees struct {
	// branches has each vertex of a tree before its parent. The parents are the roots in the core, not their copies.
	branches []block.Branch
	// The bundle of a root in the core has that root and the vertices of its trees. Any other vertex stands for itself.
	sources, targets crossingBundles
}

// crossingBundles are bundles that remember which vertices of the trees they hold.
type crossingBundles struct {
	bundles
	// endpointOf is the endpoint in a root's bundle that holds each vertex of a tree, or graph.None.
	endpointOf []int32
	// weights are those of the vertices, of which an endpoint may hold several.
	weights []float64
}

// cutOffPendingTrees splits the roots in p. It returns nil, and changes nothing, if that would gain too little.
func cutOffPendingTrees(ctx context.Context, w *wholeNetwork, p *engine.Problem) *pendingTrees {
	branches := pendingBranches(ctx, w, p.Edges)
	if len(branches) == 0 {
		return nil
	}
	// Go down the trees, parents first, to find each vertex's root and its distances to and from that.
	rootOf := graph.Ascending(p.N)
	toRoot := make([]float64, p.N)
	fromRoot := make([]float64, p.N)
	for _, b := range slices.Backward(branches) {
		rootOf[b.Child] = rootOf[b.Parent]
		toRoot[b.Child] = toRoot[b.Parent] + w.lengthOrInfinity(b.Up)
		fromRoot[b.Child] = fromRoot[b.Parent] + w.lengthOrInfinity(b.Down)
	}
	given := p.N
	splitRoots(w, p, branches, rootOf)
	trees := &pendingTrees{
		branches: branches,
		sources:  bundleAtRoots(ctx, rootOf, toRoot, p.Send),
		targets:  bundleAtRoots(ctx, rootOf, fromRoot, p.Receive),
	}
	// The engine must search from a root even if only its trees send anything.
	for v := range int32(given) {
		// The bundles keep the true weights, so the engine needs only 1 for a source, and 0 otherwise.
		p.Send[v] = float64(min(1, len(trees.sources.of(v))))
	}
	return trees
}

// pendingBranches lists the branches of the trees that hang from a core. It leaves components that are trees alone.
// An edge with a spare has a way round, and so counts as part of the core.
func pendingBranches(ctx context.Context, w *wholeNetwork, g graph.Edges) []block.Branch {
	// A triangle with a new vertex keeps both ends of such an edge from being peeled.
	n := g.N
	g = graph.Edges{N: n, Directed: g.Directed, Tails: slices.Clone(g.Tails), Heads: slices.Clone(g.Heads)}
	for e := range int32(g.M()) {
		if w.hasSpare(e) {
			g.Tails = append(g.Tails, int32(g.N), int32(g.N))
			g.Heads = append(g.Heads, g.Tails[e], g.Heads[e])
			g.N++
		}
	}
	const anyShare = 2 // PeelTrees gives up if more than this share of the graph is left, which is never.
	trees := block.PeelTrees(ctx, g, anyShare)
	if trees == nil {
		return nil
	}
	// trees.Vertices is the core. A component that is a tree has no vertex there, and so stays
	// unmarked.
	hangsFromCore := graph.Marked(g.N, trees.Vertices)
	for _, b := range slices.Backward(trees.Branches) {
		hangsFromCore[b.Child] = hangsFromCore[b.Parent]
	}
	return slices.DeleteFunc(trees.Branches, func(b block.Branch) bool { return !hangsFromCore[b.Child] })
}

func (w *wholeNetwork) lengthOrInfinity(e int32) float64 {
	if e == graph.None {
		return math.Inf(1)
	}
	return w.lengths[e]
}

// splitRoots moves the branches at each root to a new vertex, which has the weights and the element of that root.
func splitRoots(w *wholeNetwork, p *engine.Problem, branches []block.Branch, rootOf []int32) {
	p.Tails, p.Heads = slices.Clone(p.Tails), slices.Clone(p.Heads)
	p.Send, p.Receive = slices.Clone(p.Send), slices.Clone(p.Receive)
	copyOf := graph.Filled[int32](p.N, graph.None)
	for _, b := range branches {
		root := rootOf[b.Child]
		if b.Parent != root {
			continue
		}
		if copyOf[root] == graph.None {
			copyOf[root] = int32(p.N)
			p.N++
			p.Send = append(p.Send, p.Send[root])
			p.Receive = append(p.Receive, p.Receive[root])
			if !w.closesEdges {
				w.elementOf = append(w.elementOf, w.elementOf[root])
			}
		}
		for _, e := range []int32{b.Up, b.Down} {
			if e != graph.None && p.Tails[e] == root {
				p.Tails[e] = copyOf[root]
			}
			if e != graph.None && p.Heads[e] == root {
				p.Heads[e] = copyOf[root]
			}
		}
	}
	// The problem is still one piece, which must take in the new vertices.
	p.Pieces = []int32{0, int32(p.N)}
}

// bundleAtRoots makes the bundles of all vertices that have weights. rootOf and offsets leave out the copies of the
// roots, which come last. Vertices at one offset from their root share an endpoint, so that a graph without
// lengths has very few.
func bundleAtRoots(ctx context.Context, rootOf []int32, offsets, weights []float64) crossingBundles {
	b := crossingBundles{endpointOf: graph.Filled[int32](len(rootOf), graph.None), weights: slices.Clone(weights)}
	b.start = []int32{0}
	start, byRoot := graph.GroupBy(ctx, rootOf, len(weights))
	for v := range int32(len(weights)) {
		members := byRoot[start[v]:start[v+1]]
		// A vertex of a tree, or the copy of a root, is the root of nothing, and stands for itself.
		if len(members) == 0 && weights[v] > 0 {
			b.endpoints = append(b.endpoints, simd.Endpoint{Weight: weights[v]})
		}
		slices.SortStableFunc(members, func(u, w int32) int { return cmp.Compare(offsets[u], offsets[w]) })
		for _, member := range members {
			// An infinite offset means that the directions of the branches leave no route across the
			// root.
			if weights[member] == 0 || math.IsInf(offsets[member], 1) {
				continue
			}
			isFirst := len(b.endpoints) == int(b.start[v])
			if isFirst || b.endpoints[len(b.endpoints)-1].Offset != offsets[member] {
				b.endpoints = append(b.endpoints, simd.Endpoint{Offset: offsets[member]})
			}
			b.endpointOf[member] = int32(len(b.endpoints) - 1)
			b.endpoints[b.endpointOf[member]].Weight += weights[member]
		}
		b.endBundle()
	}
	return b
}

// addStranded adds to the total of each element in the trees, and of each root, the crossing pairs that it strands.
// answers has the sums of each network. Those include what each endpoint would lose if all its crossing
// pairs were stranded.
func (t *pendingTrees) addStranded(w *wholeNetwork, networks []*network, answers [][]float64, total losses) {
	bySource := newLosses(len(t.sources.endpoints))
	byTarget := newLosses(len(t.targets.endpoints))
	for i, net := range networks {
		out := net.outputIn(answers[i])
		t.sources.scatter(net.vertexOrigins, out.bySource, bySource)
		t.targets.scatter(net.vertexOrigins, out.byTarget, byTarget)
	}
	// These have the crossing pairs that start, and those that end, strictly below each vertex.
	startingBelow := make([]loss, len(t.sources.endpointOf))
	endingBelow := make([]loss, len(t.targets.endpointOf))
	for _, b := range t.branches {
		starting := startingBelow[b.Child].plus(t.sources.shareOf(b.Child, bySource))
		ending := endingBelow[b.Child].plus(t.targets.shareOf(b.Child, byTarget))
		startingBelow[b.Parent] = startingBelow[b.Parent].plus(starting)
		endingBelow[b.Parent] = endingBelow[b.Parent].plus(ending)
		// A closed parent strands both kinds of pair. A closed edge strands those that go in its
		// direction.
		if !w.closesEdges {
			total.add(w.elementOf[b.Parent], starting.plus(ending))
			continue
		}
		if b.Up != graph.None {
			total.add(w.elementOf[b.Up], starting)
		}
		if b.Down != graph.None {
			total.add(w.elementOf[b.Down], ending)
		}
	}
}

// scatter is the inverse of gather, for a loss at each endpoint.
func (b *crossingBundles) scatter(vertices []int32, gathered, all losses) {
	next := int32(0)
	for _, v := range vertices {
		for endpoint := b.start[v]; endpoint < b.start[v+1]; endpoint++ {
			all.add(endpoint, gathered.at(next))
			next++
		}
	}
}

// shareOf is the part of its endpoint's loss that falls to one vertex of a tree.
func (b *crossingBundles) shareOf(v int32, byEndpoint losses) loss {
	endpoint := b.endpointOf[v]
	if endpoint == graph.None {
		return loss{}
	}
	return byEndpoint.at(endpoint).over(b.endpoints[endpoint].Weight).times(b.weights[v])
}
