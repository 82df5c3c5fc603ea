package lanes

// This file orders the tight arcs that the tracers read off final labels. The kernel simd.PlaceReadySteps goes backward
// over some runs of steps. A step is ready in the lanes that are not pending at its head, and the kernel keeps the
// pending masks up to date.

import "adaptivebc/bc/internal/simd"

// stepSorter sorts tight arcs into an order that is topological in every lane, and appends them to a batch's trace.
// Where two lanes need opposite orders, an arc is split into several steps.
type stepSorter struct {
	isa simd.ISA
	// A sorting pass reads the steps in unsorted, and writes those that it cannot place yet to deferred. The two then
	// change places. Each has room for all arcs, with a run for each vertex.
	unsorted, deferred *simd.Trace
}

func (j *Job) newStepSorter() stepSorter {
	arcs := len(j.graph.Head)
	s := stepSorter{isa: j.isa, unsorted: j.newTrace(arcs), deferred: j.newTrace(arcs)}
	s.unsorted.Reserve(j.graph.N(), arcs)
	s.deferred.Reserve(j.graph.N(), arcs)
	return s
}

// moveToTrace appends the steps of s.unsorted to the trace, and leaves s.unsorted empty. No two of its runs may have
// the same tail, and the batch's pending masks must have, for each vertex, the lanes of the steps that leave it.
//
// In each lane, a step can be placed only after all steps out of its head. A pass defers the steps that must wait, and
// lists their runs in reverse. So the passes alternate in direction, and find most steps ready in all lanes at once.
//
// The result is false if the trace has no room, if the steps of a lane form a cycle, or if all passes together would
// have to look at more than mostWork steps.
func (s *stepSorter) moveToTrace(b *batch, mostWork int) bool {
	defer func() { s.unsorted.SetLength(0) }()
	for pass, work := 0, 0; len(s.unsorted.Steps) > 0; pass++ {
		steps := len(s.unsorted.Steps)
		work += steps
		if work > mostWork || !b.trace.Reserve(len(s.unsorted.Runs), steps) {
			return false
		}
		placedBefore := len(b.trace.Steps)
		s.deferred.SetLength(0)
		for runs := range inChunksFromLast(b.ctx, s.unsorted.Runs) {
			simd.PlaceReadySteps(s.isa, s.unsorted, runs, b.trace.Trace, s.deferred, b.pending)
		}
		s.unsorted, s.deferred = s.deferred, s.unsorted
		// A pass without progress shows a cycle, unless it is the first. Under a cutoff, the tracer removes lanes from
		// steps but leaves them in the pending masks. Steps may wait for those until the first pass has run.
		stuck := len(b.trace.Steps) == placedBefore && len(s.unsorted.Steps) == steps
		if stuck && pass > 0 {
			return false
		}
	}
	return true
}
