package chain

// This file is the first pass of the chain engine, which contracts each chain of the problem's graph to
// one edge. In a graph.Adjacency, the arcs that leave v are Start[v] to Start[v+1]-1, and Head and Edge
// have the other end and the problem's edge of each arc.

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// The two ends of a chain. They index every array that has one value for each end.
const (
	leftEnd  = 0
	rightEnd = 1
)

// otherEnd turns leftEnd into rightEnd, and rightEnd into leftEnd.
func otherEnd(end int) int { return 1 - end }

// skeleton is the graph whose vertices are the junctions and whose edges are the chains, the paper's maximal induced
// paths. It may have loops and parallel edges.
type skeleton struct {
	// adjacency has the arcs between the junctions. Its edge i is chains[i], and is as long as that chain.
	adjacency *graph.Adjacency
	// vertexOf has the problem's vertex for each junction.
	vertexOf []int32
	// chains are sorted by their left ends. A junction owns the chains that have it as their left end, so a loop
	// over the junctions and the chains that they own meets every chain once.
	chains []chain
	// Junction u owns chains[firstOwned[u]:firstOwned[u+1]].
	firstOwned []int32
	// inner has the inner vertices of all chains, chain by chain and from left to right. An index into it is called
	// a position.
	inner []innerVertex
}

// chain is a path between two junctions that has no junction inside.
type chain struct {
	ends [2]int32 // the junctions
	// The inner vertices have the positions firstInner to endInner-1.
	firstInner, endInner int32
	// lastEdge is the problem's edge at the right end. Each other edge is the leftEdge of an inner vertex.
	lastEdge int32
}

func (c *chain) hasInner() bool { return c.firstInner < c.endInner }

// innerVertex is a vertex inside a chain.
type innerVertex struct {
	vertex   int32 // in the problem
	leftEdge int32 // the problem's edge that leads towards the left end
	// distance is how far each end is along the chain.
	distance [2]float64
	// sent and received are the total weights of the inner vertices from each end up to and including this vertex.
	// They are the paper's W-left and W-right.
	sent, received [2]float64
}

func (s *skeleton) junctionCount() int { return len(s.vertexOf) }

func (s *skeleton) innerOf(c chain) []innerVertex { return s.inner[c.firstInner:c.endInner] }

// newSkeleton builds the skeleton of p, whose adjacency is g. The junctions are the vertices whose degree is not two,
// and one vertex of each cycle that has no such vertex.
//
// If a shortest path between two inner vertices of one chain could go round the outside, the middle of that chain
// becomes a junction too. Such pairs (Lemma 10) then lie in two chains, and need no case of their own. This also
// turns a cycle (Proposition 1) into two chains.
func newSkeleton(ctx context.Context, p *engine.Problem, g *graph.Adjacency) *skeleton {
	isJunction := make([]bool, p.N)
	for v := range isJunction {
		isJunction[v] = g.Degree(int32(v)) != 2
	}
	s, chainLengths := contract(ctx, p, g, isJunction, make([]innerVertex, 0, p.N))

	search := paths.NewSearch(ctx, s.adjacency, p.TieRule, nil)
	addedJunctions := false
	for i, c := range s.chains {
		if s.mayGoRound(c, chainLengths[i], search, p.TieRule.Tolerance) {
			isJunction[s.middleOf(c)] = true
			addedJunctions = true
		}
	}
	if addedJunctions {
		// The second skeleton reuses the memory of the first. Its chains are not tested again, since no
		// shortest path goes round half of a chain, and so their lengths are not needed.
		s, _ = contract(ctx, p, g, isJunction, s.inner[:0])
	}
	return s
}

// mayGoRound reports whether a shortest path between two inner vertices of a chain of this length might leave the
// chain by one end and come back by the other. The search must be one of the skeleton.
func (s *skeleton) mayGoRound(c chain, length float64, search *paths.Search, tolerance float64) bool {
	inner := s.innerOf(c)
	if len(inner) < 2 {
		return false
	}
	// The two outermost inner vertices are the first to prefer the way round. Inside the chain they are span apart.
	// The way round takes the rest of the chain, length - span, plus the distance between the ends. So it ties or
	// wins if that distance is at most 2*span - length, to which a margin for the tolerance is added.
	span := inner[len(inner)-1].distance[leftEnd] - inner[0].distance[leftEnd]
	limit := 2*span - length + 2*length*tolerance
	if limit < 0 {
		return false
	}
	// The two ends of a loop are at the distance 0, which is within the limit.
	if c.ends[leftEnd] == c.ends[rightEnd] {
		return true
	}
	// This search stops at the distance limit.
	search.Within(c.ends[leftEnd], limit)
	endsAreFar := search.Dist[c.ends[rightEnd]] > limit
	return !endsAreFar
}

// middleOf returns the first inner vertex of a chain that is no nearer to the left end than to the right end, or
// else the last inner vertex.
func (s *skeleton) middleOf(c chain) (vertex int32) {
	inner := s.innerOf(c)
	middle := 0
	for middle < len(inner)-1 && inner[middle].distance[leftEnd] < inner[middle].distance[rightEnd] {
		middle++
	}
	return inner[middle].vertex
}

// contraction is the state of contract while it builds a skeleton.
type contraction struct {
	*skeleton
	ctx     context.Context
	problem *engine.Problem
	graph   *graph.Adjacency // of the problem
	// isJunction and junctionOf go by the problem's vertices. junctionOf is graph.None until a junction is visited.
	isJunction []bool
	junctionOf []int32
	// isLastEdge marks the last edge of each chain so far, so that the chain is not added again from its right end.
	isLastEdge   []bool
	chainLengths []float64
	stack        []int32 // junctions that are still to be visited, as the problem's vertices
}

