package lanes

// This file writes the trace of a batch from the levels of a breadthFirstSearch. A simd.Scanner takes the
// visits of one level, and writes a step for each arc whose head is needed in some of the visit's lanes.
// It lists the visits that any lane needs as simd.TracedVisit, each with StepsSoFar, the number of steps
// up to its own last. A trace is written from the end of its buffer down, and trace.first is where it
// begins.

import (
	"slices"

	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// breadthFirstTracer is the tracer for BreadthFirst, in a graph without lengths. It finds all levels of a batch first.
// It then goes back from the last level to the first, and writes only the steps that lead to a target. The order of
// the levels is topological in every lane.
type breadthFirstTracer struct {
	job    *Job
	search *breadthFirstSearch
	// hasLevels is set once the search has found the levels of the current batch.
	hasLevels bool
	// dominators is told the depth of each frontier.
	dominators *dominatorWorker

	// scanner finds the steps. Its masks of the lanes that need each vertex are the batch's pending masks.
	scanner simd.Scanner
	// traced lists the visits that any lane needs, from the last level to the first.
	traced []simd.TracedVisit
	// deeper is the part of traced that belongs to the level that was traced last.
	deeper []simd.TracedVisit
	// written counts the steps so far.
	written int

	// leadingLanes and tailRoom are the memory of the function keepTails. The masks are zero between its calls.
	leadingLanes []uint32
	tailRoom     []simd.Visit
}

// newBreadthFirstTracer returns a tracer for a worker that has its targets and dominators.
func (j *Job) newBreadthFirstTracer(w *worker) *breadthFirstTracer {
	b := &w.batch
	return &breadthFirstTracer{
		job:        j,
		search:     newBreadthFirstSearch(b.ctx, j.isa, j.graph, j.problem.Directed, &b.marks),
		dominators: w.dominators,
		scanner: simd.Scanner{
			ISA:     j.isa,
			Start:   j.graph.Start,
			Heads:   j.graph.Head,
			Targets: w.targets.lanes(),
			Needed:  b.pending,
		},
		leadingLanes: make([]uint32, j.problem.N),
		tailRoom:     make([]simd.Visit, j.problem.N),
	}
}

// writeTrace implements tracer. It finds the levels of a batch, and prepends the steps of each level to
// the trace, from the deepest to that of the sources. It returns false, to give up, only if the trace has
// no room.
func (t *breadthFirstTracer) writeTrace(b *batch) bool {
	if !t.findLevels(b) {
		return false
	}
	t.beginTracing(b)
	trace := &b.trace
	trace.resetForPrepending()
	// This tells the worker that every step leads to a target, so that it need not prune the trace.
	trace.isPruned = true
	prepend := func(visits []simd.Visit, written int, traced []simd.TracedVisit) int {
		return t.scanner.PrependSteps(visits, trace.buffer, written, traced)
	}
	for depth := t.search.depth(); depth >= 0; depth-- {
		if !trace.reserveInFront(t.search.arcsOfLevel[depth]) {
			return false
		}
		// The steps of the level that is traced last are those that leave the source of their lane.
		trace.endOfSourceSteps = trace.first
		t.traceLevel(b, depth, prepend)
		trace.first = len(trace.buffer) - t.written
		// Replaying whole steps needs no visits, so only this level's are kept, for the next round.
		t.traced = append(t.traced[:0], t.deeper...)
		t.deeper = t.traced
	}
	return true
}

// endBatch implements tracer.
func (t *breadthFirstTracer) endBatch(*batch) { t.hasLevels = false }

// findLevels goes on until a level is empty, the cutoff is reached, or all lanes have seen all targets. It gives up and
// returns false at more visits than the trace may have steps. A second call for one batch only repeats the result.
func (t *breadthFirstTracer) findLevels(b *batch) bool {
	// Each visit is reached by a step, except those of the sources, of which each lane has one.
	hasRoom := func() bool { return len(t.search.visits) <= b.trace.maxSteps+simd.SearchLanes }
	if t.hasLevels {
		return hasRoom()
	}
	t.hasLevels = true
	t.traced = t.traced[:0]
	cutoff := t.job.problem.TieRule.Cutoff
	// If half of the pairs are routed, the only targets are the sources of this batch and of earlier batches.
	stopsAtLastTarget := t.job.routesHalfOfPairs
	targetsLeft := t.job.sourcesOf(0, b.index+1)

	t.search.begin(b.sources)
	for depth := 1; float64(depth) <= cutoff && hasRoom() && t.search.advance(); depth++ {
		// Funnels need the depth at which the lane of a post-dominator comes back into its own funnel.
		t.dominators.noteFrontier(t.search.frontier(), depth)
		if stopsAtLastTarget {
			targetsLeft = skipSeenByAllLanes(b, targetsLeft)
			if len(targetsLeft) == 0 {
				break
			}
		}
	}
	return hasRoom()
}

// skipSeenByAllLanes returns the targets from the first one that some lane of the batch has not reached yet.
func skipSeenByAllLanes(b *batch, targets []int32) []int32 {
	lanesInUse := uint32(1)<<len(b.sources) - 1
	for len(targets) > 0 && b.seen[targets[0]] == lanesInUse {
		targets = targets[1:]
	}
	return targets
}

// beginTracing must come before the last level is traced. If the quick way has traced the batch and then met an
// overflow, it clears the needed lanes that this attempt has left in the pending masks.
func (t *breadthFirstTracer) beginTracing(b *batch) {
	for _, visit := range t.traced {
		b.pending[visit.Vertex] = 0
	}
	t.traced = t.traced[:0]
	t.written = 0
	t.deeper = nil
}

// A stepWriter calls one of the two methods of the tracer's scanner.
type stepWriter func(visits []simd.Visit, written int, traced []simd.TracedVisit) int

// traceLevel writes the steps that leave one level, and lists the level's visits that any lane needs. The deeper
// levels must have been traced, and there must be room for a step for each arc of the level.
func (t *breadthFirstTracer) traceLevel(b *batch, depth int, write stepWriter) {
	firstOfLevel := len(t.traced)
	tails := t.search.level(depth)
	// The kernels of the quick way prefetch by later visits, and so read a little beyond the last one.
	t.traced = withRoom(t.traced, len(tails)+simd.VisitPadding)
	if t.hasFewHeads(depth) {
		tails = t.keepTails(tails)
	}
	for visits := range slices.Chunk(tails, itemsPerCall) {
		halt.Poll(b.ctx)
		before := len(t.traced)
		count := write(visits, t.written, t.traced[before:cap(t.traced)])
		t.traced = t.traced[:before+count]
		if count > 0 {
			t.written = t.traced[before+count-1].StepsSoFar
		}
	}
	// These lanes become needed only now, or an arc within the level would pass for a step.
	t.deeper = t.traced[firstOfLevel:]
	needed := b.pending
	for _, visit := range t.deeper {
		needed[visit.Vertex] |= visit.Mask
	}
}

// tailArcsPerHeadArc is how many times more arcs a level must have than the needed visits of the next level, for it to
// pay that the arcs of those visits are read first.
const tailArcsPerHeadArc = 3

// hasFewHeads reports whether the needed visits of the next level have so few arcs that keepTails saves time.
func (t *breadthFirstTracer) hasFewHeads(depth int) bool {
	// Without heads the level has no steps, and keepTails spares the scan of all its arcs.
	if len(t.deeper) == 0 {
		return true
	}
	g := t.job.graph
	arcsLeft := t.search.arcsOfLevel[depth] / tailArcsPerHeadArc
	// keepTails goes along arcs backward and clears a mask for every vertex. So it needs an undirected
	// graph, and pays only in a wide level.
	if t.job.problem.Directed || arcsLeft < g.N()/verticesPerArcOfWideFrontier {
		return false
	}
	for _, visit := range t.deeper {
		arcsLeft -= g.Degree(visit.Vertex)
		if arcsLeft < 0 {
			return false
		}
	}
	return true
}

// keepTails returns those visits of a level that have a step, which it finds from the side of the heads. It lists the
// other visits as traced if they are targets. The graph must be undirected, unless there are no heads.
func (t *breadthFirstTracer) keepTails(level []simd.Visit) []simd.Visit {
	leadingLanes, targets := t.leadingLanes, t.scanner.Targets
	heads := t.tailRoom[:len(t.deeper)]
	for i, visit := range t.deeper {
		heads[i] = simd.Visit{Vertex: visit.Vertex, Mask: visit.Mask}
	}
	// Each neighbour of a head learns in which lanes it has an arc to a needed vertex.
	t.search.offerTopDown(heads, leadingLanes)

	tails, tailCount := t.tailRoom, 0
	traced, tracedCount := t.traced[:cap(t.traced)], len(t.traced)
	written := t.written
	for _, visit := range level {
		// Both lists get the visit, and the next visit overwrites it where it does not belong. That spares branches.
		hasSteps := simd.NonZero(visit.Mask & leadingLanes[visit.Vertex])
		targetLanes := visit.Mask & targets[visit.Vertex]
		tails[tailCount] = visit
		tailCount += hasSteps
		traced[tracedCount] = simd.TracedVisit{Vertex: visit.Vertex, Mask: targetLanes, StepsSoFar: written}
		tracedCount += simd.NonZero(targetLanes) &^ hasSteps
	}
	if len(t.deeper) > 0 {
		clear(leadingLanes)
	}
	t.traced = traced[:tracedCount]
	return tails[:tailCount]
}
