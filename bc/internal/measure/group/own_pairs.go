package group

// This file serves the greedy choice of a group's members. The gain of a vertex is the traffic that
// passes it, starts there or ends there, and that meets no member so far.

import (
	"context"
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/expand"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/plan"
)

// ownPairs counts, for each vertex, the ordered pairs with a path that have one end at that vertex and the other
// end outside a growing group. If endpoints do not count, a group that takes the vertex in loses those pairs.
type ownPairs struct {
	counts []float64 // for each of the user's vertices

	nodes *expand.Graph
	// problem is the graph with its zones expanded and without lengths, since only reach matters.
	problem           *engine.Problem
	forward, backward *graph.Adjacency
}

// countOwnPairs starts the counts from the gains for an empty group. What a vertex gains beyond the
// traffic that passes through it is one unit for each of its own pairs. The result's Vertices are the
// gains, and its Through is the traffic that passes. It also prepares the graph for dropPairsWith.
func countOwnPairs(ctx context.Context, expanded *plan.Request, gains *betweenness.Result) ownPairs {
	p := ownPairs{counts: make([]float64, len(gains.Vertices)), nodes: expanded.Nodes}
	for v, through := range gains.Through {
		// The difference is a number of pairs, so any fraction in it comes from rounding.
		p.counts[v] = math.Round(gains.Vertices[v] - through)
	}
	p.problem, _ = expanded.Problem(ctx)
	p.problem.Lengths = nil
	p.forward = p.problem.Adjacency(ctx)
	p.backward = p.problem.Backward(ctx, p.forward)
	return p
}

// dropPairsWith takes the pairs with a new member off the counts of the vertices at their other ends.
// One search finds the targets that the member reaches, and another the sources that reach it.
func (p *ownPairs) dropPairsWith(ctx context.Context, member int32) {
	changes := make([]float64, p.problem.N)
	dropReached := func(arcs *graph.Adjacency, start int32, weights []float64) {
		search := paths.NewSearch(ctx, arcs, paths.Exactly(), nil)
		search.From(start)
		for _, v := range search.Order {
			// The weight is 1 at the one vertex that stands for a node in this role, and 0 at the
			// node's other vertices.
			changes[v] -= weights[v]
		}
	}
	// If the member is a zone, its routes start at one vertex and end at another.
	memberAsTarget := p.nodes.Targets([]int32{member})[0]
	dropReached(p.forward, member, p.problem.Receive)
	dropReached(p.backward, memberAsTarget, p.problem.Send)
	// ByNode adds up the changes at the vertices of each node, and Add adds those to the counts.
	engine.Add(p.counts, p.nodes.ByNode(changes))
}
