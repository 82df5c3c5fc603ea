package cch

// With factors on the edges, a path carries only the product of its edges' factors, as a share of its traffic. The
// factored count of an arc sums those products over the arc's paths. Factored counts multiply along a path and add
// over alternatives just as path counts do, so the same pass finds both (counts.go).
//
// A path is blocked if it has an edge of factor 0. If the problem asks only for the lost traffic, all
// factors are 0 or 1. FactoredCount is then the number of an arc's paths that are not blocked,
// BlockedCount is the number of the others, and Count is their sum.

// startFactoredCounts allocates FactoredCount, and BlockedCount if the problem needs it. Each arc starts with the
// path that is its own edge.
func (c *Counts) startFactoredCounts() {
	c.FactoredCount = make([]float64, len(c.Count))
	if c.Problem.WantsOnlyLost() {
		c.BlockedCount = make([]float64, len(c.Count))
	}
	factors := c.Problem.Factors()
	// shortestEdges yields the edges that are as short as their arcs. No tie has been added yet, so
	// Count is that of the edge alone: 1, or less under a discount.
	for e, arc := range c.shortestEdges {
		c.FactoredCount[arc] = c.Count[arc] * factors[e]
		if c.BlockedCount != nil {
			c.BlockedCount[arc] = c.Count[arc] * (1 - factors[e]) // These factors are 0 or 1.
		}
	}
}

// addFactoredCounts adds the paths through the bottom of each tie to the tie's arc. Such a path joins a
// path of the near leg to a path of the far leg, at any of the twins that the bottom stands for.
func (c *Counts) addFactoredCounts(ties []tie) {
	for _, t := range ties {
		copies := c.Copies(t.bottom)
		c.FactoredCount[t.arc] += c.FactoredCount[t.near] * c.FactoredCount[t.far] * copies
		if c.BlockedCount != nil {
			// A path is blocked on the near leg, or else passes the near leg and is blocked on the far leg.
			blocked := c.BlockedCount[t.near]*c.Count[t.far] + c.FactoredCount[t.near]*c.BlockedCount[t.far]
			c.BlockedCount[t.arc] += blocked * copies
		}
	}
}

// Factor is the share of its traffic that an arc lets through: the mean, over its paths, of their products of factors.
func (c *Counts) Factor(arc int32) float64 {
	if c.Count[arc] == 0 {
		return 0
	}
	return c.FactoredCount[arc] / c.Count[arc]
}

// Lost sums the traffic on the blocked paths of all arcs. For each arc, perPath has the traffic on one of its paths.
func (c *Counts) Lost(perPath []float64) (total float64) {
	for arc, blockedPaths := range c.BlockedCount {
		total += perPath[arc] * blockedPaths
	}
	return total
}
