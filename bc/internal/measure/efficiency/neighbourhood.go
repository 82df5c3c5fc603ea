package efficiency

// This file extracts the neighbourhood of a centre, which is the graph among the neighbours of one
// vertex, without that vertex.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// wholeGraph is the user's graph without parallel edges, arranged for listing the edges among the neighbours of
// each vertex.
type wholeGraph struct {
	// Edges have the cube roots of the user's lengths, as Wang et al. define. A graph without lengths keeps one
	// loop at each vertex that has any.
	graph.Edges
	// all has each edge at both of its ends, whatever its direction.
	all *graph.Adjacency
	// oriented has each edge but the loops once, at its end of lower degree. No vertex then has more arcs than the
	// root of twice the edges, so a hub costs its many neighbours nothing (Chiba and Nishizeki 1985).
	oriented *graph.Adjacency
	isZone   []bool
}

// newWholeGraph makes the user's graph simple, takes the cube roots of its lengths, and builds both adjacencies.
func newWholeGraph(ctx context.Context, given graph.Edges, zones []int32) *wholeGraph {
	// Simple drops loops and closed edges, and keeps the shortest of parallel edges. Its lengths are a
	// copy, so the loop below may overwrite them.
	g, _ := given.Simple(ctx)
	if given.Lengths == nil {
		restoreLoops(&g, given)
	}
	for e, length := range g.Lengths {
		halt.PollEvery(ctx, e)
		g.Lengths[e] = math.Cbrt(length)
	}
	all := g.Undirected().Adjacency(ctx)
	// Of two ends with equal degrees, the one with the lower number keeps the edge.
	oriented := all.Keeping(func(u, v int32) bool {
		if all.Degree(u) == all.Degree(v) {
			return u < v
		}
		return all.Degree(u) < all.Degree(v)
	})
	// Keeping returns an adjacency without lengths, so they are looked up by each arc's edge.
	oriented.Length = graph.Gather(g.Lengths, oriented.Edge)
	return &wholeGraph{Edges: g, all: all, oriented: oriented, isZone: graph.Marked(g.N, zones)}
}

// restoreLoops gives a simple graph one loop at each vertex that has any in the given graph. In NetworkX, whose local
// efficiency takes no lengths, a loop makes a vertex its own neighbour.
func restoreLoops(simple *graph.Edges, given graph.Edges) {
	hasLoop := map[int32]bool{}
	for e, v := range given.Tails {
		if v == given.Heads[e] && !hasLoop[v] {
			hasLoop[v] = true
			simple.Tails = append(simple.Tails, v)
			simple.Heads = append(simple.Heads, v)
		}
	}
}

// boundNeighbourhoodEdges returns, for each vertex, an upper bound on the number of edges among its
// neighbours. Each such edge is an oriented arc of some neighbour, and also joins a pair of neighbours,
// so the lesser of those two counts will do.
func (g *wholeGraph) boundNeighbourhoodEdges(ctx context.Context) []int {
	bounds := make([]int, g.N)
	for v := range int32(g.N) {
		halt.PollEvery(ctx, int(v))
		arcsAtNeighbours := 0
		for _, u := range g.all.Neighbours(v) {
			arcsAtNeighbours += g.oriented.Degree(u)
		}
		pairsOfNeighbours := g.all.Degree(v) * g.all.Degree(v)
		// A pair of neighbours can have one undirected edge, or an arc in each direction.
		if !g.Directed {
			pairsOfNeighbours /= 2
		}
		bounds[v] = min(arcsAtNeighbours, pairsOfNeighbours)
	}
	return bounds
}

// neighbourhood is the graph among the neighbours of one centre, which are its members. A member becomes a vertex of
// that graph only if it has an edge to another member.
type neighbourhood struct {
	graph.Edges
	strengths []float64 // for each vertex; see member.strength
	zones     []int32
	// pairs is the number of ordered pairs of edges between the centre and two different members, by which the
	// total of reciprocal distances is divided.
	pairs float64

	members []member
	// place has, for each vertex of the whole graph, its index among the members plus 1, or 0 if it is no member.
	// It is all zero between calls of find.
	place []int32
	// innerArcs is scratch for addEdgesFrom.
	innerArcs []int32
}

