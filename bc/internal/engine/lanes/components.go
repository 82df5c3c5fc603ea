package lanes

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// components are the strong components of a directed graph. An undirected one has the zero value.
type components struct {
	of   []int32 // each vertex; no arc leads to a higher one
	size []int32
	bulk int32 // the size of the largest
}

func findComponents(ctx context.Context, p *engine.Problem, g *graph.Adjacency) (c components) {
	if !p.Directed {
		return c
	}
	of, count := g.StrongComponents(ctx)
	c.of, c.size = of, make([]int32, count)
	for _, component := range of {
		c.size[component]++
		c.bulk = max(c.bulk, c.size[component])
	}
	return c
}

// nearlyAcyclic reports whether about one pass settles all labels.
func (c components) nearlyAcyclic() bool { return c.of != nil && c.bulk <= simd.Strip }

// bulkShare is the share of the vertices that lie in the largest component.
func (c components) bulkShare() float64 {
	if c.of == nil {
		return 1
	}
	return float64(c.bulk) / float64(len(c.of))
}

// sinksFirst sorts by component, so that one falling pass crosses them all.
func (c components) sinksFirst(ctx context.Context, order []int32) []int32 {
	if c.of == nil {
		return order
	}
	return graph.SortedBy(ctx, order, c.of, len(c.size))
}

// hubOfBulk is the vertex with the most arcs into it, of the largest component.
func (c components) hubOfBulk(backward *graph.Adjacency) (hub int32) {
	most := -1
	for v, component := range c.of {
		if arcs := backward.Degree(int32(v)); c.size[component] == c.bulk && arcs > most {
			hub, most = int32(v), arcs
		}
	}
	return hub
}

// landmarksReached picks 32 vertices evenly from an order, and gives each vertex a bit for each of them that it reaches.
// In an undirected graph it gives none.
func (c components) landmarksReached(ctx context.Context, g *graph.Adjacency, order []int32) []uint32 {
	if c.of == nil {
		return make([]uint32, len(order))
	}
	reached := make([]uint32, len(c.size))
	for bit := range 32 {
		reached[c.of[order[(2*bit+1)*len(order)/64]]] |= 1 << bit
	}
	for i, v := range c.sinksFirst(ctx, order) {
		halt.PollEvery(ctx, i)
		landmarks := reached[c.of[v]]
		for _, head := range g.Neighbours(v) {
			landmarks |= reached[c.of[head]]
		}
		reached[c.of[v]] = landmarks
	}
	return graph.Gather(reached, c.of)
}
