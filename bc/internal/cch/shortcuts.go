package cch

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/pool"
)

// Shortcuts are the links of a hierarchy. A link joins a vertex to a higher neighbour. Its rising and its
// falling arc stand for the shortest paths between the two whose inner vertices are all lower than both.
type Shortcuts struct {
	*Tree
	// The links of v are Start[v] to Start[v+1]-1, in the order of their higher ends, Up.
	Start, Up []int32
	UpDepth   []int32 // the depth of each link's higher end, which tells a vertex's ancestors apart
	// Link i has the arcs i and i+Falling. On undirected graphs Falling is 0, and they are one.
	Falling  int32
	directed bool
	edgeArc  []int32 // the arc of each open edge, or graph.None
	// below[lowStart[u]:lowEnd[u]] are the links whose higher end is u, but for the last
	// link of each vertex, which begins no triangle.
	lowEnd []int32
	below  []lowerLink

	rounds [][]section // that the passes over the hierarchy go through
}

// lowerLink is a link, its lower vertex, and the end of that vertex's links.
type lowerLink struct{ vertex, link, end int32 }

// NewShortcuts fills in the links of g's tree. It ignores g's lengths.
func NewShortcuts(ctx context.Context, t *Tree, g graph.Edges) *Shortcuts {
	h, links := &Shortcuts{Tree: t, directed: g.Directed}, int(t.Links)
	if g.Directed {
		h.Falling = int32(links)
	}
	pool.All(ctx, h.divide, func() {
		h.Start, h.lowEnd, h.edgeArc = make([]int32, g.N+1), make([]int32, g.N), graph.Filled[int32](g.M(), graph.None)
		for v, d := range h.UpDegree {
			h.Start[v+1] = h.Start[v] + d
		}
		h.Up, h.UpDepth, h.below = make([]int32, links), make([]int32, links), make([]lowerLink, links)
	})
	next, met := slices.Clone(h.Start), make([]int32, g.N)
	h.upward(ctx, func(ctx context.Context) func(section) {
		return func(s section) {
			for u, below := range h.filledLower(ctx, s, met) {
				for a := h.Lower.Start[u]; a < h.Lower.Start[u+1]; a++ {
					e, arc := h.Lower.Edge[a], next[h.Lower.Head[a]]
					if h.Rank[g.Tails[e]] == u {
						arc += h.Falling
					}
					h.edgeArc[e] = arc
				}
				at, depth := h.lowStart[u], h.Depth[u]
				for _, v := range below {
					link, end := next[v], h.Start[v+1]
					h.Up[link], h.UpDepth[link], next[v], h.below[at] = u, depth, link+1, lowerLink{v, link, end}
					if link+1 < end {
						at++
					}
				}
				h.lowEnd[u] = at
			}
		}
	})
	return h
}

// linksBelow also polls, as often as the work on them calls for.
func (h *Shortcuts) linksBelow(ctx context.Context, u int32) []lowerLink {
	links := h.below[h.lowStart[u]:h.lowEnd[u]]
	if len(links) > 64 || u%256 == 0 {
		halt.Poll(ctx)
	}
	return links
}

// Later stages run over triangles by their middle vertex u. A triangle is a link below u, a
// later link of the same lower vertex, and the link from u to that one's higher end, its top. To
// find the last, each pass first lays u's links out by the depth of their tops.

// layOut copies the lengths of u's links.
func (h *Shortcuts) layOut(u int32, lengths, byDepth []float64) {
	for link := h.Start[u]; link < h.Start[u+1]; link++ {
		byDepth[h.UpDepth[link]] = lengths[link]
	}
}

// directions are the offsets of the rising arcs and, if they are others, of the falling ones.
func (h *Shortcuts) directions() []int32 { return slices.Compact([]int32{0, h.Falling}) }
