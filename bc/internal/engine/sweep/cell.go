package sweep

// This file chooses the cells of a job for loads. Vertices go by rank, so the subtree of v is the range
// from Lowest[v] to v. UpDegree[v] is the number of v's links to its ancestors, which bounds the
// boundary of that subtree. The estimates vertexTime and mergingTime (cost.go) are the nanoseconds in
// which a batch sweeps a vertex with so many links, and merges at a boundary of so many vertices.

import (
	"slices"

	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// cell is a subtree of the elimination tree at which lanes merge. Its boundary is the ancestors from which a downward
// arc leads into it. A source outside the cell matters inside only through its pattern, which is its distances and
// path counts on the boundary. Far routes run through the same few junctions, so many sources have patterns that are
// alike, and one lane can sweep the cell for all of them.
//
// Cells can lie inside each other. They are numbered in the order of the walk, which is by descending root.
type cell struct {
	lowest, root int32 // The cell has the ranks from lowest to root.
	next         int32 // the number of the first later cell that is not inside this one

	// These are set when the program is compiled.
	firstOp, endOp int32 // the range of the walk's ops for the cell
	boundary       []simd.FrameRef
}

// A subtree becomes a cell if it meets two conditions.
const (
	// Sweeping it takes at least sweepPerMerge times as long as merging at its boundary.
	sweepPerMerge = 7
	// Sweeping it takes at most 1/cellShrink of the time for the cell around it, so that more lanes have become alike.
	cellShrink = 3
)

// placeCells returns the subtrees that become cells, in the order of the walk. It goes from the highest
// rank down, and takes each subtree that meets the two conditions above. If everywhere is set, it takes
// all subtrees. A whole tree is never a cell, since it has no boundary.
func placeCells(t *cch.Tree, model costModel, everywhere bool) (cells []cell) {
	sweepTime := subtreeTimes(t, model)
	var open []int // the cells that hold the current vertex, outermost first
	// closeCellsAbove ends the open cells that lie wholly above the rank v. The next cell to be added
	// is the first that is not inside them.
	closeCellsAbove := func(v int32) {
		for len(open) > 0 && cells[open[len(open)-1]].lowest > v {
			cells[open[len(open)-1]].next = int32(len(cells))
			open = open[:len(open)-1]
		}
	}
	for v, parent := range slices.Backward(t.Parent) {
		if parent == graph.None {
			continue
		}
		if !everywhere && float64(sweepTime[v]) < sweepPerMerge*mergingTime(float64(t.UpDegree[v])) {
			continue
		}
		closeCellsAbove(int32(v))
		if !everywhere && len(open) > 0 {
			around := cells[open[len(open)-1]]
			if cellShrink*sweepTime[v] > sweepTime[around.root] {
				continue
			}
		}
		open = append(open, len(cells))
		cells = append(cells, cell{lowest: t.Lowest[v], root: int32(v)})
	}
	// graph.None is below every rank, so this ends all cells that are still open.
	closeCellsAbove(graph.None)
	return cells
}

// subtreeTimes estimates, for each vertex, the nanoseconds in which one batch sweeps the vertex's subtree.
func subtreeTimes(t *cch.Tree, model costModel) []float32 {
	times := make([]float32, len(t.Parent))
	for v, parent := range t.Parent {
		times[v] += float32(model.vertexTime(float64(t.UpDegree[v])))
		if parent != graph.None {
			times[parent] += times[v]
		}
	}
	return times
}

// locate sets the cell's ops and its boundary. The walk must have been written just to the end of the
// cell, and lastOpFrom must have, for each depth, the last op with an arc from that depth. An ancestor
// is then on the boundary exactly if that op is one of the cell's own.
func (c *cell) locate(p *program, counts *cch.Counts, lastOpFrom []int32) {
	c.firstOp, c.endOp = p.opsOfSubtree(c.root)
	c.boundary = nil
	// Any ancestor with a link into the cell also has a link to the cell's root.
	// So the candidates are the higher ends of the root's links, whose depths UpDepth lists.
	for _, depth := range counts.UpDepth[counts.Start[c.root]:counts.Start[c.root+1]] {
		if lastOpFrom[depth] >= c.firstOp {
			c.boundary = append(c.boundary, frameOfDepth(depth))
		}
	}
}

// holdsAny reports whether the cell holds any of the ranks, which must be in ascending order.
func (c *cell) holdsAny(ranks []int32) bool {
	i, _ := slices.BinarySearch(ranks, c.lowest)
	return i < len(ranks) && ranks[i] <= c.root
}
