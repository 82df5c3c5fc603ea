// Package expand turns a graph with zones or lines into a larger directed graph without them, so that no engine
// needs to know of either, and leads the results back.
//
// Here a node and an edge belong to the user's graph, and a vertex and an arc to the expanded one.
//
// A zone is a node at which routes start or end, but which none passes. It becomes a source vertex that has its
// arcs out, and a target vertex that has its arcs in. An own arc joins the two.
//
// A line, such as a street segment, is a zone that routes may also run along. For each of its two ends it has an
// entry vertex, which stands for having entered the line by that end. A last arc leads from each entry vertex to
// the line's target vertex. An edge between two lines is a turn. Where no shortest route could turn round on a
// line, the line stays plain, with a single vertex (uturns.go).
//
// Angular lines rank routes by their turning, and then by their length. Both costs are packed into one number.
package expand

import (
	"context"
	"math"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// Graph is an expanded graph. Vertex v is the source vertex of node v, and is its only vertex unless the node is a
// zone or an expanded line. The added target vertices come next, and the entry vertices last.
type Graph struct {
	graph.Edges
	// Target is the vertex at which routes to each node end.
	Target []int32
	// Node is the node to which each vertex belongs.
	Node []int32
	// Edge is the user's edge that each arc stands for. It is graph.None for an arc within a node.
	Edge []int32
	// Digits tells how the arcs' lengths are packed. It is nil unless the lines are angular.
	Digits *Digits

	edgeCount  int   // the number of the user's edges
	firstEntry int32 // the lowest entry vertex, or N if there is none
}

// New expands a graph under valid rules. The radius matters only to angular lines, and may be infinite.
// The tolerance for ties matters only to other lines. Lines are angular if the rules give them lengths
// of their own. It returns an error if their costs cannot be packed.
func New(ctx context.Context, g graph.Edges, rules Rules, radius, tolerance float64) (*Graph, error) {
	x := &Graph{
		Edges:     graph.Edges{N: g.N, Directed: true},
		Target:    graph.Ascending(g.N),
		Node:      graph.Ascending(g.N),
		edgeCount: g.M(),
	}
	if g.Lengths != nil {
		// addArc keeps the lengths of arcs only if this slice is not nil.
		x.Lengths = []float64{}
	}
	// Each node that expands gets a target vertex. Those are the zones, and the lines that cannot stay
	// plain.
	hasLines := rules.Ends != nil
	isZone := graph.Marked(g.N, rules.Zones)
	expands := isZone
	switch {
	case hasLines && (rules.ExpandsEveryLine || rules.LineLengths != nil):
		// linesToExpand ranks routes by length alone, so it cannot leave any angular line plain.
		expands = graph.Filled(g.N, true)
	case hasLines:
		expands = linesToExpand(ctx, g, rules.Ends, isZone, tolerance)
	}
	for node := range int32(g.N) {
		if expands[node] {
			x.Target[node] = x.addVertex(node)
		}
	}
	x.firstEntry = int32(x.N)

	// Then come the arcs. With zones alone, each leads from a source vertex to a target vertex. Lines get
	// entry vertices, turns and last arcs. The last arcs start with the length 0, which the shift or the
	// packing then raises.
	var err error
	switch {
	case !hasLines:
		eachDirection(ctx, g, func(from, to int32, e int, _ bool) {
			x.addArc(from, x.Target[to], e, g.Length(e))
		})
	case rules.LineLengths == nil:
		x.addLines(ctx, g, rules.Ends, isZone)
		x.shiftToLastArcs()
	default:
		x.addLines(ctx, g, rules.Ends, isZone)
		x.Digits, err = x.pack(ctx, rules.LineLengths, radius)
	}
	x.addOwnArcs()
	return x, err
}

// eachDirection visits each edge once for each direction in which it can be used. It leaves out loops and closed
// edges. backward is set for the direction from the edge's head to its tail.
func eachDirection(ctx context.Context, g graph.Edges, visit func(from, to int32, e int, backward bool)) {
	for e, u := range g.Tails {
		halt.PollEvery(ctx, e)
		v := g.Heads[e]
		if u == v || g.Closed(e) {
			continue
		}
		visit(u, v, e, false)
		if !g.Directed {
			visit(v, u, e, true)
		}
	}
}

// addVertex gives a node one more vertex, and returns that vertex.
func (x *Graph) addVertex(node int32) int32 {
	x.Node = append(x.Node, node)
	x.N++
	return int32(x.N - 1)
}

// addArc adds an arc that stands for the user's edge e, or for graph.None.
func (x *Graph) addArc(tail, head int32, e int, length float64) {
	x.Tails = append(x.Tails, tail)
	x.Heads = append(x.Heads, head)
	x.Edge = append(x.Edge, int32(e))
	if x.Lengths != nil {
		x.Lengths = append(x.Lengths, length)
	}
}

// addOwnArcs joins the source vertex of each zone or line to its target vertex, by an arc that is shorter than any
// way round. Engines route the pair of those two vertices like any other, and by this arc it loads nothing else.
func (x *Graph) addOwnArcs() {
	shortestArcAt := graph.Filled(x.N, math.Inf(1))
	for a, tail := range x.Tails {
		head := x.Heads[a]
		shortestArcAt[tail] = min(shortestArcAt[tail], x.Length(a))
		shortestArcAt[head] = min(shortestArcAt[head], x.Length(a))
	}
	for source, target := range x.Target {
		// A way round takes both an arc out of the source and an arc into the target.
		out, in := shortestArcAt[source], shortestArcAt[target]
		// If either arc is missing, there is no way round, and the node needs no own arc.
		if int32(source) != target && !math.IsInf(max(out, in), 1) {
			x.addArc(int32(source), target, graph.None, min(out, in))
		}
	}
}

// Weights moves what the nodes send to their source vertices, and what they receive to their target vertices.
// Weights that are nil are all 1.
func (x *Graph) Weights(send, receive []float64) (sent, received []float64) {
	weightOf := func(weights []float64, node int) float64 {
		if weights == nil {
			return 1
		}
		return weights[node]
	}
	sent, received = make([]float64, x.N), make([]float64, x.N)
	for node, target := range x.Target {
		sent[node] = weightOf(send, node)
		received[target] = weightOf(receive, node)
	}
	return sent, received
}
