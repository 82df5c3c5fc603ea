package sweep

import (
	"slices"

	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// cell is a subtree at which lanes merge. A source outside it matters inside only through its pattern: its
// distances and path counts on the boundary, the ancestors from which an arc falls into the subtree.
type cell struct {
	lowest, vertex int32 // the subtree's ranks
	// Cells are numbered in the order of the walk, and those inside this one end before next.
	next int32
	// The rest is known once the program is compiled.
	at, after int32 // the subtree's ops
	boundary  []simd.FrameRef
}

// placeCells picks the subtrees that take long to walk beside what it takes to merge at their boundaries,
// and that have shrunk enough since the cell above them for more lanes to have become alike.
func placeCells(t *cch.Tree, m costModel, eager bool) (cells []cell) {
	n := len(t.Parent)
	work := make([]float32, n)
	for v, parent := range t.Parent {
		work[v] += float32(m.visit(float64(t.UpDegree[v])))
		if parent != graph.None {
			work[parent] += work[v]
		}
	}

	var open []int
	closeAbove := func(v int32) {
		for ; len(open) > 0 && cells[open[len(open)-1]].lowest > v; open = open[:len(open)-1] {
			cells[open[len(open)-1]].next = int32(len(cells))
		}
	}
	const worth, shrink = 7, 3
	for v, parent := range slices.Backward(t.Parent) {
		if parent == graph.None || !eager && float64(work[v]) < worth*merging(float64(t.UpDegree[v])) {
			continue
		}
		closeAbove(int32(v))
		if len(open) == 0 || eager || shrink*work[v] <= work[cells[open[len(open)-1]].vertex] {
			open, cells = append(open, len(cells)), append(cells, cell{lowest: t.Lowest[v], vertex: int32(v)})
		}
	}
	closeAbove(graph.None)
	return cells
}

// locate finds the cell's ops and its boundary. It is called as the walk leaves the cell, and latest has
// for each depth the last op with an arc from there.
func (c *cell) locate(p *program, h *cch.Counts, latest []int32) {
	c.at, c.after, c.boundary = p.enterAt[c.vertex], p.leaveAt[c.vertex]+1, nil
	for _, depth := range h.UpDepth[h.Start[c.vertex]:h.Start[c.vertex+1]] {
		if latest[depth] >= c.at {
			c.boundary = append(c.boundary, simd.Ref(int(depth)))
		}
	}
}
