package sampling

import (
	"context"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// router sends traffic from one source along the shortest paths of a graph, and lists the dependencies as credits.
type router struct {
	graph  *graph.Adjacency
	rule   paths.TieRule
	search *paths.Search
	// loads are all zero between calls of route.
	loads paths.Loads
	// items has the number by which a credit names each vertex, or each edge if edges are credited.
	items []int32
}

// newRouter returns a router that credits the vertices of g, or its edges if creditEdges is set.
func newRouter(ctx context.Context, g *graph.Adjacency, rule paths.TieRule, items []int32, creditEdges bool) *router {
	// The nil says that no vertex stands for twins. loads.Edge stays empty unless edges are credited.
	r := &router{graph: g, rule: rule, search: paths.NewSearch(ctx, g, rule, nil), items: items}
	r.loads.Vertex = make([]float64, g.N())
	if creditEdges {
		r.loads.Edge = make([]float64, len(items))
	}
	return r
}

// route sends send*receive[t] from the source to each t. It appends the credits, and estimates the time that it took.
func (r *router) route(
	source int32, send float64, receive []float64, credits []credit,
) (extended []credit, nanoseconds float64) {
	r.search.From(source)
	r.search.Route(send, receive, r.loads)
	moveToCredits := func(loads []float64, i int32) {
		if loads[i] > 0 {
			credits = append(credits, credit{item: r.items[i], load: loads[i]})
			loads[i] = 0
		}
	}
	// Only the vertices that the search has reached, and their edges, can have a load. Each load is
	// cleared as it is read.
	g := r.graph
	visitedArcs := 0
	for _, v := range r.search.Order {
		visitedArcs += g.Degree(v)
		if len(r.loads.Edge) == 0 {
			moveToCredits(r.loads.Vertex, v)
			continue
		}
		// Route loads the vertices even when only the edges are credited, so they must be cleared too.
		r.loads.Vertex[v] = 0
		for _, e := range g.Edge[g.Start[v]:g.Start[v+1]] {
			moveToCredits(r.loads.Edge, e)
		}
	}
	return credits, routingNanoseconds(r.rule, g, len(r.search.Order), visitedArcs)
}

// routingNanoseconds estimates the time of a call of route whose search visits so many vertices and arcs.
func routingNanoseconds(rule paths.TieRule, g *graph.Adjacency, vertices, arcs int) float64 {
	const creditingPerVertex = 10 // fitted
	// The 1 is the number of searches.
	searching := paths.Nanoseconds(rule, g.Length != nil, 1, float64(vertices), float64(arcs))
	return searching + creditingPerVertex*float64(vertices)
}
