package graph

import (
	"context"

	"adaptivebc/bc/internal/halt"
)

// Adjacency lists the open arcs by tail: those of v are numbered Start[v] to Start[v+1]-1.
type Adjacency struct {
	Start  []int32
	Head   []int32
	Edge   []int32   // the arc's number in the edge list
	Length []float64 // nil means all 1
}

// Adjacency compresses g. Each vertex's arcs are in the order of the edge list.
func (g Edges) Adjacency(ctx context.Context) *Adjacency {
	tails, heads, lengths, twoWay := g.Tails, g.Heads[:len(g.Tails)], g.Lengths, !g.Directed
	start := Zeroed[int32](g.N + 2)
	for e, u := range tails {
		if !closed(lengths, e) {
			start[u+2]++
			if twoWay {
				start[heads[e]+2]++
			}
		}
	}
	next := cursors(start)
	head := make([]int32, start[g.N+1])
	edge := make([]int32, len(head))
	for first, end := range halt.Spans(ctx, len(tails)) {
		for e := first; e < end; e++ {
			if closed(lengths, e) {
				continue
			}
			u, v := tails[e], heads[e]
			at := next[u]
			head[at], edge[at], next[u] = v, int32(e), at+1
			if twoWay {
				at = next[v]
				head[at], edge[at], next[v] = u, int32(e), at+1
			}
		}
	}
	return &Adjacency{Start: start[:g.N+1], Head: head, Edge: edge, Length: Gather(g.Lengths, edge)}
}

// Backward lists the arcs by head. If g is undirected that is forward, its Adjacency.
func (g Edges) Backward(ctx context.Context, forward *Adjacency) *Adjacency {
	if g.Directed {
		return g.Reversed().Adjacency(ctx)
	}
	return forward
}

// Keeping is a graph of some of the arcs, without their lengths.
func (g *Adjacency) Keeping(keep func(tail, head int32) bool) *Adjacency {
	start, arcs := make([]int32, len(g.Start)), make([]int32, 0, len(g.Head))
	for v := range int32(g.N()) {
		for arc := g.Start[v]; arc < g.Start[v+1]; arc++ {
			if keep(v, g.Head[arc]) {
				arcs = append(arcs, arc)
			}
		}
		start[v+1] = int32(len(arcs))
	}
	return &Adjacency{Start: start, Head: Gather(g.Head, arcs), Edge: Gather(g.Edge, arcs)}
}

// N is the number of vertices.
func (g *Adjacency) N() int { return len(g.Start) - 1 }

// Degree is the number of arcs that leave v.
func (g *Adjacency) Degree(v int32) int { return int(g.Start[v+1] - g.Start[v]) }

// Neighbours are the heads of the arcs that leave v.
func (g *Adjacency) Neighbours(v int32) []int32 { return g.Head[g.Start[v]:g.Start[v+1]] }

// Hub returns a vertex of the highest degree among first to end-1.
func (g *Adjacency) Hub(first, end int32) int32 {
	hub := first
	for v := first; v < end; v++ {
		if g.Degree(v) > g.Degree(hub) {
			hub = v
		}
	}
	return hub
}

// ByFallingDegree sorts each piece of an order; pieces are 0 and the end of each.
// The rows that are used most then lie together, and loops over
// consecutive vertices' arcs have lengths that the processor can predict.
func (g *Adjacency) ByFallingDegree(ctx context.Context, order, pieces []int32) []int32 {
	const highest = 63
	keys := make([]int32, g.N())
	for i, end := range pieces[1:] {
		for _, v := range order[pieces[i]:end] {
			keys[v] = int32((i+1)*(highest+1) - 1 - min(g.Degree(v), highest))
		}
	}
	return SortedBy(ctx, order, keys, len(pieces)*(highest+1))
}
