package sweep

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// hierarchy is a customizable contraction hierarchy (Dibbelt, Strasser and Wagner 2016) that also
// counts paths. A link joins a vertex to a higher neighbour. Its rising and its falling arc stand
// for the shortest paths between the two whose inner vertices are all lower than both.
type hierarchy struct {
	*tree
	problem *engine.Problem
	// The links of v are start[v] to start[v+1]-1, in the order of their higher ends, up.
	start, up []int32
	upDepth   []int32 // the depth of each link's higher end, which tells a vertex's ancestors apart
	// below[belowStart[u]:belowStart[u+1]] are the links whose higher end is u, but for the last
	// link of each vertex, which begins no triangle.
	belowStart []int32
	below      []lowerLink
	// Link i has the arcs i and i+falling. On undirected graphs falling is 0, and they are one.
	falling       int32
	length, count []float64 // an arc on no shortest path has infinite length
	edgeArc       []int32   // the arc that each edge is a shortest path of, or graph.None
	// ties are those of the vertices below firstUnlisted, in order. There can be as many as
	// triangles, so the rest are found again when needed.
	ties          []tie
	firstUnlisted int32
	overflows     bool // some arc stands for more than paths.MaxCount paths
}

// lowerLink is a link, its lower vertex, and the end of that vertex's links.
type lowerLink struct{ vertex, link, end int32 }

func newHierarchy(ctx context.Context, p *engine.Problem, t *tree) *hierarchy {
	h := &hierarchy{tree: t, problem: p}
	h.link(ctx)
	h.shorten(ctx)
	h.dropDetours(ctx)
	h.countPaths(ctx)
	return h
}

func (h *hierarchy) link(ctx context.Context) {
	p := h.problem
	n, links := p.N, int(h.links)
	h.start, h.belowStart = make([]int32, n+1), make([]int32, n+1)
	for v, d := range h.upDegree {
		h.start[v+1] = h.start[v] + d
	}
	h.up, h.below = make([]int32, links), make([]lowerLink, 0, links)
	if p.Directed {
		h.falling = int32(links)
	}
	h.length, h.edgeArc = graph.Filled(links+int(h.falling), math.Inf(1)), graph.Filled[int32](p.M(), graph.None)
	next := slices.Clone(h.start)
	for u, below := range h.filledLower(ctx) {
		for a := h.lower.Start[u]; a < h.lower.Start[u+1]; a++ {
			e, arc := h.lower.Edge[a], next[h.lower.Head[a]]
			if h.rank[p.Tails[e]] == u {
				arc += h.falling
			}
			h.edgeArc[e], h.length[arc] = arc, p.Length(int(e))
		}
		for _, v := range below {
			link, end := next[v], h.start[v+1]
			if h.up[link], next[v] = u, link+1; link+1 < end {
				h.below = append(h.below, lowerLink{v, link, end})
			}
		}
		h.belowStart[u+1] = int32(len(h.below))
	}
	h.upDepth = graph.Gather(h.depth, h.up)
}

func (h *hierarchy) linksBelow(u int32) []lowerLink {
	return h.below[h.belowStart[u]:h.belowStart[u+1]]
}

// The passes below run over triangles by their middle vertex u. A triangle is a link below u, a
// later link of the same lower vertex, and the link from u to that one's higher end, its top. To
// find the last, each pass first lays u's links out by the depth of their tops.

// layOut copies the lengths of u's links.
func (h *hierarchy) layOut(u int32, lengths, byDepth []float64) {
	for link := h.start[u]; link < h.start[u+1]; link++ {
		byDepth[h.upDepth[link]] = lengths[link]
	}
}

// directions are the offsets of the rising arcs and, if they are others, of the falling ones.
func (h *hierarchy) directions() []int32 { return slices.Compact([]int32{0, h.falling}) }

// shorten gives each arc the length of the best way through lower vertices.
func (h *hierarchy) shorten(ctx context.Context) {
	best, directions, horizon := make([]float64, h.height), h.directions(), h.problem.Ruler.Horizon()
	for u := range int32(h.problem.N) {
		halt.Poll(ctx)
		if h.belowStart[u] == h.belowStart[u+1] {
			continue
		}
		for _, offset := range directions {
			along, against := h.length[offset:], h.length[h.falling-offset:]
			h.layOut(u, along, best)
			for _, lower := range h.linksBelow(u) {
				if near := against[lower.link]; near <= horizon {
					offer(best, h.upDepth[lower.link+1:lower.end], along[lower.link+1:], near)
				}
			}
			for link := h.start[u]; link < h.start[u+1]; link++ {
				along[link] = best[h.upDepth[link]]
			}
		}
	}
}

// lesser is min for lengths. Their bits order alike, and integers need neither a branch nor care
// for NaN.
func lesser(a, b float64) float64 {
	return math.Float64frombits(min(math.Float64bits(a), math.Float64bits(b)))
}

// offer lowers the best length to each of tops to the near leg plus its far one.
//
//go:noinline
func offer(best []float64, tops []int32, far []float64, near float64) {
	far = far[:len(tops)]
	for i, top := range tops {
		best[top] = lesser(best[top], near+far[i])
	}
}

// dropDetours finds true distances from the top down, and removes the arcs that exceed them or
// the cutoff.
func (h *hierarchy) dropDetours(ctx context.Context) {
	distance := slices.Clone(h.length)
	rising, falling := distance, distance[h.falling:]
	toTop, fromTop := make([]float64, h.height), make([]float64, h.height)
	for u := int32(h.problem.N) - 1; u >= 0; u-- {
		halt.Poll(ctx)
		h.layOut(u, rising, toTop)
		h.layOut(u, falling, fromTop)
		for _, lower := range h.linksBelow(u) {
			tops := h.upDepth[lower.link+1 : lower.end]
			improve(rising[lower.link:], tops, toTop, fromTop)
			if h.problem.Directed {
				improve(falling[lower.link:], tops, fromTop, toTop)
			}
		}
	}
	stretch, horizon := h.problem.Ruler.Stretch(), h.problem.Ruler.Horizon()
	for arc, length := range h.length {
		if length > distance[arc]*stretch || length > horizon {
			h.length[arc] = math.Inf(1)
		}
	}
}

// improve lowers legs, the distances between a lower vertex and first u, then tops, by way of the
// distances between u and tops.
func improve(legs []float64, tops []int32, onward, back []float64) {
	near, best := legs[0], math.Float64bits(legs[0])
	far := legs[1:][:len(tops)]
	back = back[:len(onward)]
	for i, top := range tops {
		best = min(best, math.Float64bits(far[i]+back[top]))
		far[i] = lesser(far[i], near+onward[top])
	}
	legs[0] = math.Float64frombits(best)
}
