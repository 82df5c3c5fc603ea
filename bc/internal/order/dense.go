package order

import (
	"adaptivebc/bc/internal/graph"
	"math/bits"
)

// bitMatrix holds rows of neighbours. With the diagonal set, joining neighbours is a plain union.
type bitMatrix struct {
	bits  []uint64
	words int
}

func newBitMatrix(rows, columns int) bitMatrix {
	words := (columns + 63) / 64
	return bitMatrix{graph.Zeroed[uint64](rows * words), words}
}

func (m bitMatrix) row(v int32) graph.Set { return m.bits[int(v)*m.words:][:m.words] }

func (m bitMatrix) flip(v, w int32) { m.row(v)[w/64] ^= 1 << (w % 64) }

// isolate begins to eliminate v, and appends its neighbours to a list.
func (m bitMatrix) isolate(v int32, neighbours []int32) []int32 {
	m.flip(v, v)
	for word := range int32(m.words) {
		neighbours = m.row(v).AppendWord(neighbours, word)
	}
	return neighbours
}

// absorb gives u the neighbours of an isolated v in its place, and returns u's degree.
func (m bitMatrix) absorb(u, v int32) int32 {
	m.flip(u, v)
	clique := m.row(v)
	row, size := m.row(u)[:len(clique)], 0
	for i, word := range clique {
		row[i] |= word
		size += bits.OnesCount64(row[i])
	}
	return int32(size - 1)
}

// denseFill is faster than lists once few vertices remain for their degree.
type denseFill struct {
	bitMatrix
	degree        []int32
	index, vertex []int32 // between vertices and rows
	around        []int32
}

func newDenseFill(sparse *sparseFill) *denseFill {
	f := &denseFill{degree: sparse.degree}
	f.vertex, f.index = sparse.remaining()
	f.bitMatrix = newBitMatrix(len(f.vertex), len(f.vertex))
	for row, v := range f.vertex {
		f.around = append(sparse.live(v, f.around[:0]), v)
		for _, w := range f.around {
			f.flip(int32(row), f.index[w])
		}
	}
	return f
}

func (f *denseFill) eliminate(v int32) []int32 {
	f.around, f.degree[v] = f.isolate(f.index[v], f.around[:0]), -1
	for i, row := range f.around {
		f.around[i] = f.vertex[row]
		f.degree[f.around[i]] = f.absorb(row, f.index[v])
	}
	return f.around
}
