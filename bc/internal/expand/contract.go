package expand

// The methods in this file lead results back from an expanded graph to the user's nodes and edges. They accept a nil
// *Graph, which stands for a graph that needed no expanding.
//
// A node of the user's keeps its number as its source vertex. A zone or an expanded line also has a
// target vertex, which an own arc joins to the source vertex. An expanded line has two entry vertices
// as well, one for each end by which a route can enter it, and those are numbered from firstEntry on.
// Graph.Target has the target vertex of each node, Graph.Node the node of each vertex, and Graph.Edge
// the user's edge of each arc, or graph.None for an arc within a node.

import (
	"slices"

	"adaptivebc/bc/internal/graph"
)

// Targets returns the target vertex of each of some nodes.
func (x *Graph) Targets(nodes []int32) []int32 {
	if x == nil {
		return nodes
	}
	return graph.Gather(x.Target, nodes)
}

// NodesOf returns the node to which each of some vertices belongs.
func (x *Graph) NodesOf(vertices []int32) []int32 {
	if x == nil {
		return vertices
	}
	return graph.Gather(x.Node, vertices)
}

// Between takes a graph on the expanded vertices, and replaces each vertex by its node. Arcs keep their numbers,
// and an arc within a node becomes a loop.
func (x *Graph) Between(g graph.Edges) graph.Edges {
	if x != nil {
		g = g.Renumbered(x.Node)
		g.N = len(x.Target)
	}
	return g
}

// ByNode takes a value for each vertex, and adds up those of each node.
func (x *Graph) ByNode(values []float64) []float64 {
	if x == nil || values == nil {
		return values
	}
	return sumByOwner(values, x.Node, len(x.Target))
}

// ByEdge takes a value for each arc, and adds up those of each of the user's edges.
func (x *Graph) ByEdge(values []float64) []float64 {
	if x == nil {
		return values
	}
	return sumByOwner(values, x.Edge, x.edgeCount)
}

// ByArc takes a value for each of the user's edges, and gives it to each arc of that edge. An arc within a node gets 0.
func (x *Graph) ByArc(values []float64) []float64 {
	if x == nil {
		return values
	}
	byArc := make([]float64, x.M())
	for a, e := range x.Edge {
		if e != graph.None {
			byArc[a] = values[e]
		}
	}
	return byArc
}

// sumByOwner adds values[i] to the sum of owners[i], unless that is graph.None.
func sumByOwner(values []float64, owners []int32, ownerCount int) []float64 {
	sums := make([]float64, ownerCount)
	for i, owner := range owners {
		if owner != graph.None {
			sums[owner] += values[i]
		}
	}
	return sums
}

// HasLines reports whether any line is expanded. Through then needs the loads of the arcs.
func (x *Graph) HasLines() bool { return x != nil && int(x.firstEntry) < x.N }

// Through returns the traffic that passes each node, given the loads of a graph g on the expanded vertices. The
// result may overwrite vertexLoads.
//
// Each node starts with the load of its source vertex. That is all the traffic through a node that is not
// expanded. It is 0 for a zone or an expanded line, because no arc leads into the source vertex of those.
//
// An expanded line then gets the traffic on the turns out of its entry vertices, which are their arcs to other
// nodes. The loads of the entry vertices themselves would be too high: a route that ends on the line also
// passes an entry vertex, on its way to the line's target vertex.
func (x *Graph) Through(g graph.Edges, vertexLoads, arcLoads []float64) []float64 {
	if x == nil {
		return slices.Clip(vertexLoads)
	}
	through := slices.Clip(vertexLoads[:len(x.Target)])
	for a, load := range arcLoads {
		if tail := g.Tails[a]; x.isEntry(tail) && x.Node[g.Heads[a]] != x.Node[tail] {
			through[x.Node[tail]] += load
		}
	}
	return through
}

// IsOfExpandedNode reports whether a vertex belongs to a zone or an expanded line. The graph must not be nil.
func (x *Graph) IsOfExpandedNode(v int32) bool { return x.Target[x.Node[v]] != x.Node[v] }

// AroundExpandedNodes lists, with repeats, the ends of all arcs at the vertices of zones and of expanded lines. A
// reduction that lets one vertex stand for others must leave those as they are, so that AdaptPart can find the own
// arcs.
func (x *Graph) AroundExpandedNodes() (vertices []int32) {
	if x == nil {
		return nil
	}
	for a, tail := range x.Tails {
		if head := x.Heads[a]; x.IsOfExpandedNode(tail) || x.IsOfExpandedNode(head) {
			vertices = append(vertices, tail, head)
		}
	}
	return vertices
}

// Angular reports whether the lengths of the arcs are packed costs, as Digits describes.
func (x *Graph) Angular() bool { return x != nil && x.Digits != nil }
