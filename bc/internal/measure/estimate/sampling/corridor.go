package sampling

import (
	"adaptivebc/bc/internal/graph"
)

// corridor is a directed subgraph of a stratum, with labels of its own.
type corridor struct {
	graph.Edges
	wantEdges       bool
	vertices, edges []int32 // their numbers in the stratum; edges only if wanted
	inside          graph.Set
	label           []int32 // of the vertices inside
}

func newCorridor(st *stratum) corridor {
	return corridor{Edges: graph.Edges{Directed: true}, wantEdges: st.WantEdges, inside: graph.NewSet(st.N), label: make([]int32, st.N)}
}

func (c *corridor) reset() {
	c.inside.Clear(c.vertices)
	c.vertices, c.edges = c.vertices[:0], c.edges[:0]
	c.N, c.Tails, c.Heads, c.Lengths = 0, c.Tails[:0], c.Heads[:0], c.Lengths[:0]
}

// add takes an arc that leaves u in the graph of an end.
func (c *corridor) add(from *end, u, arc int32) {
	g := from.graph
	tail, head := c.labelOf(u), c.labelOf(g.Head[arc])
	if from.reversed {
		tail, head = head, tail
	}
	c.Tails, c.Heads = append(c.Tails, tail), append(c.Heads, head)
	if c.wantEdges {
		c.edges = append(c.edges, g.Edge[arc])
	}
	if g.Length != nil {
		c.Lengths = append(c.Lengths, g.Length[arc])
	}
}

func (c *corridor) labelOf(v int32) int32 {
	if !c.inside.Has(v) {
		c.inside.Add(v)
		c.label[v], c.vertices = int32(c.N), append(c.vertices, v)
		c.N++
	}
	return c.label[v]
}
