package sweep

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// hierarchy is a customizable contraction hierarchy (Dibbelt, Strasser and Wagner 2016) that also
// counts paths. A link joins a vertex to a higher neighbour. Its rising and its falling arc stand
// for the shortest paths between the two whose inner vertices are all lower than both.
type hierarchy struct {
	*tree
	problem *engine.Problem
	// The links of v are start[v] to start[v+1]-1, in the order of their higher ends, up.
	start, up []int32
	// below[belowStart[u]:belowStart[u+1]] are the links whose higher end is u.
	belowStart []int32
	below      []lowerLink
	// Link i has the arcs i and i+falling. On undirected graphs falling is 0, and they are one.
	falling       int32
	length, count []float64 // an arc on no shortest path has infinite length
	edgeArc       []int32   // the arc that each edge is a shortest path of, or graph.None
	linkTo        []int32   // scratch: the link from the vertex in hand to each higher neighbour
}

type lowerLink struct{ vertex, link int32 }

func newHierarchy(ctx context.Context, p *engine.Problem, t *tree) *hierarchy {
	h := &hierarchy{tree: t, problem: p, linkTo: make([]int32, p.N)}
	h.link(ctx)
	h.placeEdges()
	h.shorten(ctx)
	h.dropDetours(ctx)
	h.countPaths(ctx)
	return h
}

func (h *hierarchy) link(ctx context.Context) {
	n, links := h.problem.N, int(h.arcs)
	h.start, h.belowStart = make([]int32, n+1), make([]int32, n+1)
	for v, d := range h.upDegree {
		h.start[v+1] = h.start[v] + d
	}
	h.up, h.below = make([]int32, links), make([]lowerLink, 0, links)
	next := slices.Clone(h.start)
	for u, below := range h.filledLower(ctx) {
		for _, v := range below {
			h.up[next[v]], h.below = u, append(h.below, lowerLink{v, next[v]})
			next[v]++
		}
		h.belowStart[u+1] = int32(len(h.below))
	}
	if h.problem.Directed {
		h.falling = int32(links)
	}
}

func (h *hierarchy) linksBelow(u int32) []lowerLink {
	return h.below[h.belowStart[u]:h.belowStart[u+1]]
}

func (h *hierarchy) placeEdges() {
	p := h.problem
	h.length = graph.Filled(len(h.up)+int(h.falling), math.Inf(1))
	h.edgeArc = graph.Filled[int32](p.M(), graph.None)
	for u := range int32(p.N) {
		for _, lower := range h.linksBelow(u) {
			h.linkTo[lower.vertex] = lower.link
		}
		for a := h.lower.Start[u]; a < h.lower.Start[u+1]; a++ {
			e, arc := h.lower.Edge[a], h.linkTo[h.lower.Head[a]]
			if h.rank[p.Tails[e]] == u {
				arc += h.falling
			}
			h.edgeArc[e], h.length[arc] = arc, p.Length(int(e))
		}
	}
}

// take makes u the vertex in hand and returns the links below it. Each triangle has its middle
// vertex in hand once: it consists of a link below u, a later link of the same lower vertex, and
// the link from u to that one's higher end.
func (h *hierarchy) take(ctx context.Context, u int32) []lowerLink {
	halt.Poll(ctx)
	for link := h.start[u]; link < h.start[u+1]; link++ {
		h.linkTo[h.up[link]] = link
	}
	return h.linksBelow(u)
}

// shorten gives each arc the length of the best way through lower vertices.
func (h *hierarchy) shorten(ctx context.Context) {
	rising, falling := h.length, h.length[h.falling:]
	for u := range int32(h.problem.N) {
		for _, lower := range h.take(ctx, u) {
			first, end := lower.link+1, h.start[lower.vertex+1]
			offer(rising, h.linkTo, h.up[first:end], rising[first:end], falling[lower.link])
			if h.problem.Directed {
				offer(falling, h.linkTo, h.up[first:end], falling[first:end], rising[lower.link])
			}
		}
	}
}

// lesser is min for lengths. Their bits order alike, and integers need neither a branch nor care
// for NaN.
func lesser(a, b float64) float64 {
	return math.Float64frombits(min(math.Float64bits(a), math.Float64bits(b)))
}

// offer lowers the length of the link to each of tops to its leg plus the common one.
func offer(length []float64, linkTo, tops []int32, legs []float64, common float64) {
	if common > math.MaxFloat64 {
		return
	}
	legs = legs[:len(tops)]
	for i, top := range tops {
		side := &length[linkTo[top]]
		*side = lesser(*side, common+legs[i])
	}
}

