package lanes

import (
	"context"
	"iter"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// runsPerCall is the most runs, with all their steps, that one call of a kernel gets.
const runsPerCall = 1 << 9

// trace lists the steps of a batch: its tight arcs, each with the mask of lanes in which the arc is tight. Consecutive
// steps with one tail form a run. The runs are in the order of the backward pass: in every lane, all steps out of a
// vertex come before all steps into that vertex. The source runs, whose steps leave the source of their lane, come
// last.
type trace struct {
	*simd.Trace
	firstSourceRun int
	// isPruned is set by a tracer that writes only the steps which lead to a target. Such a tracer leaves, in each
	// pending mask, the lanes that need the vertex.
	isPruned bool
}

// newTrace returns an empty trace that may grow to so many steps.
func (j *Job) newTrace(mostSteps int) *simd.Trace {
	return simd.NewTrace(mostSteps, tracesArcs(j.problem))
}

// tracesArcs reports whether a problem needs the arc of each step, for the arc's load or for its factor.
func tracesArcs(p *engine.Problem) bool { return p.WantEdges || p.HasFactors() }

// reset empties the trace, and keeps its memory.
func (t *trace) reset() {
	t.SetLength(0)
	t.isPruned = false
}

// beginSourceRuns declares that all further runs are source runs.
func (t *trace) beginSourceRuns() { t.firstSourceRun = len(t.Runs) }

// inChunks cuts runs into chunks for the kernels, and polls for cancellation between those.
func inChunks(ctx context.Context, runs []simd.Run) iter.Seq[[]simd.Run] {
	return func(yield func([]simd.Run) bool) {
		for chunk := range slices.Chunk(runs, runsPerCall) {
			halt.Poll(ctx)
			if !yield(chunk) {
				return
			}
		}
	}
}

// inChunksFromLast is inChunks for the kernels that take their runs from the last to the first.
func inChunksFromLast(ctx context.Context, runs []simd.Run) iter.Seq[[]simd.Run] {
	return func(yield func([]simd.Run) bool) {
		for end := len(runs); end > 0; end -= runsPerCall {
			halt.Poll(ctx)
			if !yield(runs[max(0, end-runsPerCall):end]) {
				return
			}
		}
	}
}

// replayForward hands all runs to the kernel of a forward pass, which goes from the sources outward.
func (t *trace) replayForward(ctx context.Context, kernel func(*simd.Trace, []simd.Run)) {
	for runs := range inChunksFromLast(ctx, t.Runs) {
		kernel(t.Trace, runs)
	}
}

// prune keeps only the steps that lead to a target. On entry, needed has for each reached vertex the lanes in which
// the vertex is a target. On return it also has the lanes in which the vertex lies on the way to a target.
func (t *trace) prune(ctx context.Context, needed []uint32) {
	otherRuns, sourceRuns := t.Runs[:t.firstSourceRun], t.Runs[t.firstSourceRun:]
	t.firstSourceRun = t.keepNeeded(ctx, needed, otherRuns, 0)
	t.SetLength(t.keepNeeded(ctx, needed, sourceRuns, t.firstSourceRun))
}

// keepNeeded restricts each step of some runs to the lanes that need its head. Those lanes then need its tail too. What
// has lanes left moves up behind the first keptRuns runs of the trace. The result is the new number of kept runs.
func (t *trace) keepNeeded(ctx context.Context, needed []uint32, runs []simd.Run, keptRuns int) int {
	steps, arcs := t.Steps, t.Arcs
	keptSteps := int32(0)
	if keptRuns > 0 {
		keptSteps = t.Runs[keptRuns-1].End
	}
	for chunk := range inChunks(ctx, runs) {
		for _, run := range chunk {
			kept := simd.Run{Tail: run.Tail, First: keptSteps}
			for index := run.First; index < run.End; index++ {
				step := steps[index]
				step.Mask &= needed[step.Head]
				kept.Mask |= step.Mask
				// Every step is stored, and the next overwrites a step without lanes. That spares a branch.
				steps[keptSteps] = step
				if arcs != nil {
					arcs[keptSteps] = arcs[index]
				}
				keptSteps += int32(simd.NonZero(step.Mask))
			}
			kept.End = keptSteps
			needed[run.Tail] |= kept.Mask
			t.Runs[keptRuns] = kept
			keptRuns += simd.NonZero(kept.Mask)
		}
	}
	return keptRuns
}
