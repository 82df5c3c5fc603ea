package cch

// For a demand that is engine.Along, each edge has a value. The total of an arc sums those values over all edges of
// all the arc's paths. The pass that counts the paths (counts.go) calls these two steps to set
// Counts.Total beside Counts.Count, which has the number of each arc's paths.

// startTotals allocates Total. Each arc starts with the path that is its own edge. The iterator
// shortestEdges yields the edges that are as short as their arcs.
func (c *Counts) startTotals(values []float64) {
	c.Total = make([]float64, len(c.Count))
	for e, arc := range c.shortestEdges {
		c.Total[arc] = c.Count[arc] * values[e]
	}
}

// addTotals adds the paths through the bottom of each tie to the tie's arc. Each path of one leg counts once for every
// path of the other leg.
func (c *Counts) addTotals(ties []tie) {
	for _, t := range ties {
		c.Total[t.arc] += c.Total[t.near]*c.Count[t.far] + c.Count[t.near]*c.Total[t.far]
	}
}
