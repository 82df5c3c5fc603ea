package lanes

import (
	"slices"

	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// tightScratch is for tracing from settled distances.
type tightScratch struct {
	*labelCorrecting
	visits       []simd.Visit
	steps, later []simd.Step
}

func (j *Job) newTightScratch(spare []simd.Row) *tightScratch {
	g := j.graph
	return &tightScratch{
		labelCorrecting: j.newLabelCorrecting(spare), visits: make([]simd.Visit, 0, g.N()),
		steps: make([]simd.Step, len(g.Head)+1), later: make([]simd.Step, len(g.Head)+1),
	}
}

// traceTightArcs finds the distances of a batch first, and then writes the trace from its end, band by
// band. Lanes share a step however far they have come. It gives up if the trace has no room, or if
// shortest paths run in a circle, as only lengths too small for the tie rule can make them.
func (w *worker) traceTightArcs(batch int) bool {
	s, sources := w.tight, w.sourcesOf(batch, batch+1)
	s.settle(w.ctx, w.problem, sources, &w.marks)
	if s.Saturated(w.reached) {
		s.forget(w.reached)
		w.forget()
		return w.traceLevels(batch)
	}
	if w.members != nil {
		w.members.noteHops(s.Distances, w.seen)
	}
	w.trace = w.trace[:cap(w.trace)-simd.StepPadding]
	w.first = len(w.trace)
	for lane, source := range sources {
		w.seen[source] &^= 1 << lane
	}
	for rest := w.reached; len(rest) > 0; {
		band, visits := s.band[rest[0]/simd.Strip], s.visits[:0]
		for _, v := range rest {
			if s.band[v/simd.Strip] != band {
				break
			}
			visits = append(visits, simd.Visit{Vertex: v, Mask: w.seen[v]})
		}
		rest = rest[len(visits):]
		// A pass goes backward over the visits. A single strip is most likely in topological order.
		if visits[len(visits)-1].Vertex/simd.Strip == band {
			slices.Reverse(visits)
		}
		if !w.prepend(visits) {
			return false
		}
	}
	visits, others := s.visits[:0], len(w.trace)-w.first
	for lane, source := range sources {
		w.seen[source] |= 1 << lane
		visits = append(visits, simd.Visit{Vertex: source, Mask: 1 << lane})
	}
	ok := w.prepend(visits)
	w.fromSources = len(w.trace) - others
	return ok
}

// prepend puts the steps from the visits at the front of the trace. In each lane, a step has to wait for those
// from its head. Passes in alternating directions find most steps ready in all of their lanes at once.
func (w *worker) prepend(visits []simd.Visit) bool {
	s, found := w.tight, 0
	for some := range slices.Chunk(visits, perCall) {
		halt.Poll(w.ctx)
		found += s.Tight(some, s.steps[found:], w.pending)
	}
	if w.problem.TieRule.HasCutoff() {
		for i := range s.steps[:found] {
			s.steps[i].Mask &= w.seen[s.steps[i].Head]
		}
	}
	for pass := 0; found > 0; pass++ {
		if !w.reserveInFront(found) {
			return false
		}
		first := w.first
		putOff := w.untangle(s.steps[:found], s.later)
		if w.first == first && putOff == found && pass > 0 { // The first pass still waits for lanes beyond the cutoff.
			return false
		}
		found, s.steps, s.later = putOff, s.later, s.steps
	}
	return true
}

// untangle is one pass. It returns how many steps it has put off.
func (w *worker) untangle(steps, later []simd.Step) (putOff int) {
	for len(steps) > 0 {
		halt.Poll(w.ctx)
		cut := max(0, len(steps)-perCall)
		for cut > 0 && steps[cut-1].Tail == steps[cut].Tail {
			cut--
		}
		kept, more := simd.Untangle(w.isa, steps[cut:], w.trace[:w.first], later[putOff:], w.pending)
		steps, w.first, putOff = steps[:cut], w.first-kept, putOff+more
	}
	return putOff
}

// reserveInFront is reserve for a trace that grows backward.
func (w *worker) reserveInFront(steps int) bool {
	if w.first >= steps+simd.StepPadding {
		return true
	}
	used := w.trace[w.first:]
	size := len(used) + steps + 2*simd.StepPadding
	if size > w.maxSteps {
		return false
	}
	size = min(size+size/2, w.maxSteps)
	w.trace = make([]simd.Step, size-simd.StepPadding, size)
	w.first = len(w.trace) - len(used)
	copy(w.trace[w.first:], used)
	return true
}
