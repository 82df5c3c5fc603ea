// Package extremes computes the diameter and the radius, which are the largest and the least eccentricity. The
// eccentricity e(v) of a vertex is its distance to the vertex that is farthest from it.
//
// By the triangle inequality, a search from s bounds the eccentricity of every other vertex v (Takes and Kosters
// 2013):
//
//	max(d(v, s), e(s) - d(s, v))  <=  e(v)  <=  d(v, s) + e(s)
//
// Only the candidates, whose bounds still allow them to be the extreme, need a search of their own. Single searches
// go first. Once they stop ruling out many candidates, the engines take the rest in batches.
package extremes

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/measure/totals"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/pool"
)

// Result has the fields of bc.Extreme, which describes them.
type Result struct {
	Distance float64
	Vertex   int32
	Searched int
}

// Kind is one of the two extremes.
type Kind int

// These are the kinds of extreme.
const (
	Diameter Kind = iota
	Radius
)

// Find returns an extreme of the request's graph.
func Find(ctx context.Context, r *plan.Request, kind Kind) (*Result, error) {
	return plan.RunSeries(ctx, r, engine.DistanceRows, func(ctx context.Context, s *plan.Series) (*Result, error) {
		// Two routes cannot be joined at a zone, or at a line, so the triangle inequality does not hold there.
		// Rules.Any tells whether there are zones or lines. An empty graph has no eccentricity to pick,
		// and findByBounds returns infinity for it.
		if r.Rules.Any() && r.Graph.N > 0 {
			return findAmongAll(ctx, s, kind), nil
		}
		return findByBounds(ctx, s, kind)
	})
}

// infinite is the result for a graph in which some vertex does not reach all others.
func infinite(searched int) *Result {
	return &Result{Distance: math.Inf(1), Vertex: graph.None, Searched: searched}
}

// findAmongAll computes the eccentricity of every vertex, in one run. It returns the extreme one, or
// infinity if some vertex does not reach all others.
func findAmongAll(ctx context.Context, series *plan.Series, kind Kind) *Result {
	request := series.Request()
	n := request.Graph.N
	all := plan.Solve(ctx, series, request, &totals.Measure{Wanted: totals.Reached | totals.Farthest}, series.Meter)
	if slices.Min(all.Of(totals.Reached)) < float64(n-1) {
		return infinite(n)
	}
	eccentricities := all.Of(totals.Farthest)
	extreme := slices.Max(eccentricities)
	if kind == Radius {
		extreme = slices.Min(eccentricities)
	}
	return &Result{Distance: extreme, Vertex: int32(slices.Index(eccentricities, extreme)), Searched: n}
}

// findByBounds searches only from the vertices that the bounds cannot rule out. It returns infinity if
// the first search shows that some vertex does not reach all others.
func findByBounds(ctx context.Context, series *plan.Series, kind Kind) (*Result, error) {
	const nanosecondsPerItem = 10 // A single search takes about so long for each vertex and edge.
	request := series.Request()
	oneSearch := paths.Bytes(paths.Exactly(), request.Graph.N, request.Graph.ArcCount())
	series.Reserve(2*oneSearch, 0) // There is a forward and a backward search.

	// The problem is on the simple graph. No result goes by edge, so the map of the merged edges is
	// dropped. If all arcs have equal opposites, one search serves for both directions.
	p, _ := request.Problem(ctx)
	p.Edges = p.UndirectedIfSymmetric(ctx)
	// The lengths of p are divided by this unit, so the result must be multiplied by it.
	unit, err := metric.ChooseUnit(p)
	if err != nil {
		return nil, err
	}
	// Single searches tighten the bounds for as long as that pays, and the engines do the rest.
	b := newBounds(ctx, p, kind)

	// This is a single piece of work, but under Each it can borrow a second thread for the backward searches.
	connected := false
	threads := pool.ThreadsFor(nanosecondsPerItem*float64(p.N+p.M()), request.WantedThreads())
	pool.Each(ctx, 1, threads, func(ctx context.Context, _ int) { connected = b.searchSingly(ctx) })
	if !connected {
		return infinite(b.best.Searched), nil
	}
	b.searchInBatches(ctx, series)
	b.best.Distance *= unit
	return &b.best, nil
}
