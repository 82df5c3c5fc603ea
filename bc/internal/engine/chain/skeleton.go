package chain

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// The two ends of a chain.
const (
	a = 0
	b = 1
)

// skeleton is the graph of junctions, with the paper's maximal induced paths as long edges
// (Lemma 3). It may have loops and parallel edges.
type skeleton struct {
	graph.Edges
	adjacency *graph.Adjacency
	vertex    []int32 // of each junction
	// chains are sorted by end a; those of junction j are owned[j] to owned[j+1]-1.
	chains []chain
	owned  []int32
	inner  []inner // chain by chain, from end a to end b
}

// chain is the edge of the skeleton that has the same number.
type chain struct {
	ends       [2]int32
	first, end int32 // its inner vertices
	lastEdge   int32 // the one at end b
}

type inner struct {
	vertex, edge int32 // the edge leads towards end a
	// By end: the distance to it, and the weights from there to this vertex inclusive.
	to, sent, received [2]float64
}

func (s *skeleton) innerOf(c chain) []inner { return s.inner[c.first:c.end] }

// newSkeleton makes junctions of the vertices whose degree is not 2, and of one vertex of each cycle
// (Proposition 1). If a shortest path between two vertices of a chain could go round the outside, the middle
// of the chain becomes a junction too. Such pairs (Lemma 10) then lie in two chains, and need no case of their
// own.
func newSkeleton(ctx context.Context, p *engine.Problem, g *graph.Adjacency) *skeleton {
	isJunction := make([]bool, p.N)
	for v := range isJunction {
		isJunction[v] = g.Degree(int32(v)) != 2
	}
	s := contract(ctx, p, g, isJunction, make([]inner, 0, p.N))
	search := paths.NewSearch(ctx, s.adjacency, p.TieRule, nil)
	split := false
	for i, c := range s.chains {
		vertices, length := s.innerOf(c), s.Lengths[i]
		if len(vertices) < 2 {
			continue
		}
		// The outermost inner vertices are the first to prefer the way round.
		round := 2*(vertices[len(vertices)-1].to[a]-vertices[0].to[a]) - length + 2*length*p.TieRule.Tolerance
		if round < 0 {
			continue
		}
		if c.ends[a] != c.ends[b] {
			search.Within(c.ends[a], round)
			if search.Dist[c.ends[b]] > round {
				continue
			}
		}
		middle := 0
		for middle < len(vertices)-1 && vertices[middle].to[a] < vertices[middle].to[b] {
			middle++
		}
		isJunction[vertices[middle].vertex], split = true, true
	}
	if split {
		s = contract(ctx, p, g, isJunction, s.inner[:0])
	}
	return s
}

// contract numbers the junctions depth first, so that consecutive ones tend to be neighbours.
func contract(ctx context.Context, p *engine.Problem, g *graph.Adjacency, isJunction []bool, space []inner) *skeleton {
	s := &skeleton{inner: space, owned: []int32{0}}
	number, walked := graph.Filled[int32](p.N, graph.None), make([]bool, p.M())
	var stack []int32
	explore := func(root int32) {
		for stack = append(stack, root); len(stack) > 0; {
			u := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if number[u] != graph.None {
				continue
			}
			halt.PollEvery(ctx, len(s.vertex))
			number[u], s.vertex = int32(len(s.vertex)), append(s.vertex, u)
			for arc := g.Start[u]; arc < g.Start[u+1]; arc++ {
				if !walked[g.Edge[arc]] {
					c := s.walk(ctx, p, g, isJunction, u, arc)
					walked[c.lastEdge], stack = true, append(stack, c.ends[b])
				}
			}
			s.owned = append(s.owned, int32(len(s.chains)))
		}
	}
	for v := range int32(p.N) {
		if isJunction[v] {
			explore(v)
		}
	}
	for v, marked := int32(0), 0; int(v) < p.N; v++ { // what is left lies on cycles
		for ; marked < len(s.inner); marked++ {
			number[s.inner[marked].vertex] = 0
		}
		if number[v] == graph.None {
			isJunction[v] = true
			explore(v)
		}
	}

	s.N, s.Tails, s.Heads = len(s.vertex), make([]int32, len(s.chains)), make([]int32, len(s.chains))
	for i := range s.chains {
		ends := &s.chains[i].ends
		ends[a], ends[b] = number[ends[a]], number[ends[b]]
		s.Tails[i], s.Heads[i] = ends[a], ends[b]
	}
	s.adjacency = s.Adjacency(ctx)
	return s
}

// walk adds the chain that leaves a junction by an arc. Its ends are vertices, not yet junctions.
func (s *skeleton) walk(ctx context.Context, p *engine.Problem, g *graph.Adjacency, isJunction []bool, from, arc int32) chain {
	c := chain{first: int32(len(s.inner))}
	var sum inner
	for v := g.Head[arc]; !isJunction[v]; v = g.Head[arc] {
		halt.PollEvery(ctx, len(s.inner))
		sum.vertex, sum.edge = v, g.Edge[arc]
		sum.add(p, a, v, sum.edge)
		s.inner = append(s.inner, sum)
		arc = g.Start[v]
		if g.Edge[arc] == sum.edge {
			arc++
		}
	}
	c.ends, c.end, c.lastEdge = [2]int32{from, g.Head[arc]}, int32(len(s.inner)), g.Edge[arc]
	s.chains, s.Lengths = append(s.chains, c), append(s.Lengths, sum.to[a]+p.Length(int(c.lastEdge)))
	for i, edge := c.end-1, c.lastEdge; i >= c.first; i, edge = i-1, s.inner[i].edge {
		x := &s.inner[i]
		sum.add(p, b, x.vertex, edge)
		x.to[b], x.sent[b], x.received[b] = sum.to[b], sum.sent[b], sum.received[b]
	}
	return c
}

func (sum *inner) add(p *engine.Problem, end int, vertex, edge int32) {
	sum.to[end] += p.Length(int(edge))
	sum.sent[end] += p.Send[vertex]
	sum.received[end] += p.Receive[vertex]
}
