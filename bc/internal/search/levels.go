package search

import (
	"slices"

	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// traceLevels runs the breadth-first searches of a batch, all lanes level by level. It reports
// whether the trace had room.
func (w *lanesWorker) traceLevels(sources []int32) bool {
	g, level := w.graph, w.frontier[:len(sources)]
	for lane, source := range sources {
		w.seen[source], level[lane] = 1<<lane, simd.Visit{Vertex: source, Mask: 1 << lane}
	}
	w.reached, w.sourceSteps = append(w.reached, sources...), 0
	for depth := 1.0; len(level) > 0 && depth <= w.problem.Ruler.Cutoff; depth++ {
		first := len(w.trace)
		if !w.reserve(len(g.Head)) {
			return false
		}
		for visits := range slices.Chunk(level, perCall) {
			halt.Poll(w.ctx)
			size := len(w.trace)
			w.trace = w.trace[:size+w.kernels.Scan(visits, g.Start, g.Head, w.seen, w.trace[size:cap(w.trace)])]
		}
		if depth == 1 {
			w.sourceSteps = len(w.trace) - first
		}
		level = w.nextLevel(w.trace[first:])
		w.arrive(level)
	}
	return true
}

// nextLevel lists the heads of the steps, each once, and leaves their lanes in pending.
func (w *lanesWorker) nextLevel(steps []simd.Step) []simd.Visit {
	pending, level, size := w.pending, w.frontier, 0
	if 4*len(steps) < len(pending) {
		for i := range steps {
			head := steps[i].Head
			level[size].Vertex = head
			size += 1 - simd.NonZero(pending[head])
			pending[head] |= steps[i].Mask
		}
		return level[:size]
	}
	// A wide level is cheaper to list in the order of the labels, and then quicker to scan.
	for i := range steps {
		pending[steps[i].Head] |= steps[i].Mask
	}
	for v, mask := range pending {
		level[size].Vertex = int32(v)
		size += simd.NonZero(mask)
	}
	return level[:size]
}

func (w *lanesWorker) arrive(level []simd.Visit) {
	pending, seen := w.pending, w.seen
	reached, size := w.reached[:cap(w.reached)], len(w.reached)
	for i := range level {
		v := level[i].Vertex
		before, lanes := seen[v], pending[v]
		level[i].Mask, seen[v], pending[v], reached[size] = lanes, before|lanes, 0, v
		size += 1 - simd.NonZero(before)
	}
	w.reached = reached[:size]
}
