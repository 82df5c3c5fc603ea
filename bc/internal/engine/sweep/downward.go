package sweep

// This file is the downward sweep of a batch for loads. It comes between the upward search and the
// backward pass over that search (upward.go). The job's program has the walk as a list of ops:
// enterAt[v] and leaveAt[v] are the places of the two ops of the vertex of rank v, and arcsBefore tells
// where the arcs of each op begin. The worker's searchSpace lists the sources and their ancestors,
// lowest first. Its simd.Sweep runs the ops, and has in Send the weight of each lane's source.

import (
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// downwardSweep is a worker's state while it follows the walk, the depth-first traversal of the elimination tree.
//
// Most of the walk's ops run as they are, many at a time. A vertex of the search space is entered in another way,
// because a path can also reach it along upward arcs alone, or start there. It gets joining arcs: arcs of length 0 from
// its upward frame and from its source frame. Leaving a source needs care too.
type downwardSweep struct {
	program simd.Program // Its ops and arcs are set anew for each call of the kernel.
	cursor  int32        // the next op of the walk

	openSources []searchVertex // the sources that the walk has entered and not yet left, highest first
	// searchSpaceArcs has the arcs into the vertices of the search space, joining arcs included. The kernels keep the
	// addresses of arcs, so it has its full capacity before the sweep begins.
	searchSpaceArcs []simd.Arc
	singleOp        [1]simd.Op // scratch for enterFromSearchSpace

	// If lanes merge, mergedAt lists the cells ahead that merged lanes have swept in place of the current lanes. It is
	// in the order of the walk.
	mergedAt []assignment
	merger   *merger
}

// mostJoiningArcs is the most joining arcs that a vertex can have.
const mostJoiningArcs = 2

// reserveJoiningArcs empties searchSpaceArcs, and gives it room for entering the whole search space.
// Each vertex that has joining arcs needs a copy of its downward arcs, so that all its arcs lie
// together.
func (w *worker) reserveJoiningArcs() {
	arcs := 0
	for _, v := range w.searchSpace {
		if v.hasUpwardFrame() || v.isSource() {
			arcs += len(w.program.downwardArcsInto(v.rank)) + mostJoiningArcs
		}
	}
	w.downward.searchSpaceArcs = slices.Grow(w.downward.searchSpaceArcs[:0], arcs)
}

// sweepDownward walks the trees that hold the batch's sources, after the upward search. It adds the loads of the
// downward arcs and of their tails, and leaves dependencies in the upward frames.
func (w *worker) sweepDownward() {
	d, program := &w.downward, w.program
	lowest, highest := w.searchSpace[0], w.searchSpace[len(w.searchSpace)-1]
	// The highest vertex of the search space is the root of the first tree to walk. The walk stops at
	// each vertex that has joining arcs, and enters it by those in place of the program's own op.
	d.cursor = program.enterAt[highest.rank]
	for _, v := range slices.Backward(w.searchSpace) {
		// No path reaches this ancestor along upward arcs alone, so the program's own op will do.
		if !v.hasUpwardFrame() && !v.isSource() {
			continue
		}
		w.walkTo(program.enterAt[v.rank])
		w.enterFromSearchSpace(v)
		// This steps over the op that enterFromSearchSpace has replaced.
		d.cursor++
		if v.isSource() {
			d.openSources = append(d.openSources, v)
		}
	}
	// The open vertices are now the lowest source and its ancestors. All vertices that the walk has yet to enter rank
	// below every source, so a half sweep passes them by.
	for v := lowest.rank; v != graph.None; v = w.tree.Parent[v] {
		if w.half {
			d.cursor = program.leaveAt[v]
		}
		w.walkTo(program.leaveAt[v] + 1)
	}
}

// enter enters the one vertex of rank v, out of the walk's turn. The frames above its depth must hold its ancestors.
func (w *worker) enter(v int32) {
	if vertex, found := w.findInSearchSpace(v); found {
		w.enterFromSearchSpace(vertex)
		return
	}
	w.runOp(w.program.enterAt[v])
}

// enterFromSearchSpace enters a vertex by its downward arcs and its joining arcs. It does not move the
// cursor. It copies all those arcs into one list, and runs a program of one op on them.
func (w *worker) enterFromSearchSpace(v searchVertex) {
	d := &w.downward
	first := len(d.searchSpaceArcs)
	d.searchSpaceArcs = append(d.searchSpaceArcs, w.program.downwardArcsInto(v.rank)...)
	if v.hasUpwardFrame() {
		d.searchSpaceArcs = append(d.searchSpaceArcs, w.joiningArc(v.upwardFrame))
	}
	if v.isSource() {
		d.searchSpaceArcs = append(d.searchSpaceArcs, w.joiningArc(w.sourceFrame(v.lane)))
	}
	arcs := d.searchSpaceArcs[first:]
	d.singleOp[0] = simd.Enter(frameOfDepth(w.tree.Depth[v.rank]), len(arcs))
	d.program.Ops = d.singleOp[:]
	d.program.Arcs = arcs
	w.sweep.Run(&d.program)
}

// joiningArc is an arc of length 0 that passes on the distances and path counts of another frame of the same vertex.
func (w *worker) joiningArc(from simd.FrameRef) simd.Arc {
	// The arc is one path. It is no arc of the hierarchy, so its load goes to an entry that nothing
	// reads.
	return simd.Arc{Tail: from, LoadIndex: w.program.dummyLoad(), Count: 1}
}

// walkTo follows the walk from the cursor up to, but not including, the op end. No vertex with joining arcs may be
// entered on the way. It stops at each op that leaves a source, because leaveSource must run that op.
func (w *worker) walkTo(end int32) {
	d := &w.downward
	for len(d.openSources) > 0 {
		last := len(d.openSources) - 1
		source := d.openSources[last]
		leaveAt := w.program.leaveAt[source.rank]
		if leaveAt >= end {
			break
		}
		d.openSources = d.openSources[:last]
		w.walkWithSkips(leaveAt)
		w.leaveSource(source)
	}
	w.walkWithSkips(end)
}

// leaveSource runs the op that leaves a source, at which the cursor must be. It first drops the
// source's dependency in its own lane. In a half sweep it also silences some lanes for this one op, and
// then restores what they send.
func (w *worker) leaveSource(source searchVertex) {
	w.dropOwnTraffic(source)
	send := w.sweep.Send
	if w.half {
		// Lanes are in the order of rank. A half sweep routes only to higher ranks, so this source receives nothing
		// from its own lane and the later ones.
		clear(w.sweep.Send[source.lane:])
	}
	w.runOpsTo(w.downward.cursor + 1)
	w.sweep.Send = send
}

// dropOwnTraffic clears the dependency of an open source in its own lane, just before the source is left. That
// traffic starts at the source, and does not pass through it.
func (w *worker) dropOwnTraffic(source searchVertex) {
	w.sweep.Frames[w.tree.Depth[source.rank]].Dependency[source.lane] = 0
}

// walkWithSkips follows the walk from the cursor up to the op end, but skips two kinds of subtree. At a
// cell that merged lanes have swept, each lane takes its share of their result. A subtree beyond the
// cutoff has no result. The cells are those in mergedAt that end by the op end. Only a cutoff makes
// gates, and lanes never merge under a cutoff, so a job has at most one of the two kinds.
func (w *worker) walkWithSkips(end int32) {
	d := &w.downward
	for len(d.mergedAt) > 0 {
		merged := &d.mergedAt[0]
		c := &w.cells[merged.cell]
		if c.endOp > end {
			break
		}
		w.runOpsTo(c.firstOp)
		// This adds to the dependencies on the cell's boundary, as running the cell's ops would have.
		w.factorSteps.shareDependencies(d.merger, merged)
		d.cursor = c.endOp
		d.mergedAt = d.mergedAt[1:]
	}
	// This calls runOpsTo for the rest, and jumps over each subtree for which isBeyondCutoff holds.
	w.program.gates.walk(&d.cursor, end, w.runOpsTo, w.isBeyondCutoff)
}

// isBeyondCutoff reports whether no lane gets into the subtree behind a gate, at which the walk must be.
func (w *worker) isBeyondCutoff(gate int) bool {
	spare := frameOfDepth(int32(w.tree.Height - 1)) // The walk is above a subtree, so the deepest frame is free.
	return !w.sweep.Reaches(spare, w.program.gates[gate].entries)
}

// runOp moves the cursor to one op of the walk, and runs that op.
func (w *worker) runOp(op int32) {
	w.downward.cursor = op
	w.runOpsTo(op + 1)
}

// runOpsTo runs the walk's ops as they are, from the cursor up to the op end.
func (w *worker) runOpsTo(end int32) {
	const opsPerCall = 2048 // A kernel cannot be interrupted, so each call must be short.
	d := &w.downward
	for d.cursor < end {
		halt.Poll(w.ctx)
		stop := min(end, d.cursor+opsPerCall)
		d.program.Ops = w.program.ops[d.cursor:stop]
		d.program.Arcs = w.program.downwardArcs[w.program.arcsBefore[d.cursor]:]
		w.sweep.Run(&d.program)
		d.cursor = stop
	}
}
