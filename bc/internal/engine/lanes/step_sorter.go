package lanes

// This file orders the tight arcs that the tracers read off final labels. A trace is written from the end
// of its buffer down, and trace.first is where it begins. The kernel simd.PlaceReadySteps goes backward
// over some steps. A step is ready in the lanes that are not pending at its head, and the kernel keeps the
// pending masks up to date.

import (
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// stepSorter sorts tight arcs into an order that is topological in every lane, and writes them to the front of a
// trace. Where two lanes need opposite orders, an arc is split into several steps.
type stepSorter struct {
	isa simd.ISA
	// A sorting pass reads the steps in unsorted, and writes those that it cannot place yet to deferred. The two then
	// change places. Each has room for all arcs, and for the one more step that a kernel may store in vain.
	unsorted []simd.Step
	deferred []simd.Step
}

func (j *Job) newStepSorter() stepSorter {
	return stepSorter{
		isa:      j.isa,
		unsorted: make([]simd.Step, len(j.graph.Head)+1),
		deferred: make([]simd.Step, len(j.graph.Head)+1),
	}
}

// prepend puts the first count steps of s.unsorted at the front of the trace. The steps of one tail must be together,
// and the batch's pending masks must have, for each vertex, the lanes of the steps that leave it.
//
// In each lane, a step can be placed only after all steps out of its head. A pass defers the steps that must wait, and
// lists them in reverse. So the passes alternate in direction, and find most steps ready in all of their lanes at once.
//
// The result is false if the trace has no room, if the steps of a lane form a cycle, or if all passes together would
// have to look at more than mostWork steps.
func (s *stepSorter) prepend(b *batch, count, mostWork int) bool {
	for pass, work := 0, 0; count > 0; pass++ {
		work += count
		// reserveInFront grows the trace's buffer so that all of these steps fit, and fails beyond the
		// job's limit.
		if work > mostWork || !b.trace.reserveInFront(count) {
			return false
		}
		placed, deferred := s.sortingPass(b, s.unsorted[:count])
		// A pass without progress shows a cycle. The first pass is excused, because its pending masks may still have
		// the lanes of arcs that end beyond the cutoff.
		stuck := placed == 0 && deferred == count
		if stuck && pass > 0 {
			return false
		}
		count = deferred
		s.unsorted, s.deferred = s.deferred, s.unsorted
	}
	return true
}

// sortingPass goes backward over the steps once. It prepends each step to the trace in the lanes in which the step is
// ready, and writes it to s.deferred in the other lanes. It returns the numbers of steps that it has written to each.
func (s *stepSorter) sortingPass(b *batch, steps []simd.Step) (placed, deferred int) {
	for len(steps) > 0 {
		halt.Poll(b.ctx)
		// All steps with one tail must go to the same call of the kernel.
		cut := max(0, len(steps)-itemsPerCall)
		for cut > 0 && steps[cut-1].Tail == steps[cut].Tail {
			cut--
		}
		// The kernel fills this free room from its end down, so the placed steps join the front of the
		// trace.
		room := b.trace.buffer[:b.trace.first]
		newlyPlaced, newlyDeferred := simd.PlaceReadySteps(s.isa, steps[cut:], room, s.deferred[deferred:], b.pending)
		b.trace.first -= newlyPlaced
		placed += newlyPlaced
		deferred += newlyDeferred
		steps = steps[:cut]
	}
	return placed, deferred
}
