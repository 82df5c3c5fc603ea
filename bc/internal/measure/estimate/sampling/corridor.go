package sampling

// A search from both ends of a pair fills the corridor. Each of its two sides has a graph of its own,
// which for the target's side has the arcs reversed.

import (
	"adaptivebc/bc/internal/graph"
)

// corridor is a directed subgraph of a stratum that holds all shortest paths between one pair. Its vertices have local
// numbers, in the order in which they were added.
type corridor struct {
	graph.Edges
	wantEdges bool
	// vertices and edges lead from the local numbers back to the stratum's. Edges are kept only if they are wanted.
	vertices, edges []int32
	// inside has the stratum's vertices that are in the corridor, and local has the local numbers of those.
	inside graph.Set
	local  []int32
}

// newCorridor returns an empty corridor, which serves one pair of the stratum after another.
func newCorridor(st *stratum) corridor {
	return corridor{
		Edges:     graph.Edges{Directed: true},
		wantEdges: st.WantEdges,
		inside:    graph.NewSet(st.N),
		local:     make([]int32, st.N),
	}
}

// reset empties the corridor, and keeps its memory.
func (c *corridor) reset() {
	c.inside.Clear(c.vertices)
	c.vertices = c.vertices[:0]
	c.edges = c.edges[:0]
	c.Edges = graph.Edges{Directed: true, Tails: c.Tails[:0], Heads: c.Heads[:0], Lengths: c.Lengths[:0]}
}

// add takes an arc that leaves u in the graph of one side of a search. An arc of the target's side is turned round, so
// that all arcs of the corridor lead towards the target.
func (c *corridor) add(from *side, u, arc int32) {
	g := from.graph
	tail := c.localNumber(u)
	head := c.localNumber(g.Head[arc])
	if from.reversed {
		tail, head = head, tail
	}
	c.Tails = append(c.Tails, tail)
	c.Heads = append(c.Heads, head)
	if c.wantEdges {
		c.edges = append(c.edges, g.Edge[arc])
	}
	if g.Length != nil {
		c.Lengths = append(c.Lengths, g.Length[arc])
	}
}

// localNumber returns the local number of one of the stratum's vertices, which it adds on the first call.
func (c *corridor) localNumber(v int32) int32 {
	if !c.inside.Has(v) {
		c.inside.Add(v)
		c.local[v] = int32(c.N)
		c.vertices = append(c.vertices, v)
		c.N++
	}
	return c.local[v]
}
