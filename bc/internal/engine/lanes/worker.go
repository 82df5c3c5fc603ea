package lanes

// This file takes a batch through its passes. The worker's tracer writes the trace, and its targetSet says
// to which vertices the batch sends traffic. Its accumulator runs the backward pass for the problem's
// demand. Its dominators deal with funnels and pockets, and do nothing in a job without those.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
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
	// vertexRoom is the memory for the result of prune.
	vertexRoom []int32
}

// NewWorker implements engine.Job. It makes the worker's parts in an order in which each needs only those
// before it.
func (j *Job) NewWorker(ctx context.Context) engine.Worker {
	w := &worker{
		job: j,
		batch: batch{
			ctx:   ctx,
			marks: newMarks(j.problem.N),
			trace: trace{Trace: j.newTrace(j.maxSteps)},
		},
		vertexRoom: make([]int32, j.problem.N+listPadding),
	}
	w.targets = j.newTargetSet()
	w.search = simd.NewSearch(j.isa, w.targets.weights(), j.copies)
	w.accumulator = j.newAccumulator(w.search, w.targets)
	w.dominators = j.newDominatorWorker(&w.batch, w.search, w.targets.weights())
	w.tracer = j.newTracer(w)
	return w
}

// Run implements engine.Worker. It adds the loads of the batches first to end-1 to sums, and calls done
// after each. It returns false as soon as it gives a batch up.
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
	// Beside the loads, the sums have for each pocket the weight of the sources that have sent into
	// it.
	loads, sentIntoPockets := w.job.splitSums(sums)
	w.beginBatch(index)
	defer w.endBatch()

	if !w.tracer.writeTrace(b) {
		return false
	}
	vertices := w.prune()
	largestCount := w.countPaths(vertices)
	defer w.clearCounts(vertices, largestCount)
	if !w.job.problem.TieRule.AcceptsCount(largestCount) {
		return false
	}
	// The sources in funnels are routed by scalar searches, which fail if they find too many paths.
	if !w.dominators.routeFunnels(b, loads) {
		return false
	}
	w.accumulate(vertices, loads)
	// The traffic into closed pockets has ended at their dominators. It is noted here, and routed on
	// once all batches are done.
	w.dominators.noteSentIntoPockets(b, sentIntoPockets)
	return true
}

// beginBatch gives each lane its source and that source's weight, and readies the targets, funnels and
// pockets for the batch with the given index.
func (w *worker) beginBatch(index int) {
	w.batch.index = index
	w.batch.sources = w.job.sourcesOf(index, index+1)
	for lane, source := range w.batch.sources {
		w.search.Send[lane] = w.job.problem.Send[w.job.original[source]]
	}
	w.targets.beginBatch(&w.batch)
	w.dominators.beginBatch(w.batch.sources)
}

func (w *worker) endBatch() {
	w.tracer.endBatch(&w.batch)
	w.batch.clearMarks()
	w.dominators.endBatch()
}

// prune drops the steps that lead to no target, unless the tracer has left them out. It returns the vertices that some
// lane needs: its targets, and the vertices on the way to them.
func (w *worker) prune() []int32 {
	b := &w.batch
	// The pending masks are borrowed for the lanes that need each vertex. A tracer that has pruned has
	// left them there. Otherwise they start as the lanes in which the vertex is a target, and pruning
	// adds the others.
	needed := b.pending
	if !b.trace.isPruned {
		// If every vertex is a target in every lane, there is nothing to drop.
		if _, needsAll := w.targets.(*allTargets); needsAll {
			return b.reached
		}
		targetLanes := w.targets.lanes()
		for _, v := range b.reached {
			needed[v] = targetLanes[v]
		}
		b.trace.prune(b.ctx, needed)
	}
	return w.listNeeded(needed)
}

// verticesPerReachedVertex is how many vertices a graph may have for each reached one, for it to pay that the masks of
// all vertices are read.
const verticesPerReachedVertex = 16

// listNeeded returns the reached vertices that any lane needs. If there are many, it lists them in ascending order, so
// that the passes over their rows go through memory in order.
func (w *worker) listNeeded(needed []uint32) []int32 {
	b := &w.batch
	if verticesPerReachedVertex*len(b.reached) >= len(needed) {
		vertices := w.vertexRoom[:0]
		for first, end := range halt.Spans(b.ctx, len(needed)) {
			vertices = simd.ListNonZero(w.job.isa, vertices, int32(first), needed[first:end])
		}
		return vertices
	}
	vertices := w.vertexRoom[:len(b.reached)]
	count := 0
	for _, v := range b.reached {
		// The next vertex overwrites one that no lane needs. That spares a branch.
		vertices[count] = v
		count += simd.NonZero(needed[v])
	}
	return vertices[:count]
}

// countPaths is Brandes' forward pass. It counts the shortest paths to the vertices of the trace, and returns the
// largest count. If the search's numbers prove too narrow for that count, it counts again in wider ones.
func (w *worker) countPaths(vertices []int32) float64 {
	b := &w.batch
	for {
		for lane, source := range b.sources {
			w.search.SetSource(source, lane)
		}
		b.trace.replayForward(b.ctx, w.search.CountPaths)
		largest := 0.0
		for chunk := range slices.Chunk(vertices, itemsPerCall) {
			halt.Poll(b.ctx)
			largest = max(largest, w.search.LargestCount(chunk))
		}
		if w.search.HoldsExactly(largest) {
			return largest
		}
		w.clearCounts(vertices, largest)
	}
}

// clearCounts readies the search to count again. Successive batches are alike, so the next count is made in numbers
// that would have held the largest count of this one.
func (w *worker) clearCounts(vertices []int32, largest float64) {
	w.search.ClearCounts(vertices)
	w.search.ExpectCountsUpTo(largest)
}

// accumulate is Brandes' backward pass, for one half of the lanes after the other. Each vertex's dependency per path
// starts at the traffic that ends there, which funnels may then correct.
func (w *worker) accumulate(vertices []int32, loads paths.Loads) {
	b := &w.batch
	w.accumulator.prepare(b)
	for firstLane := 0; firstLane < len(b.sources); firstLane += simd.HalfLanes {
		for chunk := range slices.Chunk(vertices, itemsPerCall) {
			halt.Poll(b.ctx)
			w.search.InitDependencies(firstLane, chunk)
		}
		w.dominators.correctEndings(firstLane)
		w.accumulator.accumulate(b, firstLane, loads)
	}
}
