package lanes

// This file writes the trace of a batch under a radius. A labelPuller finds the labels. It lists the
// reached vertices with the sources first, and with the dead ends last, from firstDeadEnd on. The kernel
// Tight appends the tight arcs of some visits to the sorter's list unsorted, and writes their lanes to the
// pending masks. The sorter then moves those arcs to the trace.

import (
	"slices"

	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// mostSortingPasses bounds how often the sorter may look at the average tight arc of a batch. Beyond that, scalar
// search is about as quick.
const mostSortingPasses = 256

// radiusTracer is the tracer for Pulling. It finds all labels of a batch first, reads the tight arcs off them, and has
// a stepSorter put those arcs in order.
type radiusTracer struct {
	puller *labelPuller
	sorter stepSorter
	// visitRoom is the memory for a list of vertices whose tight arcs are to be found.
	visitRoom []simd.Visit
	// observer feeds the problem's Observer. It is nil if there is none.
	observer *sinkFeeder
}

// newRadiusTracer returns a tracer for a worker.
func (j *Job) newRadiusTracer(w *worker) *radiusTracer {
	t := &radiusTracer{
		puller:    j.newLabelPuller(),
		sorter:    j.newStepSorter(),
		visitRoom: make([]simd.Visit, 0, itemsPerCall+simd.VertexPadding),
	}
	// The feeder shows the puller's labels to a sink of the observer, which is spared searches of its
	// own.
	if observer := j.problem.Observer; observer != nil {
		t.observer = j.newSinkFeeder(w.batch.ctx, observer, t.puller)
	}
	return t
}

// writeTrace implements tracer. It finds the labels of a batch, writes the trace, and shows the distances
// to the observer, if there is one. It returns false, to give up, if the trace has no room or if sorting
// it takes too long.
func (t *radiusTracer) writeTrace(b *batch) bool {
	t.puller.findDistances(b.ctx, b.sources, &b.marks)
	if !t.sortTightArcs(b) {
		return false
	}
	for lane, source := range b.sources {
		// Pulling sets no seen masks. A lane has seen its source, and the heads of its steps.
		b.seen[source] = 1 << lane
	}
	for _, step := range b.trace.Steps {
		b.seen[step.Head] |= step.Mask
	}
	// Feeding spoils the labels, so it comes last. An observer gets no vector of sums.
	if t.observer != nil {
		t.observer.feed(b.ctx, b.sources, b.reached, nil)
	}
	return true
}

// sortTightArcs replaces the trace by that of the final labels. It returns false if the trace has no room, or if
// sorting takes too long.
//
// Only angular routes have a radius. Each of their lines has been expanded, and starts its routes at a vertex that no
// arc enters. So no lane passes the source of another lane, and all steps out of a source are source steps, which must
// come last in the trace.
func (t *radiusTracer) sortTightArcs(b *batch) bool {
	b.trace.reset()
	// Dead ends have no steps.
	if !t.appendStepsFrom(b, b.reached[len(b.sources):t.puller.firstDeadEnd]) {
		return false
	}
	b.trace.beginSourceRuns()
	return t.appendStepsFrom(b, b.sources)
}

// appendStepsFrom appends the tight arcs that leave some vertices to the trace.
func (t *radiusTracer) appendStepsFrom(b *batch, tails []int32) bool {
	for chunk := range slices.Chunk(tails, itemsPerCall) {
		halt.Poll(b.ctx)
		visits := t.visitRoom[:0]
		for _, v := range chunk {
			// There are no seen masks yet, so every lane is tried. No arc is tight in a lane that has
			// not reached its tail.
			visits = append(visits, simd.Visit{Vertex: v, Mask: allLanes})
		}
		t.puller.labels.Tight(visits, t.sorter.unsorted, b.pending)
	}
	return t.sorter.moveToTrace(b, mostSortingPasses*len(t.sorter.unsorted.Steps))
}

// endBatch implements tracer.
func (t *radiusTracer) endBatch(b *batch) { t.puller.resetLabels(b.reached) }
