package order

// This file holds the remaining graph of an elimination as a matrix of bits. To eliminate a vertex is
// to remove it and to join its neighbours to each other. A graph.Set is a slice of words with a bit for
// each vertex, and its AppendWord appends the members of one word to a list.

import (
	"math/bits"

	"adaptivebc/bc/internal/graph"
)

// bitMatrix is an adjacency matrix with one bit for each entry, in which vertices can be eliminated. Each vertex
// counts as its own neighbour, so that joining the neighbours of a vertex is a plain union of rows.
type bitMatrix struct {
	words       []uint64
	wordsPerRow int
}

const bitsPerWord = 64

// newBitMatrix returns a matrix of zeros. The caller must set the diagonal.
func newBitMatrix(rows, columns int) bitMatrix {
	wordsPerRow := (columns + bitsPerWord - 1) / bitsPerWord
	return bitMatrix{words: graph.Zeroed[uint64](rows * wordsPerRow), wordsPerRow: wordsPerRow}
}

func (m bitMatrix) row(v int32) graph.Set { return m.words[int(v)*m.wordsPerRow:][:m.wordsPerRow] }

// flip inverts the entry in row v and column w.
func (m bitMatrix) flip(v, w int32) { m.row(v)[w/bitsPerWord] ^= 1 << (w % bitsPerWord) }

// beginEliminating takes v out of its own row, and appends v's neighbours to a list. The caller must then call
// inheritNeighbours for each neighbour.
func (m bitMatrix) beginEliminating(v int32, neighbours []int32) []int32 {
	m.flip(v, v)
	for word := range int32(m.wordsPerRow) {
		neighbours = m.row(v).AppendWord(neighbours, word)
	}
	return neighbours
}

// inheritNeighbours replaces v, among the neighbours of u, by all neighbours of v. It returns the new degree of u.
func (m bitMatrix) inheritNeighbours(u, v int32) int32 {
	m.flip(u, v)
	inherited := m.row(v)
	row := m.row(u)[:len(inherited)]
	ones := 0
	for i, word := range inherited {
		row[i] |= word
		ones += bits.OnesCount64(row[i])
	}
	return int32(ones - 1) // The diagonal is no neighbour.
}

// denseFill is a fillGraph in a bitMatrix. It is faster than lists once few vertices remain for their degree.
type denseFill struct {
	bitMatrix
	degree     []int32 // by vertex
	rowOf      []int32 // by vertex
	vertexOf   []int32 // by row
	neighbours []int32 // scratch, which eliminate returns
}

// newDenseFill copies the remaining graph from sparse, and takes over its slice of degrees. The
// vertices that are not eliminated get consecutive rows. Every entry starts as 0 and is flipped once,
// which sets it.
func newDenseFill(sparse *sparseFill) *denseFill {
	f := &denseFill{degree: sparse.degree}
	// This lists the vertices that are not eliminated, and gives each one's place in that list.
	f.vertexOf, f.rowOf = sparse.remainingVertices()
	f.bitMatrix = newBitMatrix(len(f.vertexOf), len(f.vertexOf))
	for row, v := range f.vertexOf {
		f.flip(int32(row), int32(row))
		f.neighbours = sparse.appendNeighbours(f.neighbours[:0], v)
		for _, w := range f.neighbours {
			f.flip(int32(row), f.rowOf[w])
		}
	}
	return f
}

// eliminate implements fillGraph. It removes v, joins its neighbours to each other, and updates their
// degrees. It returns the neighbours, in a slice that is valid until the next call.
func (f *denseFill) eliminate(v int32) []int32 {
	f.degree[v] = eliminated
	f.neighbours = f.beginEliminating(f.rowOf[v], f.neighbours[:0])
	for i, row := range f.neighbours {
		u := f.vertexOf[row]
		f.degree[u] = f.inheritNeighbours(row, f.rowOf[v])
		f.neighbours[i] = u // The caller wants vertices in place of rows.
	}
	return f.neighbours
}
