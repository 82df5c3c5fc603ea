package sweep

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// worker sweeps groups of lanes, one at a time. Its frames are one for each depth, then a seed for
// each lane, then one for each vertex that a group of sources rises to.
type worker struct {
	*loadsJob
	ctx   context.Context
	sweep *simd.Sweep

	peaks      []peak  // the sources and their ancestors, lowest first
	slot       []int32 // by vertex, its place in peaks
	climb      simd.Program
	departures []departure
	nextArc    []int32 // by peak, for planClimb
	descent    simd.Program
	entries    []simd.Arc // the arcs into peaks on the way down
	cursor     int32      // the next op of the walk
	open       []peak     // the sources that the walk has entered and not left
	one        [1]simd.Op

	arrivals arrivals

	merger  *merger    // nil if lanes do not merge
	handed  []handover // those of the group that the walk has yet to pass
	ends    []int      // a stack: for each waiting group, where its handovers end
	waiting []int32    // a stack of merged lanes
	scouted []int32    // by depth, the vertex that scouting has in that frame,
	deepest int32      // down to this depth
}

func (j *loadsJob) NewWorker(ctx context.Context) engine.Worker {
	w := &worker{loadsJob: j, ctx: ctx, sweep: simd.NewSweep(j.program.format), slot: make([]int32, j.problem.N)}
	w.sweep.Reserve(2*(j.tree.Height+simd.SweepLanes), 0)
	for lane := range simd.SweepLanes {
		w.sweep.Seed(j.tree.Height+lane, lane)
	}
	w.climb.Receive, w.climb.Through = []float64{0}, []float64{0}
	if j.cells != nil {
		w.merger, w.scouted = newMerger(w.sweep, j.cells, j.batching.Points, j.problem.TieRule.Tolerance), make([]int32, j.tree.Height)
		if j.hierarchy.Weighed() {
			w.merger.weights = make([]float64, j.batching.Points)
		}
	}
	return w
}

func (w *worker) Run(first, end int, sums []float64, done func()) bool {
	for unit := first; unit < end; unit++ {
		if !w.sweepBatch(w.sourcesOf(unit, unit+1), sums) {
			return false
		}
		done()
	}
	return true
}

// RunSources implements engine.SourceWorker.
func (w *worker) RunSources(sources []int32, sums []float64) bool {
	for batch := range slices.Chunk(graph.Gather(w.tree.Rank, sources), w.batching.Lanes*w.batching.Groups) {
		if !w.sweepBatch(batch, sums) {
			return false
		}
	}
	return true
}

func (w *worker) sweepBatch(sources []int32, sums []float64) bool {
	if w.hierarchy.Overflows {
		return false
	}
	w.descent = simd.Program{Receive: w.program.receive, Through: sums[:w.problem.N], Flow: sums[w.problem.N:], Factors: w.program.factors}
	for len(sources) > 0 {
		if w.problem.Trips() != nil {
			sums[len(sums)-1] += w.sweepTrips(sources)
			sources = nil
		} else if w.merger == nil {
			w.sweepGroup(sources)
			sources = nil
		} else {
			sources = w.sweepMerging(sources)
		}
		if !w.problem.TieRule.AcceptsCount(w.sweep.LargestCount()) {
			return false
		}
	}
	return true
}

func (w *worker) sweepGroup(sources []int32) {
	w.rise(sources)
	w.descend()
	w.returnLoads()
}

// sweepMerging sweeps as many of the sources as the merger has room for, and returns the rest.
//
// Frames for all groups at once would outgrow the caches, and then the memory. So a group is run twice. It
// first scouts: it goes down as far as the cells, and hands its lanes over. When the cells are done, it does
// its own part, and takes its share of their loads on the way.
func (w *worker) sweepMerging(sources []int32) (rest []int32) {
	lanes := w.batching.Lanes
	w.ends = append(w.ends[:0], 0)
	for rest = sources; len(rest) > 0 && !w.merger.halfFull(); {
		group := rest[:min(lanes, len(rest))]
		w.scoutFrom(group)
		rest, w.ends = rest[len(group):], append(w.ends, len(w.merger.handovers))
	}
	w.sweepCells(0, int32(len(w.cells)))
	ends := w.ends
	for group := range slices.Chunk(sources[:len(sources)-len(rest)], lanes) {
		w.handed, ends = w.merger.handovers[ends[0]:ends[1]], ends[1:]
		w.sweepGroup(group)
	}
	w.merger.release(mark{})
	return rest
}

// sweepCells sweeps the merged lanes of the cells first to end-1, which are whole subtrees of cells.
func (w *worker) sweepCells(first, end int32) {
	for number := first; number < end; number = w.cells[number].next {
		w.sweepCell(number)
	}
}

// sweepCell is sweepMerging for the merged lanes of a cell. Nested cells shrink by a factor, so this
// recursion is shallow.
func (w *worker) sweepCell(number int32) {
	c, m := &w.cells[number], w.merger
	before, waited, ended := m.mark(), len(w.waiting), len(w.ends)
	w.waiting, w.ends = m.takeLanes(number, w.waiting), append(w.ends, len(m.handovers))
	lanes := w.waiting[waited:]
	for group := range slices.Chunk(lanes, w.batching.Lanes) {
		if len(group) < len(lanes) && c.next > number+1 { // a lone group has nobody to merge with
			m.start(c.boundary, group)
			w.scoutIn(number)
		}
		w.ends = append(w.ends, len(m.handovers))
	}
	w.sweepCells(number+1, c.next)
	ends := w.ends[ended:]
	for group := range slices.Chunk(lanes, w.batching.Lanes) {
		m.start(c.boundary, group)
		w.cursor, w.handed, ends = c.at, m.handovers[ends[0]:ends[1]], ends[1:]
		w.passCells(c.after)
		m.keepLoads(c.boundary, group)
	}
	m.release(before)
	w.waiting, w.ends = w.waiting[:waited], w.ends[:ended]
}
