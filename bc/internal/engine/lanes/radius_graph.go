package lanes

// This file lays out the graph for pulling, once for all workers. The length of an arc is a packed cost: a
// whole number that has the turning, in hundredths of a degree, above the bits of a limit's Mask, and the
// metres within those bits. The limit's Most is the radius. A pullQueue orders the pulls by effort, and
// has a queueEntry for each vertex.

import (
	"context"
	"math"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// radiusGraph is a job's graph in the forms that pulling needs. The graph must have been expanded from lines, so that
// no arc enters a source.
//
// A dead end is a vertex that no arc leaves, as is the vertex at which the routes to a line end. No label depends on a
// dead end, so one pull after all other labels are final is enough.
type radiusGraph struct {
	out    *graph.Adjacency
	radius *paths.Radius
	// in has the arcs whose tails have arcs in. The other arcs leave the vertices at which routes start.
	in simd.InArcs

	// queueArcs has the arcs of out in the same ranges. Within each range, those into dead ends come last.
	queueArcs []queueArc
	// entries has the entry with which each vertex starts in a pullQueue.
	entries []queueEntry
	// mostPulls is mostPullsPerVertex, except in tests.
	mostPulls int
}

// newRadiusGraph lists the arcs of out by their heads, for the kernel that pulls, and with their efforts,
// for the queue. In the queue each vertex starts without a priority, and one pull of it counts as work for
// the vertex and for each of its arcs.
func newRadiusGraph(ctx context.Context, out *graph.Adjacency, radius *paths.Radius) *radiusGraph {
	reversed := reversedInnerArcs(ctx, out)
	// Each connected component has a limit of its own, which the kernel needs in the form of a
	// RadiusLimit.
	limitAt := func(v int32) simd.RadiusLimit {
		halt.PollEvery(ctx, int(v))
		limit := radius.LimitAt(v)
		return simd.NewRadiusLimit(limit.Mask, limit.Most)
	}
	g := &radiusGraph{
		out:       out,
		radius:    radius,
		in:        simd.NewInArcs(floatArcs(reversed), limitAt),
		queueArcs: make([]queueArc, len(out.Head)),
		entries:   make([]queueEntry, out.N()),
		mostPulls: mostPullsPerVertex,
	}
	for v := range int32(out.N()) {
		halt.PollEvery(ctx, int(v))
		pullWork := 1 + int(reversed.Degree(v)) + int(out.Degree(v))
		g.entries[v] = queueEntry{
			priority:     unapproached,
			firstArc:     out.Start[v],
			firstDeadArc: g.listQueueArcs(v),
			pullWork:     uint16(min(pullWork, math.MaxUint16)),
		}
	}
	return g
}

// listQueueArcs fills in the range of queueArcs that belongs to v, and returns where its arcs into dead ends begin.
func (g *radiusGraph) listQueueArcs(v int32) (firstDeadArc int32) {
	out := g.out
	limit := g.radius.LimitAt(v)
	// The range is filled from both ends. Dead ends never wait in the queue, so the arcs into them
	// need no effort.
	next, firstDeadArc := out.Start[v], out.Start[v+1]
	for arc := out.Start[v]; arc < out.Start[v+1]; arc++ {
		head := out.Head[arc]
		if out.Degree(head) == 0 {
			firstDeadArc--
			g.queueArcs[firstDeadArc] = queueArc{head: head}
			continue
		}
		g.queueArcs[next] = queueArc{head: head, effort: effortOf(out.Length[arc], limit)}
		next++
	}
	return firstDeadArc
}

// effortOf returns the effort of an arc of some packed cost. That is its turning in hundredths of a
// degree, plus radiusEffort times the share of the radius that its metres use up, and at most
// greatestEffort.
func effortOf(cost float64, limit paths.LengthLimit) int32 {
	hundredths := cost / float64(limit.Mask+1)
	shareOfRadius := float64(int64(cost)&limit.Mask) / float64(max(1, limit.Most))
	return int32(min(hundredths+radiusEffort*shareOfRadius, greatestEffort))
}

// reversedInnerArcs lists by head those arcs of a graph whose tails have arcs in.
func reversedInnerArcs(ctx context.Context, out *graph.Adjacency) *graph.Adjacency {
	n, arcs := out.N(), len(out.Head)
	hasArcsIn := graph.Marked(n, out.Head)
	inner := graph.Edges{
		N:        n,
		Directed: true,
		Tails:    make([]int32, 0, arcs),
		Heads:    make([]int32, 0, arcs),
		Lengths:  make([]float64, 0, arcs),
	}
	for v := range int32(n) {
		halt.PollEvery(ctx, int(v))
		if !hasArcsIn[v] {
			continue
		}
		for arc := out.Start[v]; arc < out.Start[v+1]; arc++ {
			inner.Tails = append(inner.Tails, v)
			inner.Heads = append(inner.Heads, out.Head[arc])
			inner.Lengths = append(inner.Lengths, out.Length[arc])
		}
	}
	return inner.Reversed().Adjacency(ctx)
}

// floatArcs views an adjacency as the kernels take it.
func floatArcs(g *graph.Adjacency) simd.Arcs {
	return simd.Arcs{Start: g.Start, Heads: g.Head, Lengths: g.Length, Width: simd.Float}
}
