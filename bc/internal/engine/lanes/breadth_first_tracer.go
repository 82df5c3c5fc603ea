package lanes

// This file writes the trace of a batch from the levels of a breadthFirstSearch. A lane needs a vertex that is one of
// its targets, or that lies on the way to one. A simd.Scanner takes the visits of one level, and writes a step for each
// arc whose head is needed in some of the visit's lanes. The steps of one visit are a run.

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
	// dominators is told the depth of each frontier.
	dominators *dominatorWorker

	// scanner finds the steps. Its masks of the lanes that need each vertex are the batch's pending masks.
	scanner simd.Scanner
	// heads lists the needed visits of the level that was traced last, and arcsOfHeads counts their arcs.
	heads       []simd.Visit
	arcsOfHeads int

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

// writeTrace implements tracer. It finds the levels of a batch, and appends the steps of each level to the trace, from
// the deepest to that of the sources. It returns false, to give up, only if the levels or the trace have no room.
func (t *breadthFirstTracer) writeTrace(b *batch) bool {
	if !t.findLevels(b) {
		return false
	}
	b.trace.reset()
	// This tells the worker that every step leads to a target, so that it need not prune the trace.
	b.trace.isPruned = true
	t.heads = nil
	for depth := t.search.depth(); depth >= 0; depth-- {
		if depth == 0 {
			b.trace.beginSourceRuns()
		}
		if !t.traceLevel(b, depth) {
			return false
		}
	}
	return true
}

// endBatch implements tracer. This tracer has nothing to undo.
func (t *breadthFirstTracer) endBatch(*batch) {}

// findLevels goes on until a level is empty, the cutoff is reached, or all lanes have seen all targets. It gives up and
// returns false at more visits than the trace may have steps.
func (t *breadthFirstTracer) findLevels(b *batch) bool {
	// The estimate of memory allows for a visit for each step of the longest trace, and for one for each source.
	hasRoom := func() bool { return len(t.search.visits) <= t.job.maxSteps+simd.SearchLanes }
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

// traceLevel writes the steps that leave one level, and finds the level's visits that any lane needs. The deeper levels
// must have been traced. It returns false if the trace has no room.
func (t *breadthFirstTracer) traceLevel(b *batch, depth int) bool {
	level := t.search.level(depth)
	tails := level
	switch {
	case len(t.heads) == 0:
		tails = nil
	case t.hasFewHeads(depth):
		tails = t.keepTails(level)
	}
	if !b.trace.Reserve(len(tails), t.search.arcsOfLevel[depth]) {
		return false
	}
	firstRun := len(b.trace.Runs)
	for visits := range slices.Chunk(tails, itemsPerCall) {
		halt.Poll(b.ctx)
		t.scanner.Scan(visits, b.trace.Trace)
	}

	// The scanner takes any arc to a needed head for a step. So this level's tails become needed only after the whole
	// level has been scanned. Otherwise an arc between two of them would become a step.
	needed := b.pending
	for _, run := range b.trace.Runs[firstRun:] {
		needed[run.Tail] |= run.Mask
	}
	t.heads, t.arcsOfHeads = t.scanner.KeepNeeded(level)
	return true
}

// tailArcsPerHeadArc is how many times more arcs a level must have than the needed visits of the next level, for it to
// pay that the arcs of those visits are read first.
const tailArcsPerHeadArc = 3

// hasFewHeads reports whether the needed visits of the next level have so few arcs that keepTails saves time.
func (t *breadthFirstTracer) hasFewHeads(depth int) bool {
	mostArcs := t.search.arcsOfLevel[depth] / tailArcsPerHeadArc
	// keepTails goes along arcs backward and clears a mask for every vertex. So it needs an undirected
	// graph, and pays only in a wide level.
	isWide := mostArcs >= t.job.problem.N/verticesPerArcOfWideFrontier
	return !t.job.problem.Directed && isWide && t.arcsOfHeads <= mostArcs
}

// keepTails returns those visits of a level that have a step, which it finds from the side of the heads. The graph must
// be undirected.
func (t *breadthFirstTracer) keepTails(level []simd.Visit) []simd.Visit {
	leadingLanes := t.leadingLanes
	// Each neighbour of a head learns in which lanes it has an arc to a needed vertex.
	t.search.offerTopDown(t.heads, leadingLanes)
	tails, count := t.tailRoom, 0
	for _, visit := range level {
		// The next visit overwrites one without steps. That spares a branch.
		tails[count] = visit
		count += simd.NonZero(visit.Mask & leadingLanes[visit.Vertex])
	}
	clear(leadingLanes)
	return tails[:count]
}
