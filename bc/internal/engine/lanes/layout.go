package lanes

// This file chooses a layout. It starts from a hubTree, a forest of shortest paths towards the hub of each
// piece. The tree's list outward has the vertices by their distance to the hub, and its radius bounds
// those distances. Its components are the strong ones, and a graph is nearly acyclic if all of them are
// tiny.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// layout is what planning decides: the way of tracing, the new numbers of the vertices, and which sources share a
// batch. It names vertices as the problem does.
type layout struct {
	// tree is the forest of shortest paths from which the orders are taken.
	tree    hubTree
	tracing Tracing
	// order lists the vertices by their new numbers.
	order []int32
	// sources lists the sources, batch after batch.
	sources []int32
	// width is the kind of number in which label correcting keeps its labels.
	width simd.Width
	// sample is what a few searches have shown of the work in this layout.
	sample workSample
}

// chooseLayout lays out a problem of loads. The problem p is that of the input, except that funnels may have moved
// the weights of some sources. Without lengths, it uses the wanted way of tracing, or else the cheaper way.
func chooseLayout(
	ctx context.Context, tree hubTree, p *engine.Problem, input *engine.PlanInput, wanted Tracing,
) layout {
	g := input.Graph
	if p.Lengths != nil {
		return layoutForLengths(ctx, tree, p, g)
	}

	// Breadth-first lanes share only what they reach at the same depth, so a batch takes sources that are equally far
	// from the hub. A few such batches tell the cost of both ways of tracing.
	l := layout{tree: tree, tracing: wanted, sources: sourcesIn(tree.outward, p, g)}
	// In a small world, the distances to several hubs tell better which sources are alike.
	if suitsHubOrder(p, &tree) {
		sortByHubDistances(ctx, l.sources, p, tree.backward, input.ISA)
	}
	l.sampleBreadthFirst(ctx, p, g, input.ISA)
	if wanted == Cheaper {
		l.tracing = l.cheaperTracing(p, input.PlannedISA)
	}
	if l.tracing == BreadthFirst {
		// Within each piece the vertices of high degree come first, so that the busiest rows lie
		// together in memory.
		l.order = g.ByFallingDegree(ctx, tree.outward, p.Pieces)
		return l
	}

	l.orderForLabelCorrecting(ctx, p, g)
	if p.Directed && !tree.components.nearlyAcyclic() {
		l.order = tree.components.sinksFirst(ctx, outwardFromHub(ctx, &tree, g, input.ISA))
	}
	l.width = simd.Hops
	if wanted == Cheaper && l.sample.mayOutgrowByteLabels() {
		// Such a deep graph has its labels corrected only if it is nearly acyclic. It then has no funnels or pockets,
		// which work only with labels of one byte.
		// No distance exceeds the number of vertices. The result is int32 if that fits, and otherwise
		// float64.
		l.width = simd.NarrowestFor(float64(p.N))
	}
	return l
}

// layoutForLengths lays out a problem with lengths, for which labels must be corrected.
func layoutForLengths(ctx context.Context, tree hubTree, p *engine.Problem, g *graph.Adjacency) layout {
	l := layout{tree: tree, tracing: LabelCorrecting}
	l.orderForLabelCorrecting(ctx, p, g)
	// Without a source or an arc there is nothing to sample, and the width keeps its zero value,
	// simd.Float.
	if len(l.sources) > 0 && len(g.Head) > 0 {
		longestEdge := slices.Max(g.Length)
		// No shortest path is longer than the way by the hub, or than one longest edge for each vertex.
		longestDistance := min(2*tree.radius, longestEdge*float64(p.N))
		l.width = narrowestWidth(p.TieRule, longestEdge, longestDistance)
		l.sampleWithLengths(ctx, p, g)
	}
	return l
}

// orderForLabelCorrecting sets the order of the vertices and that of the sources. Depths do not matter to label
// correcting, and a source has most in common with its parent and its children. So both orders go depth first
// through the tree. The vertices are then sorted by strong component, which keeps the bands short.
func (l *layout) orderForLabelCorrecting(ctx context.Context, p *engine.Problem, g *graph.Adjacency) {
	components := l.tree.components
	sourceOrder := l.tree.depthFirst()
	l.order = components.sinksFirst(ctx, sourceOrder)
	// In such a graph the way to a hub says little. The orders then go by height, the most components
	// that a path from a vertex passes, unless the graph is too tall for that.
	if components.nearlyAcyclic() {
		if numbering, sourcesByHeight, ok := components.orderByHeight(ctx, g, l.order, p.Pieces); ok {
			l.order = numbering
			sourceOrder = sourcesByHeight
		}
	}
	l.sources = sourcesIn(sourceOrder, p, g)
}

// outwardFromHub lists the vertices of a directed graph without lengths by their distance from the hub of its largest
// strong component. Most shortest paths soon come near that hub, and then follow this order. So few sorting passes are
// needed, and few arcs are split into several steps.
//
// Vertices at one distance go by degree, so that the processor can predict the lengths of the loops over their arcs.
func outwardFromHub(ctx context.Context, tree *hubTree, g *graph.Adjacency, isa simd.ISA) []int32 {
	order := g.ByFallingDegree(ctx, tree.depthFirst(), []int32{0, int32(g.N())})
	hub := tree.components.hubOfLargest(tree.backward)
	distance := distancesFromHubs(ctx, g, true, []int32{hub}, isa)[0]
	sortStablyByByte(order, distance, make([]int32, len(order)))
	return order
}

// sourcesIn returns those vertices of an order that need a search.
func sourcesIn(order []int32, p *engine.Problem, g *graph.Adjacency) []int32 {
	return slices.DeleteFunc(slices.Clone(order), func(v int32) bool { return !p.IsSource(g, v) })
}

// narrowestWidth returns the narrowest kind of label that holds the longest edge, and every distance that lies within
// the cutoff. Only whole lengths allow labels that are narrower than a float64.
func narrowestWidth(rule paths.TieRule, longestEdge, longestDistance float64) simd.Width {
	if !rule.IsWhole() {
		return simd.Float
	}
	return simd.NarrowestFor(max(longestEdge, min(longestDistance, rule.Horizon())))
}
