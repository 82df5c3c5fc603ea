package block

// This file decides which pieces share a part. Every part costs a plan and at least one task, so small pieces are
// gathered in pools. A million triangles then cost a few hundred plans and tasks, and not a million.
//
// A Part (part.go) is built piece by piece: addVertex copies a vertex with its weight, which is the pair of
// what it sends and receives, and finishPiece then copies the piece's edges.

import (
	"context"
	"math/bits"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/halt"
)

const (
	// ownPartVertices is the size from which a piece gets a part of its own.
	ownPartVertices = 512
	// fullPoolVertices is the size from which a pool takes no more pieces.
	fullPoolVertices = 8192
)

// pieceList describes the blocks or components of a problem, each of which can be solved by itself.
type pieceList struct {
	// Piece i has the edges edges[edgeStart[i]:edgeStart[i+1]].
	edgeStart, edges []int32
	vertexCount      func(piece int) int
	// eachVertex calls visit with each vertex of a piece, and the weight that the vertex has in that piece.
	eachVertex func(piece int, visit func(v int32, w weight))
}

func (l pieceList) edgesOf(piece int) []int32 {
	return l.edges[l.edgeStart[piece]:l.edgeStart[piece+1]]
}

// pool lists the pieces that will make up one part, with their total size.
type pool struct {
	pieces          []int32
	vertices, edges int
}

// dealToParts copies the pieces of the whole problem into parts. It passes over the pieces that have no edges, and
// returns how many others there were.
func (l pieceList) dealToParts(ctx context.Context, whole *engine.Problem) (parts []*Part, piecesDealt int) {
	numberInPart := make([]int32, whole.N) // of the latest copy of each vertex
	for _, pool := range l.formPools() {
		halt.Poll(ctx)
		// The part starts empty, with the demand and the tie rule of the whole, and room for the
		// pool.
		part := newPart(whole, pool.vertices, pool.edges)
		addVertex := func(v int32, w weight) { numberInPart[v] = part.addVertex(v, w) }
		for _, piece := range pool.pieces {
			l.eachVertex(int(piece), addVertex)
			part.finishPiece(whole, l.edgesOf(int(piece)), numberInPart)
		}
		parts = append(parts, part)
		piecesDealt += len(pool.pieces)
	}
	return parts, piecesDealt
}

// formPools puts each small piece that has edges into a pool of its kind, and each large piece into a
// pool alone. Only the latest pool of each kind takes pieces, until it is full.
func (l pieceList) formPools() []*pool {
	var pools []*pool
	latestOfKind := map[int]*pool{}
	for piece := range len(l.edgeStart) - 1 {
		vertices, edges := l.vertexCount(piece), len(l.edgesOf(piece))
		if edges == 0 {
			continue
		}
		kind := poolKind(vertices, edges)
		current := latestOfKind[kind]
		if current == nil || vertices >= ownPartVertices || current.vertices >= fullPoolVertices {
			current = new(pool)
			latestOfKind[kind] = current
			pools = append(pools, current)
		}
		current.pieces = append(current.pieces, int32(piece))
		current.vertices += vertices
		current.edges += edges
	}
	return pools
}

// poolKind returns a number that is equal for pieces that the same engine is likely to suit. Such pieces have sizes
// within a factor of four, and either all or none of them have as many edges as vertices, as a cycle does.
func poolKind(vertices, edges int) int {
	const neverPooled = 0
	if vertices >= ownPartVertices {
		return neverPooled
	}
	// Half the number of bits rises by one each time the size grows fourfold.
	sizeClass := bits.Len(uint(vertices)) / 2 // At least 1, since a piece with an edge has two vertices.
	if vertices == edges {
		// The sign alone keeps these pieces apart from the others of their size.
		return -sizeClass
	}
	return sizeClass
}
