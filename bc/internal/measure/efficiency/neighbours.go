package efficiency

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// neighbours is a simple graph, arranged for listing the edges among the neighbours of each vertex.
type neighbours struct {
	graph.Edges                  // with the cube roots of the lengths; or with none, and with loops
	all         *graph.Adjacency // directions ignored
	// rising has each edge but the loops once, at its end of lower degree. No vertex then has more than the root
	// of twice the edges, so a hub costs its many neighbours nothing (Chiba and Nishizeki 1985).
	rising *graph.Adjacency
	isZone []bool
}

func newNeighbours(ctx context.Context, given graph.Edges, zones []int32) *neighbours {
	g, _ := given.Simple(ctx)
	// In NetworkX, which has no lengths here, a loop makes a vertex its own neighbour.
	hasLoop := map[int32]bool{}
	for e, v := range given.Tails {
		if v == given.Heads[e] && given.Lengths == nil && !hasLoop[v] {
			hasLoop[v], g.Tails, g.Heads = true, append(g.Tails, v), append(g.Heads, v)
		}
	}
	for e, length := range g.Lengths {
		halt.PollEvery(ctx, e)
		g.Lengths[e] = math.Cbrt(length)
	}
	all := g.Undirected().Adjacency(ctx)
	rising := all.Keeping(func(u, v int32) bool { return all.Degree(u) < all.Degree(v) || all.Degree(u) == all.Degree(v) && u < v })
	rising.Length = graph.Gather(g.Lengths, rising.Edge)
	return &neighbours{Edges: g, all: all, rising: rising, isZone: graph.Marked(g.N, zones)}
}

// mostEdges bounds those of each neighbourhood.
func (g *neighbours) mostEdges(ctx context.Context) []int {
	edges := make([]int, g.N)
	for v := range int32(g.N) {
		halt.PollEvery(ctx, int(v))
		for _, u := range g.all.Neighbours(v) {
			edges[v] += g.rising.Degree(u)
		}
		pairs := g.all.Degree(v) * g.all.Degree(v)
		if !g.Directed {
			pairs /= 2
		}
		edges[v] = min(edges[v], pairs)
	}
	return edges
}

// neighbourhood is the graph among the neighbours of one centre, without those that have no edge in it.
type neighbourhood struct {
	graph.Edges
	strengths []float64 // for each vertex, the sum of the reciprocal lengths of its edges with the centre
	pairs     float64   // the ordered pairs of edges between the centre and two different neighbours
	zones     []int32

	members []member
	place   []int32 // by vertex of the whole graph: its place among the members, from 1; or 0
	arcs    []int32 // those of rising from the member at hand to others
}

type member struct {
	vertex, number  int32 // in the whole graph, and in the neighbourhood
	edges, strength float64
}

// find makes it that of a centre, in the same memory.
func (n *neighbourhood) find(ctx context.Context, g *neighbours, centre int32) {
	n.Edges = graph.Edges{Directed: g.Directed, Tails: n.Tails[:0], Heads: n.Heads[:0], Lengths: n.Lengths[:0]}
	n.strengths, n.zones = n.strengths[:0], n.zones[:0]
	if n.place == nil {
		n.place = graph.Zeroed[int32](g.N)
	}
	n.listMembers(g, centre)
	for i := range n.members {
		halt.PollEvery(ctx, i)
		n.addEdges(g, &n.members[i])
	}
	edges, squares := 0.0, 0.0
	for _, m := range n.members {
		edges, squares, n.place[m.vertex] = edges+m.edges, squares+m.edges*m.edges, 0
	}
	n.pairs = edges*edges - squares
}

func (n *neighbourhood) listMembers(g *neighbours, centre int32) {
	n.members = n.members[:0]
	for arc := g.all.Start[centre]; arc < g.all.Start[centre+1]; arc++ {
		v := g.all.Head[arc]
		if n.place[v] == 0 {
			n.members = append(n.members, member{vertex: v, number: graph.None})
			n.place[v] = int32(len(n.members))
		} else if !g.Directed { // the other end of a loop
			continue
		}
		m := &n.members[n.place[v]-1]
		m.edges, m.strength = m.edges+1, m.strength+1/g.Length(int(g.all.Edge[arc]))
	}
}

// addEdges adds those that rise from a member.
func (n *neighbourhood) addEdges(g *neighbours, m *member) {
	first, heads := g.rising.Start[m.vertex], g.rising.Neighbours(m.vertex)
	n.arcs = slices.Grow(n.arcs[:0], len(heads))
	arcs, place, count := n.arcs[:len(heads)], n.place, 0
	for a, v := range heads { // A branch would be unpredictable.
		arcs[count] = first + int32(a)
		count += int(uint32(-place[v]) >> 31)
	}
	for _, arc := range arcs[:count] {
		v := g.rising.Head[arc]
		tail, head := n.number(g, m), n.number(g, &n.members[place[v]-1])
		if g.Directed && g.Tails[g.rising.Edge[arc]] == v {
			tail, head = head, tail
		}
		n.Tails, n.Heads = append(n.Tails, tail), append(n.Heads, head)
		if g.Lengths != nil {
			n.Lengths = append(n.Lengths, g.rising.Length[arc])
		}
	}
}

func (n *neighbourhood) number(g *neighbours, m *member) int32 {
	if m.number == graph.None {
		m.number, n.strengths = int32(n.N), append(n.strengths, m.strength)
		n.N++
		if g.isZone[m.vertex] {
			n.zones = append(n.zones, m.number)
		}
	}
	return m.number
}
