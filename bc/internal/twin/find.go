package twin

// This file finds the classes of twins, which twin.go then merges. Twins are adjacent if they have an
// edge between them. Adjacent twins have the same neighbours only if each counts as its own neighbour,
// so the two kinds are looked up under different hashes (hash.go). A two-way neighbour is one with an
// arc in each direction.

import (
	"context"
	"math/bits"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// finder finds the twins of a problem in expected linear time. A hash of each vertex's neighbours suggests
// candidates, which are then compared in full.
type finder struct {
	*engine.Problem
	ctx context.Context
	// outgoing has the arcs by their tails, and incoming by their heads. incoming is nil in an undirected graph.
	outgoing, incoming *neighbourMarker
	// factorTo is scratch memory for haveSameFactors.
	factorTo []float64

	// The remaining fields are nil in an undirected graph.

	hasEdgeBack []bool  // by edge: whether the opposite edge exists
	twoWayArcs  []int32 // by vertex: how many of its outgoing edges have an edge back
	isOnCycle   []bool  // by vertex
}

// neighbourMarker is an adjacency that can tell in constant time whether a vertex is a neighbour of another.
type neighbourMarker struct {
	*graph.Adjacency
	markedBy []int32
}

func newNeighbourMarker(g *graph.Adjacency) *neighbourMarker {
	return &neighbourMarker{Adjacency: g, markedBy: graph.Filled[int32](g.N(), graph.None)}
}

// mark returns a slice whose entry for w is v exactly if w is a neighbour of v. It is valid until the next call.
func (m *neighbourMarker) mark(v int32) (markedBy []int32) {
	for _, w := range m.Neighbours(v) {
		m.markedBy[w] = v
	}
	return m.markedBy
}

// haveSameNeighbours reports whether u and v have the same neighbours apart from each other, and are neighbours of
// each other exactly if adjacent is set.
func (m *neighbourMarker) haveSameNeighbours(u, v int32, adjacent bool) bool {
	markedBy := m.mark(v)
	if m.Degree(u) != m.Degree(v) || adjacent != (markedBy[u] == v) {
		return false
	}
	for _, w := range m.Neighbours(u) {
		isShared := markedBy[w] == v
		isTheTwin := adjacent && w == v
		if !isShared && !isTheTwin {
			return false
		}
	}
	return true
}

// newFinder prepares to find the twins of p, whose adjacency is g. In a directed graph it also finds
// the edges that have an edge back, and the vertices that lie on a cycle, which are those with an arc
// inside their own strongly connected component.
func newFinder(ctx context.Context, p *engine.Problem, g *graph.Adjacency) *finder {
	f := &finder{Problem: p, ctx: ctx, outgoing: newNeighbourMarker(g)}
	if !p.Directed {
		return f
	}
	f.incoming = newNeighbourMarker(p.Reversed().Adjacency(ctx))
	f.hasEdgeBack = make([]bool, p.M())
	f.twoWayArcs = make([]int32, p.N)
	f.isOnCycle = make([]bool, p.N)
	strongComponent, _ := g.StrongComponents(ctx)
	for v := range int32(p.N) {
		halt.PollEvery(ctx, int(v))
		hasArcTo := f.incoming.mark(v)
		for arc := g.Start[v]; arc < g.Start[v+1]; arc++ {
			w := g.Head[arc]
			if strongComponent[w] == strongComponent[v] {
				f.isOnCycle[v] = true
			}
			if hasArcTo[w] == v {
				f.hasEdgeBack[g.Edge[arc]] = true
				f.twoWayArcs[v]++
			}
		}
	}
	return f
}

// twoWayDegree counts the neighbours that v has both an arc to and an arc from.
func (f *finder) twoWayDegree(v int32) int {
	if f.Directed {
		return int(f.twoWayArcs[v])
	}
	return f.outgoing.Degree(v)
}

// areTwins reports whether u and v can be merged: as twins that are adjacent, or as twins that are not.
// They must have the same neighbours, in both directions if the graph is directed, and the same factor
// to each.
func (f *finder) areTwins(u, v int32, adjacent bool) bool {
	// The load of an edge depends on the weights of its ends, so even shares are right only for equal weights.
	if f.WantEdges && (f.Send[u] != f.Send[v] || f.Receive[u] != f.Receive[v]) {
		return false
	}
	if !f.outgoing.haveSameNeighbours(u, v, adjacent) {
		return false
	}
	if f.Directed && !f.incoming.haveSameNeighbours(u, v, adjacent) {
		return false
	}
	return !f.HasFactors() || f.haveSameFactors(u, v)
}

// haveSameFactors reports whether two vertices with the same neighbours have the same factor to each of them.
func (f *finder) haveSameFactors(u, v int32) bool {
	g, factors := f.outgoing, f.Factors()
	if f.factorTo == nil {
		f.factorTo = make([]float64, f.N)
	}
	for arc := g.Start[v]; arc < g.Start[v+1]; arc++ {
		f.factorTo[g.Head[arc]] = factors[g.Edge[arc]]
	}
	for arc := g.Start[u]; arc < g.Start[u+1]; arc++ {
		// The edge between adjacent twins has no counterpart to compare with.
		if w := g.Head[arc]; w != v && f.factorTo[w] != factors[g.Edge[arc]] {
			return false
		}
	}
	return true
}

// twinList tells which vertices are twins.
type twinList struct {
	// leader has the lowest twin of each vertex, which may be the vertex itself.
	leader []int32
	// isAdjacent tells whether each vertex has an edge to its leader.
	isAdjacent []bool
	// merged counts the vertices that are not their own leaders.
	merged int
}

// findTwins looks each vertex up among the vertices before it: first by its neighbours, which finds a twin that is
// not adjacent, and then by its neighbours and itself, which finds an adjacent twin.
func (f *finder) findTwins() twinList {
	twins := twinList{leader: graph.Ascending(f.N), isAdjacent: make([]bool, f.N)}
	// Twins that are not adjacent get equal hashes. A vertex without edges gets noNeighbours, and is
	// not merged.
	hashes := hashNeighbours(f.ctx, f.Problem)
	table := newCandidateTable(f.N)
	for v := range int32(f.N) {
		halt.PollEvery(f.ctx, int(v))
		// Such a vertex could reach a twin only by more than two edges, and routing that would need a search.
		onlyOnLongCycles := f.Directed && f.isOnCycle[v] && f.twoWayArcs[v] == 0
		if onlyOnLongCycles || hashes[v] == noNeighbours {
			continue
		}
		adjacent := false
		twin := f.findOrInsert(table, v, hashes[v], adjacent)
		if twin == graph.None {
			adjacent = true
			twin = f.findOrInsert(table, v, hashWithItself(f.Problem, v, hashes[v]), adjacent)
		}
		if twin != graph.None {
			twins.leader[v] = twins.leader[twin]
			twins.isAdjacent[v] = adjacent
			twins.merged++
		}
	}
	return twins
}

// candidateTable is a hash table of vertices, with linear probing. Its length is a power of two. The high half of a
// hash chooses the first slot, and the low half is stored there, so that few vertices need to be compared in full.
type candidateTable []candidate

type candidate struct {
	lowHash       uint32
	vertexPlusOne int32 // 0 in an empty slot
}

// newCandidateTable has room for two entries for each of so many vertices, and is then at most two thirds full.
func newCandidateTable(vertices int) candidateTable {
	return graph.Zeroed[candidate](1 << bits.Len(uint(3*vertices)))
}

// findOrInsert returns a twin of v, adjacent or not as asked, that is in the table under this hash. If there is no
// such twin, it enters v under the hash and returns graph.None.
func (f *finder) findOrInsert(table candidateTable, v int32, hash uint64, adjacent bool) int32 {
	for i := int(hash >> 32); ; i++ {
		slot := &table[i&(len(table)-1)]
		if slot.vertexPlusOne == 0 {
			*slot = candidate{lowHash: uint32(hash), vertexPlusOne: v + 1}
			return graph.None
		}
		// The search may meet v itself, which is already in the table under its other hash.
		if u := slot.vertexPlusOne - 1; slot.lowHash == uint32(hash) && u != v && f.areTwins(u, v, adjacent) {
			return u
		}
	}
}
