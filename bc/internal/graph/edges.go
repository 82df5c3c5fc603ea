// Package graph holds the two shapes in which graphs travel: a list of edges, which is easy to
// transform, and compressed adjacency, which is quick to traverse.
//
// An edge is an entry of the list. An arc is an edge seen from its tail; an undirected edge has two.
package graph

import (
	"context"
	"math"

	"adaptivebc/bc/internal/halt"
)

// Edges is a graph on the vertices 0 to N-1.
type Edges struct {
	N            int
	Directed     bool
	Tails, Heads []int32
	Lengths      []float64 // nil means all 1; an edge of infinite length is closed
}

// M is the number of edges, closed ones included.
func (g Edges) M() int { return len(g.Tails) }

// ArcCount is the number of arcs, closed ones included.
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

// Closed reports whether edge e cannot be used.
func (g Edges) Closed(e int) bool { return closed(g.Lengths, e) }

// closed is for inner loops, where a call of Closed would copy all of the Edges each time.
func closed(lengths []float64, e int) bool { return lengths != nil && lengths[e] > math.MaxFloat64 }

// Reversed turns every edge round. It shares g's slices.
func (g Edges) Reversed() Edges {
	g.Tails, g.Heads = g.Heads, g.Tails
	return g
}

// Undirected forgets the directions. It shares g's slices.
func (g Edges) Undirected() Edges {
	g.Directed = false
	return g
}

// UndirectedIfSymmetric opens the undirected engines to a simple directed graph in which every edge has an
// equal one back. It returns any other graph as it is.
func (g Edges) UndirectedIfSymmetric(ctx context.Context) Edges {
	if !g.Directed {
		return g
	}
	balance := int64(0)
	for e, u := range g.Tails {
		balance += int64(u - g.Heads[e])
	}
	if balance != 0 {
		return g
	}
	links, link := g.Undirected().Simple(ctx)
	for e := range link {
		if g.Length(e) != links.Length(int(link[e])) {
			return g
		}
	}
	if 2*links.M() != g.M() {
		return g
	}
	return links
}

// Relabelled calls vertex v label[v]. Edges keep their numbers.
func (g Edges) Relabelled(label []int32) Edges {
	g.Tails, g.Heads = Gather(label, g.Tails), Gather(label, g.Heads)
	return g
}

// AddLeaf joins a new vertex to v, by an edge of length up. If g is directed, one of length down follows.
func (g *Edges) AddLeaf(v int32, up, down float64) {
	add := func(tail, head int32, length float64) {
		g.Tails, g.Heads = append(g.Tails, tail), append(g.Heads, head)
		if g.Lengths != nil {
			g.Lengths = append(g.Lengths, length)
		}
	}
	add(int32(g.N), v, up)
	if g.Directed {
		add(v, int32(g.N), down)
	}
	g.N++
}

// None stands for a missing vertex, edge or arc.
const None = -1

// Simple drops loops and closed edges, and merges parallel edges into one of their least length.
// merged[e] is the edge of the result that e became, or None.
func (g Edges) Simple(ctx context.Context) (simple Edges, merged []int32) {
	lower := make([]int32, g.M())
	for e, u := range g.Tails {
		switch v := g.Heads[e]; {
		case u == v || closed(g.Lengths, e):
			lower[e] = None
		case g.Directed:
			lower[e] = u
		default:
			lower[e] = min(u, v)
		}
	}
	start, sorted := GroupBy(ctx, lower, g.N)
	merged = lower // each entry is read once more at most, so the space can be reused

	tails, heads, made := make([]int32, len(sorted)), make([]int32, len(sorted)), int32(0)
	var lengths []float64
	if g.Lengths != nil {
		lengths = make([]float64, len(sorted))
	}
	latest := Filled[int32](g.N, None) // the last edge made to each vertex
	for u := range int32(g.N) {
		halt.PollEvery(ctx, int(u))
		first := made
		for _, e := range sorted[start[u]:start[u+1]] {
			v := g.Tails[e] ^ g.Heads[e] ^ u
			if latest[v] < first {
				latest[v], tails[made], heads[made] = made, u, v
				if lengths != nil {
					lengths[made] = g.Lengths[e]
				}
				made++
			} else if lengths != nil && g.Lengths[e] < lengths[latest[v]] {
				lengths[latest[v]] = g.Lengths[e]
			}
			merged[e] = latest[v]
		}
	}
	if lengths != nil {
		lengths = lengths[:made]
	}
	return Edges{N: g.N, Directed: g.Directed, Tails: tails[:made], Heads: heads[:made], Lengths: lengths}, merged
}

// Components labels the connected components, directions ignored, in the order of their vertices.
func (g Edges) Components(ctx context.Context) (component []int32, count int) {
	lower := Ascending(g.N) // a lower vertex of the same component, or the vertex itself
	root := func(v int32) int32 {
		for ; lower[v] != v; v = lower[v] {
			lower[v] = lower[lower[v]]
		}
		return v
	}
	for e, u := range g.Tails {
		halt.PollEvery(ctx, e)
		a, b := root(u), root(g.Heads[e])
		lower[max(a, b)] = min(a, b)
	}
	component = lower // lower vertices get their labels first
	for v, u := range lower {
		component[v] = component[u]
		if int(u) == v {
			component[v] = int32(count)
			count++
		}
	}
	return component, count
}
