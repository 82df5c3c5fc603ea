// Package block cuts a problem into independent smaller ones in linear time: it peels pending
// trees (the paper's Reduction Rule 1) and splits at cut vertices (Lemma 1). Directed graphs are
// cut where their underlying undirected graph falls apart.
package block

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// Part is a problem on one large block, or on many small blocks of one kind, each a piece.
type Part struct {
	engine.Problem
	vertices, edges []int32 // their numbers in the whole; nil if the part is the whole
}

// AddTo adds the part's loads to those of the whole.
func (p *Part) AddTo(whole, loads paths.Loads) {
	if p.vertices == nil {
		engine.Add(whole.Vertex, loads.Vertex)
		engine.Add(whole.Edge, loads.Edge)
		return
	}
	for v, load := range loads.Vertex {
		whole.Vertex[p.vertices[v]] += load
	}
	for e, load := range loads.Edge {
		whole.Edge[p.edges[e]] += load
	}
}

// Split is a problem after the reductions.
type Split struct {
	Parts []*Part
	// Settled are the loads that the reductions account for: at cut vertices and on bridges.
	Settled paths.Loads
	// TreeVertices were removed with pending trees. Blocks have three vertices or more.
	TreeVertices, Bridges, Blocks int
}

// Whole leaves p in one part.
func Whole(p *engine.Problem) *Split {
	s := &Split{Settled: p.Loads(graph.Zeroed[float64](p.LoadCount()))}
	if p.M() > 0 {
		s.Parts = []*Part{{Problem: *p}}
	}
	return s
}

// Reduce splits p, unless it is directed and that would cost more than it could save.
func Reduce(ctx context.Context, p *engine.Problem) *Split {
	f := newForest(ctx, links(ctx, p.Edges))
	var reach reacher = allReach{}
	if p.Directed {
		oneWay := newOneWayReach(ctx, p.Edges, f)
		if oneWay.work() > affordableSteps(p) {
			return Whole(p)
		}
		reach = oneWay
	}
	s := &Split{Settled: p.Loads(graph.Zeroed[float64](p.LoadCount()))}
	tops, members := f.weigh(ctx, reach, p.Send, p.Receive, s.Settled.Vertex)
	s.TreeVertices = f.peeled
	start, edges := s.settleBridges(ctx, p, f, tops, members)
	s.deal(ctx, p, f, tops, members, start, edges)
	return s
}

// links is the simple undirected graph under g.
func links(ctx context.Context, g graph.Edges) graph.Edges {
	if g.Lengths = nil; g.Directed {
		g, _ = g.Undirected().Simple(ctx)
	}
	return g
}

// Census counts the components of a simple graph, and the edges that must go to leave a forest.
// It ignores directions.
func Census(ctx context.Context, g graph.Edges) (components, feedbackEdges int) {
	g = links(ctx, g)
	spanning := len(newForest(ctx, g).members)
	return g.N - spanning, g.M() - spanning
}

// affordableSteps is a small fraction of what searching from every source could take.
func affordableSteps(p *engine.Problem) float64 {
	return float64(p.M()) * (16 + float64(p.Senders())/50)
}
