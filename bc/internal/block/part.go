package block

// This file builds parts, and adds their loads back to the whole. A part's Pieces hold 0 and then the
// end of each piece's range of vertices. A weight is the pair of what a vertex sends and what it
// receives.

import (
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// Part is a problem that was cut from a larger one, the whole. It has one large piece, or many small pieces of one
// kind, and is then called a pool. A piece is a block or a connected component. The vertices of a piece have
// consecutive numbers in the part, and so have its edges.
type Part struct {
	engine.Problem
	// VertexOrigins has the number in the whole of each vertex. A cut vertex has a copy in each of its blocks, so
	// a number may appear several times.
	VertexOrigins []int32
	// EdgeOrigins has the number in the whole of each edge.
	EdgeOrigins []int32
}

// Whole returns a problem as its own only part.
func Whole(p *engine.Problem) *Part {
	return &Part{Problem: *p, VertexOrigins: graph.Ascending(p.N), EdgeOrigins: graph.Ascending(p.M())}
}

// AddTo adds the part's loads to the loads of the whole. The origins tell where each vertex and edge
// belongs. Loads that the problem does not ask for are empty slices, and add nothing.
func (p *Part) AddTo(whole, loads paths.Loads) {
	// This adds entry by entry. Lost has at most one entry, the traffic that no path carries.
	engine.Add(whole.Lost, loads.Lost)
	for v, load := range loads.Vertex {
		whole.Vertex[p.VertexOrigins[v]] += load
	}
	for e, load := range loads.Edge {
		whole.Edge[p.EdgeOrigins[e]] += load
	}
	// In a select-link analysis, this is the traffic along an edge that meets the selection on no
	// other.
	for e, load := range loads.IfSelected {
		whole.IfSelected[p.EdgeOrigins[e]] += load
	}
}

// Apart returns each piece of a pool as a part of its own.
func (p *Part) Apart() []*Part {
	parts := make([]*Part, len(p.Pieces)-1)
	endEdge := 0
	for i := range parts {
		firstVertex, endVertex := p.Pieces[i], p.Pieces[i+1]
		firstEdge := endEdge
		// The edges go piece by piece, so those of this piece end at the first whose tail lies beyond
		// it.
		for endEdge < p.M() && p.Tails[endEdge] < endVertex {
			endEdge++
		}
		parts[i] = newPart(&p.Problem, int(endVertex-firstVertex), endEdge-firstEdge)
		parts[i].copyPiece(p, firstVertex, endVertex, firstEdge, endEdge)
	}
	return parts
}

// Pool joins parts into one. They must have one piece each, and all must have the same tie rule.
func Pool(parts []*Part) *Part {
	pool := newPart(&parts[0].Problem, 0, 0)
	for _, part := range parts {
		pool.copyPiece(part, 0, int32(part.N), 0, part.M())
	}
	return pool
}

// newPart returns an empty part that asks the same question as the whole, with room for so many vertices and edges.
func newPart(whole *engine.Problem, vertices, edges int) *Part {
	// ForPart keeps the kind of demand, but without the factors or trips of the whole. Factors are
	// appended with the edges, and trips are dealt out later.
	part := &Part{
		Problem: engine.Problem{
			Edges: graph.Edges{
				Directed: whole.Directed,
				Tails:    make([]int32, 0, edges),
				Heads:    make([]int32, 0, edges),
			},
			Demand:    engine.ForPart(whole.Demand),
			Send:      make([]float64, 0, vertices),
			Receive:   make([]float64, 0, vertices),
			Pieces:    []int32{0},
			TieRule:   whole.TieRule,
			WantEdges: whole.WantEdges,
		},
		VertexOrigins: make([]int32, 0, vertices),
		EdgeOrigins:   make([]int32, 0, edges),
	}
	if whole.Lengths != nil {
		part.Lengths = make([]float64, 0, edges)
	}
	return part
}

// addVertex adds a copy of the vertex of the whole that has the number origin, and returns its number in the part.
func (p *Part) addVertex(origin int32, w weight) int32 {
	p.VertexOrigins = append(p.VertexOrigins, origin)
	p.Send = append(p.Send, w.send)
	p.Receive = append(p.Receive, w.receive)
	p.N++
	return int32(p.N - 1)
}

// finishPiece makes a piece of the vertices that were added since the last piece, and of the listed edges of the
// whole. For the ends of those edges, numberInPart must hold what addVertex returned.
func (p *Part) finishPiece(whole *engine.Problem, edges, numberInPart []int32) {
	for _, e := range edges {
		p.Tails = append(p.Tails, numberInPart[whole.Tails[e]])
		p.Heads = append(p.Heads, numberInPart[whole.Heads[e]])
		if whole.Lengths != nil {
			p.Lengths = append(p.Lengths, whole.Lengths[e])
		}
	}
	if whole.HasFactors() {
		p.AppendFactors(graph.Gather(whole.Factors(), edges))
	}
	p.EdgeOrigins = append(p.EdgeOrigins, edges...)
	p.Pieces = append(p.Pieces, int32(p.N))
}

// copyPiece appends a piece of another part of the same whole, given the ranges of its vertices and edges there.
func (p *Part) copyPiece(from *Part, firstVertex, endVertex int32, firstEdge, endEdge int) {
	shift := int32(p.N) - firstVertex
	for v := firstVertex; v < endVertex; v++ {
		p.addVertex(from.VertexOrigins[v], weight{from.Send[v], from.Receive[v]})
	}
	for e := firstEdge; e < endEdge; e++ {
		p.Tails = append(p.Tails, from.Tails[e]+shift)
		p.Heads = append(p.Heads, from.Heads[e]+shift)
	}
	if from.Lengths != nil {
		p.Lengths = append(p.Lengths, from.Lengths[firstEdge:endEdge]...)
	}
	if from.HasFactors() {
		p.AppendFactors(from.Factors()[firstEdge:endEdge])
	}
	p.EdgeOrigins = append(p.EdgeOrigins, from.EdgeOrigins[firstEdge:endEdge]...)
	p.Pieces = append(p.Pieces, int32(p.N))
}
