package sweep

// This file orders the work of a unit whose lanes merge. The merger (merger.go) stores the merged
// lanes, and a stack of assignments, each of which records the merged lanes that one batch has joined
// at one cell. The downward sweep skips the cells whose assignments are in its list mergedAt.
//
// Cells are numbered in the order of the walk, so the cells inside cell c are c+1 to cells[c].next-1. A
// cell has the ranks from lowest to root, and the ops from firstOp to endOp-1. sweep.Abandon forgets
// the open vertices without leaving them, and keeps the distances and path counts in their frames.

import (
	"slices"
	"sort"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// mergingRouter routes from each source to all targets, and merges the lanes of a unit's batches at cells. A cell is a
// subtree, and lanes merge there if they look alike from inside it; see cell.go. It works in three passes:
//
//  1. Each batch finds its distances and path counts down to the largest cells that hold none of its sources. There
//     it assigns each of its lanes to a merged lane.
//  2. The merged lanes of each cell form new batches, which sweep the cell. These go through the same three passes
//     for the cells inside it.
//  3. Each batch runs in full, but skips the cells of pass 1 and takes its share of their dependencies.
//
// So part of each batch's work is done twice. That costs less than keeping the frames of all batches, which would
// outgrow the caches and then the memory.
type mergingRouter struct {
	*worker
	merger *merger

	// These two are stacks, with a range for each level of the recursion over nested cells.
	waitingLanes []int32 // the merged lanes of the cells that are being swept
	// assignmentBounds cuts the merger's assignments into those of each batch that waits for pass 3.
	assignmentBounds []int

	// During pass 1, the frames of the depths 0 to deepestEntered hold the vertices that enteredAt has at those depths.
	enteredAt      []int32
	deepestEntered int32
}

// newMergingRouter also gives the worker's downward sweep the merger, from which it takes the results of cells.
func newMergingRouter(w *worker) *mergingRouter {
	m := newMerger(w.sweep, w.factorSteps, w.cells, w.batching.PatternEntries, w.problem.TieRule.Tolerance)
	w.downward.merger = m
	return &mergingRouter{worker: w, merger: m, enteredAt: make([]int32, w.tree.Height)}
}

// route takes as many batches through the three passes as the merger has room for. It returns the
// sources that it has not taken.
func (r *mergingRouter) route(sources []int32) (rest []int32) {
	m, lanes := r.merger, r.batching.Lanes
	r.assignmentBounds = append(r.assignmentBounds[:0], 0)
	// Pass 1. Half of the merger's room is left for the cells inside other cells.
	taken := 0
	for taken < len(sources) && !m.isHalfFull() {
		batch := sources[taken:min(taken+lanes, len(sources))]
		r.mergeSources(batch)
		r.assignmentBounds = append(r.assignmentBounds, len(m.assignments))
		taken += len(batch)
	}

	// Pass 2.
	r.sweepCells(0, int32(len(r.cells)))

	// Pass 3.
	bounds := r.assignmentBounds
	for batch := range slices.Chunk(sources[:taken], lanes) {
		r.downward.mergedAt = m.assignments[bounds[0]:bounds[1]]
		bounds = bounds[1:]
		r.sweepBatch(batch)
	}
	// Restoring the zero checkpoint empties the merger for the next call.
	m.restore(checkpoint{})
	return sources[taken:]
}

// sweepCells is pass 2 for the outermost of the cells that are numbered first to end-1.
func (r *mergingRouter) sweepCells(first, end int32) {
	for cellNumber := first; cellNumber < end; cellNumber = r.cells[cellNumber].next {
		r.sweepCell(cellNumber)
	}
}

// sweepCell takes the merged lanes of a cell through the three passes. Each merged lane ends with its dependencies on
// the cell's boundary in place of its pattern. Nested cells shrink by a factor, so the recursion is shallow.
func (r *mergingRouter) sweepCell(cellNumber int32) {
	c, m := &r.cells[cellNumber], r.merger
	mergerBefore := m.checkpoint()
	lanesBefore := len(r.waitingLanes)
	boundsBefore := len(r.assignmentBounds)

	// Pass 1 merges the cell's merged lanes once more, at the cells inside it.
	// takeLanes appends the merged lanes that wait at the cell, and putIntoSweep makes a batch of them
	// the sweep's lanes, with their patterns on the cell's boundary.
	r.waitingLanes = m.takeLanes(cellNumber, r.waitingLanes)
	lanes := r.waitingLanes[lanesBefore:]
	hasInnerCells := c.next > cellNumber+1
	hasSeveralBatches := len(lanes) > r.batching.Lanes // Merging the lanes of a single batch would save nothing.
	r.assignmentBounds = append(r.assignmentBounds, len(m.assignments))
	for batch := range slices.Chunk(lanes, r.batching.Lanes) {
		if hasInnerCells && hasSeveralBatches {
			m.putIntoSweep(c.boundary, batch)
			r.mergeInside(cellNumber)
		}
		r.assignmentBounds = append(r.assignmentBounds, len(m.assignments))
	}

	// Pass 2 sweeps those inner cells.
	r.sweepCells(cellNumber+1, c.next)

	// Pass 3 sweeps the rest of this cell.
	bounds := r.assignmentBounds[boundsBefore:]
	for batch := range slices.Chunk(lanes, r.batching.Lanes) {
		m.putIntoSweep(c.boundary, batch)
		r.downward.cursor = c.firstOp
		r.downward.mergedAt = m.assignments[bounds[0]:bounds[1]]
		bounds = bounds[1:]
		// This runs the cell's ops, but takes the results of the inner cells in mergedAt ready-made.
		r.walkWithSkips(c.endOp)
		m.storeDependencies(c.boundary, batch)
	}

	// This drops what was merged at the inner cells. The cell's own merged lanes are older than the
	// checkpoint, and stay until the batches that have joined them take their shares.
	m.restore(mergerBefore)
	r.waitingLanes = r.waitingLanes[:lanesBefore]
	r.assignmentBounds = r.assignmentBounds[:boundsBefore]
}

// mergeSources is pass 1 for a batch of sources. It merges their lanes at the largest cells that hold
// none of them. Where a cell holds a source, or the merger does not accept more lanes there, it tries
// the cells inside that cell.
func (r *mergingRouter) mergeSources(sources []int32) {
	// The batch sweeps only the trees that hold its sources, and a half sweep nothing below its lowest
	// source.
	lowest, highest := r.tree.Span(sources[0], sources[len(sources)-1])
	if r.half {
		lowest = sources[0]
	}
	searchedUpward := false // The upward search is put off, since no cell may accept the lanes.
	r.deepestEntered = graph.None
	// The cells are in descending order of their roots.
	cellNumber := int32(sort.Search(len(r.cells), func(i int) bool { return r.cells[i].root <= highest }))
	for int(cellNumber) < len(r.cells) && r.cells[cellNumber].root >= lowest {
		if r.cells[cellNumber].holdsAny(sources) || !r.merger.accepts(cellNumber) {
			cellNumber++
			continue
		}
		if !searchedUpward {
			r.searchUpward(sources)
			searchedUpward = true
		}
		// No frame holds anything for this batch beforehand, so ancestors are entered from the depth 0.
		cellNumber = r.mergeAt(cellNumber, 0)
	}
	// The vertices of the upward search are still open. Pass 3 will repeat it, so they are forgotten.
	r.sweep.Abandon()
}

// mergeInside is pass 1 for a batch of the merged lanes of the cell outer, which must be the sweep's
// lanes. It merges them again at the largest cells inside that cell. The frames above the cell already
// hold the lanes' patterns, so only vertices from the depth of the cell's root down are entered.
func (r *mergingRouter) mergeInside(outer int32) {
	rootDepth := r.tree.Depth[r.cells[outer].root]
	r.searchSpace = r.searchSpace[:0] // These lanes have no sources inside the cell.
	r.deepestEntered = graph.None
	for cellNumber := outer + 1; cellNumber < r.cells[outer].next; {
		if r.merger.accepts(cellNumber) {
			cellNumber = r.mergeAt(cellNumber, rootDepth)
		} else {
			cellNumber++
		}
	}
}

// mergeAt merges the sweep's lanes at a cell, after entering the cell's ancestors from firstDepth down. It returns the
// next cell to try: the first cell after this one if the lanes have merged, and otherwise the first cell inside it.
func (r *mergingRouter) mergeAt(cellNumber, firstDepth int32) (next int32) {
	halt.Poll(r.ctx)
	c := &r.cells[cellNumber]
	r.enterAncestors(c.root, firstDepth)
	// Merging fails only if some lane has too many paths for patterns to be compared.
	if r.merger.merge(cellNumber) {
		return c.next
	}
	return cellNumber + 1
}

// enterAncestors puts the distances and path counts of v's ancestors into the frames from firstDepth down. It keeps
// the frames that hold the right vertex from an earlier call. No vertex stays open, since none will be left.
func (r *mergingRouter) enterAncestors(v, firstDepth int32) {
	// Climb from v's parent to the first ancestor that is in its frame already, and note the way in
	// enteredAt.
	parentDepth := r.tree.Depth[v] - 1
	depth := parentDepth
	for u := r.tree.Parent[v]; depth >= firstDepth; u = r.tree.Parent[u] {
		if isEntered := depth <= r.deepestEntered && r.enteredAt[depth] == u; isEntered {
			break
		}
		r.enteredAt[depth] = u
		depth--
	}
	// Then enter the vertices of that way from the top down.
	for _, u := range r.enteredAt[depth+1 : parentDepth+1] {
		// Forgetting the open vertices first keeps their tight arcs from piling up on the sweep's
		// stack.
		r.sweep.Abandon()
		r.enter(u)
	}
	r.sweep.Abandon()
	r.deepestEntered = parentDepth
}
