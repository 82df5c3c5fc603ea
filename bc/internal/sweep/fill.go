package sweep

import (
	"math/bits"

	"adaptivebc/bc/internal/graph"
)

// fillGraph is the graph that remains during elimination.
type fillGraph interface {
	// eliminate removes v, joins its neighbours to each other, updates their degrees, and returns
	// them in a slice that is valid until the next call.
	eliminate(v int32) []int32
}

// sparseFill keeps lists of neighbours and a set of edges. It never scans the list of a vertex
// that stays, so hubs cost nothing.
type sparseFill struct {
	degree []int32 // negative once eliminated
	lists  []span  // into arena; they may hold eliminated vertices
	arena  []int32
	edges  []uint64 // an open-addressed set; 0 is empty
	used   int
	around []int32
}

type span struct {
	first     int
	size, cap int32
}

func newSparseFill(g graph.Edges, degree []int32) *sparseFill {
	f := &sparseFill{degree: degree, lists: make([]span, g.N), edges: graph.Zeroed[uint64](tableSize(g.M()))}
	for e, u := range g.Tails {
		f.lists[u].cap++
		f.lists[g.Heads[e]].cap++
	}
	total := 0
	for v := range f.lists {
		list := &f.lists[v]
		list.first, list.cap = total, list.cap+2
		total += int(list.cap)
	}
	f.arena = make([]int32, total, total+total/4)
	for e, u := range g.Tails {
		if !g.Closed(e) {
			f.join(u, g.Heads[e])
		}
	}
	return f
}

func tableSize(edges int) int { return 1 << bits.Len(uint(3*edges+8)) }

// insert reports whether the edge is new.
func insert(table []uint64, key uint64) bool {
	for i := key * 0x9e3779b97f4a7c15 >> 32; ; i++ {
		switch slot := &table[i&uint64(len(table)-1)]; *slot {
		case key:
			return false
		case 0:
			*slot = key
			return true
		}
	}
}

func (f *sparseFill) join(u, v int32) {
	if !insert(f.edges, uint64(min(u, v))<<32|uint64(max(u, v))) {
		return
	}
	f.list(u, v)
	f.list(v, u)
	if f.used++; 2*f.used > len(f.edges) {
		f.rehash()
	}
}

func (f *sparseFill) list(u, v int32) {
	list := &f.lists[u]
	if list.size == list.cap {
		live := f.live(u, f.arena[list.first:list.first])
		if list.size = int32(len(live)); 4*list.size > 3*list.cap {
			list.first, list.cap = len(f.arena), 2*list.cap
			f.arena = append(f.arena, make([]int32, list.cap)...)
			copy(f.arena[list.first:], live)
		}
	}
	f.arena[list.first+int(list.size)] = v
	list.size++
	f.degree[u]++
}

// live appends the remaining neighbours of v to into.
func (f *sparseFill) live(v int32, into []int32) []int32 {
	list := f.lists[v]
	for _, w := range f.arena[list.first : list.first+int(list.size)] {
		if f.degree[w] >= 0 {
			into = append(into, w)
		}
	}
	return into
}

// rehash drops the edges of eliminated vertices, and resizes the set for the rest.
func (f *sparseFill) rehash() {
	live := f.edges[:0]
	for _, key := range f.edges {
		if key != 0 && f.degree[key>>32]|f.degree[uint32(key)] >= 0 {
			live = append(live, key)
		}
	}
	f.edges, f.used = graph.Zeroed[uint64](tableSize(len(live))), len(live)
	for _, key := range live {
		insert(f.edges, key)
	}
}

func (f *sparseFill) eliminate(v int32) []int32 {
	f.around, f.degree[v] = f.live(v, f.around[:0]), -1
	for i, u := range f.around {
		f.degree[u]--
		for _, w := range f.around[:i] {
			f.join(u, w)
		}
	}
	return f.around
}

// denseFill is a matrix of bits, which is faster once few vertices remain for their degree.
type denseFill struct {
	degree        []int32
	index, vertex []int32 // between vertices and rows
	matrix        []uint64
	words         int
	around        []int32
}

func newDenseFill(sparse *sparseFill) *denseFill {
	f := &denseFill{degree: sparse.degree, index: make([]int32, len(sparse.degree))}
	for v, d := range f.degree {
		if d >= 0 {
			f.index[v], f.vertex = int32(len(f.vertex)), append(f.vertex, int32(v))
		}
	}
	f.words = (len(f.vertex) + 63) / 64
	f.matrix = graph.Zeroed[uint64](len(f.vertex) * f.words)
	for _, v := range f.vertex {
		f.around = sparse.live(v, f.around[:0])
		for _, w := range f.around {
			f.flip(v, w)
		}
		f.flip(v, v) // with the diagonal set, joining neighbours is a plain union of rows
	}
	return f
}

func (f *denseFill) row(v int32) []uint64 { return f.matrix[int(f.index[v])*f.words:][:f.words] }

func (f *denseFill) flip(v, w int32) { f.row(v)[f.index[w]/64] ^= 1 << (f.index[w] % 64) }

func (f *denseFill) eliminate(v int32) []int32 {
	f.flip(v, v)
	f.around, f.degree[v] = f.around[:0], -1
	clique := f.row(v)
	for i, word := range clique {
		for ; word != 0; word &= word - 1 {
			f.around = append(f.around, f.vertex[64*i+bits.TrailingZeros64(word)])
		}
	}
	for _, u := range f.around {
		f.flip(u, v)
		row, size := f.row(u)[:len(clique)], 0
		for i, word := range clique {
			row[i] |= word
			size += bits.OnesCount64(row[i])
		}
		f.degree[u] = int32(size - 1)
	}
	return f.around
}
