package lanes

import (
	"math/bits"
	"slices"

	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

type weightedScratch struct {
	*labelCorrecting
	tight   []tightArc // the arcs that are tight in some lane, by tail
	spans   []span     // of each reached vertex's tight arcs
	masks   []uint32
	waiting []int32
}

type span struct{ first, end int }

type tightArc struct {
	arc, head int32
	mask      uint32
}

func (j *Job) newWeightedScratch(rows []simd.Row) weightedScratch {
	g := j.graph
	return weightedScratch{
		labelCorrecting: j.newLabelCorrecting(rows),
		tight:           make([]tightArc, len(g.Head)), spans: make([]span, g.N()),
		masks: make([]uint32, g.Degree(g.Hub(0, int32(g.N())))),
	}
}

// traceLengths finds the shortest paths of a batch in a graph with lengths. It gives up if the
// trace has no room, or if they run in a circle, as only lengths too small for the tie rule can make them.
func (w *worker) traceLengths(batch int) bool {
	sources := w.sourcesOf(batch, batch+1)
	w.weighted.settle(w.ctx, w.problem, sources, &w.marks)
	w.findTightArcs()

	// The trace is written backward. A vertex is ready in the lanes in which its successors are
	// done; passes in alternating directions find most vertices ready in most lanes at once.
	for _, v := range w.reached {
		w.pending[v] = w.seen[v]
	}
	for lane, source := range sources {
		w.pending[source] &^= 1 << lane
	}
	waiting := append(w.weighted.waiting[:0], w.reached...)
	for len(waiting) > 0 {
		halt.Poll(w.ctx)
		if !w.reserve(2 * len(w.graph.Head)) { // for this pass, and for the sources after the last
			return false
		}
		slices.Reverse(waiting)
		still, progress := 0, uint32(0)
		for i, v := range waiting {
			halt.PollEvery(w.ctx, i)
			blocked := uint32(0)
			for _, arc := range w.tightFrom(v) {
				blocked |= arc.mask & w.pending[arc.head]
			}
			ready := w.pending[v] &^ blocked
			w.record(v, ready)
			w.pending[v], progress = w.pending[v]&blocked, progress|ready
			waiting[still] = v
			still += simd.NonZero(w.pending[v])
		}
		waiting = waiting[:still]
		if still > 0 && progress == 0 {
			return false
		}
	}
	others := len(w.trace)
	for lane, source := range sources {
		w.record(source, 1<<lane)
	}
	w.weighted.waiting = waiting
	w.fromSources = simd.StepPadding + len(w.trace) - others
	slices.Reverse(w.trace[simd.StepPadding:])
	return true
}

func (w *worker) findTightArcs() {
	g, s, found := w.graph, &w.weighted, 0
	for i, v := range w.reached {
		halt.PollEvery(w.ctx, i)
		first, heads, lanes := found, g.Neighbours(v), w.seen[v]
		s.Tight(v, s.masks)
		for from := 0; from < len(heads); from += 64 {
			for some := overlapping(s.masks[from:min(from+64, len(heads))], lanes); some != 0; some &= some - 1 {
				// A route just beyond the cutoff can seem to tie, so the head's lanes count too.
				a := from + bits.TrailingZeros64(some)
				s.tight[found] = tightArc{g.Start[v] + int32(a), heads[a], s.masks[a] & lanes & w.seen[heads[a]]}
				found++
			}
		}
		s.spans[v] = span{first, found}
	}
}

func (w *worker) tightFrom(v int32) []tightArc {
	return w.weighted.tight[w.weighted.spans[v].first:w.weighted.spans[v].end]
}

// record appends the steps that leave v in the given lanes.
func (w *worker) record(v int32, lanes uint32) {
	if lanes == 0 {
		return
	}
	arcs, size := w.tightFrom(v), len(w.trace)
	trace := w.trace[:size+len(arcs)]
	for _, arc := range arcs {
		trace[size] = simd.Step{Arc: arc.arc, Tail: v, Head: arc.head, Mask: arc.mask & lanes}
		size += simd.NonZero(arc.mask & lanes)
	}
	w.trace = trace[:size]
}
