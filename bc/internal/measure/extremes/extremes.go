// Package extremes is the diameter and the radius: the largest and the least eccentricity. Each search bounds the
// eccentricities of all other vertices (Takes and Kosters 2013), and only those that might still be the extreme
// are searched from. Single searches go first. Once they stop paying, the engines take the rest in batches.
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
	"adaptivebc/bc/internal/run"
)

// Result is as in bc.Extreme.
type Result struct {
	Distance float64
	Vertex   int32
	Searched int
}

// Kind is one of the two extremes.
type Kind bool

// The kinds.
const (
	Diameter Kind = false
	Radius   Kind = true
)

// Find returns an extreme of the request's graph.
func Find(ctx context.Context, r *plan.Request, kind Kind) (*Result, error) {
	return run.Metered(ctx, r.Progress, func(ctx context.Context, meter *run.Meter) (*Result, error) {
		planner, err := plan.Admit(ctx, r, new(totals.Measure))
		if err != nil {
			return nil, err
		}
		planner.Reserve(2*paths.Bytes(paths.Exactly(), r.Graph.N, r.Graph.ArcCount()), 0)
		p, _ := r.Problem(ctx)
		p.Edges = p.UndirectedIfSymmetric(ctx)
		unit, err := metric.ChooseUnit(p)
		if err != nil {
			return nil, err
		}
		b, connected := newBounds(ctx, r, p, kind), false
		threads := pool.ThreadsFor(10*float64(p.N+p.M()), r.WantedThreads())
		pool.Each(ctx, 1, threads, func(ctx context.Context, _ int) { connected = b.searchSingly(ctx) }) // which lends it the other threads
		if !connected {
			return &Result{Distance: math.Inf(1), Vertex: graph.None, Searched: b.best.Searched}, nil
		}
		b.searchInBatches(ctx, meter.Share(1e9))
		b.best.Distance *= unit
		return &b.best, nil
	})
}

// bounds is what the searches so far say of the eccentricities.
type bounds struct {
	kind    Kind
	request *plan.Request
	problem *engine.Problem
	out, in *graph.Adjacency
	best    Result

	// upper may leave out the distances to vertices that are no rivals.
	lower, upper []float64
	searched     []bool
	// stretch covers the rounding of sums. A vertex that is within it of the best is still searched from, so
	// that the result has the very bits that a search from every vertex would give.
	stretch float64
	// rivals are the vertices whose eccentricity might beat the best, or tie with it by rounding, and open are those
	// of them that have not been searched from.
	rivals, open []int32
}

func newBounds(ctx context.Context, r *plan.Request, p *engine.Problem, kind Kind) *bounds {
	b := &bounds{
		kind: kind, request: r, problem: p, out: p.Adjacency(ctx), best: Result{Vertex: graph.None}, stretch: p.TieRule.Stretch(),
		lower: make([]float64, p.N), upper: graph.Filled(p.N, math.Inf(1)), searched: make([]bool, p.N), rivals: graph.Ascending(p.N),
	}
	b.in = p.Backward(ctx, b.out)
	return b
}

// record takes the eccentricity of a vertex.
func (b *bounds) record(v int32, eccentricity float64) {
	if b.best.Vertex == graph.None || b.kind == Radius && eccentricity < b.best.Distance || b.kind == Diameter && eccentricity > b.best.Distance {
		b.best.Distance, b.best.Vertex = eccentricity, v
	}
	if !b.searched[v] {
		b.best.Searched++
	}
	b.lower[v], b.upper[v], b.searched[v] = eccentricity, eccentricity, true
}

// sift drops the rivals that the bounds have ruled out.
func (b *bounds) sift() {
	b.open = b.open[:0]
	b.rivals = slices.DeleteFunc(b.rivals, func(v int32) bool {
		isRival := b.upper[v]*b.stretch > b.best.Distance
		if b.kind == Radius {
			isRival = b.lower[v] < b.best.Distance*b.stretch
		}
		if isRival && !b.searched[v] {
			b.open = append(b.open, v)
		}
		return !isRival
	})
}

// onlyRivalsMatter reports whether both ends of any path that beats the best are rivals. Distances to other vertices
// can then be left out of the upper bounds, as in the iFUB of Crescenzi et al. (2013).
func (b *bounds) onlyRivalsMatter() bool { return b.kind == Diameter && !b.problem.Directed }

// paid reports whether a round of searches has closed a quarter of the vertices that were open. So rounds are few.
func (b *bounds) paid(openBefore int) bool { return 4*len(b.open) <= 3*openBefore }
