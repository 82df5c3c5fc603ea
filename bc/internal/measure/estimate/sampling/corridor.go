package sampling

import (
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// corridor is a directed subgraph of a stratum, with labels of its own.
type corridor struct {
	graph.Edges
	wantEdges       bool
	vertices, edges []int32 // their numbers in the stratum; edges only if wanted
	inside          graph.Set
	label           []int32 // of the vertices inside
	before, after   []float64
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

// reverseOrder is for a corridor without lengths.
func (c *corridor) reverseOrder() {
	slices.Reverse(c.Tails)
	slices.Reverse(c.Heads)
	slices.Reverse(c.edges)
}

// shareEvenly credits the paths of a corridor that has nothing but shortest paths, and lists all
// arcs into a vertex before those out of it. It does nothing if they are too many to count.
func (c *corridor) shareEvenly(source, target int32, items []int32, credits []credit) (extended []credit, done bool) {
	c.before, c.after = append(c.before[:0], make([]float64, c.N)...), append(c.after[:0], make([]float64, c.N)...)
	before, after := c.before, c.after // the paths from the source, and the share of each in the paths onward
	before[c.label[source]] = 1
	for a, u := range c.Tails {
		before[c.Heads[a]] += before[u]
	}
	if before[c.label[target]] > paths.MaxCount {
		return credits, false
	}
	after[c.label[target]] = 1 / before[c.label[target]]
	for a, u := range slices.Backward(c.Tails) {
		after[u] += after[c.Heads[a]]
	}
	if c.wantEdges {
		for a, e := range c.edges {
			credits = append(credits, credit{items[e], before[c.Tails[a]] * after[c.Heads[a]]})
		}
		return credits, true
	}
	for label, v := range c.vertices {
		if v != source && v != target {
			credits = append(credits, credit{items[v], before[label] * after[label]})
		}
	}
	return credits, true
}
