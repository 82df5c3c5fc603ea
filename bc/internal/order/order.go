// Package order finds an order in which to eliminate vertices. It should cause few shortcuts, and
// a shallow tree. The order does not depend on the number of threads.
package order

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// Outlook is the state of an unfinished elimination.
type Outlook struct {
	// Of the vertices that are gone: their higher neighbours, and the pairs of those.
	Links, Triangles float64
	// Of the graph that is left. Where fill is bound to explode, Edges is a low guess of what it comes to.
	Remaining, Edges int
	Bytes            int64 // what ordering will have taken by the next Outlook
	// Detour is the nanoseconds of an optional step, which is left out if it would make the rest hopeless.
	Detour float64
}

// Start is the outlook before any work.
func Start(g graph.Edges) Outlook {
	return Outlook{Remaining: g.N, Edges: g.M(), Bytes: 80*int64(g.N) + 20*int64(g.M())}
}

// Find eliminates vertices of small degree, and dissects the rest if it has small separators and
// there is time. Otherwise it goes on by least degree. It returns nil as soon as hopeless says so.
func Find(ctx context.Context, g graph.Edges, hopeless func(Outlook) bool) []int32 {
	// On a smaller graph, or a smaller or narrower rest of it, dissection takes longer than it saves.
	const smallDegree, smallestGraph, smallestRest, narrowest = 4, 10000, 1000, 16
	e := newElimination(ctx, g, hopeless)
	if !e.upTo(smallDegree) {
		return nil
	}
	if g.N >= smallestGraph && e.state.Remaining >= smallestRest {
		e.spent += 4 * int64(g.N+e.ends)
		if e.givesUp(0) {
			return nil
		}
		rest, vertex := e.sparse.remainder()
		hubs := findHubs(rest)
		// A quarter of all vertices lie at one distance in social networks, and in nothing that is laid out in space.
		width := widestLevel(ctx, rest, hubs)
		e.expands = width > rest.N()/4
		if !e.expands && width > narrowest && e.affords(dissectionTime(rest)) {
			e.spent += dissectionBytes(rest)
			if e.givesUp(0) {
				return nil
			}
			if order := dissect(ctx, rest, hubs); order != nil {
				return append(e.order, graph.Gather(vertex, order)...)
			}
		}
	}
	if !e.upTo(math.MaxInt) {
		return nil
	}
	return e.order
}

// findHubs lists the few vertices of outstanding degree. They would hide the shape of the rest from
// a search, as a depot does that is joined to points all over a map.
func findHubs(g *graph.Adjacency) (hubs []int32) {
	least := 10 * len(g.Head) / g.N()
	for v := range int32(g.N()) {
		if g.Degree(v) > least {
			hubs = append(hubs, v)
		}
	}
	for len(hubs)*len(hubs) > g.N() {
		least *= 2
		hubs = slices.DeleteFunc(hubs, func(v int32) bool { return g.Degree(v) <= least })
	}
	return hubs
}

// widestLevel is the most vertices that a search which avoids the hubs meets at one distance. It stops
// once that is over a quarter of all.
func widestLevel(ctx context.Context, g *graph.Adjacency, hubs []int32) (width int) {
	seen, queue := graph.Marked(g.N(), hubs), make([]int32, 0, g.N())
	for seed := range int32(g.N()) {
		if seen[seed] {
			continue
		}
		seen[seed], queue = true, append(queue, seed)
		for at, levelEnd := len(queue)-1, len(queue); at < len(queue); at++ {
			halt.PollEvery(ctx, at)
			if at == levelEnd {
				levelEnd = len(queue)
			}
			for _, w := range g.Neighbours(queue[at]) {
				if !seen[w] {
					seen[w], queue = true, append(queue, w)
				}
			}
			width = max(width, len(queue)-levelEnd)
			if width > g.N()/4 {
				return width
			}
		}
	}
	return width
}
