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

// pieces are vertex sets with their edges, each of which can be solved by itself.
type pieces struct {
	// edges[start[i]:start[i+1]] are those of piece i. Pieces without edges are passed over.
	start, edges []int32
	size         func(i int) int
	// vertices calls add for each vertex of a piece.
	vertices func(i int, add func(v int32, w weight))
}

func (ps pieces) edgesOf(i int) []int32 { return ps.edges[ps.start[i]:ps.start[i+1]] }

// deal hands the pieces out to parts, and counts them.
func (ps pieces) deal(ctx context.Context, p *engine.Problem) (parts []*Part, dealt int) {
	type pool struct {
		pieces          []int32
		vertices, edges int
	}
	var pools []*pool
	open := map[int]*pool{}
	for i := range len(ps.start) - 1 {
		size, edges := ps.size(i), len(ps.edgesOf(i))
		if edges == 0 {
			continue
		}
		kind := poolKind(size, edges)
		into := open[kind]
		if into == nil || size >= ownPart || into.vertices >= fullPool {
			into = new(pool)
			open[kind], pools = into, append(pools, into)
		}
		into.pieces, into.vertices, into.edges = append(into.pieces, int32(i)), into.vertices+size, into.edges+edges
		dealt++
	}

	local := make([]int32, p.N)
	for _, pool := range pools {
		halt.Poll(ctx)
		part := newPart(p, pool.vertices, pool.edges)
		add := func(v int32, w weight) { local[v] = part.addVertex(v, w) }
		for _, i := range pool.pieces {
			ps.vertices(int(i), add)
			part.addPiece(p, ps.edgesOf(int(i)), local)
		}
		parts = append(parts, part)
	}
	return parts, dealt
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
	part := &Part{VertexOrigins: make([]int32, 0, vertices), EdgeOrigins: make([]int32, 0, edges)}
	part.Problem = engine.Problem{
		Edges: graph.Edges{
			Directed: whole.Directed, Tails: make([]int32, 0, edges), Heads: make([]int32, 0, edges),
		},
		Send: make([]float64, 0, vertices), Receive: make([]float64, 0, vertices),
		Pieces: []int32{0}, TieRule: whole.TieRule, WantEdges: whole.WantEdges, Demand: engine.ForPart(whole.Demand),
	}
	if whole.Lengths != nil {
		part.Lengths = make([]float64, 0, edges)
	}
	return part
}

func (p *Part) addVertex(v int32, w weight) (local int32) {
	p.VertexOrigins = append(p.VertexOrigins, v)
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
	if whole.HasFactors() {
		p.AppendFactors(graph.Gather(whole.Factors(), edges))
	}
	p.EdgeOrigins, p.Pieces = append(p.EdgeOrigins, edges...), append(p.Pieces, int32(p.N))
}

// Apart returns each piece of a pool as a part of its own.
func (p *Part) Apart() []*Part {
	parts, e := make([]*Part, len(p.Pieces)-1), 0
	for i, end := range p.Pieces[1:] {
		firstEdge := e
		for e < p.M() && p.Tails[e] < end {
			e++
		}
		parts[i] = newPart(&p.Problem, int(end-p.Pieces[i]), e-firstEdge)
		parts[i].copyPiece(p, p.Pieces[i], end, firstEdge, e)
	}
	return parts
}

// Pool joins parts of one piece each, which have the same tie rule.
func Pool(parts []*Part) *Part {
	pool := newPart(&parts[0].Problem, 0, 0)
	for _, part := range parts {
		pool.copyPiece(part, 0, int32(part.N), 0, part.M())
	}
	return pool
}

func (p *Part) copyPiece(from *Part, first, end int32, firstEdge, endEdge int) {
	shift := int32(p.N) - first
	for v := first; v < end; v++ {
		p.addVertex(from.VertexOrigins[v], weight{from.Send[v], from.Receive[v]})
	}
	for e := firstEdge; e < endEdge; e++ {
		p.Tails, p.Heads = append(p.Tails, from.Tails[e]+shift), append(p.Heads, from.Heads[e]+shift)
	}
	if from.Lengths != nil {
		p.Lengths = append(p.Lengths, from.Lengths[firstEdge:endEdge]...)
	}
	if from.HasFactors() {
		p.AppendFactors(from.Factors()[firstEdge:endEdge])
	}
	p.EdgeOrigins, p.Pieces = append(p.EdgeOrigins, from.EdgeOrigins[firstEdge:endEdge]...), append(p.Pieces, int32(p.N))
}
