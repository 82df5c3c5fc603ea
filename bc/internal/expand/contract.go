package expand

import (
	"slices"

	"adaptivebc/bc/internal/graph"
)

// The methods here lead back from an expanded graph. A nil *Graph stands for one that needed no expanding.

// Targets are those of some nodes.
func (x *Graph) Targets(nodes []int32) []int32 {
	if x == nil {
		return nodes
	}
	return graph.Gather(x.Target, nodes)
}

// Between is a graph on the expanded vertices, with each of those replaced by its node.
func (x *Graph) Between(g graph.Edges) graph.Edges {
	if x != nil {
		g = g.Relabelled(x.Node)
		g.N = len(x.Target)
	}
	return g
}

// ByNode adds up the values of each node's vertices.
func (x *Graph) ByNode(values []float64) []float64 {
	if x == nil || values == nil {
		return values
	}
	return summed(values, x.Node, len(x.Target))
}

// ByEdge adds up the values of the arcs that stand for each of the user's edges.
func (x *Graph) ByEdge(values []float64) []float64 {
	if x == nil {
		return values
	}
	return summed(values, x.Edge, x.edges)
}

func summed(values []float64, owners []int32, count int) []float64 {
	sums := make([]float64, count)
	for i, owner := range owners {
		if owner != graph.None {
			sums[owner] += values[i]
		}
	}
	return sums
}

// HasLines reports whether Through needs the loads of the arcs.
func (x *Graph) HasLines() bool { return x != nil && int(x.firstEntry) < x.N }

// Through tells what passes each node, given the loads of a graph on the expanded vertices. For a line that
// is what turns off it having entered it. It may overwrite ofVertices.
func (x *Graph) Through(g graph.Edges, ofVertices, ofArcs []float64) []float64 {
	if x == nil {
		return slices.Clip(ofVertices)
	}
	through := slices.Clip(ofVertices[:len(x.Target)])
	for a, load := range ofArcs {
		if tail := g.Tails[a]; tail >= x.firstEntry && g.Heads[a] >= x.firstEntry {
			through[x.Node[tail]] += load
		}
	}
	return through
}

// Angular reports whether the lengths are packed.
func (x *Graph) Angular() bool { return x != nil && x.Digits != nil }
