package order

import (
	"context"
	"math/bits"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// fillGraph is the graph that remains during elimination.
type fillGraph interface {
	// eliminate removes v, joins its neighbours to each other, updates their degrees, and returns
	// them in a slice that is valid until the next call.
	eliminate(v int32) []int32
}

// sparseFill keeps lists of neighbours. Scanning a hub's list each time a neighbour is eliminated would take
// quadratic time, so edges between hubs are looked up in a hash set instead.
type sparseFill struct {
	degree []int32 // negative once eliminated
	lists  []span  // into arena; a hub's may hold eliminated vertices
	arena  []int32
	edges  []uint64 // an open-addressed set; 0 is empty
	used   int
	seen   []uint64 // the tick at which a vertex was last met in a list
	tick   uint64
	grown  int64 // the bytes of all larger arenas and sets

	around, hubs []int32
}

type span struct {
	first     int
	size, cap int32
	hub       bool
}

// hubDegree is the degree from which a vertex is a hub for good.
const hubDegree = 96

func newSparseFill(ctx context.Context, g graph.Edges) *sparseFill {
	f := &sparseFill{degree: graph.Zeroed[int32](g.N), lists: make([]span, g.N), seen: graph.Zeroed[uint64](g.N), edges: make([]uint64, tableSize(0))}
	for e, u := range g.Tails {
		f.degree[u]++
		f.degree[g.Heads[e]]++
	}
	total := 0
	for v, d := range f.degree {
		f.lists[v] = span{first: total, cap: d + 2}
		total += int(d) + 2
	}
	f.arena = make([]int32, total, total+total/2)
	for e, u := range g.Tails {
		halt.PollEvery(ctx, e)
		if !g.Closed(e) {
			f.list(u, g.Heads[e])
			f.list(g.Heads[e], u)
		}
	}
	for v := range int32(g.N) {
		halt.PollEvery(ctx, int(v))
		if list := &f.lists[v]; g.Directed { // an edge may have one back
			f.tick++
			list.size = f.addUnseen(f.arena[list.first:], 0, f.neighbours(v))
		}
		f.degree[v] = f.lists[v].size
	}
	for v := range int32(g.N) {
		halt.PollEvery(ctx, int(v))
		f.promote(v)
	}
	return f
}

func (f *sparseFill) neighbours(v int32) []int32 {
	list := &f.lists[v]
	return f.arena[list.first : list.first+int(list.size)]
}

// addUnseen writes the vertices that were not met at this tick into a list from the given size on,
// and returns the new size. It may scribble on one more entry.
func (f *sparseFill) addUnseen(list []int32, size int32, vertices []int32) int32 {
	seen, tick := f.seen, f.tick
	for _, w := range vertices {
		list[size] = w
		size, seen[w] = size+int32((seen[w]-tick)>>63), tick
	}
	return size
}

// promote makes a vertex a hub if it has the degree.
func (f *sparseFill) promote(v int32) {
	if f.degree[v] < hubDegree || f.lists[v].hub {
		return
	}
	f.lists[v].hub = true
	for _, w := range f.neighbours(v) {
		if f.lists[w].hub {
			f.joinHubs(v, w)
		}
	}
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

// joinHubs reports whether the edge is new to the set.
func (f *sparseFill) joinHubs(u, v int32) bool {
	if !insert(f.edges, uint64(min(u, v))<<32|uint64(max(u, v))) {
		return false
	}
	f.used++
	if 2*f.used > len(f.edges) {
		f.rehash()
	}
	return true
}

// list adds v to a list that has room.
func (f *sparseFill) list(u, v int32) {
	list := &f.lists[u]
	f.arena[list.first+int(list.size)] = v
	list.size++
}

// makeRoom lets a list grow by so many entries.
func (f *sparseFill) makeRoom(u, more int32) {
	list := &f.lists[u]
	if list.size+more <= list.cap {
		return
	}
	live := f.live(u, f.arena[list.first:list.first])
	list.size = int32(len(live))
	if 4*(list.size+more) > 3*list.cap {
		list.first, list.cap = len(f.arena), 2*(list.size+more)
		if cap(f.arena) < list.first+int(list.cap) {
			f.arena = append(make([]int32, 0, 2*list.first+int(list.cap)), f.arena...)
			f.grown += 4 * int64(cap(f.arena))
		}
		f.arena = f.arena[:list.first+int(list.cap)]
		copy(f.arena[list.first:], live)
	}
}

func (f *sparseFill) addToHub(hub, v int32) {
	f.makeRoom(hub, 1)
	f.list(hub, v)
	f.degree[hub]++
}

// live appends the remaining neighbours of v to into.
func (f *sparseFill) live(v int32, into []int32) []int32 {
	for _, w := range f.neighbours(v) {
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
	f.grown += 8 * int64(len(f.edges))
	for _, key := range live {
		insert(f.edges, key)
	}
}

func (f *sparseFill) eliminate(v int32) []int32 {
	f.around, f.degree[v], f.hubs = f.live(v, f.around[:0]), -1, f.hubs[:0]
	for _, u := range f.around {
		if !f.lists[u].hub {
			continue
		}
		f.degree[u]--
		for _, w := range f.hubs {
			if f.joinHubs(u, w) {
				f.addToHub(u, w)
				f.addToHub(w, u)
			}
		}
		f.hubs = append(f.hubs, u)
	}
	for _, u := range f.around {
		list := &f.lists[u]
		if list.hub {
			continue
		}
		f.makeRoom(u, int32(len(f.around)))
		f.tick++
		f.seen[u], f.seen[v] = f.tick, f.tick
		entries := f.arena[list.first:]
		kept := f.addUnseen(entries, 0, entries[:list.size])
		list.size = f.addUnseen(entries, kept, f.around)
		f.degree[u] = list.size
		if len(f.hubs) > 0 {
			for _, w := range entries[kept:list.size] {
				if f.lists[w].hub {
					f.addToHub(w, u)
				}
			}
		}
	}
	for _, u := range f.around {
		f.promote(u)
	}
	return f.around
}

// remaining lists the vertices that are left, and gives each one's place in that list.
func (f *sparseFill) remaining() (vertex, index []int32) {
	index = make([]int32, len(f.degree))
	for v, d := range f.degree {
		if d >= 0 {
			index[v], vertex = int32(len(vertex)), append(vertex, int32(v))
		}
	}
	return vertex, index
}

// remainder is the graph that is left, and the vertex that each of its own stands for.
func (f *sparseFill) remainder() (g *graph.Adjacency, vertex []int32) {
	vertex, index := f.remaining()
	g = &graph.Adjacency{Start: make([]int32, len(vertex)+1)}
	for i, v := range vertex {
		g.Start[i+1] = g.Start[i] + f.degree[v]
	}
	g.Head = make([]int32, 0, g.Start[len(vertex)])
	for _, v := range vertex {
		g.Head = f.live(v, g.Head)
	}
	for a, w := range g.Head {
		g.Head[a] = index[w]
	}
	return g, vertex
}
