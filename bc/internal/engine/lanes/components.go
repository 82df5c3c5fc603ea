package lanes

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// strongComponents are the strongly connected components of a directed graph. For an undirected graph they have the
// zero value, and the methods then treat the graph as one component.
type strongComponents struct {
	// of has the component of each vertex. The components are numbered so that no arc leads to a higher one.
	of []int32
	// size is the number of vertices in each component.
	size []int32
	// largestSize is the number of vertices in the largest component.
	largestSize int32
}

// findStrongComponents finds and measures the components of p, whose adjacency is g.
func findStrongComponents(ctx context.Context, p *engine.Problem, g *graph.Adjacency) strongComponents {
	if !p.Directed {
		return strongComponents{}
	}
	of, count := g.StrongComponents(ctx)
	c := strongComponents{of: of, size: make([]int32, count)}
	for _, component := range of {
		c.size[component]++
		c.largestSize = max(c.largestSize, c.size[component])
	}
	return c
}

func (c strongComponents) undirected() bool { return c.of == nil }

// nearlyAcyclic reports whether the graph is directed and has only tiny components, as a citation network has.
// About one pass of label correcting then finds all distances.
func (c strongComponents) nearlyAcyclic() bool {
	return !c.undirected() && c.largestSize <= simd.StripSize
}

// largestShare is the share of the vertices that lie in the largest component.
func (c strongComponents) largestShare() float64 {
	if c.undirected() {
		return 1
	}
	return float64(c.largestSize) / float64(len(c.of))
}

// sinksFirst sorts an order of the vertices stably by component. Every arc between two components then leads to an
// earlier vertex, so one descending pass of label correcting crosses all of those arcs.
func (c strongComponents) sinksFirst(ctx context.Context, order []int32) []int32 {
	if c.undirected() {
		return order
	}
	return graph.SortedBy(ctx, order, c.of, len(c.size))
}

// hubOfLargest returns the vertex of the highest in-degree in a largest component. The graph must be directed, and
// backward must have its arcs reversed.
func (c strongComponents) hubOfLargest(backward *graph.Adjacency) int32 {
	hub := int32(0)
	highestDegree := -1
	for v, component := range c.of {
		degree := backward.Degree(int32(v))
		if c.size[component] == c.largestSize && degree > highestDegree {
			hub = int32(v)
			highestDegree = degree
		}
	}
	return hub
}

// landmarksReached picks landmark vertices at even intervals from an order of all vertices. It returns, for each
// vertex, a bit for each landmark that the vertex can reach. The number of bits is a cheap measure of how much of the
// graph a search from the vertex visits. In an undirected graph no bit is set.
func (c strongComponents) landmarksReached(ctx context.Context, g *graph.Adjacency, order []int32) []uint32 {
	const landmarkCount = 32 // One for each bit of the result.
	if c.undirected() {
		return make([]uint32, len(order))
	}
	byComponent := make([]uint32, len(c.size))
	for bit := range landmarkCount {
		// Each landmark is at the middle of its interval: at (bit + 1/2) / landmarkCount of the way through the order.
		middleOfInterval := (2*bit + 1) * len(order) / (2 * landmarkCount)
		byComponent[c.of[order[middleOfInterval]]] |= 1 << bit
	}
	// With sinks first, every other component that v leads to is complete by the time of v.
	for i, v := range c.sinksFirst(ctx, order) {
		halt.PollEvery(ctx, i)
		reached := byComponent[c.of[v]]
		for _, head := range g.Neighbours(v) {
			reached |= byComponent[c.of[head]]
		}
		byComponent[c.of[v]] = reached
	}
	// Each vertex gets the bits of its component.
	return graph.Gather(byComponent, c.of)
}
