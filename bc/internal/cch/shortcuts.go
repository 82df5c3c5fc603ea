package cch

// This file lists the links of a hierarchy, once its Tree has counted them. Vertices go by rank. From
// the Tree come Rank, the rank of each vertex of the graph; UpDegree, the number of links from each
// vertex to higher ones; and lowerStart, which gives each vertex a range with room for its links from
// below. Its lowerEdges list the graph's own edges by their higher ends, and its linkedFromBelow yields
// each vertex with all the lower vertices that are linked to it.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/pool"
)

// Upward is the direction of the arcs that lead from a link's lower end to its higher end. A direction is an offset:
// link i has the upward arc i+Upward, and the downward arc i+Shortcuts.Downward.
const Upward = 0

// Shortcuts are the links of a hierarchy: the graph's open edges, and the shortcuts that elimination adds. A link
// joins a vertex to one of its ancestors. The glossary explains triangles and their legs.
type Shortcuts struct {
	*Tree
	// The links of v are numbered Start[v] to Start[v+1]-1, in ascending order of their higher ends.
	Start []int32
	Up    []int32 // by link, its higher end
	// UpDepth is, by link, the depth of its higher end. Depths tell the ancestors of one vertex apart.
	UpDepth []int32
	// Downward is the direction opposite to Upward. It is the number of links if the graph is directed. Otherwise
	// it equals Upward, and the two arcs of a link are one.
	Downward int32

	directed  bool
	arcOfEdge []int32 // by edge of the graph; graph.None for a closed edge

	// nearLegs[lowerStart[u]:nearLegsEnd[u]] are the near legs of the triangles whose middle is u.
	nearLegs    []nearLeg
	nearLegsEnd []int32

	rounds [][]section // how threads share a pass over the hierarchy
}

// nearLeg is a link from the bottom of some triangles to their middle. Their far legs are the later links of the
// bottom vertex, link+1 to end-1.
type nearLeg struct{ bottom, link, end int32 }

// NewShortcuts lists the links of a tree that was made from g. It ignores g's lengths.
func NewShortcuts(ctx context.Context, t *Tree, g graph.Edges) *Shortcuts {
	h := &Shortcuts{Tree: t, directed: g.Directed}
	if g.Directed {
		h.Downward = int32(t.Links)
	}
	// planRounds cuts the ranks into the sections that bottomUp shares among the threads. It does not
	// depend on allocate, so the two may run side by side.
	pool.All(ctx, h.planRounds, func() { h.allocate(g) })

	// Each vertex u in turn becomes the higher end of the next free link of each of its lower neighbours. So the
	// links of every vertex come out sorted.
	nextLink := slices.Clone(h.Start)
	// lastMetBy is scratch for linkedFromBelow. Sections that run together use different entries.
	lastMetBy := make([]int32, g.N)
	h.bottomUp(ctx, func(ctx context.Context) func(section) {
		return func(s section) {
			for u, lower := range h.linkedFromBelow(ctx, s, lastMetBy) {
				h.assignEdges(g, u, nextLink)
				h.addLinks(u, lower, nextLink)
			}
		}
	})
	return h
}

// allocate sets Start, and makes the slices that assignEdges and addLinks fill.
func (h *Shortcuts) allocate(g graph.Edges) {
	h.Start = make([]int32, g.N+1)
	for v, degree := range h.UpDegree {
		h.Start[v+1] = h.Start[v] + degree
	}
	links := int(h.Links)
	h.Up = make([]int32, links)
	h.UpDepth = make([]int32, links)
	h.arcOfEdge = graph.Filled[int32](g.M(), graph.None)
	h.nearLegs = make([]nearLeg, links)
	h.nearLegsEnd = make([]int32, g.N)
}

// assignEdges sets arcOfEdge for the edges whose higher end is u. The link of such an edge is the next free link of
// its lower end, so this must come before addLinks for u.
func (h *Shortcuts) assignEdges(g graph.Edges, u int32, nextLink []int32) {
	// For each edge listed at u, Head is the rank of its lower end and Edge is its number in g.
	edges := h.lowerEdges
	for i := edges.Start[u]; i < edges.Start[u+1]; i++ {
		e := edges.Edge[i]
		arc := nextLink[edges.Head[i]]
		// An edge that starts at its higher end is the downward arc of its link.
		if h.Rank[g.Tails[e]] == u {
			arc += h.Downward
		}
		h.arcOfEdge[e] = arc
	}
}

// addLinks links each vertex in lower to u, and records which of these links are near legs.
func (h *Shortcuts) addLinks(u int32, lower, nextLink []int32) {
	depth := h.Depth[u]
	nextLeg := h.lowerStart[u]
	for _, v := range lower {
		link, end := nextLink[v], h.Start[v+1]
		nextLink[v]++
		h.Up[link] = u
		h.UpDepth[link] = depth
		h.nearLegs[nextLeg] = nearLeg{bottom: v, link: link, end: end}
		if link+1 < end { // The last link of v has no far leg after it, and is overwritten.
			nextLeg++
		}
	}
	h.nearLegsEnd[u] = nextLeg
}

// nearLegsTo returns the near legs of the triangles whose middle is u. Every pass over the triangles calls it, so
// it also polls for cancellation.
func (h *Shortcuts) nearLegsTo(ctx context.Context, u int32) []nearLeg {
	legs := h.nearLegs[h.lowerStart[u]:h.nearLegsEnd[u]]
	// A poll is due at each vertex that has many legs, and at every few hundredth of the others.
	if checkIsDue(u, len(legs)) {
		halt.Poll(ctx)
	}
	return legs
}

// spreadByDepth copies the value of each link of u from byLink to byDepth, at the depth of the link's higher end.
func (h *Shortcuts) spreadByDepth(u int32, byLink, byDepth []float64) {
	for link := h.Start[u]; link < h.Start[u+1]; link++ {
		byDepth[h.UpDepth[link]] = byLink[link]
	}
}

// directions returns Upward and, if the graph is directed, Downward.
func (h *Shortcuts) directions() []int32 { return slices.Compact([]int32{Upward, h.Downward}) }

// opposite turns Upward into Downward, and Downward into Upward.
func (h *Shortcuts) opposite(direction int32) int32 { return h.Downward - direction }
