package bitbfs

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

type worker struct {
	*job
	ctx    context.Context
	kernel simd.BitBFS
	// The vertices at which some lanes have just arrived, and those lanes.
	found []int32
	fresh []simd.Mask
	// visited lists the levels of the batch, until it is as long as their pieces.
	visited    []int32
	next       graph.Set // those that the batch may see next
	candidates []int32
	sink       engine.Sink
	news       engine.Frontier
}

func (j *job) NewWorker(ctx context.Context) engine.Worker {
	n := j.problem.N
	return &worker{
		job: j, ctx: ctx, sink: j.problem.Consumer().NewSink(ctx, j.problem, j.isa), news: engine.Frontier{Targets: j.targets},
		kernel: simd.BitBFS{ISA: j.isa, Start: j.in.Start, Tails: j.in.Head, Seen: graph.Zeroed[simd.Mask](n)},
		found:  make([]int32, n), fresh: make([]simd.Mask, n+simd.CensusBatch),
		visited: make([]int32, 0, n), next: graph.NewSet(n), candidates: make([]int32, 0, n),
	}
}

func (w *worker) Run(first, end int, sums []float64, done func()) bool {
	for sources := range slices.Chunk(w.sources[first*simd.MaskLanes:min(end*simd.MaskLanes, len(w.sources))], simd.MaskLanes) {
		w.sink.Begin(graph.Gather(w.targets.Vertices, sources), sums)
		w.searchFrom(sources)
		w.sink.End()
		done()
	}
	return true
}

func (w *worker) searchFrom(sources []int32) {
	first, end := w.problem.PiecesAround(sources)
	w.kernel.Lanes = simd.Mask{}
	for lane, source := range sources {
		w.kernel.Lanes.Set(lane)
		w.kernel.Seen[source].Set(lane)
	}
	w.visited = append(w.visited[:0], sources...)
	for depth, level := 1.0, sources; len(level) > 0 && depth <= w.problem.TieRule.Cutoff; depth++ {
		level = w.advance(w.candidatesAfter(level, first, end))
		w.arrive(level, depth)
		w.visited = append(w.visited, level[:min(len(level), int(end-first)-len(w.visited))]...)
	}
	if len(w.visited) == int(end-first) {
		clear(w.kernel.Seen[first:end])
		return
	}
	for _, v := range w.visited {
		w.kernel.Seen[v] = simd.Mask{}
	}
}

// candidatesAfter lists the heads of a level's arcs, or all vertices if that is about as cheap.
func (w *worker) candidatesAfter(level []int32, first, end int32) []int32 {
	affordable := int(w.out.Start[end]-w.out.Start[first]+end-first) / 8
	for _, v := range level {
		affordable -= w.out.Degree(v)
		if affordable < 0 {
			return w.labels[first:end]
		}
	}
	for _, v := range level {
		for _, head := range w.out.Neighbours(v) {
			w.next.Add(head)
		}
	}
	heads := w.candidates[:0]
	for word := first / 64; word <= (end-1)/64; word++ {
		heads, w.next[word] = w.next.AppendWord(heads, word), 0
	}
	return heads
}

// advance takes every lane one arc further, and returns the new level.
func (w *worker) advance(candidates []int32) []int32 {
	const candidatesPerCall = 2048
	size := 0
	for chunk := range slices.Chunk(candidates, candidatesPerCall) {
		halt.Poll(w.ctx)
		size += w.kernel.Gather(chunk, w.found[size:], w.fresh[size:])
	}
	return w.found[:size]
}

// arrive marks the level as seen, and hands it to the sink in parts that stay in the first-level cache.
func (w *worker) arrive(level []int32, depth float64) {
	const atOnce = 8 * simd.CensusBatch // so that only the end of a level needs padding
	w.kernel.Lanes, w.news.Depth = simd.Mask{}, depth
	for at := 0; at < len(level); at += atOnce {
		halt.Poll(w.ctx)
		end := min(at+atOnce, len(level))
		w.news.Numbers, w.news.Masks = level[at:end], w.fresh[at:end]
		w.kernel.Arrive(w.news.Numbers, w.news.Masks)
		w.sink.Frontier(&w.news)
	}
}
