package metric

// This file is for lengths that range too widely to fit one number. It narrows their range, and tells whether the fast
// engines can run optimistically: on the plain sums, giving up wherever two routes come so close that tiers might rank
// them otherwise.
//
// In a calibration, all describes the lengths: their shortest, their longest and their number of
// zeros. The method surveyDistances brings that up to date. The function regroups reports whether the
// order in which lengths are added is of no account.

import (
	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// dropIdleLengths narrows the range of the lengths by those that decide nothing. A detour is on no
// shortest route, and a bridge is on all routes of a pair or on none. Where lengths range widely,
// most long edges are one or the other. So it closes the detours that searches from a few vertices,
// the landmarks, reveal, and gives the bridges an ordinary length. Under a cutoff the bridges keep
// their lengths, which decide what is in reach.
func (c *calibration) dropIdleLengths() {
	// A penalty is recognized by the edges that have it, so those must all stay.
	if !regroups(c.Problem) || c.findPenalty(c.all).exists() {
		return
	}
	const leastLandmarks = 2 // One landmark may itself lie behind a long edge.
	// This also gives the problem its own copy of the lengths, which levelBridges may then change.
	closeDetours(c.ctx, c.Problem, leastLandmarks)
	if !c.TieRule.HasCutoff() {
		c.levelBridges()
	}
	c.surveyDistances()
}

// levelBridges gives all bridges about the median of the other lengths. It changes the lengths in place.
func (c *calibration) levelBridges() {
	const samples = 63
	isBridge := block.Bridges(c.ctx, c.Edges)
	others := make([]float64, 0, c.M())
	for e, length := range c.Lengths {
		if !isBridge[e] {
			others = append(others, length)
		}
	}
	// This is the median of a sample of the positive, finite lengths, or 1 if there are none.
	ordinary := paths.MedianLength(others, samples)
	for e := range c.Lengths {
		if isBridge[e] {
			c.Lengths[e] = ordinary
		}
	}
}

// suitsOptimism reports whether the fast engines can run optimistically, and would seldom have to
// give up. That takes sums that may be regrouped and that stay well within float64, no cutoff, and
// few ties. Zeros and a wide tolerance are taken to cause many.
func (c *calibration) suitsOptimism() bool {
	tiesAreCommon := c.TieRule.Tolerance > DefaultTolerance || c.all.zeros > 0
	isInRange := c.all.shortest >= leastSafeLength && c.all.longest <= mostSafeLength
	// The engines would not notice a target that is close to a cutoff.
	if !regroups(c.Problem) || tiesAreCommon || !isInRange || c.TieRule.HasCutoff() {
		return false
	}
	return c.sampledTiesAreRare()
}

// sampledTiesAreRare searches from scattered sources, until enough of them have had no ties or two
// have had some. It returns false only in the second case. Vertices that need no search, as IsSource
// tells, are passed over.
func (c *calibration) sampledTiesAreRare() bool {
	// One source with ties may be chance. More sources must then be without.
	const untiedAtFirst, untiedAfterATie = 4, 16
	g := c.Adjacency(c.ctx)
	search := paths.NewSearch(c.ctx, g, paths.Exactly(), nil)
	// An optimistic engine gives up where two routes are within this factor of each other.
	stretch := paths.OptimisticStretch(c.TieRule.Tolerance)
	untiedWanted, hasMetTies := untiedAtFirst, false
	for source := range graph.Scattered(c.N) {
		switch {
		case untiedWanted == 0:
			return true
		case !c.IsSource(g, source):
			continue
		case !hasTies(search, g, source, stretch):
			untiedWanted--
		case hasMetTies:
			return false
		default:
			hasMetTies = true
			untiedWanted = untiedAfterATie
		}
	}
	return true
}

// hasTies reports whether any vertex has two routes from source that are within a stretch of its distance. Without
// such a vertex the tight arcs form a tree, which has fewer arcs than vertices.
func hasTies(search *paths.Search, g *graph.Adjacency, source int32, stretch float64) bool {
	// This lists the reached vertices in Order, with their distances in Dist.
	search.Reach(source)
	tightArcs := 0
	for _, u := range search.Order {
		for a := g.Start[u]; a < g.Start[u+1]; a++ {
			if search.Dist[u]+g.Length[a] <= search.Dist[g.Head[a]]*stretch {
				tightArcs++
			}
		}
	}
	return tightArcs >= len(search.Order)
}
