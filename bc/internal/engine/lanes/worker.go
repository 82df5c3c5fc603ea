package lanes

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// worker is one thread's scratch memory for a Job. It runs Brandes' passes over one batch after another. What
// differs from one problem to the next is settled in NewWorker, by the choice of the worker's parts.
type worker struct {
	job   *Job
	batch batch
	// search holds the path counts and the dependencies of all lanes.
	search *simd.Search

	tracer      tracer
	targets     targetSet
	dominators  *dominatorWorker
	accumulator accumulator
}

// NewWorker implements engine.Job.
func (j *Job) NewWorker(ctx context.Context) engine.Worker {
	w := &worker{
		job: j,
		batch: batch{
			ctx:   ctx,
			marks: newMarks(j.problem.N),
			trace: newTrace(len(j.graph.Head), j.maxSteps),
		},
	}
	w.targets = j.newTargetSet()
	w.search = simd.NewSearch(j.isa, w.targets.weights(), j.copies)
	w.accumulator = j.newAccumulator(w.search, w.targets)
	w.dominators = j.newDominatorWorker(&w.batch, w.search, w.targets.weights())
	w.tracer = j.newTracer(w)
	return w
}

// Run implements engine.Worker.
func (w *worker) Run(first, end int, sums []float64, done func()) bool {
	for index := first; index < end; index++ {
		if !w.route(index, sums) {
			return false
		}
		done()
	}
	return true
}

// route adds the dependencies of one batch's sources to sums. It returns false to give the batch up, which happens
// if no trace can be written or if there are too many paths.
func (w *worker) route(index int, sums []float64) bool {
	b := &w.batch
	loads, sentIntoPockets := w.job.splitSums(sums)
	w.beginBatch(index)
	defer w.endBatch()

	if !w.tracer.writeTrace(b) {
		return false
	}
	vertices := w.targets.prune(b)
	defer w.search.ClearCounts(vertices)
	if !w.countPaths(vertices) {
		return false
	}
	if !w.dominators.route(b, loads, sentIntoPockets) {
		return false
	}
	w.accumulator.accumulate(b, loads)
	return true
}

func (w *worker) beginBatch(index int) {
	w.batch.index = index
	w.batch.sources = w.job.sourcesOf(index, index+1)
	w.dominators.beginBatch(w.batch.sources)
}

func (w *worker) endBatch() {
	w.tracer.endBatch(&w.batch)
	w.batch.clearMarks()
	w.dominators.endBatch()
}

// countPaths is Brandes' forward pass. It counts the shortest paths to the vertices of the trace, and starts each
// vertex's dependency per path at the traffic that ends there. It reports whether the tie rule accepts the counts.
func (w *worker) countPaths(vertices []int32) bool {
	b := &w.batch
	p := w.job.problem
	for lane, source := range b.sources {
		w.search.SetSource(source, lane)
		w.search.Send[lane] = p.Send[w.job.original[source]]
	}
	b.trace.replayForward(b.ctx, w.search.CountPaths)
	for chunk := range slices.Chunk(vertices, itemsPerCall) {
		halt.Poll(b.ctx)
		w.search.InitDependencies(chunk)
	}

	largest := w.search.LargestCount()
	if w.search.HasNarrowCounts() && largest >= simd.MaxNarrowCount {
		// A float32 may have rounded such a count. This batch and all later ones are counted in float64.
		w.search.WidenCounts()
		return w.countPaths(vertices)
	}
	return p.TieRule.AcceptsCount(largest)
}
