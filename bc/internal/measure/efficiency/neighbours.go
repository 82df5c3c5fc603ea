package efficiency

import (
	"context"
	"math"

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
}

func newNeighbours(ctx context.Context, given graph.Edges) *neighbours {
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
	return &neighbours{Edges: g, all: all, rising: all.Keeping(func(u, v int32) bool {
		return all.Degree(u) < all.Degree(v) || all.Degree(u) == all.Degree(v) && u < v
	})}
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

// union is some neighbourhoods side by side, as one graph. It leaves out the members that have no edge there.
type union struct {
	graph.Edges
	// For each vertex: whose neighbour it is, and the sum of the reciprocal lengths of the edges between the two.
	centres   []int32
	strengths []float64
	// pairs has, for each neighbourhood, the ordered pairs of edges from its centre to two different members.
	pairs []float64

	members []member // of the neighbourhood at hand
	place   []int32  // by vertex of the graph: its place among the members, from 1; or 0
}

type member struct {
	vertex, inUnion int32
	edges, strength float64
}

func (u *union) build(ctx context.Context, g *neighbours, centres []int32) {
	u.Edges = graph.Edges{Directed: g.Directed, Tails: u.Tails[:0], Heads: u.Heads[:0], Lengths: u.Lengths[:0]}
	u.centres, u.strengths, u.pairs = u.centres[:0], u.strengths[:0], u.pairs[:0]
	if u.place == nil {
		u.place = graph.Zeroed[int32](g.N)
	}
	for _, centre := range centres {
		u.listMembers(g, centre)
		u.addEdges(ctx, g, centre)
		edges, squares := 0.0, 0.0
		for _, m := range u.members {
			edges, squares, u.place[m.vertex] = edges+m.edges, squares+m.edges*m.edges, 0
		}
		u.pairs = append(u.pairs, edges*edges-squares)
	}
}

func (u *union) listMembers(g *neighbours, centre int32) {
	u.members = u.members[:0]
	for arc := g.all.Start[centre]; arc < g.all.Start[centre+1]; arc++ {
		v := g.all.Head[arc]
		if u.place[v] == 0 {
			u.members = append(u.members, member{vertex: v, inUnion: graph.None})
			u.place[v] = int32(len(u.members))
		} else if !g.Directed { // the other end of a loop
			continue
		}
		m := &u.members[u.place[v]-1]
		m.edges, m.strength = m.edges+1, m.strength+1/g.Length(int(g.all.Edge[arc]))
	}
}

func (u *union) addEdges(ctx context.Context, g *neighbours, centre int32) {
	number := func(m *member) int32 {
		if m.inUnion == graph.None {
			m.inUnion, u.centres, u.strengths = int32(u.N), append(u.centres, centre), append(u.strengths, m.strength)
			u.N++
		}
		return m.inUnion
	}
	place := u.place
	for i := range u.members {
		halt.PollEvery(ctx, i)
		m := &u.members[i]
		for a, v := range g.rising.Neighbours(m.vertex) {
			if place[v] == 0 {
				continue
			}
			tail, head, e := number(m), number(&u.members[place[v]-1]), g.rising.Edge[int(g.rising.Start[m.vertex])+a]
			if g.Directed && g.Tails[e] == v {
				tail, head = head, tail
			}
			u.Tails, u.Heads = append(u.Tails, tail), append(u.Heads, head)
			if g.Lengths != nil {
				u.Lengths = append(u.Lengths, g.Lengths[e])
			}
		}
	}
}
