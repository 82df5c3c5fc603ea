package cch

// This file counts the shortest paths that each arc of a customized hierarchy stands for, and hands the
// traffic on the arcs back down to the graph's vertices and edges. Both are passes over the ties, which
// a tieFinder lists for one middle vertex u at a time. A tie names its arc between the middle and the
// top, its bottom vertex, and the arcs near and far by which the way through the bottom takes the two
// legs. Vertices go by rank, and Vertex has the problem's vertex for each rank.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// Counts are a hierarchy in which each arc knows how many shortest paths it stands for. These paths are the arc's
// own edge, if that is short enough, and the paths through the bottoms of its ties. A tie is a triangle whose two
// legs together are as short as the arc.
type Counts struct {
	*Metric
	Problem *engine.Problem

	// Count is the path count of each arc. Where those would be huge, all counts are discounted; see discount.go.
	Count []float64
	// FactoredCount is the path count with each path taken at the product of the factors on its edges. If the
	// problem has no factors, it is the same slice as Count.
	FactoredCount []float64
	// BlockedCount is the number of each arc's paths that have an edge of factor 0. It is nil unless the problem
	// asks only for the traffic that is lost.
	BlockedCount []float64
	// Total is the sum of the edges' values over all paths of each arc. It is nil unless the demand is engine.Along.
	Total []float64
	// Overflows is set if some arc stands for more paths than the tie rule accepts.
	Overflows bool
}

// CountPaths counts the paths of each arc, with the twins, factors or values of p. The lengths of m
// must be those of p. The result shares its memory with any earlier Counts of m, which must no longer
// be in use. If the plain counts turn out to be huge, it chooses a discount and counts again.
func (m *Metric) CountPaths(ctx context.Context, p *engine.Problem) *Counts {
	c := m.countAtDiscount(ctx, p)
	// A discount is chosen at most once for a metric, and only if the problem allows one. The rate is
	// the highest at which no count becomes too small for a float64 (discount.go).
	if c.needsDiscount() {
		m.discountRate = c.steepestDiscount(ctx)
		c = m.countAtDiscount(ctx, p)
	}
	return c
}

// countAtDiscount is CountPaths with the discount that m has so far. An arc starts with the count of
// its own edge, which is 1 unless it is discounted. Each tie then adds the product of the counts of its
// two legs, once for each twin that the bottom stands for. The legs belong to a lower vertex than the
// arc does, so going from the bottom up finds their counts complete. The same pass sums the factored
// counts or the totals of values, if the problem has those.
func (m *Metric) countAtDiscount(ctx context.Context, p *engine.Problem) *Counts {
	c := &Counts{Metric: m, Problem: p, Count: m.scratch}
	clear(c.Count)
	for e, arc := range c.shortestEdges {
		c.Count[arc] = c.countOfEdge(e)
	}
	// Without factors the two counts are one slice. With factors, startFactoredCounts gives
	// FactoredCount its own, and like startTotals it fills in the paths that are a single edge.
	c.FactoredCount = c.Count
	hasFactors := p.HasFactors()
	if hasFactors {
		c.startFactoredCounts()
	}
	along, hasValues := p.Demand.(engine.Along)
	if hasValues {
		c.startTotals(along.Values)
	}
	c.bottomUp(ctx, func(ctx context.Context) func(section) {
		finder := c.newTieFinder(ctx)
		return func(s section) {
			for u := s.first; u < s.end; u++ {
				ties := finder.tiesOf(u)
				for _, t := range ties {
					c.Count[t.arc] += c.Count[t.near] * c.Count[t.far] * c.Copies(t.bottom)
				}
				if hasFactors {
					c.addFactoredCounts(ties)
				}
				if hasValues {
					c.addTotals(ties)
				}
			}
		}
	})
	c.Overflows = slices.ContainsFunc(c.Count, func(count float64) bool { return !c.TieRule.AcceptsCount(count) })
	return c
}

// Copies is the number of twins that the vertex of rank v stands for.
func (c *Counts) Copies(v int32) float64 {
	if c.Problem.Copies == nil {
		return 1
	}
	return c.Problem.Copies[c.Vertex[v]]
}

// UsedArcs counts the arcs in a direction that stand for any path. They can be fewer than the kept arcs: where
// rounding decides ties, an arc can be kept although the legs of its triangles were dropped.
func (c *Counts) UsedArcs(direction int32) int {
	return graph.Positives(c.Count[direction:][:len(c.Up)])
}

// shortestEdges yields each edge that is one of the paths of its arc, together with that arc. An edge
// is such a path if its arc was kept, and the edge's length ties with the arc's.
func (c *Counts) shortestEdges(yield func(e int, arc int32) bool) {
	stretch := c.TieRule.Stretch()
	for e, arc := range c.arcOfEdge {
		// A closed edge has no arc.
		if arc == graph.None || !c.Kept(arc) {
			continue
		}
		isShortest := c.Problem.Length(e) <= c.Length[arc]*stretch
		if isShortest && !yield(e, arc) {
			return
		}
	}
}

// Unpack adds the traffic on the arcs to the loads of the vertices and edges that the arcs' paths pass.
// For each arc, perPath has the traffic on one of its paths, before the factors on that path. Unpack
// overwrites perPath.
//
// It is the counting of paths in reverse. From the top down, each tie passes the traffic of its arc on
// to its two legs, and adds the traffic of all paths through its bottom to the load of that vertex.
// What an arc has gathered in the end is also the traffic on its own edge.
func (c *Counts) Unpack(ctx context.Context, perPath []float64, loads paths.Loads) {
	c.topDown(ctx, func(ctx context.Context) func(section) {
		finder := c.newTieFinder(ctx)
		return func(s section) {
			for u := s.end - 1; u >= s.first; u-- {
				for _, t := range slices.Backward(finder.tiesOf(u)) {
					// A path of one leg is continued by every path of the other leg, through any twin of the bottom.
					traffic := perPath[t.arc] * c.Copies(t.bottom)
					nearPaths, farPaths := c.FactoredCount[t.near], c.FactoredCount[t.far]
					perPath[t.near] += traffic * farPaths
					perPath[t.far] += traffic * nearPaths
					loads.Vertex[c.Vertex[t.bottom]] += traffic * nearPaths * farPaths
				}
			}
		}
	})
	// loads.Edge is empty unless the loads of edges are wanted.
	if len(loads.Edge) > 0 {
		for e, arc := range c.shortestEdges {
			// An edge counts as one path, or as less under a discount. Its factor is 1 if there are
			// none.
			loads.Edge[e] += perPath[arc] * c.countOfEdge(e) * c.Problem.Factor(int32(e))
		}
	}
}
