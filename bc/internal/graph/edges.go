// Package graph holds the two shapes in which graphs travel: a list of edges, which is easy to transform, and a
// compressed adjacency, which is quick to traverse. It also has the textbook algorithms on them that several other
// packages need, and helpers for the flat slices in which all of them keep their data.
//
// An edge is an entry of the list. An arc is an edge seen from one end, its tail, and leads to its head. A directed
// edge is one arc, and an undirected edge is two. An edge of infinite length is closed, and has no arcs.
package graph

import (
	"context"
	"math"

	"adaptivebc/bc/internal/halt"
)

// None stands for a missing vertex, edge or arc.
const None = -1

// Edges is a graph on the vertices 0 to N-1, as a list of edges.
type Edges struct {
	N        int
	Directed bool
	// Edge e leads from Tails[e] to Heads[e].
	Tails, Heads []int32
	// Lengths has the length of each edge. If it is nil, all edges have the length 1.
	Lengths []float64
}

// M is the number of edges, closed ones included.
func (g Edges) M() int { return len(g.Tails) }

// ArcCount is the number of arcs that the graph would have if no edge were closed.
func (g Edges) ArcCount() int {
	if g.Directed {
		return g.M()
	}
	return 2 * g.M()
}

// Length is the length of edge e.
func (g Edges) Length(e int) float64 {
	if g.Lengths == nil {
		return 1
	}
	return g.Lengths[e]
}

// Closed reports whether edge e has an infinite length, and so cannot be used.
func (g Edges) Closed(e int) bool { return closed(g.Lengths, e) }

// closed is Closed for inner loops, where a call of the method would copy the whole Edges struct each time.
func closed(lengths []float64, e int) bool { return lengths != nil && lengths[e] > math.MaxFloat64 }

// OpenTails tells, for each vertex, whether any open arc leaves it.
func (g Edges) OpenTails() []bool {
	isTail := make([]bool, g.N)
	heads, lengths, undirected := g.Heads, g.Lengths, !g.Directed
	for e, u := range g.Tails {
		if closed(lengths, e) {
			continue
		}
		isTail[u] = true
		if undirected {
			isTail[heads[e]] = true
		}
	}
	return isTail
}

// Reversed turns every edge round. The result shares g's slices.
func (g Edges) Reversed() Edges {
	g.Tails, g.Heads = g.Heads, g.Tails
	return g
}

// Undirected forgets the directions. The result shares g's slices.
func (g Edges) Undirected() Edges {
	g.Directed = false
	return g
}

// UndirectedIfSymmetric returns the undirected form of a directed graph in which every edge has an opposite edge of
// the same length. The faster methods for undirected graphs can then serve it. Any other graph is returned as it is.
// The graph must be simple.
func (g Edges) UndirectedIfSymmetric(ctx context.Context) Edges {
	if !g.Directed {
		return g
	}
	// Opposite edges cancel in this sum, so it rules out most graphs without allocating anything.
	tailsMinusHeads := int64(0)
	for e, u := range g.Tails {
		tailsMinusHeads += int64(u - g.Heads[e])
	}
	if tailsMinusHeads != 0 {
		return g
	}
	undirected, mergedInto := g.Undirected().Simple(ctx)
	// In a simple graph, only an edge and its opposite can have been merged.
	if everyEdgeHasAnOpposite := 2*undirected.M() == g.M(); !everyEdgeHasAnOpposite {
		return g
	}
	for e, merged := range mergedInto {
		// A merged edge has the lesser of the two lengths, so the longer one would differ from it.
		if g.Length(e) != undirected.Length(int(merged)) {
			return g
		}
	}
	return undirected
}

// Renumbered gives each vertex v the number newNumber[v]. The edges keep their numbers, and N is left as it is.
func (g Edges) Renumbered(newNumber []int32) Edges {
	g.Tails = Gather(newNumber, g.Tails)
	g.Heads = Gather(newNumber, g.Heads)
	return g
}

// AddLeaf appends a new vertex, and an edge from it to parent that has the length toParent. If g is directed, it then
// appends the edge back, which has the length fromParent. A graph without lengths ignores both.
func (g *Edges) AddLeaf(parent int32, toParent, fromParent float64) {
	leaf := int32(g.N)
	g.N++
	g.appendEdge(leaf, parent, toParent)
	if g.Directed {
		g.appendEdge(parent, leaf, fromParent)
	}
}

func (g *Edges) appendEdge(tail, head int32, length float64) {
	g.Tails = append(g.Tails, tail)
	g.Heads = append(g.Heads, head)
	if g.Lengths != nil {
		g.Lengths = append(g.Lengths, length)
	}
}

// Simple drops loops and closed edges, and merges parallel edges into one that has the least of their lengths. The
// edges of the result are sorted by their tails, and the tail of an undirected edge is its lower end. mergedInto[e] is
// the edge of the result that edge e became, or None if e was dropped.
func (g Edges) Simple(ctx context.Context) (simple Edges, mergedInto []int32) {
	newTails := g.tailsWhenSimple()
	// This sorts the edges by their new tails, and leaves out those with None. The edges of the tail
	// u are edgesByTail[start[u]:start[u+1]].
	start, edgesByTail := GroupBy(ctx, newTails, g.N)
	// newTails is not read again. It has None for the dropped edges already, and the rest is overwritten below.
	mergedInto = newTails

	tails := make([]int32, len(edgesByTail))
	heads := make([]int32, len(edgesByTail))
	var lengths []float64
	if g.Lengths != nil {
		lengths = make([]float64, len(edgesByTail))
	}
	edgeCount := int32(0)
	// latestTo[v] is the latest new edge with the head v. It also has the current tail if it is recent enough.
	latestTo := Filled[int32](g.N, None)
	for u := range int32(g.N) {
		halt.PollEvery(ctx, int(u))
		firstFromU := edgeCount
		for _, e := range edgesByTail[start[u]:start[u+1]] {
			v := g.Tails[e] ^ g.Heads[e] ^ u // the end of e that is not u
			if latestTo[v] < firstFromU {
				latestTo[v] = edgeCount
				tails[edgeCount], heads[edgeCount] = u, v
				if lengths != nil {
					lengths[edgeCount] = g.Lengths[e]
				}
				edgeCount++
			} else if lengths != nil && g.Lengths[e] < lengths[latestTo[v]] {
				lengths[latestTo[v]] = g.Lengths[e]
			}
			mergedInto[e] = latestTo[v]
		}
	}
	simple = Edges{N: g.N, Directed: g.Directed, Tails: tails[:edgeCount], Heads: heads[:edgeCount]}
	if lengths != nil {
		simple.Lengths = lengths[:edgeCount]
	}
	return simple, mergedInto
}

// tailsWhenSimple returns the tail that each edge will have in the simple graph, or None if the edge will be dropped.
func (g Edges) tailsWhenSimple() []int32 {
	tails := make([]int32, g.M())
	for e, u := range g.Tails {
		switch v := g.Heads[e]; {
		case u == v || closed(g.Lengths, e):
			tails[e] = None
		case g.Directed:
			tails[e] = u
		default:
			tails[e] = min(u, v)
		}
	}
	return tails
}
