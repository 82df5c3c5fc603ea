package lanes

import (
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// Where the pairs (s, t) and (t, s) cause the same loads, a batch routes only to its own sources and,
// twice, to those of earlier batches. Those lie nearer to the hub, so the searches can stop early,
// and steps that lead only to the fringe can be dropped before any row is touched.

// batchOfEach tells which batch each vertex is a source of; for other vertices, one after the last.
func batchOfEach(n int, sources []int32) []int32 {
	batchOf := graph.Filled(n, int32(len(sources)))
	for i, source := range sources {
		batchOf[source] = int32(i / simd.SearchLanes)
	}
	return batchOf
}

// unmet drops from the front of targets those that all lanes have reached.
func (w *worker) unmet(targets []int32, lanes int) []int32 {
	for len(targets) > 0 && w.seen[targets[0]] == 1<<lanes-1 {
		targets = targets[1:]
	}
	return targets
}

// keepHalf sets what each vertex receives from a batch, and cuts the trace down to the steps that
// lead there. It returns the vertices that are left.
func (w *worker) keepHalf(batch int32) []int32 {
	needed := w.pending
	for _, v := range w.reached {
		isTarget, isEarlier := uint32(w.batchOf[v]-batch-1)>>31, uint32(w.batchOf[v]-batch)>>31
		needed[v], w.demand[v] = -isTarget, float64(isTarget+isEarlier)*w.receive[v]
	}
	return w.keepSteps()
}

// keepSteps keeps the steps that lead to the lanes in pending, and returns their vertices.
func (w *worker) keepSteps() []int32 {
	needed, first, fromSources := w.pending, w.first, w.fromSources
	w.first = len(w.trace)
	w.fromSources = w.keepNeeded(fromSources, len(w.trace))
	w.keepNeeded(first, fromSources)
	left, size := w.left[:len(w.reached)], 0
	for _, v := range w.reached {
		left[size] = v
		size += simd.NonZero(needed[v])
	}
	return left[:size]
}

// keepNeeded moves the needed steps from first to end-1 up against those kept so far, and returns
// where they then begin. A lane is needed at a tail if it is at the head of one of its steps.
func (w *worker) keepNeeded(first, end int) int {
	for trace, needed := w.trace, w.pending; end > first; end -= perCall {
		halt.Poll(w.ctx)
		steps, at := trace[max(first, end-perCall):end], w.first
		for i := len(steps) - 1; i >= 0; i-- {
			step := steps[i]
			step.Mask &= needed[step.Head]
			needed[step.Tail] |= step.Mask
			trace[at-1] = step // It is overwritten unless it has lanes left, which takes no branch.
			at -= simd.NonZero(step.Mask)
		}
		w.first = at
	}
	return w.first
}
