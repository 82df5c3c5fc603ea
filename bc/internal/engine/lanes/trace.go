package lanes

import (
	"context"

	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// trace lists the steps of a batch: its tight arcs, each with the mask of lanes in which the arc is tight. In every
// lane, all steps into a vertex come before all steps out of that vertex. The source steps, which leave the source
// of their lane, come first of all.
//
//	buffer:  padding | source steps | other steps | padding
//	                 ^ first        ^ endOfSourceSteps
//	                                              ^ len(buffer)
//
// The kernels read ahead, so at least simd.StepPadding steps of memory lie on either side. The tracers and
// pruning write the trace backward from its end.
type trace struct {
	buffer           []simd.Step
	first            int
	endOfSourceSteps int
	// initialCapacity is that of the buffer, which is allocated on first use.
	initialCapacity int
	// maxSteps is the capacity that the job's estimate of memory allows the buffer.
	maxSteps int
	// isPruned is set by a tracer that writes only the steps which lead to a target. Such a tracer leaves, in each
	// pending mask, the lanes that need the vertex.
	isPruned bool
}

// newTrace returns an empty trace for a graph with so many arcs.
func newTrace(arcs, maxSteps int) trace {
	const initialStepsPerArc = 3
	return trace{initialCapacity: min(initialStepsPerArc*arcs+2*simd.StepPadding, maxSteps), maxSteps: maxSteps}
}

// steps returns all steps of the trace, in order.
func (t *trace) steps() []simd.Step { return t.buffer[t.first:] }

// resetForPrepending empties the trace, and leaves the free room in front of it.
func (t *trace) resetForPrepending() {
	if t.buffer == nil {
		t.buffer = make([]simd.Step, t.initialCapacity)
	}
	end := cap(t.buffer) - simd.StepPadding
	t.buffer = t.buffer[:end]
	t.first = end
	t.endOfSourceSteps = end
	t.isPruned = false
}

// reserveInFront makes room to prepend so many steps. It returns false if the buffer would outgrow maxSteps.
// It may move the steps, so the caller must set endOfSourceSteps only after its last call.
func (t *trace) reserveInFront(steps int) bool {
	if t.first >= steps+simd.StepPadding {
		return true
	}
	written := t.steps()
	needed := len(written) + steps + 2*simd.StepPadding
	if needed > t.maxSteps {
		return false
	}
	capacity := t.grownCapacity(needed)
	t.buffer = make([]simd.Step, capacity-simd.StepPadding, capacity)
	t.first = len(t.buffer) - len(written)
	copy(t.buffer[t.first:], written)
	return true
}

// grownCapacity adds a half to the capacity that is needed, so that the buffer is seldom copied.
func (t *trace) grownCapacity(needed int) int { return min(needed+needed/2, t.maxSteps) }

// replayForward hands all steps to a kernel, in order.
func (t *trace) replayForward(ctx context.Context, kernel func([]simd.Step)) {
	for rest := t.steps(); len(rest) > 0; {
		halt.Poll(ctx)
		count := min(itemsPerCall, len(rest))
		kernel(rest[:count])
		rest = rest[count:]
	}
}

// prune keeps only the steps that lead to a target. On entry, needed has for each reached vertex the lanes in which
// the vertex is a target. On return it also has the lanes in which the vertex lies on the way to a target.
func (t *trace) prune(ctx context.Context, needed []uint32) {
	end := len(t.buffer)
	firstOtherStep := t.keepNeeded(ctx, needed, t.endOfSourceSteps, end, end)
	t.first = t.keepNeeded(ctx, needed, t.first, t.endOfSourceSteps, firstOtherStep)
	t.endOfSourceSteps = firstOtherStep
}

// keepNeeded goes backward over the steps buffer[first:end], and restricts each to the lanes that need its head.
// Those lanes then need its tail too. The steps that have lanes left move up against the steps that were kept
// before, which begin at firstKept. The result is where the kept steps begin afterwards.
func (t *trace) keepNeeded(ctx context.Context, needed []uint32, first, end, firstKept int) int {
	buffer := t.buffer
	for ; end > first; end -= itemsPerCall {
		halt.Poll(ctx)
		steps := buffer[max(first, end-itemsPerCall):end]
		for i := len(steps) - 1; i >= 0; i-- {
			step := steps[i]
			step.Mask &= needed[step.Head]
			needed[step.Tail] |= step.Mask
			// Every step is stored, and the next overwrites a step without lanes. That spares a branch.
			buffer[firstKept-1] = step
			firstKept -= simd.NonZero(step.Mask)
		}
	}
	return firstKept
}
