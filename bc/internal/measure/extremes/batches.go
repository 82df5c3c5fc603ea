package extremes

import (
	"cmp"
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine/scalar"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/measure/totals"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/simd"
)

// searchInBatches closes all that is open. For as long as it pays, the engines take an eighth of that, and the bounds
// from all those sources rule out others. Where all eccentricities seem equal, as in a torus, they take all at once.
func (b *bounds) searchInBatches(ctx context.Context, progress func(float64)) {
	const share = 8
	all := float64(len(b.open))
	if all == 0 {
		return
	}
	for pays := b.eccentricitiesDiffer(); len(b.open) > 0; {
		open, batch := len(b.open), slices.Clone(b.open)
		if size := max(simd.MaskLanes, open/share); pays && 2*size < open {
			batch = b.mostPromising(size)
		}
		b.searchFrom(ctx, batch, b.request.Engine, func(fraction float64) { progress(1 - (float64(open)-fraction*float64(len(batch)))/all) })
		if len(batch) < open && b.kind == Diameter {
			b.spreadUpperBounds(ctx, batch)
		}
		b.sift()
		pays = b.paid(open)
	}
	b.redoTies(ctx)
}

func (b *bounds) eccentricitiesDiffer() bool {
	for v, searched := range b.searched {
		if searched && b.lower[v] != b.best.Distance {
			return true
		}
	}
	return false
}

// mostPromising are the open vertices that look most central. Of equals it takes some from everywhere.
func (b *bounds) mostPromising(count int) []int32 {
	open := graph.Gather(b.open, slices.Collect(graph.Scattered(len(b.open))))
	slices.SortStableFunc(open, func(u, v int32) int {
		return cmp.Or(cmp.Compare(b.lower[u], b.lower[v]), b.out.Degree(v)-b.out.Degree(u))
	})
	return open[:count]
}

func (b *bounds) searchFrom(ctx context.Context, sources []int32, engine string, progress func(float64)) {
	r := *b.request
	r.Graph, r.Send, r.Engine, r.Progress = b.problem.Edges, b.selection(sources), engine, progress
	sums, err := plan.Compute(ctx, &r, &totals.Measure{Wanted: totals.Farthest})
	halt.Unwind(err)
	for _, v := range sources {
		b.record(v, sums.Of(totals.Farthest)[v])
	}
}

func (b *bounds) selection(vertices []int32) []float64 {
	weights := make([]float64, b.problem.N)
	for _, v := range vertices {
		weights[v] = 1
	}
	return weights
}

// spreadUpperBounds gives each vertex v the least d(v, s) + e(s) over the sources s. That takes just one search, backward
// from a new vertex that has an arc of length e(s) to each.
func (b *bounds) spreadUpperBounds(ctx context.Context, sources []int32) {
	g := *b.in
	if g.Length == nil {
		g.Length = graph.Filled(len(g.Head), 1.0)
	}
	g.Head, g.Length = slices.Concat(g.Head, sources), slices.Concat(g.Length, graph.Gather(b.upper, sources))
	g.Start = append(slices.Clip(g.Start), int32(len(g.Head)))
	search := paths.NewSearch(ctx, &g, b.problem.TieRule, nil)
	search.Nearest(int32(b.problem.N), math.MaxInt)
	for _, v := range b.open {
		if !b.searched[v] {
			b.upper[v] = min(b.upper[v], search.Dist[v])
		}
	}
}

// redoTies searches again from the vertices that tie with the best up to rounding, as the sweep regroups
// sums. A search adds lengths from the source outward, so the result does not depend on which engine won.
func (b *bounds) redoTies(ctx context.Context) {
	if len(b.rivals) == 0 {
		return
	}
	b.best.Vertex = graph.None
	b.searchFrom(ctx, b.rivals, scalar.Engine.Name, nil)
}
