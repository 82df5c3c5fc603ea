package sweep

// This file has the worker of a job for loads, which hands the sources of each unit to a router. The
// embedded loadsJob (loads.go) has the elimination tree, the path counts of the hierarchy's arcs, and
// the program. The simd.Sweep holds the frames and runs the kernels. Vertices go by rank, and tree.Rank
// has the rank of each of the problem's vertices.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// worker is one thread's state for a loadsJob. It sweeps one batch at a time.
//
// Its frames come in three ranges. First there is one for each depth of the tree, which the downward sweep uses. Then
// there is a source frame for each lane, in which only that lane is reached, at distance 0. The remaining frames are
// for the vertices that the upward search reaches.
type worker struct {
	*loadsJob
	ctx   context.Context
	sweep *simd.Sweep
	out   output // where the current unit's loads go

	// The problem's demand decides these two, once, when the worker is made.
	router      router
	factorSteps factorSteps

	searchSpace  []searchVertex // the current batch's sources and their ancestors, lowest first
	placeInSpace []int32        // by rank, the place in searchSpace; it is stale for vertices outside that
	upward       upwardSearch
	downward     downwardSweep
}

// router is a way of routing the traffic of a unit's sources.
type router interface {
	// route adds the loads of at least one of the sources, from the first on, to the worker's output. It returns the
	// sources that are still to do.
	route(sources []int32) (rest []int32)
}

// NewWorker implements engine.Job. It sets up the source frames, which never change, and picks the
// router: for trips, for merging lanes at cells, or for all pairs without merging.
func (j *loadsJob) NewWorker(ctx context.Context) engine.Worker {
	w := &worker{
		loadsJob:     j,
		ctx:          ctx,
		sweep:        simd.NewSweep(j.program.format),
		factorSteps:  j.newFactorSteps(),
		placeInSpace: make([]int32, j.problem.N),
		upward:       newUpwardSearch(),
	}
	// This is a first guess. Each batch reserves what it needs.
	w.sweep.Reserve(2*(j.tree.Height+simd.SweepLanes), 0)
	for lane := range simd.SweepLanes {
		w.sweep.SetSource(w.sourceFrame(int32(lane)), lane)
	}
	switch {
	case j.problem.Trips() != nil:
		w.router = newTripRouter(w)
	case j.cells != nil:
		w.router = newMergingRouter(w)
	default:
		w.router = allPairsRouter{w}
	}
	return w
}

// sourceFrame is the frame from which the paths of a lane start.
func (w *worker) sourceFrame(lane int32) simd.FrameRef {
	return simd.FrameAt(w.tree.Height + int(lane))
}

// Run implements engine.Worker. It gives up at the first unit that has too many paths.
func (w *worker) Run(first, end int, sums []float64, done func()) bool {
	for unit := first; unit < end; unit++ {
		if !w.runUnit(w.sourcesOf(unit, unit+1), sums) {
			return false
		}
		done()
	}
	return true
}

// RunSources implements engine.SourceWorker. It takes the sources as vertices of the problem, and cuts
// them into units anew.
func (w *worker) RunSources(sources []int32, sums []float64) bool {
	ranks := graph.Gather(w.tree.Rank, sources)
	for unit := range slices.Chunk(ranks, w.batching.sourcesPerUnit()) {
		if !w.runUnit(unit, sums) {
			return false
		}
	}
	return true
}

// runUnit adds the loads of up to one unit's sources to sums. The sources are ranks, in ascending order. The result
// is false if a path count is too large for the tie rule, and then the sums are of no use.
func (w *worker) runUnit(sources []int32, sums []float64) bool {
	// Even a single arc of the hierarchy may stand for too many paths.
	if w.counts.Overflows {
		return false
	}
	w.out = w.outputIn(sums)
	// These fields hold for the whole unit. The downward sweep sets the ops and arcs for each call.
	w.downward.program = simd.Program{
		Receive:     w.program.receive,
		Factors:     w.program.factors,
		VertexLoads: w.out.vertexLoads,
		ArcLoads:    w.out.arcLoads,
	}
	for len(sources) > 0 {
		sources = w.router.route(sources)
		// LargestCount is the largest path count by which traffic was divided since it was last asked.
		if !w.problem.TieRule.AcceptsCount(w.sweep.LargestCount()) {
			return false
		}
	}
	return true
}

// allPairsRouter routes from each source to all targets, without merging lanes. Each of its units is one batch.
type allPairsRouter struct{ *worker }

func (r allPairsRouter) route(sources []int32) (rest []int32) {
	r.sweepBatch(sources)
	return nil
}

// sweepBatch is Brandes' algorithm from one batch of sources to all targets.
func (w *worker) sweepBatch(sources []int32) {
	w.searchUpward(sources)
	w.sweepDownward()
	w.returnToSources()
}
