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
	// These are the numbers that its vertices and edges have in the whole.
	VertexOrigins, EdgeOrigins []int32
}

// Whole is a problem as its only part.
func Whole(p *engine.Problem) *Part { return &Part{*p, graph.Ascending(p.N), graph.Ascending(p.M())} }

// AddTo adds the part's loads to those of the whole.
func (p *Part) AddTo(whole, loads paths.Loads) {
	engine.Add(whole.Lost, loads.Lost)
	for v, load := range loads.Vertex {
		whole.Vertex[p.VertexOrigins[v]] += load
	}
	for e, load := range loads.Edge {
		whole.Edge[p.EdgeOrigins[e]] += load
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

// Components cuts p only where no edge joins it, so that the lengths of one component have no say
// in how those of another are compared. Without lengths it leaves p in one part.
func Components(ctx context.Context, p *engine.Problem) *Split {
	s := &Split{Settled: p.NewLoads()}
	if p.M() == 0 {
		return s
	}
	s.Parts = []*Part{Whole(p)}
	if p.Lengths == nil {
		return s
	}
	if component, count := p.Components(ctx); count > 1 {
		first, members := graph.GroupBy(ctx, component, count)
		components := pieces{
			size: func(c int) int { return int(first[c+1] - first[c]) },
			vertices: func(c int, add func(int32, weight)) {
				for _, v := range members[first[c]:first[c+1]] {
					add(v, weight{p.Send[v], p.Receive[v]})
				}
			},
		}
		components.start, components.edges = graph.GroupBy(ctx, graph.Gather(component, p.Tails), count)
		s.Parts, _ = components.deal(ctx, p)
	}
	return s
}

// Reduce splits p, unless it is directed and that would cost more than it could save.
func Reduce(ctx context.Context, p *engine.Problem) *Split {
	// Finding a directed graph's blocks takes as long as some hundred searches. With lengths, blocks also keep odd ones apart.
	const fewSources = 256
	if p.Directed && p.Lengths == nil && p.Senders() < min(fewSources, p.N/16) {
		return Components(ctx, p)
	}
	f := newForest(ctx, links(ctx, p.Edges))
	var reach reacher = allReach{}
	if p.Directed {
		oneWay := newOneWayReach(ctx, p.Edges, f)
		if oneWay.work() > affordableSteps(p) {
			return Components(ctx, p)
		}
		reach = oneWay
	}
	s := &Split{Settled: p.NewLoads()}
	tops, members := f.weigh(ctx, reach, p.Send, p.Receive, s.Settled.Vertex)
	s.dealBlocks(ctx, p, f, tops, members)
	return s
}

// dealBlocks settles the bridges, and makes parts of the other blocks.
func (s *Split) dealBlocks(ctx context.Context, p *engine.Problem, f *forest, tops, members []weight) {
	s.TreeVertices = f.peeled
	blocks := pieces{
		size: func(i int) int { return len(f.membersOf(f.peeled+i)) + 1 },
		vertices: func(i int, add func(int32, weight)) {
			add(f.top[f.peeled+i], tops[f.peeled+i])
			for _, v := range f.membersOf(f.peeled + i) {
				add(v, members[v])
			}
		},
	}
	blocks.start, blocks.edges = s.settleBridges(ctx, p, f, tops, members)
	s.Parts, s.Blocks = blocks.deal(ctx, p)
	s.Bridges = len(f.top) - s.Blocks
}

// links is the simple undirected graph under g.
func links(ctx context.Context, g graph.Edges) graph.Edges {
	g.Lengths = nil
	if g.Directed {
		g, _ = g.Undirected().Simple(ctx)
	}
	return g
}

// Census counts the components of a simple graph, and the edges that must go to leave a forest.
// It ignores directions.
func Census(ctx context.Context, g graph.Edges) (components, feedbackEdges int) {
	g = links(ctx, g)
	_, components = g.Components(ctx)
	return components, g.M() - g.N + components
}

// affordableSteps is a small fraction of what searching from every source could take.
func affordableSteps(p *engine.Problem) float64 {
	return float64(p.M()) * (16 + float64(p.Senders())/50)
}

// Bridges marks the open edges that lie on no cycle, directions ignored.
func Bridges(ctx context.Context, g graph.Edges) []bool {
	simple, link := g.Undirected().Simple(ctx)
	f, isBridge := newForest(ctx, links(ctx, simple)), make([]bool, g.M())
	for e, u := range g.Tails {
		isBridge[e] = link[e] != graph.None && len(f.membersOf(int(f.blockOfEdge(u, g.Heads[e])))) == 1
	}
	return isBridge
}
