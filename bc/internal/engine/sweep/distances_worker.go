package sweep

// This file runs the batches of a job for distances, as PHAST does: an upward search from the sources,
// and then a downward sweep along the walk. The job (distances.go) has a relaxation for each position
// of the walk. It names the row to fill and the number of the arcs to fill it from, which begin at
// downwardArcs[arcsBefore[position]] and name the rows of their tails. Vertices go by rank. The
// simd.DistanceSweep holds the rows, and passes each finished row on to the sink.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// distancesWorker is one thread's state for a distancesJob. Its first rows are one for each depth of the tree, which
// the downward sweep uses. After those comes an upward row for each vertex of the current batch's search space.
type distancesWorker struct {
	*distancesJob
	ctx   context.Context
	sweep *simd.DistanceSweep
	sink  engine.Sink
	unit  int // the unit that is being run

	searchSpace []searchVertex // the batch's sources, and the ancestors that they reach along upward arcs, lowest first
	upwardRow   []int32        // by rank, for the vertices of the search space

	needed positionSet // nil unless the problem lists its pairs; see distances_listed.go

	cursor int32         // the next position of the walk
	arcs   []simd.RowArc // scratch for relaxFromSearchSpace
	// canSkip is the test at a gate. Whether it tries to fold, or looks at the cutoff, is decided once.
	canSkip func(gate int) bool
}

// NewWorker implements engine.Job. It gives the worker a sink, the test to make at gates, and kernels
// that carry either distances alone, or also the sums of a value along the paths.
func (j *distancesJob) NewWorker(ctx context.Context) engine.Worker {
	sink := consumerOf(j.problem).NewSink(ctx, j.problem, j.isa)
	w := &distancesWorker{
		distancesJob: j,
		ctx:          ctx,
		sink:         sink,
		upwardRow:    make([]int32, j.problem.N),
	}
	w.canSkip = w.isBeyondCutoff
	if j.folder != nil {
		w.canSkip = newFolding(w).tryToFold
	}
	if j.problem.Listed != nil {
		// positionsFrom[0] is the number of all positions in the walk.
		w.needed = newPositionSet(j.positionsFrom[0])
	}
	// An alongWorker also has scalar search redo the sources that have too many paths. In either kind
	// of sweep, j.frames is the most rows that a batch needs.
	if j.along != nil {
		w.sweep = simd.NewAlongSweep(j.format, j.frames, j.along.arcPaths, sink.Rows)
		return &alongWorker{distancesWorker: w}
	}
	w.sweep = simd.NewDistanceSweep(j.format, j.frames, sink.Rows)
	return w
}

// Run implements engine.Worker. It sweeps the batches of each unit in turn, and never gives up.
func (w *distancesWorker) Run(first, end int, sums []float64, done func()) bool {
	for w.unit = first; w.unit < end; w.unit++ {
		for batch := range slices.Chunk(w.sourcesOf(w.unit, w.unit+1), simd.SweepLanes) {
			w.sweepBatch(batch, sums)
		}
		done()
	}
	return true
}

// sweepBatch shows the sink one batch of sources, which are ranks in ascending order. If the problem
// lists its pairs, the sweep is restricted to the positions that these sources need.
func (w *distancesWorker) sweepBatch(sources []int32, sums []float64) {
	if w.needed != nil {
		w.markNeeded(sources)
	}
	w.sink.Begin(graph.Gather(w.tree.Vertex, sources), sums)
	w.startSearchSpace(sources)
	w.searchUpward()
	w.sweepDownward(sources)
	// The sweep gathers finished rows for the sink, which has yet to see the last of them.
	w.sweep.Flush()
	w.sink.End()
}

// startSearchSpace lists the sources and their ancestors, and gives each an upward row. In those rows, each lane has
// reached only its own source.
func (w *distancesWorker) startSearchSpace(sources []int32) {
	w.searchSpace = w.searchSpace[:0]
	// The vertices come lowest first. The lane is a source's place in the list, or else graph.None.
	for rank, lane := range w.tree.WithAncestors(sources) {
		v := searchVertex{rank: rank, lane: lane}
		row := int32(w.tree.Height + len(w.searchSpace))
		w.upwardRow[rank] = row
		w.searchSpace = append(w.searchSpace, v)
		w.sweep.SetUnreached(row)
		if v.isSource() {
			w.sweep.SetSource(row, int(lane))
		}
	}
}

