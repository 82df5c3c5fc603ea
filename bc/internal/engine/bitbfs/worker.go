package bitbfs

// This file runs the breadth-first searches of a batch together, level by level. The job has renumbered
// the vertices, and lists the arcs by tail in forward and by head in backward. The kernel's Gather
// gives each candidate vertex the lanes that have seen one of its in-neighbours but not the vertex
// itself, and MarkSeen adds those lanes to the vertex's mask. The live lanes are those whose search has
// not ended. Gather passes over a vertex that all of them have seen.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// worker is one thread's scratch memory for a job. It searches from one batch of sources after another.
type worker struct {
	*job
	ctx context.Context
	// kernel holds, for each vertex, the mask of the lanes that have seen the vertex. All are zero between batches.
	kernel simd.BitBFS

	// frontierRoom is the memory for the frontier, which lists the vertices that some lane has reached at the current
	// depth. The lanes that have reached the frontier's i-th vertex at that depth are frontierLanes[i].
	frontierRoom  []int32
	frontierLanes []simd.Mask
	// touched lists the vertices of all frontiers of the batch, with repeats, so that their masks can be cleared. It
	// stops growing when it is as long as the batch's pieces, since clearing all of those is then cheaper.
	touched []int32

	// candidateSet and candidateRoom are the memory in which listCandidates works. The set is empty between calls.
	candidateSet  graph.Set
	candidateRoom []int32

	sink engine.Sink
	// forSink is the part of the frontier that the sink is shown.
	forSink engine.Frontier
}

// NewWorker implements engine.Job. A frontier may hold every vertex, so each list gets room for all.
func (j *job) NewWorker(ctx context.Context) engine.Worker {
	n := j.problem.N
	return &worker{
		job: j,
		ctx: ctx,
		kernel: simd.BitBFS{
			ISA:   j.isa,
			Start: j.backward.Start,
			Tails: j.backward.Head,
			Seen:  graph.Zeroed[simd.Mask](n),
		},
		frontierRoom:  make([]int32, n),
		frontierLanes: make([]simd.Mask, n+simd.MasksPerAdd), // A sink may pad the masks that it is shown.
		touched:       make([]int32, 0, n),
		candidateSet:  graph.NewSet(n),
		candidateRoom: make([]int32, 0, n),
		sink:          j.problem.Consumer().NewSink(ctx, j.problem, j.isa),
		forSink:       engine.Frontier{Targets: j.targets},
	}
}

// Run implements engine.Worker. A unit is one batch, whose sources the sink is told by their numbers in
// the problem.
func (w *worker) Run(first, end int, sums []float64, done func()) bool {
	allSources := w.sources[first*simd.MaskLanes : min(end*simd.MaskLanes, len(w.sources))]
	for sources := range slices.Chunk(allSources, simd.MaskLanes) {
		w.sink.Begin(graph.Gather(w.targets.Vertices, sources), sums)
		w.searchFrom(sources)
		w.sink.End()
		done()
	}
	return true
}

// searchFrom runs the searches of one batch up to the cutoff, and shows each frontier to the sink.
func (w *worker) searchFrom(sources []int32) {
	// No search leaves the piece of its source, so the batch stays among the vertices first to end-1.
	first, end := w.problem.PiecesAround(sources)
	mostTouched := int(end - first)
	w.kernel.LiveLanes = simd.Mask{}
	for lane, source := range sources {
		w.kernel.LiveLanes.Set(lane)
		w.kernel.Seen[source].Set(lane)
	}
	w.touched = append(w.touched[:0], sources...)

	frontier := sources
	for depth := 1.0; len(frontier) > 0 && depth <= w.problem.TieRule.Cutoff; depth++ {
		candidates := w.listCandidates(frontier, first, end)
		frontier = w.gatherFrontier(candidates)
		w.markAndReport(frontier, depth)
		roomLeft := mostTouched - len(w.touched)
		w.touched = append(w.touched, frontier[:min(len(frontier), roomLeft)]...)
	}

	// Clear the masks for the next batch. If touched is full, it may have left vertices out.
	if len(w.touched) == mostTouched {
		clear(w.kernel.Seen[first:end])
		return
	}
	for _, v := range w.touched {
		w.kernel.Seen[v] = simd.Mask{}
	}
}