// member is a neighbour of the centre.
type member struct {
	vertex int32 // its number in the whole graph
	local  int32 // its number in the neighbourhood, or graph.None while it has no edge there
	// edges is the number of its edges with the centre, which is 2 if there is one in each direction.
	edges float64
	// strength is the sum of the reciprocal lengths of those edges.
	strength float64
}

// find replaces the neighbourhood by that of a centre, in the same memory.
func (n *neighbourhood) find(ctx context.Context, g *wholeGraph, centre int32) {
	n.Edges = graph.Edges{Directed: g.Directed, Tails: n.Tails[:0], Heads: n.Heads[:0], Lengths: n.Lengths[:0]}
	n.strengths = n.strengths[:0]
	n.zones = n.zones[:0]
	if n.place == nil {
		n.place = graph.Zeroed[int32](g.N)
	}
	n.listMembers(g, centre)
	for i := range n.members {
		halt.PollEvery(ctx, i)
		n.addEdgesFrom(g, &n.members[i])
	}

	// Count all ordered pairs of edges at the centre, less those whose two edges go to the same member.
	// This loop also clears place for the next call.
	edges, pairsWithOneMember := 0.0, 0.0
	for _, m := range n.members {
		edges += m.edges
		pairsWithOneMember += m.edges * m.edges
		n.place[m.vertex] = 0
	}
	n.pairs = edges*edges - pairsWithOneMember
}

// listMembers fills in members and place from the edges at the centre.
func (n *neighbourhood) listMembers(g *wholeGraph, centre int32) {
	n.members = n.members[:0]
	for arc := g.all.Start[centre]; arc < g.all.Start[centre+1]; arc++ {
		v := g.all.Head[arc]
		if n.place[v] == 0 {
			n.members = append(n.members, member{vertex: v, local: graph.None})
			n.place[v] = int32(len(n.members))
		} else if !g.Directed {
			continue // An undirected graph lists a neighbour twice only for the two ends of a loop.
		}
		m := &n.members[n.place[v]-1]
		m.edges++
		m.strength += 1 / g.Length(int(g.all.Edge[arc]))
	}
}

// addEdgesFrom adds the edges to other members that wholeGraph.oriented keeps at the member m.
func (n *neighbourhood) addEdgesFrom(g *wholeGraph, m *member) {
	firstArc := g.oriented.Start[m.vertex]
	heads := g.oriented.Neighbours(m.vertex)
	n.innerArcs = slices.Grow(n.innerArcs[:0], len(heads))
	innerArcs := n.innerArcs[:len(heads)]
	place := n.place
	count := 0
	// A branch would be unpredictable here. So every arc is stored, and the count moves past it only if its head is
	// a member, in which case the negated place has its sign bit set.
	for i, v := range heads {
		innerArcs[count] = firstArc + int32(i)
		count += int(uint32(-place[v]) >> 31)
	}

	for _, arc := range innerArcs[:count] {
		v := g.oriented.Head[arc]
		tail := n.localNumber(g, m)
		head := n.localNumber(g, &n.members[place[v]-1])
		if g.Directed && g.Tails[g.oriented.Edge[arc]] == v { // The user's edge points the other way.
			tail, head = head, tail
		}
		n.Tails = append(n.Tails, tail)
		n.Heads = append(n.Heads, head)
		if g.Lengths != nil {
			n.Lengths = append(n.Lengths, g.oriented.Length[arc])
		}
	}
}

// localNumber returns a member's vertex in the neighbourhood, which it adds on the first call.
func (n *neighbourhood) localNumber(g *wholeGraph, m *member) int32 {
	if m.local == graph.None {
		m.local = int32(n.N)
		n.N++
		n.strengths = append(n.strengths, m.strength)
		if g.isZone[m.vertex] {
			n.zones = append(n.zones, m.local)
		}
	}
	return m.local
}
