package lanes

// This file writes the trace of a batch from corrected labels. A labelCorrector finds the distances, and
// lists the reached vertices in ascending order. Its bandStart has the first strip of each strip's band.
// Labels of one byte are saturated if one of them has the largest value, beyond which the search may have
// missed vertices.

import (
	"math"
	"slices"

	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// tightArcTracer is the tracer for LabelCorrecting. It finds all distances of a batch first, and reads the tight arcs
// off them. A stepSorter then puts those arcs in order.
//
// The trace is in the order of the backward pass, and is written one band after another; bands.go defines bands. No
// arc leads to a higher band, so the steps out of the lowest band can come first.
type tightArcTracer struct {
	hasCutoff bool
	labels    *labelCorrector
	// fallback traces the batches whose distances are too long for labels of one byte.
	fallback tracer
	// dominators is shown the distances of each batch.
	dominators *dominatorWorker

	// visitRoom is the memory for a list of vertices whose tight arcs are to be found.
	visitRoom []simd.Visit
	sorter    stepSorter
}

// newTightArcTracer returns a tracer that corrects the given labels, and hands a batch to fallback if they
// saturate.
func (j *Job) newTightArcTracer(labels *labelCorrector, fallback tracer, dominators *dominatorWorker) *tightArcTracer {
	return &tightArcTracer{
		hasCutoff:  j.problem.TieRule.HasCutoff(),
		labels:     labels,
		fallback:   fallback,
		dominators: dominators,
		visitRoom:  make([]simd.Visit, 0, j.graph.N()+simd.VertexPadding),
		sorter:     j.newStepSorter(),
	}
}

// writeTrace implements tracer. It gives up if the trace has no room, or if the tight arcs of a lane form a cycle.
// Only lengths that are too small for the tie rule can make such a cycle.
func (t *tightArcTracer) writeTrace(b *batch) bool {
	t.labels.findDistances(b.ctx, b.sources, &b.marks)
	// The labels and marks are put back as they were, and a breadth-first search, which has no limit
	// on its depth, takes the batch.
	if t.labels.distances.Saturated(b.reached) {
		t.labels.resetLabels(b.reached)
		b.clearMarks()
		return t.fallback.writeTrace(b)
	}
	// Funnels need the distances at which the lane of a post-dominator comes back into its own funnel.
	t.dominators.noteDistances(t.labels.distances, &b.marks)

	b.trace.reset()
	return t.appendOtherSteps(b) && t.appendSourceSteps(b)
}

// endBatch implements tracer.
func (t *tightArcTracer) endBatch(b *batch) {
	t.labels.resetLabels(b.reached)
	t.fallback.endBatch(b)
}

// appendOtherSteps writes all steps but the source steps, which leave the source of their lane. To leave those out,
// it takes each source's own lane out of the source's seen mask. The function appendSourceSteps puts it back.
func (t *tightArcTracer) appendOtherSteps(b *batch) bool {
	for lane, source := range b.sources {
		b.seen[source] &^= 1 << lane
	}
	// The reached vertices are in ascending order, so those of a band are together.
	for rest := b.reached; len(rest) > 0; {
		visits := t.visitsOfFirstBand(rest, b.seen)
		if !t.appendStepsFrom(b, visits) {
			return false
		}
		rest = rest[len(visits):]
	}
	return true
}

// visitsOfFirstBand returns a visit for each of the leading vertices that lie in the same band as vertices[0].
func (t *tightArcTracer) visitsOfFirstBand(vertices []int32, seen []uint32) []simd.Visit {
	bandStart := t.labels.bandStart
	band := bandStart[vertices[0]/simd.StripSize]
	visits := t.visitRoom[:0]
	for _, v := range vertices {
		if bandStart[v/simd.StripSize] != band {
			break
		}
		visits = append(visits, simd.Visit{Vertex: v, Mask: seen[v]})
	}
	// Within a single strip, most arcs lead to lower numbers. A sorting pass reads the visits from the last to the
	// first, so they are listed in descending order. The pass then meets each head before its tails.
	inOneStrip := visits[len(visits)-1].Vertex/simd.StripSize == band
	if inOneStrip {
		slices.Reverse(visits)
	}
	return visits
}

// appendSourceSteps completes the trace with the steps that leave the source of their lane.
func (t *tightArcTracer) appendSourceSteps(b *batch) bool {
	b.trace.beginSourceRuns()
	visits := t.visitRoom[:0]
	for lane, source := range b.sources {
		b.seen[source] |= 1 << lane
		visits = append(visits, simd.Visit{Vertex: source, Mask: 1 << lane})
	}
	return t.appendStepsFrom(b, visits)
}

// appendStepsFrom appends the tight arcs that leave the visits to the trace.
func (t *tightArcTracer) appendStepsFrom(b *batch, visits []simd.Visit) bool {
	const anyWork = math.MaxInt
	t.findTightArcs(b, visits)
	return t.sorter.moveToTrace(b, anyWork)
}

// findTightArcs writes the tight arcs that leave the visits to t.sorter.unsorted. It sets the pending mask of each
// visited vertex to the lanes in which steps out of the vertex have yet to be placed.
func (t *tightArcTracer) findTightArcs(b *batch, visits []simd.Visit) {
	for chunk := range slices.Chunk(visits, itemsPerCall) {
		halt.Poll(b.ctx)
		t.labels.distances.Tight(chunk, t.sorter.unsorted, b.pending)
	}
	if t.hasCutoff {
		// The label of an unreached vertex lies just beyond the cutoff, and an arc to that vertex can seem tight.
		steps := t.sorter.unsorted.Steps
		for i := range steps {
			steps[i].Mask &= b.seen[steps[i].Head]
		}
	}
}
