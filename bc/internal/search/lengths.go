package search

import (
	"math"
	"slices"

	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

type weightedScratch struct {
	// The arcs that are tight in some lane, by tail; Head holds the number of the arc.
	tight []simd.Step
	start []int32
	masks []uint32
	calls []call
}

// call is a vertex whose successors are being visited in the lanes of mask.
type call struct {
	vertex, next int32
	mask         uint32
}

// traceLengths finds the shortest paths of a batch in a graph with lengths.
func (w *lanesWorker) traceLengths(sources []int32) {
	first, end := w.labelsAround(sources)
	w.settleDistances(sources, first, end)
	w.findTightArcs(first, end)

	// A depth-first postorder is a valid backward order in every lane. Going from the far end,
	// most vertices find their successors done, and so are visited once for all lanes.
	copy(w.pending[first:end], w.seen[first:end])
	for lane, source := range sources {
		w.pending[source] &^= 1 << lane
	}
	for v := end - 1; v >= first; v-- {
		halt.PollEvery(w.ctx, int(v))
		if w.pending[v] != 0 {
			w.visitAfterSuccessors(v, w.pending[v])
		}
	}
	for lane, source := range sources {
		w.record(source, 1<<lane)
	}
	slices.Reverse(w.trace.visits)
	slices.Reverse(w.trace.steps[simd.StepPadding:])
	slices.Reverse(w.trace.edges)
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
	g, k := w.graph, &w.kernels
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
	g, k, s := w.graph, &w.kernels, &w.weighted
	if s.start == nil {
		s.start, s.tight = make([]int32, g.N()+1), make([]simd.Step, len(g.Head)+1)
		s.masks = make([]uint32, g.Degree(g.Hub(0, int32(g.N()))))
	}
	found := 0
	for v := first; v < end; v++ {
		halt.PollEvery(w.ctx, int(v))
		s.start[v] = int32(found)
		if w.seen[v] == 0 {
			continue
		}
		masks := s.masks[:g.Degree(v)]
		k.Tight(&k.Rows[v], g.Neighbours(v), g.Length[g.Start[v]:g.Start[v+1]], w.problem.Ruler.Stretch(), masks)
		for a, mask := range masks {
			s.tight[found] = simd.Step{Head: g.Start[v] + int32(a), Mask: mask & w.seen[v]}
			found += nonZero(mask & w.seen[v])
		}
	}
	s.start[end] = int32(found)
}

func (w *lanesWorker) visitAfterSuccessors(vertex int32, lanes uint32) {
	s, heads := &w.weighted, w.graph.Head
	top := call{vertex, s.start[vertex], lanes}
	w.pending[vertex] &^= lanes
	for {
		if top.next == s.start[top.vertex+1] {
			w.record(top.vertex, top.mask)
			if len(s.calls) == 0 {
				return
			}
			top, s.calls = s.calls[len(s.calls)-1], s.calls[:len(s.calls)-1]
			continue
		}
		arc := s.tight[top.next]
		top.next++
		if head := heads[arc.Head]; top.mask&arc.Mask&w.pending[head] != 0 {
			s.calls = append(s.calls, top)
			top = call{head, s.start[head], top.mask & arc.Mask & w.pending[head]}
			w.pending[head] &^= top.mask
		}
	}
}

func (w *lanesWorker) record(vertex int32, lanes uint32) {
	s, t := &w.weighted, &w.trace
	before := len(t.steps)
	for _, arc := range s.tight[s.start[vertex]:s.start[vertex+1]] {
		if mask := arc.Mask & lanes; mask != 0 {
			t.steps = append(t.steps, simd.Step{Head: w.graph.Head[arc.Head], Mask: mask})
			if t.withEdges {
				t.edges = append(t.edges, w.graph.Edge[arc.Head])
			}
		}
	}
	t.visits = append(t.visits, simd.Visit{Vertex: vertex, Mask: lanes, Steps: int32(len(t.steps) - before)})
}
