package block

import (
	"context"
	"math/bits"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// Blocks below ownPart vertices share parts, which are closed at fullPool vertices. So a million
// triangles cost a few hundred plans and tasks, not a million.
const ownPart, fullPool = 512, 8192

// settleBridges returns the other edges, grouped by block from the first that peeling left.
func (s *Split) settleBridges(ctx context.Context, p *engine.Problem, f *forest, tops, members []weight) (start, edges []int32) {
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
	return graph.GroupBy(ctx, blockOf, len(f.top)-f.peeled)
}

// deal hands the blocks out to parts.
func (s *Split) deal(ctx context.Context, p *engine.Problem, f *forest, tops, members []weight, start, edges []int32) {
	type pool struct {
		blocks          []int32
		vertices, edges int
	}
	edgesOf := func(b int) []int32 { return edges[start[b-f.peeled]:start[b-f.peeled+1]] }
	var pools []*pool
	open := map[int]*pool{}
	for b := f.peeled; b < len(f.top); b++ {
		size := len(f.membersOf(b)) + 1
		if size == 2 {
			continue
		}
		kind := poolKind(size, len(edgesOf(b)))
		into := open[kind]
		if into == nil || size >= ownPart || into.vertices >= fullPool {
			into = new(pool)
			open[kind], pools = into, append(pools, into)
		}
		into.blocks, into.vertices, into.edges = append(into.blocks, int32(b)), into.vertices+size, into.edges+len(edgesOf(b))
		s.Blocks++
	}
	s.Bridges = len(f.top) - s.Blocks

	local := make([]int32, p.N)
	for _, pool := range pools {
		halt.Poll(ctx)
		part := newPart(p, pool.vertices, pool.edges)
		for _, b := range pool.blocks {
			local[f.top[b]] = part.addVertex(f.top[b], tops[b])
			for _, v := range f.membersOf(int(b)) {
				local[v] = part.addVertex(v, members[v])
			}
			part.addPiece(p, edgesOf(int(b)), local)
		}
		s.Parts = append(s.Parts, part)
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