// contract finds the chains between the marked junctions in linear time (Lemma 3), and returns the skeleton with the
// length of each chain. It marks one more junction on each cycle that has none. The inner vertices are appended to
// space, which must be empty.
func contract(
	ctx context.Context, p *engine.Problem, g *graph.Adjacency, isJunction []bool, space []innerVertex,
) (s *skeleton, chainLengths []float64) {
	c := &contraction{
		skeleton:   &skeleton{inner: space, firstOwned: []int32{0}},
		ctx:        ctx,
		problem:    p,
		graph:      g,
		isJunction: isJunction,
		junctionOf: graph.Filled[int32](p.N, graph.None),
		isLastEdge: make([]bool, p.M()),
	}
	for v := range int32(p.N) {
		if isJunction[v] {
			c.explore(v)
		}
	}
	c.exploreCycles()
	c.connectJunctions()
	return c.skeleton, c.chainLengths
}

// explore adds the junctions and chains that can be reached from the junction root and are not yet in the skeleton.
// It goes depth first, so that junctions with consecutive numbers tend to be neighbours.
func (c *contraction) explore(root int32) {
	g := c.graph
	c.stack = append(c.stack, root)
	for len(c.stack) > 0 {
		u := c.stack[len(c.stack)-1]
		c.stack = c.stack[:len(c.stack)-1]
		if c.junctionOf[u] != graph.None {
			continue
		}
		halt.PollEvery(c.ctx, c.junctionCount())
		c.junctionOf[u] = int32(c.junctionCount())
		c.vertexOf = append(c.vertexOf, u)
		for arc := g.Start[u]; arc < g.Start[u+1]; arc++ {
			if !c.isLastEdge[g.Edge[arc]] {
				added := c.addChain(u, arc)
				c.isLastEdge[added.lastEdge] = true
				c.stack = append(c.stack, added.ends[rightEnd])
			}
		}
		c.firstOwned = append(c.firstOwned, int32(len(c.chains)))
	}
}

// exploreCycles adds the vertices that no junction reaches. They lie on cycles of vertices of degree
// two, and the lowest vertex of each such cycle becomes a junction. Before it looks at a vertex, it
// marks the inner vertices of all chains so far in junctionOf, so that only a vertex outside the
// skeleton still has graph.None there.
func (c *contraction) exploreCycles() {
	const insideAChain = 0 // Any number but graph.None would do, as an inner vertex is never an end of a chain.
	marked := 0
	for v := range int32(c.problem.N) {
		for ; marked < len(c.inner); marked++ {
			c.junctionOf[c.inner[marked].vertex] = insideAChain
		}
		if c.junctionOf[v] == graph.None {
			c.isJunction[v] = true
			c.explore(v)
		}
	}
}

// addChain adds and returns the chain that leaves a junction by an arc. The right end may have no number yet, so both
// ends stay vertices of the problem until connectJunctions.
func (c *contraction) addChain(junction, arc int32) chain {
	p, g := c.problem, c.graph
	firstInner := int32(len(c.inner))

	// Walk to the right, and give each inner vertex its totals from the left end.
	var totals innerVertex
	for v := g.Head[arc]; !c.isJunction[v]; v = g.Head[arc] {
		halt.PollEvery(c.ctx, len(c.inner))
		totals.vertex = v
		totals.leftEdge = g.Edge[arc]
		totals.extend(p, leftEnd, totals.leftEdge, v)
		c.inner = append(c.inner, totals)
		// The vertex has two arcs. Go on by the one that does not lead back.
		arc = g.Start[v]
		if g.Edge[arc] == totals.leftEdge {
			arc++
		}
	}
	added := chain{
		ends:       [2]int32{junction, g.Head[arc]},
		firstInner: firstInner,
		endInner:   int32(len(c.inner)),
		lastEdge:   g.Edge[arc],
	}
	c.chains = append(c.chains, added)
	c.chainLengths = append(c.chainLengths, totals.distance[leftEnd]+p.Length(int(added.lastEdge)))

	// Walk back, and give each inner vertex its totals from the right end.
	rightEdge := added.lastEdge
	for position := added.endInner - 1; position >= firstInner; position-- {
		inner := &c.inner[position]
		totals.extend(p, rightEnd, rightEdge, inner.vertex)
		inner.distance[rightEnd] = totals.distance[rightEnd]
		inner.sent[rightEnd] = totals.sent[rightEnd]
		inner.received[rightEnd] = totals.received[rightEnd]
		rightEdge = inner.leftEdge
	}
	return added
}

// extend adds one more edge, and the vertex that it leads to, to the running totals from one end of a chain.
func (totals *innerVertex) extend(p *engine.Problem, end int, edge, vertex int32) {
	totals.distance[end] += p.Length(int(edge))
	totals.sent[end] += p.Send[vertex]
	totals.received[end] += p.Receive[vertex]
}

// connectJunctions turns the chains' ends from vertices into junctions, and builds the skeleton's adjacency.
func (c *contraction) connectJunctions() {
	edges := graph.Edges{
		N:       c.junctionCount(),
		Tails:   make([]int32, len(c.chains)),
		Heads:   make([]int32, len(c.chains)),
		Lengths: c.chainLengths,
	}
	for i := range c.chains {
		ends := &c.chains[i].ends
		ends[leftEnd] = c.junctionOf[ends[leftEnd]]
		ends[rightEnd] = c.junctionOf[ends[rightEnd]]
		edges.Tails[i], edges.Heads[i] = ends[leftEnd], ends[rightEnd]
	}
	c.adjacency = edges.Adjacency(c.ctx)
}
