package lanes

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/run"
	"adaptivebc/bc/internal/simd"
)

// Lanes share a step if they cross its arc at the same time. So sources belong in one batch if their
// distances to all vertices differ by about a constant, which a delayed start makes up for. A few
// landmarks stand in for all vertices.

const landmarks = simd.SearchLanes

// view has, for each landmark, how much further from it a source is than the average vertex. The source's lead
// is added back, so sources that differ only by a delay have the same view.
type view [landmarks]float32

// outOfReach sets a source apart from those that do reach a landmark.
const outOfReach = 6

// cluster sorts the sources into batches, and returns by how many levels each vertex is nearer to
// the rest than is usual. backward has the arcs reversed.
func cluster(ctx context.Context, level simd.Level, backward *graph.Adjacency, sources []int32) (lead []int32) {
	views, lead := viewsOf(ctx, level, backward, sources)
	c := clusters{ctx: ctx, views: views}
	c.split(sources, make([]uint64, len(sources)))
	nearestFirst(sources, lead)
	return lead
}

// nearestFirst sorts the full batches by their leads.
func nearestFirst(sources, lead []int32) {
	type batch struct {
		sources [simd.SearchLanes]int32
		lead    int
	}
	batches := make([]batch, len(sources)/simd.SearchLanes)
	for i, source := range sources[:len(batches)*simd.SearchLanes] {
		b := &batches[i/simd.SearchLanes]
		b.sources[i%simd.SearchLanes], b.lead = source, b.lead+int(lead[source])
	}
	slices.SortStableFunc(batches, func(a, b batch) int { return b.lead - a.lead })
	for i := range batches {
		copy(sources[i*simd.SearchLanes:], batches[i].sources[:])
	}
}

func viewsOf(ctx context.Context, level simd.Level, backward *graph.Adjacency, sources []int32) (views []view, lead []int32) {
	var chosen []int32
	for v := range graph.Scattered(backward.N()) {
		if len(chosen) < landmarks && backward.Degree(v) > 0 {
			chosen = append(chosen, v)
		}
	}
	views, lead = make([]view, backward.N()), make([]int32, backward.N())
	var sum, count [landmarks]float64
	w := newWave(ctx, level, scannable(backward))
	w.survey(chosen, math.Inf(1), func(depth int, _ []simd.Step) {
		for _, visit := range w.front {
			for mask := visit.Mask; mask != 0; mask &= mask - 1 {
				l := bits.TrailingZeros32(mask)
				views[visit.Vertex][l], sum[l], count[l] = float32(depth), sum[l]+float64(depth), count[l]+1
			}
		}
	})
	var usual view
	for l := range usual {
		usual[l] = float32(sum[l] / max(1, count[l]))
	}
	for i, source := range sources {
		halt.PollEvery(ctx, i)
		v, seen, ahead := &views[source], w.seen[source], float32(0)
		for l := range v {
			v[l] -= usual[l]
			if seen>>l&1 != 0 {
				ahead -= v[l]
			}
		}
		lead[source] = int32(math.Round(float64(ahead) / float64(max(1, bits.OnesCount32(seen)))))
		for l := range v {
			v[l] += float32(lead[source])
			if seen>>l&1 == 0 {
				v[l] = outOfReach
			}
		}
	}
	return views, lead
}

type clusters struct {
	ctx   context.Context
	views []view
}

// split cuts the sources in two across their widest direction, and then each half. Sources with
// equal views stay in order. keys is scratch of the same length.
func (c *clusters) split(sources []int32, keys []uint64) {
	if len(sources) <= simd.SearchLanes {
		return
	}
	halt.Poll(c.ctx)
	const scale, middle = 256, 1 << 30
	direction := c.widest(sources)
	for i, source := range sources {
		place := min(max(scale*dot(&direction, &c.views[source]), -middle), middle)
		keys[i] = uint64(int64(place)+middle)<<32 | uint64(i)
	}
	slices.Sort(keys)
	cut := bestCut(keys)
	for i, key := range keys {
		keys[i] = uint64(sources[uint32(key)])
	}
	for i, source := range keys {
		sources[i] = int32(source)
	}
	run.All(c.ctx, func() { c.split(sources[:cut], keys[:cut]) }, func() { c.split(sources[cut:], keys[cut:]) })
}

// widest is about the principal axis of a sample of the views, by power iteration.
func (c *clusters) widest(sources []int32) (direction view) {
	const most, rounds = 96, 3
	var room [most]view
	var mean view
	sample := room[:min(most, len(sources)/2)]
	for i := range sample {
		sample[i] = c.views[sources[i*len(sources)/len(sample)]]
		addTimes(&mean, &sample[i], 1/float32(len(sample)))
	}
	furthest := float32(0)
	for i := range sample {
		addTimes(&sample[i], &mean, -1)
		if square := dot(&sample[i], &sample[i]); square > furthest {
			direction, furthest = sample[i], square
		}
	}
	for range rounds {
		var next view
		for i := range sample {
			addTimes(&next, &sample[i], dot(&direction, &sample[i]))
		}
		direction = view{}
		addTimes(&direction, &next, float32(1/math.Sqrt(float64(dot(&next, &next))+1e-9)))
	}
	return direction
}

// bestCut is the end of a batch that sets the two sides' means furthest apart for their sizes. Neither
// side gets less than a tenth, which bounds the depth.
func bestCut(keys []uint64) (cut int) {
	total, before, best := 0.0, 0.0, -1.0
	for _, key := range keys {
		total += float64(key >> 32)
	}
	cut = simd.SearchLanes
	for i, key := range keys {
		if rest := len(keys) - i; i%simd.SearchLanes == 0 && 10*min(i, rest) >= len(keys) {
			gap := before/float64(i) - (total-before)/float64(rest)
			if merit := gap * gap * float64(i) * float64(rest); merit > best {
				cut, best = i, merit
			}
		}
		before += float64(key >> 32)
	}
	return cut
}

// The conversions in these two forbid fused rounding, so that every machine makes the same batches.

func dot(a, b *view) float32 {
	var s0, s1, s2, s3 float32
	for l := 0; l < landmarks; l += 4 {
		s0, s1 = s0+float32(a[l]*b[l]), s1+float32(a[l+1]*b[l+1])
		s2, s3 = s2+float32(a[l+2]*b[l+2]), s3+float32(a[l+3]*b[l+3])
	}
	return s0 + s1 + (s2 + s3)
}

func addTimes(sum, v *view, factor float32) {
	for l := range sum {
		sum[l] += float32(factor * v[l])
	}
}
