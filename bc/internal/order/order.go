// Package order finds an order in which to eliminate the vertices of a graph, for a contraction hierarchy.
//
// To eliminate a vertex is to remove it and to join all its neighbours to each other. The edges that this adds
// are the fill, which become the hierarchy's shortcuts. A good order causes little fill, and a shallow
// elimination tree. The directions and lengths of edges play no part, and neither does the number of threads.
//
// Find first eliminates the vertices of small degree (degree.go). If the remaining graph has small separators,
// Find orders it by nested dissection (dissect.go, separator.go). Otherwise it goes on by least degree.
package order

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// Progress is the state of an unfinished elimination. From it the caller of Find forecasts the size of the
// hierarchy, and decides whether to go on.
type Progress struct {
	// Links sums, over the eliminated vertices, the number of neighbours that each had when it was eliminated.
	Links float64
	// Triangles sums the number of pairs of those neighbours.
	Triangles float64
	// Remaining is the number of vertices that have not been eliminated.
	Remaining int
	// Edges is the number of edges among the remaining vertices. Where the fill is bound to explode, Edges is
	// a low guess of what that number will come to.
	Edges int
	// Bytes is the memory that ordering will have taken by the next report.
	Bytes int64
	// OptionalNanoseconds is the time of a step that Find can do without. If it is not 0 and the caller gives
	// up, Find only leaves out that step.
	OptionalNanoseconds float64
}

// Start is the progress before any work.
func Start(g graph.Edges) Progress {
	const bytesPerVertex, bytesPerEdge = 80, 20 // for the lists of neighbours, the queue and the order
	return Progress{
		Remaining: g.N,
		Edges:     g.M(),
		Bytes:     bytesPerVertex*int64(g.N) + bytesPerEdge*int64(g.M()),
	}
}

const (
	// smallDegree is the largest degree that is eliminated before dissection is considered.
	smallDegree = 4
	// anyDegree is the limit under which elimination goes on to the last vertex.
	anyDegree = math.MaxInt

	// Dissection takes longer than it saves on a graph with fewer vertices than smallestGraph, if fewer than
	// smallestRest vertices remain, or if no breadth-first level of those is wider than narrowest.
	smallestGraph = 10000
	smallestRest  = 1000
	narrowest     = 16
)

const bytesPerInt32 = 4

// Find returns all vertices of g, in the order in which to eliminate them. It reports its progress to
// giveUp again and again, and returns nil as soon as giveUp returns true.
//
// It first eliminates the vertices of small degree. On a large graph it then tries nested dissection
// for the rest. If that does not apply, elimination by least degree goes on to the end.
func Find(ctx context.Context, g graph.Edges, giveUp func(Progress) bool) []int32 {
	e := newElimination(ctx, g, giveUp)
	if !e.eliminateUpTo(smallDegree) {
		return nil
	}
	if g.N >= smallestGraph && e.progress.Remaining >= smallestRest {
		rest, ok := e.dissectRest()
		if !ok {
			return nil
		}
		if rest != nil {
			return append(e.order, rest...)
		}
	}
	if !e.eliminateUpTo(anyDegree) {
		return nil
	}
	return e.order
}

// dissectRest orders the remaining vertices by nested dissection. The order is nil if the remaining graph has the
// wrong shape for that, or if the caller of Find cannot spare the time. If that caller gives up, ok is false.
func (e *elimination) dissectRest() (order []int32, ok bool) {
	// A copy of the remaining graph has an int32 for each vertex and each arc. The caller is asked before
	// each step that takes memory, with no large clique foreseen.
	e.bytes += bytesPerInt32 * int64(e.original.N+e.degreeSum)
	if e.givesUp(noClique) {
		return nil, false
	}
	// The copy numbers its vertices anew, and originalVertex leads back to the numbers in the graph.
	rest, originalVertex := e.sparse.remainingGraph()
	hubs := findHubs(rest)
	width := widestLevel(e.ctx, rest, hubs)
	// The widest level of a breadth-first search hints at the size of the separators. An expander has
	// no small ones, and a narrow graph does well enough by least degree.
	// The flag outlives this call: elimination by least degree then warns the caller of a large clique.
	e.isExpander = width > expanderWidth(rest)
	if e.isExpander || width <= narrowest || !e.affords(dissectionTime(rest)) {
		return nil, true
	}
	e.bytes += dissectionBytes(rest)
	if e.givesUp(noClique) {
		return nil, false
	}
	// dissect returns nil if some large region turns out to have no small separator.
	order = dissect(e.ctx, rest, hubs)
	if order == nil {
		return nil, true
	}
	return graph.Gather(originalVertex, order), true
}

// expanderWidth is the width of a breadth-first level beyond which g is taken to have no small separators. A quarter
// of all vertices lie at one distance in social networks, and in no graph that is laid out in space.
func expanderWidth(g *graph.Adjacency) int { return g.N() / 4 }

// findHubs lists the vertices of outstanding degree, and at most √n of them. Hubs would hide the shape
// of the rest from a search, as a depot does that is joined to points all over a map. It starts with a
// multiple of the mean degree as the threshold, and doubles that until few enough vertices exceed it.
func findHubs(g *graph.Adjacency) (hubs []int32) {
	const timesMeanDegree = 10
	threshold := timesMeanDegree * len(g.Head) / g.N()
	for v := range int32(g.N()) {
		if g.Degree(v) > threshold {
			hubs = append(hubs, v)
		}
	}
	for len(hubs)*len(hubs) > g.N() {
		threshold *= 2
		hubs = slices.DeleteFunc(hubs, func(v int32) bool { return g.Degree(v) <= threshold })
	}
	return hubs
}

// widestLevel runs a breadth-first search in each component that is left without the hubs. It returns the largest
// number of vertices that a search finds at one distance, and stops early once that exceeds expanderWidth.
func widestLevel(ctx context.Context, g *graph.Adjacency, hubs []int32) (width int) {
	// The hubs count as seen from the start, so that no search enters them.
	seen := graph.Marked(g.N(), hubs)
	queue := make([]int32, 0, g.N())
	for root := range int32(g.N()) {
		if seen[root] {
			continue
		}
		seen[root] = true
		queue = append(queue, root)
		levelEnd := len(queue) // The vertices from here on are one level deeper than queue[at].
		for at := len(queue) - 1; at < len(queue); at++ {
			halt.PollEvery(ctx, at)
			if at == levelEnd {
				levelEnd = len(queue)
			}
			for _, w := range g.Neighbours(queue[at]) {
				if !seen[w] {
					seen[w] = true
					queue = append(queue, w)
				}
			}
			width = max(width, len(queue)-levelEnd)
			if width > expanderWidth(g) {
				return width
			}
		}
	}
	return width
}
