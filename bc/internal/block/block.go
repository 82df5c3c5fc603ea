// Package block cuts a problem into independent smaller ones in linear time: it peels pending
// trees (the paper's Reduction Rule 1) and splits at cut vertices (Lemma 1). Directed graphs are
// cut where their underlying undirected graph falls apart.
package block

import (
	"context"
	"math/bits"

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
	// Links counts the pairs of vertices that an edge joins, in either direction.
	Components, Links int
	// TreeVertices were removed with pending trees. Blocks have three vertices or more.
	TreeVertices, Bridges, Blocks int
}

// Reduce splits p. With keepWhole, or where splitting a directed graph would cost more than it
// could save, the one part is p itself.
func Reduce(ctx context.Context, p *engine.Problem, keepWhole bool) *Split {
	links := p.Undirected()
	links.Lengths = nil
	if p.Directed {
		links, _ = links.Simple(ctx)
	}
	f := newForest(ctx, links)
	s := &Split{
		Settled:    p.Loads(make([]float64, p.LoadCount())),
		Components: p.N - len(f.members), Links: links.M(),
	}

	var reach reacher = allReach{}
	if p.Directed && !keepWhole {
		oneWay := newOneWayReach(ctx, p.Edges, f)
		reach, keepWhole = oneWay, oneWay.work() > affordableSteps(p)
	}
	if keepWhole {
		if p.M() > 0 {
			s.Parts = []*Part{{Problem: *p}}
		}
		return s
	}
	tops, members := f.weigh(ctx, reach, p.Send, p.Receive, s.Settled.Vertex)
	s.TreeVertices = f.peeled
	s.cut(ctx, p, f, tops, members)
	return s
}

// affordableSteps is a small fraction of what searching from every source could take.
func affordableSteps(p *engine.Problem) float64 {
	return float64(p.M()) * (16 + float64(p.Senders())/50)
}

// Blocks below ownPart vertices share parts, which are closed at fullPool vertices. So a million
// triangles cost a few hundred plans and tasks, not a million.
const ownPart, fullPool = 512, 8192

// cut settles the bridges and deals the other blocks out to parts.
func (s *Split) cut(ctx context.Context, p *engine.Problem, f *forest, tops, members []weight) {
	blockOf := make([]int32, p.M())
	for e, u := range p.Tails {
		v := p.Heads[e]
		b := f.blockOfEdge(u, v)
		if len(f.membersOf(int(b))) > 1 {
			blockOf[e] = b - int32(f.peeled)
			continue
		}
		blockOf[e] = graph.None
		if p.WantEdges {
			from, to := tops[b], members[v]
			if u != f.top[b] {
				from, to = members[u], tops[b]
			}
			s.Settled.Edge[e] = from.send * to.receive
			if !p.Directed {
				s.Settled.Edge[e] += to.send * from.receive
			}
		}
	}
	start, byBlock := graph.GroupBy(ctx, blockOf, len(f.top)-f.peeled)

	s.Bridges = f.peeled
	local := make([]int32, p.N)
	pools := map[int]*Part{}
	for b := f.peeled; b < len(f.top); b++ {
		size := len(f.membersOf(b)) + 1
		if size == 2 {
			s.Bridges++
			continue
		}
		s.Blocks++
		edges := byBlock[start[b-f.peeled]:start[b-f.peeled+1]]
		kind := poolKind(size, len(edges))
		part := pools[kind]
		if part == nil || size >= ownPart || part.N >= fullPool {
			part = newPart(p, size, len(edges))
			pools[kind], s.Parts = part, append(s.Parts, part)
		}
		local[f.top[b]] = part.addVertex(f.top[b], tops[b])
		for _, v := range f.membersOf(b) {
			local[v] = part.addVertex(v, members[v])
		}
		part.addPiece(p, edges, local)
	}
}

// poolKind is equal for blocks that the same engine is likely to suit.
func poolKind(vertices, edges int) int {
	kind := bits.Len(uint(vertices)) / 2
	if vertices >= ownPart {
		return 0
	}
	if vertices == edges {
		return -kind
	}
	return kind
}

func newPart(whole *engine.Problem, vertices, edges int) *Part {
	part := &Part{vertices: make([]int32, 0, vertices), edges: make([]int32, 0, edges)}
	part.Problem = engine.Problem{
		Edges: graph.Edges{
			Directed: whole.Directed, Tails: make([]int32, 0, edges), Heads: make([]int32, 0, edges),
		},
		Send: make([]float64, 0, vertices), Receive: make([]float64, 0, vertices),
		Pieces: []int32{0}, Ruler: whole.Ruler, WantEdges: whole.WantEdges,
	}
	if whole.Lengths != nil {
		part.Lengths = make([]float64, 0, edges)
	}
	return part
}

func (p *Part) addVertex(v int32, w weight) (local int32) {
	p.vertices = append(p.vertices, v)
	p.Send, p.Receive = append(p.Send, w.send), append(p.Receive, w.receive)
	p.N++
	return int32(p.N - 1)
}

// addPiece adds the edges between the vertices added since the last piece.
func (p *Part) addPiece(whole *engine.Problem, edges, local []int32) {
	for _, e := range edges {
		p.Tails, p.Heads = append(p.Tails, local[whole.Tails[e]]), append(p.Heads, local[whole.Heads[e]])
		if whole.Lengths != nil {
			p.Lengths = append(p.Lengths, whole.Lengths[e])
		}
	}
	p.edges, p.Pieces = append(p.edges, edges...), append(p.Pieces, int32(p.N))
}
