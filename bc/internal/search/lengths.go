package search

import (
	"math"
	"slices"

	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

type weightedScratch struct {
	tight   []tightArc // the arcs that are tight in some lane, by tail
	start   []int32
	masks   []uint32
	waiting []int32
}

type tightArc struct {
	arc, head int32
	mask      uint32
}

// traceLengths finds the shortest paths of a batch in a graph with lengths. It reports whether
// the trace had room.
func (w *lanesWorker) traceLengths(sources []int32) bool {
	first, end := w.labelsAround(sources)
	w.settleDistances(sources, first, end)
	w.findTightArcs(first, end)

	// The trace is written backward. A vertex is ready in the lanes in which its successors are
	// done; passes in alternating directions find most vertices ready in most lanes at once.
	copy(w.pending[first:end], w.seen[first:end])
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
		still := 0
		for i, v := range waiting {
			halt.PollEvery(w.ctx, i)
			blocked := uint32(0)
			for _, arc := range w.tightFrom(v) {
				blocked |= arc.mask & w.pending[arc.head]
			}
			w.record(v, w.pending[v]&^blocked)
			w.pending[v] &= blocked
			waiting[still] = v
			still += simd.NonZero(w.pending[v])
		}
		waiting = waiting[:still]
	}
	others := len(w.trace)
	for lane, source := range sources {
		w.record(source, 1<<lane)
	}
	w.weighted.waiting, w.sourceSteps = waiting, len(w.trace)-others
	slices.Reverse(w.trace[simd.StepPadding:])
	return true
}

// labelsAround returns the range of the pieces that hold the sources.
func (w *lanesWorker) labelsAround(sources []int32) (first, end int32) {
	pieces := w.problem.Pieces
	low, _ := slices.BinarySearch(pieces, slices.Min(sources)+1)
	high, _ := slices.BinarySearch(pieces, slices.Max(sources)+1)
	return pieces[low-1], pieces[high]
}

// settleDistances corrects labels until none improves. Labels rise with the distance from a hub,
// and most paths run towards the hub and then away, so passes alternate in those directions.
func (w *lanesWorker) settleDistances(sources []int32, first, end int32) {
	g, k := w.graph, w.kernels
	var unreached simd.Row
	for lane := range unreached {
		unreached[lane] = math.Inf(1)
	}
	for v := first; v < end; v++ {
		k.Rows[v] = unreached
	}
	for lane, source := range sources {
		k.Rows[source][lane], w.pending[source] = 0, 1<<lane
	}
	for v, step, changed := end-1, int32(-1), true; changed; v, step = v-step, -step {
		for changed = false; first <= v && v < end; v += step {
			halt.PollEvery(w.ctx, int(v))
			if lanes := w.pending[v]; lanes != 0 {
				w.pending[v], w.seen[v], changed = 0, w.seen[v]|lanes, true
				k.Relax(&k.Rows[v], g.Neighbours(v), g.Length[g.Start[v]:g.Start[v+1]], w.pending, lanes)
			}
		}
		halt.Poll(w.ctx)
	}
}

func (w *lanesWorker) findTightArcs(first, end int32) {
	g, k, s := w.graph, w.kernels, &w.weighted
	if s.start == nil {
		s.start, s.tight = make([]int32, g.N()+1), make([]tightArc, len(g.Head)+1)
		s.masks = make([]uint32, g.Degree(g.Hub(0, int32(g.N()))))
	}
	found := 0
	for v := first; v < end; v++ {
		halt.PollEvery(w.ctx, int(v))
		if s.start[v] = int32(found); w.seen[v] == 0 {
			continue
		}
		w.reached = append(w.reached, v)
		heads, lanes := g.Neighbours(v), w.seen[v]
		k.Tight(&k.Rows[v], heads, g.Length[g.Start[v]:g.Start[v+1]], w.problem.Ruler.Stretch(), s.masks)
		for a, mask := range s.masks[:len(heads)] {
			s.tight[found] = tightArc{g.Start[v] + int32(a), heads[a], mask & lanes}
			found += simd.NonZero(mask & lanes)
		}
	}
	s.start[end] = int32(found)
}

func (w *lanesWorker) tightFrom(v int32) []tightArc {
	return w.weighted.tight[w.weighted.start[v]:w.weighted.start[v+1]]
}

// record appends the steps that leave v in the given lanes.
func (w *lanesWorker) record(v int32, lanes uint32) {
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
