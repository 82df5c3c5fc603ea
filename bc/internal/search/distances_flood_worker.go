package search

import (
	"context"
	"math/bits"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

type floodWorker struct {
	*flood
	ctx    context.Context
	kernel simd.Flood
	// The vertices at which some lanes have just arrived, and those lanes.
	found []int32
	fresh []simd.Mask
	// touched has the vertices that the batch has seen, and next those that it may see next.
	touched, next vertexSet
	candidates    []int32

	census simd.Census
	// heavy[k] has masks that wait to be counted 2^k times.
	heavy  [32][]simd.Mask
	totals [simd.MaskLanes]engine.Totals
}

// vertexSet has a bit for each vertex.
type vertexSet []uint64

func (s vertexSet) add(v int32) { s[v>>6] |= 1 << (v & 63) }

// drain empties a set whose vertices lie from first to end-1, and appends them to list in order.
func (s vertexSet) drain(first, end int32, list []int32) []int32 {
	for word := first >> 6; word <= (end-1)>>6; word++ {
		if members := s[word]; members != 0 {
			for s[word] = 0; members != 0; members &= members - 1 {
				list = append(list, 64*word+int32(bits.TrailingZeros64(members)))
			}
		}
	}
	return list
}

func (j *flood) NewWorker(ctx context.Context) engine.Worker {
	n := j.Problem.N
	return &floodWorker{
		flood: j, ctx: ctx, census: simd.Census{Level: j.level},
		kernel: simd.Flood{Level: j.level, Start: j.in.Start, Tails: j.in.Head, Seen: graph.Zeroed[simd.Mask](n)},
		found:  make([]int32, n), fresh: make([]simd.Mask, n+simd.CensusBatch),
		touched: make(vertexSet, n/64+1), next: make(vertexSet, n/64+1), candidates: make([]int32, 0, n),
	}
}

func (w *floodWorker) Run(first, end int, sums []float64, done func()) bool {
	for sources := range slices.Chunk(w.sources[first*simd.MaskLanes:min(end*simd.MaskLanes, len(w.sources))], simd.MaskLanes) {
		w.spreadFrom(sources)
		for lane, source := range sources {
			w.Record(sums, w.order[source], w.totals[lane])
		}
		done()
	}
	return true
}

func (w *floodWorker) spreadFrom(sources []int32) {
	first, end := labelsAround(w.Problem.Pieces, sources)
	clear(w.totals[:])
	w.kernel.Lanes = simd.Mask{}
	for lane, source := range sources {
		w.kernel.Lanes.Set(lane)
		w.kernel.Seen[source].Set(lane)
		w.touched.add(source)
	}
	for depth, level := 1.0, sources; len(level) > 0 && depth <= w.Problem.Ruler.Cutoff; depth++ {
		level = w.advance(w.candidatesAfter(level, first, end))
		w.count(level)
		var counts [simd.MaskLanes]uint32
		w.census.Take(&counts)
		for lane, count := range counts[:len(sources)] {
			w.totals[lane].Add(depth, float64(count))
		}
	}
	for _, v := range w.touched.drain(first, end, w.candidates[:0]) {
		w.kernel.Seen[v] = simd.Mask{}
	}
}

// candidatesAfter lists the heads of a level's arcs, or all vertices if that is about as cheap.
func (w *floodWorker) candidatesAfter(level []int32, first, end int32) []int32 {
	affordable := int(w.out.Start[end]-w.out.Start[first]+end-first) / 8
	for _, v := range level {
		if affordable -= w.out.Degree(v); affordable < 0 {
			return w.labels[first:end]
		}
	}
	for _, v := range level {
		for _, head := range w.out.Neighbours(v) {
			w.next.add(head)
		}
	}
	return w.next.drain(first, end, w.candidates[:0])
}

// advance takes every lane one arc further, and returns the new level.
func (w *floodWorker) advance(candidates []int32) []int32 {
	size := 0
	for chunk := range slices.Chunk(candidates, perCall/4) {
		halt.Poll(w.ctx)
		size += w.kernel.Gather(chunk, w.found[size:], w.fresh[size:])
	}
	return w.found[:size]
}

// count marks the level as seen, and hands its lanes to the census, each as often as its vertex counts.
func (w *floodWorker) count(level []int32) {
	w.kernel.Lanes = simd.Mask{}
	for at := 0; at < len(level); at += countedAtOnce {
		halt.Poll(w.ctx)
		vertices := level[at:min(at+countedAtOnce, len(level))]
		fresh := w.fresh[at : at+len(vertices)]
		w.kernel.Arrive(vertices, fresh)
		for i, v := range vertices {
			if w.touched.add(v); w.weights[v] != 1 {
				w.weigh(&fresh[i], w.weights[v])
			}
		}
		w.census.Add(padded(fresh), 0)
	}
	for k, masks := range w.heavy {
		if len(masks) > 0 {
			w.census.Add(padded(masks), k)
			w.heavy[k] = masks[:0]
		}
	}
}

// countedAtOnce is a multiple of simd.CensusBatch, so only the end of a level is padded.
const countedAtOnce = 128

// weigh sets a mask aside for each bit of its weight but the lowest, for which it stays in place.
func (w *floodWorker) weigh(mask *simd.Mask, weight uint32) {
	for higher := weight &^ 1; higher != 0; higher &= higher - 1 {
		k := bits.TrailingZeros32(higher)
		if w.heavy[k] = append(w.heavy[k], *mask); len(w.heavy[k]) == 2*simd.CensusBatch {
			w.census.Add(w.heavy[k], k)
			w.heavy[k] = w.heavy[k][:0]
		}
	}
	if weight&1 == 0 {
		*mask = simd.Mask{}
	}
}

func padded(masks []simd.Mask) []simd.Mask {
	return append(masks, make([]simd.Mask, -len(masks)&(simd.CensusBatch-1))...)
}
