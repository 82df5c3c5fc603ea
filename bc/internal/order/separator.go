package order

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// separator is a set of vertices that parts a graph. Its cost is infinite if none was found.
type separator struct {
	vertices []int32
	cost     float64
}

// separate finds the fewest vertices that part those of the lowest keys from those of the highest,
// as in inertial flow (Schild and Sommer 2015). It gives up at more than a mesh would need.
func separate(ctx context.Context, g *graph.Adjacency, key []int32) separator {
	f, n := newFlow(g, key), g.N()
	limit := int(4 * math.Sqrt(float64(n)))
	for v := range int32(n) {
		if f.key[v] <= f.low && slices.ContainsFunc(g.Neighbours(v), func(w int32) bool { return f.key[w] > f.low }) {
			f.sources = append(f.sources, v)
		}
	}
	for _, v := range f.sources {
		halt.Poll(ctx)
		if f.augment(v) {
			limit--
			if limit < 0 {
				return separator{cost: math.Inf(1)}
			}
		}
	}
	// The minimum cut is the vertices on a path whose entry the failed searches reached, but not their exit.
	var cut []int32
	near := 0
	for v := range int32(n) {
		switch left := f.by[v] != graph.None; {
		case !left && f.before[v] != graph.None && (f.key[v] <= f.low || slices.ContainsFunc(g.Neighbours(v), func(w int32) bool { return f.by[w] != graph.None })):
			cut = append(cut, v)
		case left || f.key[v] <= f.low:
			near++
		}
	}
	far := n - near - len(cut)
	if 8*min(near, far) < n || len(cut) == 0 {
		return separator{cost: math.Inf(1)}
	}
	return separator{cut, float64(len(cut)) / float64(near) / float64(far)}
}

// flow is a set of paths with no vertex in common, from keys up to low to keys from high on.
type flow struct {
	*graph.Adjacency
	key       []int32 // from 0
	low, high int32
	sources   []int32
	before    []int32 // a vertex's predecessor on its path, itself at the start, or graph.None

	// A vertex has room for one path, so the residual graph splits it into an entry and an exit. A search has
	// reached the exit of v if by[v] is set: from the exit of from[v], through the entry of by[v]. That is v
	// itself if v is free. Otherwise it is the successor of v on a path, which the search follows backward.
	from, by []int32
	// The search is best first. Its queue is a bucket for each key, as linked lists.
	first, next []int32
	met         []int32
}

func newFlow(g *graph.Adjacency, key []int32) *flow {
	n, least := g.N(), slices.Min(key)
	f := &flow{
		Adjacency: g, key: make([]int32, n), first: make([]int32, slices.Max(key)-least+1),
		before: graph.Filled[int32](n, graph.None), by: graph.Filled[int32](n, graph.None),
		from: make([]int32, n), next: make([]int32, n), met: make([]int32, 0, n),
	}
	for v, k := range key {
		f.key[v] = k - least
		f.first[k-least]++
	}
	ends := int32(n / 5)
	for sum := f.first[0]; sum < ends; sum += f.first[f.low] {
		f.low++
	}
	f.high = int32(len(f.first) - 1)
	for sum := f.first[f.high]; sum < ends; sum += f.first[f.high] {
		f.high--
	}
	for k := range f.first {
		f.first[k] = graph.None
	}
	return f
}

// augment adds a path from a source, if it can. It searches towards the high keys first. What a
// failed search has met can never reach the other side, and so stays marked.
func (f *flow) augment(source int32) bool {
	if f.by[source] != graph.None {
		return false
	}
	key, before, by := f.key, f.before, f.by
	top, waiting := int32(0), 0
	f.met = f.met[:0]
	visit := func(v, from, via int32) {
		k := key[v]
		by[v], f.from[v], f.met = via, from, append(f.met, v)
		f.next[v], f.first[k], top = f.first[k], v, max(top, k)
		waiting++
	}
	for visit(source, source, source); waiting > 0; {
		u := f.first[top]
		if u == graph.None {
			top--
			continue
		}
		f.first[top], waiting = f.next[u], waiting-1
		if top >= f.high && before[u] == graph.None && u != source {
			f.reroute(source, u)
			return true
		}
		if v := before[u]; v != graph.None && by[v] == graph.None {
			visit(v, u, u)
		}
		for _, w := range f.Neighbours(u) {
			v := before[w]
			if v == graph.None {
				v = w
			}
			if by[v] == graph.None && key[w] > f.low {
				visit(v, u, w)
			}
		}
	}
	return false
}

func (f *flow) reroute(source, end int32) {
	for v := end; v != source; v = f.from[v] {
		f.before[f.by[v]] = f.from[v]
		if f.by[v] == f.from[v] {
			f.before[f.by[v]] = graph.None
		}
	}
	f.before[source] = source
	for _, v := range f.met {
		f.by[v], f.first[f.key[v]] = graph.None, graph.None
	}
}
