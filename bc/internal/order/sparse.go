package order

// This file holds the remaining graph of an elimination as lists of neighbours. To eliminate a vertex
// is to remove it and to join its neighbours to each other, and the edges that this adds are the fill.
// An eliminated vertex has the constant eliminated as its degree.

import (
	"context"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// sparseFill is a fillGraph that keeps a list of neighbours for each vertex.
//
// When a vertex is eliminated, the list of each neighbour is scanned and rewritten. For a hub, which here is a
// vertex that has reached hubDegree, that would take quadratic time. So a hub's list is only appended to, and may
// still hold eliminated vertices. Whether two hubs are joined is looked up in a hash set.
type sparseFill struct {
	degree []int32         // by vertex; negative once the vertex is eliminated
	lists  []neighbourList // by vertex
	arena  []int32         // the entries of all lists

	hubEdges     edgeSet // the edges between two hubs
	hubEdgeCount int

	// Duplicates are found by stamps: a vertex has been met in the current list if lastMet has the current stamp.
	lastMet []uint64
	stamp   uint64

	grownBytes int64 // the memory of all arenas and sets that have replaced smaller ones

	neighbours    []int32 // scratch, which eliminate returns
	hubNeighbours []int32 // scratch for the hubs among those neighbours
}

// neighbourList is the part of the arena that belongs to one vertex.
type neighbourList struct {
	first          int
	size, capacity int32
	isHub          bool
}

// hubDegree is the degree from which a vertex is a hub. It stays a hub if its degree falls again.
const hubDegree = 96

// newSparseFill lists the neighbours of each vertex along the open edges of g, in both directions. It
// fills the lists, drops any duplicates, and last marks the hubs, which needs all degrees.
func newSparseFill(ctx context.Context, g graph.Edges) *sparseFill {
	f := &sparseFill{
		degree:   graph.Zeroed[int32](g.N),
		lists:    make([]neighbourList, g.N),
		lastMet:  graph.Zeroed[uint64](g.N),
		hubEdges: newEdgeSet(0),
	}
	f.allocateLists(g)
	for e, u := range g.Tails {
		halt.PollEvery(ctx, e)
		if !g.Closed(e) {
			f.push(u, g.Heads[e])
			f.push(g.Heads[e], u)
		}
	}
	for v := range int32(g.N) {
		halt.PollEvery(ctx, int(v))
		list := &f.lists[v]
		if g.Directed { // An edge and its reverse have listed the same neighbour twice.
			f.stamp++
			list.size = f.appendUnmet(f.arena[list.first:], 0, f.entries(v))
		}
		f.degree[v] = list.size
	}
	for v := range int32(g.N) {
		halt.PollEvery(ctx, int(v))
		f.promoteIfHub(v)
	}
	return f
}

// allocateLists gives each vertex an empty list, with room for its edges and a little fill. It counts
// those edges in degree. The arena gets half as much again as spare capacity, for lists that will move.
func (f *sparseFill) allocateLists(g graph.Edges) {
	const spareEntries = 2
	for e, u := range g.Tails {
		f.degree[u]++
		f.degree[g.Heads[e]]++
	}
	total := 0
	for v, degree := range f.degree {
		f.lists[v] = neighbourList{first: total, capacity: degree + spareEntries}
		total += int(degree) + spareEntries
	}
	f.arena = make([]int32, total, total+total/2)
}

// entries returns the list of v. If v is a hub, the list may hold eliminated vertices.
func (f *sparseFill) entries(v int32) []int32 {
	list := &f.lists[v]
	return f.arena[list.first : list.first+int(list.size)]
}

// appendNeighbours appends to into the neighbours of v that are not eliminated.
func (f *sparseFill) appendNeighbours(into []int32, v int32) []int32 {
	for _, w := range f.entries(v) {
		if f.degree[w] != eliminated {
			into = append(into, w)
		}
	}
	return into
}

// appendUnmet writes the vertices that do not have the current stamp to list[size:], stamps them, and returns the
// list's new size. It has no branch, and so may also overwrite the entry after the last that it keeps.
func (f *sparseFill) appendUnmet(list []int32, size int32, vertices []int32) int32 {
	lastMet, stamp := f.lastMet, f.stamp
	for _, w := range vertices {
		list[size] = w
		size += int32((lastMet[w] - stamp) >> 63) // The difference wraps round, and gives 1, for an older stamp.
		lastMet[w] = stamp
	}
	return size
}

// push appends v to the list of u, which must have room.
func (f *sparseFill) push(u, v int32) {
	list := &f.lists[u]
	f.arena[list.first+int(list.size)] = v
	list.size++
}

// makeRoom lets the list of u take so many more entries. If the list is too short, makeRoom drops its eliminated
// vertices. If it would still be over three quarters full, it moves to a larger place at the end of the arena.
func (f *sparseFill) makeRoom(u, more int32) {
	list := &f.lists[u]
	if list.size+more <= list.capacity {
		return
	}
	// Appending to an empty slice at the list's own start compacts the list in place.
	kept := f.appendNeighbours(f.arena[list.first:list.first], u)
	list.size = int32(len(kept))
	needed := list.size + more
	if 4*needed <= 3*list.capacity {
		return
	}
	list.first = len(f.arena)
	list.capacity = 2 * needed
	end := list.first + int(list.capacity)
	// A full arena is replaced by one of about twice the size.
	if cap(f.arena) < end {
		f.arena = append(make([]int32, 0, len(f.arena)+end), f.arena...)
		f.grownBytes += bytesPerInt32 * int64(cap(f.arena))
	}
	f.arena = f.arena[:end]
	copy(f.arena[list.first:], kept)
}

// promoteIfHub makes v a hub if it has just reached hubDegree, and then records its edges to other hubs.
func (f *sparseFill) promoteIfHub(v int32) {
	if f.degree[v] < hubDegree || f.lists[v].isHub {
		return
	}
	f.lists[v].isHub = true
	for _, w := range f.entries(v) {
		if f.lists[w].isHub {
			f.recordHubEdge(v, w)
		}
	}
}

// recordHubEdge puts the edge between two hubs into the hash set, and reports whether it is new. It
// replaces the set once that is over half full, which keeps the probing short.
func (f *sparseFill) recordHubEdge(u, v int32) bool {
	// keyOf gives the same key for both orders of the ends, and insert reports whether it was new.
	if !f.hubEdges.insert(keyOf(u, v)) {
		return false
	}
	f.hubEdgeCount++
	if 2*f.hubEdgeCount > len(f.hubEdges) {
		f.rehash()
	}
	return true
}

// rehash drops the edges of eliminated hubs from the hash set, and resizes the set for the other edges.
func (f *sparseFill) rehash() {
	kept := f.hubEdges[:0]
	for _, key := range f.hubEdges {
		if key == noEdge {
			continue
		}
		if u, v := key.ends(); f.degree[u] != eliminated && f.degree[v] != eliminated {
			kept = append(kept, key)
		}
	}
	f.hubEdges = newEdgeSet(len(kept))
	f.hubEdgeCount = len(kept)
	const bytesPerKey = 8
	f.grownBytes += bytesPerKey * int64(len(f.hubEdges))
	for _, key := range kept {
		f.hubEdges.insert(key)
	}
}

// addToHub makes v a neighbour of a hub, which it must not be yet.
func (f *sparseFill) addToHub(hub, v int32) {
	f.makeRoom(hub, 1)
	f.push(hub, v)
	f.degree[hub]++
}

// eliminate implements fillGraph. It removes v, joins its neighbours to each other, and updates their
// degrees. Pairs of hubs are joined through the hash set, and all other pairs by rewriting lists. It
// returns the neighbours, in a slice that is valid until the next call.
func (f *sparseFill) eliminate(v int32) []int32 {
	f.neighbours = f.appendNeighbours(f.neighbours[:0], v)
	f.degree[v] = eliminated
	f.joinHubNeighbours()
	f.joinOtherNeighbours(v)
	// The fill may have raised a neighbour's degree to that of a hub.
	for _, u := range f.neighbours {
		f.promoteIfHub(u)
	}
	return f.neighbours
}

// joinHubNeighbours joins the hubs in f.neighbours to each other, and lists them in f.hubNeighbours.
func (f *sparseFill) joinHubNeighbours() {
	f.hubNeighbours = f.hubNeighbours[:0]
	for _, u := range f.neighbours {
		if !f.lists[u].isHub {
			continue
		}
		f.degree[u]-- // The eliminated vertex no longer counts, though it stays in the hub's list.
		for _, w := range f.hubNeighbours {
			if f.recordHubEdge(u, w) {
				f.addToHub(u, w)
				f.addToHub(w, u)
			}
		}
		f.hubNeighbours = append(f.hubNeighbours, u)
	}
}

// joinOtherNeighbours rewrites the list of each vertex in f.neighbours that is no hub. The list loses the
// eliminated vertex v, and gains those of f.neighbours that it lacks.
func (f *sparseFill) joinOtherNeighbours(v int32) {
	for _, u := range f.neighbours {
		list := &f.lists[u]
		if list.isHub {
			continue
		}
		f.makeRoom(u, int32(len(f.neighbours)))
		// Stamping u and v beforehand keeps both out of the list.
		f.stamp++
		f.lastMet[u] = f.stamp
		f.lastMet[v] = f.stamp
		entries := f.arena[list.first:]
		// The first call compacts the list in place and stamps its vertices, so the second adds only
		// new ones.
		oldNeighbours := f.appendUnmet(entries, 0, entries[:list.size])
		list.size = f.appendUnmet(entries, oldNeighbours, f.neighbours)
		f.degree[u] = list.size
		if len(f.hubNeighbours) == 0 {
			continue
		}
		// The lists of hubs are not rewritten, so a hub learns of its new neighbour u here.
		for _, w := range entries[oldNeighbours:list.size] {
			if f.lists[w].isHub {
				f.addToHub(w, u)
			}
		}
	}
}

// remainingVertices lists the vertices that are not eliminated. It also returns each one's place in that list.
func (f *sparseFill) remainingVertices() (vertices, place []int32) {
	place = make([]int32, len(f.degree))
	for v, degree := range f.degree {
		if degree != eliminated {
			place[v] = int32(len(vertices))
			vertices = append(vertices, int32(v))
		}
	}
	return vertices, place
}

// remainingGraph returns a copy of the remaining graph, whose vertex i is originalVertex[i].
func (f *sparseFill) remainingGraph() (g *graph.Adjacency, originalVertex []int32) {
	originalVertex, place := f.remainingVertices()
	n := len(originalVertex)
	g = &graph.Adjacency{Start: make([]int32, n+1)}
	for i, v := range originalVertex {
		g.Start[i+1] = g.Start[i] + f.degree[v]
	}
	g.Head = make([]int32, 0, g.Start[n])
	for _, v := range originalVertex {
		g.Head = f.appendNeighbours(g.Head, v)
	}
	for arc, w := range g.Head {
		g.Head[arc] = place[w]
	}
	return g, originalVertex
}