// listCandidates returns, in ascending order, the vertices that the next frontier may hold: the heads of the arcs that
// leave this frontier. For a wide frontier it returns all vertices from first to end-1, which is about as cheap.
func (w *worker) listCandidates(frontier []int32, first, end int32) []int32 {
	arcs, isWide := w.countArcs(frontier, first, end)
	if isWide {
		return w.allVertices[first:end]
	}
	const (
		verticesPerWord = 64
		// Sorting takes about as long for one candidate as scanning takes for so many words of the set.
		wordsPerSortedCandidate = 16
	)
	candidates := w.candidateRoom[:0]
	firstWord, lastWord := first/verticesPerWord, (end-1)/verticesPerWord
	if words := int(lastWord - firstWord); arcs*wordsPerSortedCandidate < words {
		// A deep graph has very many such levels, so none of them may take time in proportion to the graph.
		for _, v := range frontier {
			candidates = append(candidates, w.forward.Neighbours(v)...)
		}
		slices.Sort(candidates)
		return slices.Compact(candidates)
	}
	// A set with a bit for each vertex sorts the heads and drops the repeats. Reading it also clears it.
	for _, v := range frontier {
		for _, head := range w.forward.Neighbours(v) {
			w.candidateSet.Add(head)
		}
	}
	for word := firstWord; word <= lastWord; word++ {
		// AppendWord appends the members that one word of the set holds, in ascending order.
		candidates = w.candidateSet.AppendWord(candidates, word)
		w.candidateSet[word] = 0
	}
	return candidates
}

// countArcs counts the arcs that leave a frontier, and reports whether it is wide. It is if they are more than a fixed
// share of the size of the batch's pieces, which are the vertices first to end-1. That size is their number of vertices
// and arcs. The count of a wide frontier is left unfinished.
func (w *worker) countArcs(frontier []int32, first, end int32) (arcs int, isWide bool) {
	const sizePerArcOfWideFrontier = 8
	arcsOfPieces := w.forward.Start[end] - w.forward.Start[first]
	mostArcs := int(arcsOfPieces+end-first) / sizePerArcOfWideFrontier
	for _, v := range frontier {
		arcs += w.forward.Degree(v)
		if arcs > mostArcs {
			return arcs, true
		}
	}
	return arcs, false
}

// gatherFrontier takes every lane one arc further. It returns the candidates that some lane has now reached for the
// first time, and leaves those lanes in frontierLanes.
func (w *worker) gatherFrontier(candidates []int32) []int32 {
	const candidatesPerCall = 2048 // A kernel cannot be interrupted, so cancellation is polled between calls.
	size := 0
	for chunk := range slices.Chunk(candidates, candidatesPerCall) {
		halt.Poll(w.ctx)
		// Gather writes the reached candidates and their new lanes, and returns how many there are.
		size += w.kernel.Gather(chunk, w.frontierRoom[size:], w.frontierLanes[size:])
	}
	return w.frontierRoom[:size]
}

// markAndReport marks the new frontier as seen, and shows it to the sink. The lanes on the frontier become the live
// lanes. It takes the frontier in chunks, whose masks stay in the first-level cache between the two uses.
func (w *worker) markAndReport(frontier []int32, depth float64) {
	// With a multiple of simd.MasksPerAdd the sink pads only the last chunk, and so overwrites no mask of a later one.
	const chunkSize = 8 * simd.MasksPerAdd
	w.kernel.LiveLanes = simd.Mask{}
	w.forSink.Depth = depth
	for first := 0; first < len(frontier); first += chunkSize {
		halt.Poll(w.ctx)
		end := min(first+chunkSize, len(frontier))
		w.forSink.Numbers = frontier[first:end]
		w.forSink.Masks = w.frontierLanes[first:end]
		// MarkSeen also adds the lanes to LiveLanes. It comes first, as the sink may overwrite the
		// masks.
		w.kernel.MarkSeen(w.forSink.Numbers, w.forSink.Masks)
		w.sink.Frontier(&w.forSink)
	}
}
