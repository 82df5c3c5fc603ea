package lanes

// breadthFirstTracer is the tracer for BreadthFirst, in a graph without lengths. It appends the steps of each level
// to the trace as the search finds them, which is a topological order in every lane.
type breadthFirstTracer struct {
	job    *Job
	search *breadthFirstSearch
	// dominators is told the depth of each frontier.
	dominators *dominatorWorker
}

// newBreadthFirstTracer returns a tracer for the batch value of one worker.
func (j *Job) newBreadthFirstTracer(b *batch, dominators *dominatorWorker) *breadthFirstTracer {
	return &breadthFirstTracer{
		job:        j,
		search:     newBreadthFirstSearch(b.ctx, j.isa, j.graph, &b.marks),
		dominators: dominators,
	}
}

// writeTrace implements tracer. It goes on level by level until the frontier is empty, the cutoff is reached, or all
// lanes have seen all targets. It gives up only if the trace has no room.
func (t *breadthFirstTracer) writeTrace(b *batch) bool {
	cutoff := t.job.problem.TieRule.Cutoff
	mostStepsOfLevel := len(t.job.graph.Head)
	// If half of the pairs are routed, the only targets are the sources of this batch and of earlier batches.
	stopsAtLastTarget := t.job.routesHalfOfPairs()
	targetsLeft := t.job.sourcesOf(0, b.index+1)

	b.trace.resetForAppending()
	t.search.begin(b.sources)
	for depth := 1; len(t.search.frontier) > 0 && float64(depth) <= cutoff; depth++ {
		if !b.trace.reserveBehind(mostStepsOfLevel) {
			return false
		}
		firstOfLevel := len(b.trace.buffer)
		b.trace.buffer = t.search.scanFrontier(b.trace.buffer)
		if depth == 1 {
			// The steps of the first level are those that leave the source of their lane.
			b.trace.endOfSourceSteps = len(b.trace.buffer)
		}
		t.search.advance(b.trace.buffer[firstOfLevel:])
		t.dominators.noteFrontier(t.search.frontier, depth)

		if stopsAtLastTarget {
			targetsLeft = skipSeenByAllLanes(b, targetsLeft)
			if len(targetsLeft) == 0 {
				break
			}
		}
	}
	return true
}

// endBatch implements tracer. The search keeps nothing from one batch to the next.
func (*breadthFirstTracer) endBatch(*batch) {}

// skipSeenByAllLanes returns the targets from the first one that some lane of the batch has not reached yet.
func skipSeenByAllLanes(b *batch, targets []int32) []int32 {
	lanesInUse := uint32(1)<<len(b.sources) - 1
	for len(targets) > 0 && b.seen[targets[0]] == lanesInUse {
		targets = targets[1:]
	}
	return targets
}