// searchUpward finds the distances along upward arcs. It drops the vertices that no lane reaches in
// that way from the search space. It takes the vertices lowest first, so each row is final before the
// arcs that leave it are relaxed.
func (w *distancesWorker) searchUpward() {
	reached := w.searchSpace[:0]
	for _, v := range w.searchSpace {
		halt.Poll(w.ctx)
		row := w.upwardRow[v.rank]
		if w.sweep.Reaches([]simd.RowArc{{Row: row}}) { // An arc of length 0 tests the row itself.
			arcs := w.upwardArcs[w.upwardStart[v.rank]:w.upwardStart[v.rank+1]]
			// The arcs name their heads by rank, and the kernel looks up the heads' rows in upwardRow.
			w.sweep.RelaxUpward(row, arcs, w.upwardRow)
			reached = append(reached, v)
		}
	}
	w.searchSpace = reached
}

// sweepDownward follows the walk through the trees that hold the sources, and sends the distances to
// the sink. The walk stops at each vertex of the search space, which needs one more arc. In between,
// gates.walk moves the cursor on by runTo, and jumps over each subtree for which canSkip holds.
func (w *distancesWorker) sweepDownward(sources []int32) {
	// The trees that hold the sources have the ranks from lowest to highest. The walk takes ranks in
	// descending order, so their positions end at positionsFrom[lowest].
	lowest, highest := w.tree.Span(sources[0], sources[len(sources)-1])
	w.cursor = w.positionOf(highest)
	for _, v := range slices.Backward(w.searchSpace) {
		// The walk has only the targets and their ancestors. No other vertex needs its distances.
		if w.isInWalk(v.rank) && w.isNeeded(w.positionOf(v.rank)) {
			w.gates.walk(&w.cursor, w.positionOf(v.rank), w.runTo, w.canSkip)
			w.relaxFromSearchSpace(v)
		}
	}
	w.gates.walk(&w.cursor, w.positionsFrom[lowest], w.runTo, w.canSkip)
}

// relaxFromSearchSpace finds the distances of a vertex of the search space, at whose position the cursor must be. A
// path can reach such a vertex along upward arcs alone, so it gets one more arc, of length 0, from its upward row.
func (w *distancesWorker) relaxFromSearchSpace(v searchVertex) {
	at := w.cursor
	w.arcs = append(w.arcs[:0], w.downwardArcs[w.arcsBefore[at]:w.arcsBefore[at+1]]...)
	w.arcs = append(w.arcs, simd.RowArc{Row: w.upwardRow[v.rank]})
	relaxation := simd.Relaxation{Row: w.relaxations[at].Row, Arcs: int32(len(w.arcs))}
	w.advance([]simd.Relaxation{relaxation}, w.arcs)
	if v.isSource() {
		w.sweep.HideLast(int(v.lane)) // A source is not its own target.
	}
}

// isBeyondCutoff reports whether no lane gets into the subtree behind a gate, at which the cursor must be. A
// subtree that the batch does not need counts as beyond the cutoff, since the rows of its ancestors may be stale.
func (w *distancesWorker) isBeyondCutoff(gate int) bool {
	return !w.isNeeded(w.cursor) || !w.sweep.Reaches(w.gates[gate].entries)
}

// runTo finds the distances at the positions from the cursor up to end-1, or at the needed ones among
// them, and moves the cursor to end. A kernel cannot be interrupted, so it takes a limited number of
// positions in each call.
func (w *distancesWorker) runTo(end int32) {
	const positionsPerPoll = 4096
	if w.needed != nil {
		w.runNeededTo(end)
		return
	}
	for w.cursor < end {
		halt.Poll(w.ctx)
		stop := min(end, w.cursor+positionsPerPoll)
		w.advance(w.relaxations[w.cursor:stop], w.downwardArcs[w.arcsBefore[w.cursor]:])
	}
}

// advance runs the given relaxations for the next positions of the walk, and moves the cursor past those.
func (w *distancesWorker) advance(relaxations []simd.Relaxation, arcs []simd.RowArc) {
	w.sweep.RelaxDownward(relaxations, arcs, w.targets.Vertices[w.cursor:], w.targets.Weights[w.cursor:])
	w.cursor += int32(len(relaxations))
}
