package metric

import (
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// dropIdleLengths narrows the range of the lengths by those that decide nothing, and reports whether it could.
// A detour is on no route, and a bridge on all routes of a pair or on none. Where lengths range widely, most
// of the long edges are one or the other.
func (c *calibration) dropIdleLengths() bool {
	// A penalty is known by the edges that have it, so they must all stay.
	if !regroups(c.Problem) || c.penalty(c.all).unit > 0 {
		return false
	}
	const landmarks, samples = 2, 63 // one landmark may itself lie behind a long edge
	closeDetours(c.ctx, c.Problem, landmarks)
	if c.TieRule.HasCutoff() {
		return true
	}
	isBridge, others := block.Bridges(c.ctx, c.Edges), make([]float64, 0, c.M())
	for e, length := range c.Lengths {
		if !isBridge[e] {
			others = append(others, length)
		}
	}
	ordinary := 1.0
	if sample := paths.SampleLengths(others, samples); len(sample) > 0 {
		slices.Sort(sample)
		ordinary = sample[len(sample)/2]
	}
	for e := range c.Lengths {
		if isBridge[e] {
			c.Lengths[e] = ordinary
		}
	}
	return true
}

// offerTrial puts the fast engines on trial, unless ties are so common that they would give up too often. They
// would not notice a target that is close to the cutoff, and would find a tie at every zero.
func (c *calibration) offerTrial() {
	if !regroups(c.Problem) || c.TieRule.HasCutoff() || c.all.zeros > 0 || c.all.shortest < 0x1p-900 || c.all.longest > 0x1p900 {
		return
	}
	trial := c.TieRule
	trial.OnTrial, trial.MaxCount = true, 1
	g := c.Adjacency(c.ctx)
	search, untiedWanted, tied := paths.NewSearch(c.ctx, g, paths.Exactly(), nil), 4, false
	for source := range graph.Scattered(c.N) {
		switch {
		case untiedWanted == 0 || !c.IsSource(g, source):
		case !hasTies(search, g, source, trial.Stretch()):
			untiedWanted--
		case tied:
			return
		default: // One may be chance.
			untiedWanted, tied = 16, true
		}
	}
	c.TieRule = trial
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
