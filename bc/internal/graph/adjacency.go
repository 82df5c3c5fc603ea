package graph

import (
	"context"

	"adaptivebc/bc/internal/halt"
)

// Adjacency lists the arcs of a graph by their tails, in compressed sparse rows. It leaves out the closed edges.
type Adjacency struct {
	// The arcs that leave v have the numbers Start[v] to Start[v+1]-1.
	Start []int32
	// Head has the vertex that each arc leads to.
	Head []int32
	// Edge has each arc's number in the list of edges.
	Edge []int32
	// Length has the length of each arc. If it is nil, all arcs have the length 1.
	Length []float64
}

// Adjacency builds the adjacency of g by a counting sort. Each vertex's arcs are in the order of the list of edges.
func (g Edges) Adjacency(ctx context.Context) *Adjacency {
	// These copies keep the loops from loading g's fields, and the reslicing spares them a bounds check.
	tails, heads := g.Tails, g.Heads[:len(g.Tails)]
	lengths := g.Lengths
	undirected := !g.Directed

	// The arcs of v are counted at start[v+sizeOffset]. Then sizesToCursors turns the counts into
	// running sums, and returns a view of start in which entry v is the place for v's next arc. Once
	// all arcs are placed, those cursors have moved on so far that start[v] is the first arc of v.
	start := Zeroed[int32](g.N + sizeOffset)
	for e, u := range tails {
		if closed(lengths, e) {
			continue
		}
		start[u+sizeOffset]++
		if undirected {
			start[heads[e]+sizeOffset]++
		}
	}
	nextArc := sizesToCursors(start)
	arcHeads := make([]int32, start[g.N+1])
	arcEdges := make([]int32, len(arcHeads))
	addArc := func(tail, head int32, e int) {
		arc := nextArc[tail]
		arcHeads[arc] = head
		arcEdges[arc] = int32(e)
		nextArc[tail] = arc + 1
	}
	// Spans cuts the edges into ranges and polls between them, which keeps calls out of the inner
	// loop.
	for first, end := range halt.Spans(ctx, len(tails)) {
		for e := first; e < end; e++ {
			if closed(lengths, e) {
				continue
			}
			u, v := tails[e], heads[e]
			addArc(u, v, e)
			if undirected {
				addArc(v, u, e)
			}
		}
	}
	return &Adjacency{Start: start[:g.N+1], Head: arcHeads, Edge: arcEdges, Length: Gather(g.Lengths, arcEdges)}
}

// Backward returns the adjacency of g with every arc reversed. forward must be g's own adjacency, which is also the
// answer if g is undirected.
func (g Edges) Backward(ctx context.Context, forward *Adjacency) *Adjacency {
	if g.Directed {
		return g.Reversed().Adjacency(ctx)
	}
	return forward
}

// Keeping returns a graph with the same vertices, and only the arcs for which keep is true. It has no lengths.
func (g *Adjacency) Keeping(keep func(tail, head int32) bool) *Adjacency {
	start := make([]int32, len(g.Start))
	kept := make([]int32, 0, len(g.Head))
	for v := range int32(g.N()) {
		for arc := g.Start[v]; arc < g.Start[v+1]; arc++ {
			if keep(v, g.Head[arc]) {
				kept = append(kept, arc)
			}
		}
		start[v+1] = int32(len(kept))
	}
	return &Adjacency{Start: start, Head: Gather(g.Head, kept), Edge: Gather(g.Edge, kept)}
}

// N is the number of vertices.
func (g *Adjacency) N() int { return len(g.Start) - 1 }

// Degree is the number of arcs that leave v.
func (g *Adjacency) Degree(v int32) int { return int(g.Start[v+1] - g.Start[v]) }

// Neighbours are the heads of the arcs that leave v.
func (g *Adjacency) Neighbours(v int32) []int32 { return g.Head[g.Start[v]:g.Start[v+1]] }

// Hub returns the first vertex of the highest degree among the vertices first to end-1.
func (g *Adjacency) Hub(first, end int32) int32 {
	hub := first
	for v := first; v < end; v++ {
		if g.Degree(v) > g.Degree(hub) {
			hub = v
		}
	}
	return hub
}

// ByFallingDegree cuts a list of vertices into pieces, and sorts each piece stably from high degrees to low. pieces
// holds 0, and then the position in the list at which each piece ends.
//
// If vertices are numbered in this order, the data that is used most lies together in memory. Loops over the arcs of
// consecutive vertices then also have lengths that the processor can predict.
func (g *Adjacency) ByFallingDegree(ctx context.Context, order, pieces []int32) []int32 {
	// Higher degrees count as equal, so that one counting sort with few keys serves all pieces.
	const (
		highestDegree = 63
		keysPerPiece  = highestDegree + 1
	)
	keys := make([]int32, g.N())
	for piece, end := range pieces[1:] {
		for _, v := range order[pieces[piece]:end] {
			keyInPiece := highestDegree - min(g.Degree(v), highestDegree)
			keys[v] = int32(piece*keysPerPiece + keyInPiece)
		}
	}
	// This is a stable counting sort by the keys, all of which are below its last argument.
	return SortedBy(ctx, order, keys, len(pieces)*keysPerPiece)
}
