package extremes

// This file is the second phase of finding the diameter or the radius, after single searches have
// stopped paying. The type bounds has a lower and an upper bound on the eccentricity e(v) of each
// vertex, and the best eccentricity so far. A candidate is a vertex whose bounds still allow it to beat
// or tie with the best. Here, a candidate is open until it has been searched from, and a batch is the
// sources of one run of the engines.
//
// The method record takes an exact eccentricity, and dropRuledOut brings the lists of candidates and of
// open candidates up to date. A round has paid if it has closed a quarter of the open candidates.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/measure/totals"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/run"
	"adaptivebc/bc/internal/simd"
)

// searchInBatches closes all open candidates. For as long as that pays, the engines take only a part of them, and the
// bounds from those sources rule out others. Where all eccentricities seem equal, as in a torus, no bound would help,
// and the engines take all at once.
func (b *bounds) searchInBatches(ctx context.Context, series *plan.Series) {
	const (
		// A batch is an eighth of the open candidates, so that little is lost if it rules nothing out.
		batchesPerRound = 8
		// All candidates count alike in the progress. Any large amount would do.
		nanosecondsPerCandidate = 1e6
	)
	if len(b.open) == 0 {
		return
	}
	series.Meter.Expect(nanosecondsPerCandidate * float64(len(b.open)))
	shareOf := func(candidates int) *run.Meter {
		return series.Meter.Share(nanosecondsPerCandidate * float64(candidates))
	}
	boundsPay := b.eccentricitiesDiffer()
	for len(b.open) > 0 {
		openBefore := len(b.open)
		// A batch fills at least the lanes of one bit-parallel search. If that is half or more of the
		// candidates, it takes all.
		batch := slices.Clone(b.open)
		if size := max(simd.MaskLanes, openBefore/batchesPerRound); boundsPay && 2*size < openBefore {
			batch = b.mostCentral(size)
		}
		b.searchFrom(ctx, series, batch, &totals.Measure{Wanted: totals.Farthest}, shareOf(len(batch)))
		// The engines return only eccentricities, which give upper bounds but no lower ones. Only the
		// diameter can use those.
		if len(batch) < openBefore && b.kind == Diameter {
			b.tightenUpperBoundsBy(ctx, batch)
		}
		b.dropRuledOut()
		// The candidates that needed no search count as done in the progress.
		ruledOut := openBefore - len(batch) - len(b.open)
		shareOf(ruledOut).Complete()
		boundsPay = b.roundPaid(openBefore)
	}
	b.redoTies(ctx, series)
}

// eccentricitiesDiffer reports whether the searches so far have found more than one eccentricity. The
// lower bound of a vertex that has been searched from is its eccentricity.
func (b *bounds) eccentricitiesDiffer() bool {
	for v, searched := range b.searched {
		if searched && b.lower[v] != b.best.Distance {
			return true
		}
	}
	return false
}

// mostCentral returns so many open candidates with the least lower bounds, and of equal ones those of the highest
// degree. Remaining ties are scattered over the graph, so that their bounds reach everywhere.
func (b *bounds) mostCentral(count int) []int32 {
	open := graph.Gather(b.open, slices.Collect(graph.Scattered(len(b.open))))
	slices.SortStableFunc(open, func(u, v int32) int {
		return cmp.Or(cmp.Compare(b.lower[u], b.lower[v]), b.forward.Degree(v)-b.forward.Degree(u))
	})
	return open[:count]
}

// searchFrom has the engines find the eccentricities of the sources, and records them.
func (b *bounds) searchFrom(
	ctx context.Context, series *plan.Series, sources []int32, measure *totals.Measure, meter *run.Meter,
) {
	request := series.Request()
	// These edges have the lengths in the unit of the bounds. Only a vertex that sends is a source.
	request.Graph = b.problem.Edges
	request.Send = make([]float64, b.problem.N)
	for _, v := range sources {
		request.Send[v] = 1
	}
	if measure.Outward {
		// Only this engine adds up the lengths of a route from its source outward.
		request.Engine = totals.OutwardEngine
	}
	eccentricities := plan.Solve(ctx, series, request, measure, meter).Of(totals.Farthest)
	for _, v := range sources {
		b.record(v, eccentricities[v])
	}
}

// tightenUpperBoundsBy lowers the upper bound of each open vertex v to the least d(v, s) + e(s) over the sources s,
// whose eccentricities must be known. That takes a single search against the arcs, from an extra vertex that has an
// arc of length e(s) to each source.
func (b *bounds) tightenUpperBoundsBy(ctx context.Context, sources []int32) {
	g := *b.backward
	if g.Length == nil {
		g.Length = graph.Filled(len(g.Head), 1.0)
	}
	// The arcs of the extra vertex are appended to a copy of the adjacency. The upper bound of a source
	// is its eccentricity.
	extraVertex := int32(b.problem.N)
	g.Head = slices.Concat(g.Head, sources)
	g.Length = slices.Concat(g.Length, graph.Gather(b.upper, sources))
	g.Start = append(slices.Clip(g.Start), int32(len(g.Head)))

	search := paths.NewSearch(ctx, &g, b.problem.TieRule, nil)
	// Without a limit on their number, this settles all vertices. Only their Dist is needed.
	search.Nearest(extraVertex, math.MaxInt)
	for _, v := range b.open {
		// The list still has the batch's own sources, whose upper bounds are exact already.
		if !b.searched[v] {
			b.upper[v] = min(b.upper[v], search.Dist[v])
		}
	}
}

// redoTies searches again from the candidates that are left, which tie with the best up to rounding. The sweep
// regroups sums, whereas this run adds lengths from the source outward. So the result does not depend on which engine
// won the earlier runs.
func (b *bounds) redoTies(ctx context.Context, series *plan.Series) {
	if len(b.candidates) == 0 {
		return
	}
	b.best.Vertex = graph.None // The first eccentricity of this run then replaces the best.
	outward := &totals.Measure{Wanted: totals.Farthest, Outward: true}
	// The progress has been counted in full, so this run gets a share of 0.
	b.searchFrom(ctx, series, b.candidates, outward, series.Meter.Share(0))
}
