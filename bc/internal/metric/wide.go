package metric

import (
	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// dropIdleLengths narrows the range of the lengths by those that decide nothing. A detour is on no route, and a
// bridge on all routes of a pair or on none. Where lengths range widely, most long edges are one or the other.
func (c *calibration) dropIdleLengths() {
	// A penalty is known by the edges that have it, so they must all stay.
	if !regroups(c.Problem) || c.penalty(c.all).unit > 0 {
		return
	}
	const landmarks = 2 // one may itself lie behind a long edge
	closeDetours(c.ctx, c.Problem, landmarks)
	if !c.TieRule.HasCutoff() {
		c.levelBridges()
	}
	c.surveyDistances()
}

// levelBridges gives them about the median of the other lengths.
func (c *calibration) levelBridges() {
	const samples = 63
	isBridge, others := block.Bridges(c.ctx, c.Edges), make([]float64, 0, c.M())
	for e, length := range c.Lengths {
		if !isBridge[e] {
			others = append(others, length)
		}
	}
	ordinary := paths.MedianLength(others, samples)
	for e := range c.Lengths {
		if isBridge[e] {
			c.Lengths[e] = ordinary
		}
	}
}

// suitsTrial reports whether ties are so rare that engines on trial would seldom give up. Zeros and a wide
// tolerance make them common, and the engines would not notice a target that is close to a cutoff.
func (c *calibration) suitsTrial() bool {
	if !regroups(c.Problem) || c.TieRule.Tolerance > DefaultTolerance || c.TieRule.HasCutoff() || c.all.zeros > 0 ||
		c.all.shortest < 0x1p-900 || c.all.longest > 0x1p900 {
		return false
	}
	g, stretch := c.Adjacency(c.ctx), paths.OptimisticStretch(c.TieRule.Tolerance)
	search, untiedWanted, tied := paths.NewSearch(c.ctx, g, paths.Exactly(), nil), 4, false
	for source := range graph.Scattered(c.N) {
		switch {
		case untiedWanted == 0 || !c.IsSource(g, source):
		case !hasTies(search, g, source, stretch):
			untiedWanted--
		case tied:
			return false
		default: // One may be chance.
			untiedWanted, tied = 16, true
		}
	}
	return true
}

// hasTies reports whether more arcs than those of a tree are within a stretch of the shortest paths from source.
func hasTies(search *paths.Search, g *graph.Adjacency, source int32, stretch float64) bool {
	search.Reach(source)
	reached, tight := search.Order, 0
	for _, u := range reached {
		for a := g.Start[u]; a < g.Start[u+1]; a++ {
			if search.Dist[u]+g.Length[a] <= search.Dist[g.Head[a]]*stretch {
				tight++
			}
		}
	}
	return tight >= len(reached)
}