// dropDetours finds true distances from the top down, and removes the arcs that exceed them.
func (h *hierarchy) dropDetours(ctx context.Context) {
	distance := slices.Clone(h.length)
	rising, falling := distance, distance[h.falling:]
	for u := int32(h.problem.N) - 1; u >= 0; u-- {
		for _, lower := range h.take(ctx, u) {
			link, end := lower.link, h.start[lower.vertex+1]
			improve(rising[link:end], h.up[link:end], h.linkTo, rising, falling)
			if h.problem.Directed {
				improve(falling[link:end], h.up[link:end], h.linkTo, falling, rising)
			}
		}
	}
	stretch := h.problem.Ruler.Stretch()
	for arc, length := range h.length {
		if length > distance[arc]*stretch {
			h.length[arc] = math.Inf(1)
		}
	}
}

// improve lowers legs, the distances between a lower vertex and tops, by way of the distances
// between tops[0], which is in hand, and the others.
func improve(legs []float64, tops, linkTo []int32, outward, back []float64) {
	toFirst, best := legs[0], math.Float64bits(legs[0])
	legs, back = legs[:len(tops)], back[:min(len(back), len(outward))]
	for i := 1; i < len(tops); i++ {
		side, leg := linkTo[tops[i]], legs[i]
		best = min(best, math.Float64bits(leg+back[side]))
		legs[i] = lesser(leg, toFirst+outward[side])
	}
	legs[0] = math.Float64frombits(best)
}

func (h *hierarchy) kept(arc int32) bool { return h.length[arc] <= math.MaxFloat64 }

// eachTie calls tie for each kept arc between u and a higher vertex, and each pair of legs through
// a lower vertex that is as short.
func (h *hierarchy) eachTie(ctx context.Context, u int32, tie func(arc, via, near, far int32)) {
	stretch, length := h.problem.Ruler.Stretch(), h.length
	scan := func(lower lowerLink, near, offset int32) {
		if !h.kept(near) {
			return
		}
		first, common := lower.link+1, length[near]
		for i, top := range h.up[first:h.start[lower.vertex+1]] {
			far, arc := first+int32(i)+offset, h.linkTo[top]+offset
			// The difference is NaN or infinite, and so fails the test, if any arc was dropped.
			if math.Abs(common+length[far]-length[arc]) <= min(length[arc]*stretch-length[arc], math.MaxFloat64) {
				tie(arc, lower.vertex, near, far)
			}
		}
	}
	for _, lower := range h.take(ctx, u) {
		scan(lower, lower.link+h.falling, 0)
		if h.problem.Directed {
			scan(lower, lower.link, h.falling)
		}
	}
}

func (h *hierarchy) copies(v int32) float64 { return h.problem.CopiesOf(h.vertex[v]) }

// countPaths caps counts just above paths.MaxCount, so that they stay finite and a sweep that
// uses one notices.
func (h *hierarchy) countPaths(ctx context.Context) {
	h.count = make([]float64, len(h.length))
	for e, arc := range h.edgeArc {
		if arc != graph.None && h.kept(arc) && h.problem.Length(e) <= h.length[arc]*h.problem.Ruler.Stretch() {
			h.count[arc] = 1
		} else {
			h.edgeArc[e] = graph.None
		}
	}
	add := func(arc, via, near, far int32) {
		h.count[arc] = min(h.count[arc]+h.count[near]*h.count[far]*h.copies(via), 2*paths.MaxCount)
	}
	for u := range int32(h.problem.N) {
		h.eachTie(ctx, u, add)
	}
}

// unpack hands the load on each path of each arc down to the vertices and edges that it passes.
func (h *hierarchy) unpack(ctx context.Context, flow []float64, loads paths.Loads) {
	split := func(arc, via, near, far int32) {
		each := flow[arc] * h.copies(via)
		flow[near] += each * h.count[far]
		flow[far] += each * h.count[near]
		loads.Vertex[h.vertex[via]] += each * h.count[near] * h.count[far]
	}
	for u := int32(h.problem.N) - 1; u >= 0; u-- {
		h.eachTie(ctx, u, split)
	}
	for e := range loads.Edge {
		if arc := h.edgeArc[e]; arc != graph.None {
			loads.Edge[e] += flow[arc]
		}
	}
}
