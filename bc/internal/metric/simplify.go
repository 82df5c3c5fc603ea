package metric

// This file tells the reductions what the tolerance allows, and removes what would needlessly stand in their way.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// DefaultTolerance makes 0.1 + 0.2 tie with 0.3, and covers the rounding of regrouped sums.
const DefaultTolerance = 1e-12

// MayRegroup reports whether a tolerance lets the sum of a route be regrouped into blocks, chains and shortcuts.
func MayRegroup(tolerance float64) bool {
	return paths.MinRegroupTolerance <= tolerance && tolerance <= paths.MaxRegroupTolerance
}

func isFractional(x float64) bool { return x != math.Trunc(x) }

// regroups reports whether the order in which p's lengths are added is of no account. Whole lengths need no tolerance
// for that, because their sums have no rounding.
func regroups(p *engine.Problem) bool {
	tolerance := p.TieRule.Tolerance
	return MayRegroup(tolerance) || tolerance <= DefaultTolerance && !slices.ContainsFunc(p.Lengths, isFractional)
}

// MaySplit reports whether p, which has the user's tie rule, may be cut into blocks.
func MaySplit(p *engine.Problem) bool {
	return !p.TieRule.HasCutoff() && (p.Lengths == nil || regroups(p))
}

// Simplify drops a cutoff that cuts nothing, and then lengths that are all equal, so that neither stands in the way of
// the reductions. It leaves a problem alone whose tie rule is already whole, as that of angular lines is.
func Simplify(ctx context.Context, p *engine.Problem) {
	if p.TieRule.IsWhole() {
		return
	}
	if p.TieRule.HasCutoff() && p.M() > 0 && cutsNothing(ctx, p) {
		p.TieRule.Cutoff = math.Inf(1)
	}
	// Nil lengths are all 1. A cutoff would then be in the wrong unit, so it keeps the lengths.
	if !p.TieRule.HasCutoff() && allEqual(p.Lengths) {
		p.Lengths = nil
	}
}

// allEqual reports whether all edges are open and have one length.
func allEqual(lengths []float64) bool {
	return !slices.ContainsFunc(lengths, func(x float64) bool { return x != lengths[0] || math.IsInf(x, 1) })
}

// cutsNothing reports whether all distances in p are surely within its cutoff. It compares the cutoff
// with an upper bound on the distances, and leaves a margin for that bound's rounding.
func cutsNothing(ctx context.Context, p *engine.Problem) bool {
	if cutsOffFromHub(ctx, p) { // Most cutoffs are small, and one small search shows that.
		return false
	}
	edges := p.Edges
	// DistanceBound needs explicit lengths.
	if edges.Lengths == nil {
		edges.Lengths = graph.Filled(p.M(), 1.0)
	}
	return DistanceBound(ctx, edges)*(1+paths.MaxRegroupTolerance) < p.TieRule.Cutoff
}

// cutsOffFromHub reports whether the cutoff stops a search from a vertex of the highest degree. It
// has done so if some vertex that the search reached, and so lists in its Order, has a neighbour that
// it did not reach.
func cutsOffFromHub(ctx context.Context, p *engine.Problem) bool {
	g := p.Adjacency(ctx)
	// This rule has no tolerance, which is good enough for a quick test.
	rule := paths.Exactly()
	rule.Cutoff = p.TieRule.Cutoff
	search := paths.NewSearch(ctx, g, rule, nil)
	// Both calls search as far as the cutoff. Nearest copes with any lengths, but needs a graph that
	// has some.
	if hub := g.Hub(0, int32(p.N)); g.Length == nil {
		search.From(hub)
	} else {
		search.Nearest(hub, math.MaxInt)
	}
	isUnreached := func(v int32) bool { return math.IsInf(search.Dist[v], 1) }
	return slices.ContainsFunc(search.Order, func(u int32) bool {
		return slices.ContainsFunc(g.Neighbours(u), isUnreached)
	})
}
