package extremes

// This file keeps the bounds on the eccentricities while the diameter or the radius is sought. The
// eccentricity of a vertex is its distance to the farthest vertex. The diameter is the largest of
// those, and the radius is the least.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
)

// bounds is what the searches so far say of the eccentricities.
type bounds struct {
	kind              Kind
	problem           *engine.Problem
	forward, backward *graph.Adjacency
	// best is the most extreme eccentricity that has been found.
	best Result

	// lower and upper bound the eccentricity of each vertex. Where onlyCandidatesMatter, upper bounds only its
	// distances to the candidates.
	lower, upper []float64
	// searched marks the vertices whose eccentricity is known.
	searched []bool
	// stretch is the factor that covers the rounding of sums. A vertex within it of the best is a tie. It is still
	// searched from, so that the result has the very bits that a search from every vertex would give.
	stretch float64
	// mostTies is how many ties are worth that. If there are more, as in a star, none is searched from, and the result
	// is right up to rounding.
	mostTies int
	// candidates are the vertices whose eccentricity might beat the best, or tie with it by rounding.
	candidates []int32
	// open are the candidates that have not been searched from.
	open []int32
}

// Ties are searched from if there are at most fewTies, or if their searches pass at most cheapVisits vertices and
// edges, which takes some hundredths of a second. Python's eccentricity has the same limits.
const fewTies, cheapVisits = 64, 1 << 23

// newBounds returns the state before any search: every vertex is a candidate, with bounds from 0 to infinity.
func newBounds(ctx context.Context, p *engine.Problem, kind Kind) *bounds {
	forward := p.Adjacency(ctx)
	return &bounds{
		kind:       kind,
		problem:    p,
		forward:    forward,
		backward:   p.Backward(ctx, forward),
		best:       Result{Vertex: graph.None},
		lower:      make([]float64, p.N),
		upper:      graph.Filled(p.N, math.Inf(1)),
		searched:   make([]bool, p.N),
		stretch:    p.TieRule.Stretch(),
		mostTies:   max(fewTies, cheapVisits/max(1, p.N+p.M())),
		candidates: graph.Ascending(p.N),
	}
}

// record takes the exact eccentricity of a vertex. That becomes both of the vertex's bounds, and the
// best result if it is more extreme than all before it.
func (b *bounds) record(v int32, eccentricity float64) {
	beatsBest := eccentricity > b.best.Distance
	if b.kind == Radius {
		beatsBest = eccentricity < b.best.Distance
	}
	if beatsBest || b.best.Vertex == graph.None {
		b.best.Distance = eccentricity
		b.best.Vertex = v
	}
	if !b.searched[v] {
		b.searched[v] = true
		b.best.Searched++
	}
	b.lower[v] = eccentricity
	b.upper[v] = eccentricity
}

// dropRuledOut removes the candidates that their bounds have ruled out, and the ties if they are too many. It lists the
// open candidates anew.
func (b *bounds) dropRuledOut() {
	if ties := b.keepWithin(b.stretch); ties > b.mostTies {
		// Under this factor a candidate must be able to beat the best by more than rounding.
		b.keepWithin(1 / b.stretch)
	}
}

// keepWithin keeps the candidates that might beat the best if their bounds were better by a factor, and lists those of
// them that are open. It returns how many of them could beat the best only by rounding.
func (b *bounds) keepWithin(factor float64) (ties int) {
	b.open = b.open[:0]
	b.candidates = slices.DeleteFunc(b.candidates, func(v int32) bool {
		// The vertex beats the best if the first of these two is the larger.
		larger, smaller := b.upper[v], b.best.Distance
		if b.kind == Radius {
			larger, smaller = b.best.Distance, b.lower[v]
		}
		if larger*factor <= smaller {
			return true
		}
		if larger <= smaller*b.stretch {
			ties++
		}
		if !b.searched[v] {
			b.open = append(b.open, v)
		}
		return false
	})
	return ties
}

// onlyCandidatesMatter reports whether both ends of any path that beats the best must be candidates. Distances to
// other vertices can then be left out of the upper bounds, as in the iFUB algorithm of Crescenzi et al. (2013).
func (b *bounds) onlyCandidatesMatter() bool { return b.kind == Diameter && !b.problem.Directed }

// roundPaid reports whether a round of searches has closed at least a quarter of the vertices that were open before
// it. Going on only while that holds keeps the number of rounds logarithmic.
func (b *bounds) roundPaid(openBefore int) bool { return 4*len(b.open) <= 3*openBefore }
