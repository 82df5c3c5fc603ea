package cch

import (
	"context"
	"math"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/pool"
)

// This file gives the arcs their lengths, by passes over the triangles. The bottom of a triangle is joined to the
// middle by the near leg, and to the top by the far leg.
//
// Vertices go by rank. The links of u are numbered Start[u] to Start[u+1]-1, and a link plus a
// direction is an arc. A pass takes one middle vertex u at a time, and nearLegsTo lists the near legs
// that end there. The far legs that go with a near leg are the later links of the same bottom,
// leg.link+1 to leg.end-1. The tops are all ancestors of u, so their depths in the tree (UpDepth)
// tell them apart, and spreadByDepth copies the values of u's own links into a slice by that depth.

// Customize returns the hierarchy with the given lengths on the graph's edges. If lengths is nil, all are 1. Edges
// that were closed when the tree was made stay closed.
func (h *Shortcuts) Customize(ctx context.Context, lengths []float64, rule paths.TieRule) *Metric {
	m := &Metric{Shortcuts: h, TieRule: rule}
	// Up has an entry for each link. Downward is that number again in a directed graph, and otherwise
	// 0, because the two arcs of a link are then one.
	arcs := len(h.Up) + int(h.Downward)
	pool.All(ctx,
		// The scratch will hold the true distances during the perfect customization.
		func() { m.scratch = make([]float64, arcs) },
		func() { m.Length = h.lengthsOfEdges(arcs, lengths) },
	)
	m.customizeBasic(ctx)
	m.customizePerfect(ctx)
	return m
}

// lengthsOfEdges returns, for each arc, the length of its edge, or infinity if the arc is only a shortcut.
// A closed edge has no arc. If lengths is nil, every edge has the length 1.
func (h *Shortcuts) lengthsOfEdges(arcs int, lengths []float64) []float64 {
	byArc := graph.Filled(arcs, math.Inf(1))
	// Only the method Length is used, which gives 1 where there are no lengths.
	edges := graph.Edges{Lengths: lengths}
	for e, arc := range h.arcOfEdge {
		if arc != graph.None {
			byArc[arc] = edges.Length(e)
		}
	}
	return byArc
}

// customizeBasic is the basic customization. It gives each arc the length of the shortest path between
// its ends that passes only lower vertices. It goes from the bottom up, so the legs of a triangle have
// their lengths before they are used to shorten the link between the middle and the top.
func (m *Metric) customizeBasic(ctx context.Context) {
	directions := m.directions()
	horizon := m.TieRule.Horizon()
	// Each thread calls the outer function once, for its scratch, and the inner one for each section.
	m.bottomUp(ctx, func(ctx context.Context) func(section) {
		best := make([]float64, m.Height)
		return func(s section) {
			for u := s.first; u < s.end; u++ {
				legs := m.nearLegsTo(ctx, u)
				if len(legs) == 0 {
					continue
				}
				for _, direction := range directions {
					m.relaxLowerTriangles(u, direction, legs, horizon, best)
				}
			}
		}
	})
}

// relaxLowerTriangles shortens the arcs of u's links in one direction, by way of the triangles whose middle is u.
// Near legs that are longer than the horizon are left out. best is scratch, by depth.
func (m *Metric) relaxLowerTriangles(u, direction int32, legs []nearLeg, horizon float64, best []float64) {
	// A way through the bottom takes the far leg in the arc's own direction, and the near leg in the opposite one.
	along := m.Length[direction:]
	against := m.Length[m.opposite(direction):]
	m.spreadByDepth(u, along, best)
	for _, leg := range legs {
		if near := against[leg.link]; near <= horizon {
			relaxViaBottom(best, m.UpDepth[leg.link+1:leg.end], along[leg.link+1:], near)
		}
	}
	for link := m.Start[u]; link < m.Start[u+1]; link++ {
		along[link] = best[m.UpDepth[link]]
	}
}

// relaxViaBottom relaxes the triangles that share one near leg, of the length near. Triangle i has a far leg of the
// length far[i], and its top at the depth topDepths[i]. best has, by that depth, the length between middle and top.
//
//go:noinline
func relaxViaBottom(best []float64, topDepths []int32, far []float64, near float64) {
	far = far[:len(topDepths)]
	for i, top := range topDepths {
		best[top] = MinLength(best[top], near+far[i])
	}
}

// MinLength is min for numbers that are neither negative nor NaN. Their bits are ordered as they are, and the minimum
// of integers needs neither a branch nor a test for NaN.
func MinLength(a, b float64) float64 {
	return math.Float64frombits(min(math.Float64bits(a), math.Float64bits(b)))
}

// customizePerfect is the perfect customization. From the top down, it finds the true distance between
// the ends of each arc. It then drops the arcs that are longer than that distance, or than the cutoff.
//
// When a vertex u has its turn as the middle, its own links have their true distances already, since
// only triangles with a higher middle can shorten them. Those distances then shorten the legs of the
// triangles below u.
func (m *Metric) customizePerfect(ctx context.Context) {
	distance := m.scratch // by arc
	copy(distance, m.Length)
	upward, downward := distance[Upward:], distance[m.Downward:]
	m.topDown(ctx, func(ctx context.Context) func(section) {
		// These hold the distances from the middle vertex to its higher neighbours and back, by depth.
		// In an undirected graph the two are equal, and share one slice.
		toTop := make([]float64, m.Height)
		fromTop := toTop
		if m.directed {
			fromTop = make([]float64, m.Height)
		}
		return func(s section) {
			for u := s.end - 1; u >= s.first; u-- {
				legs := m.nearLegsTo(ctx, u)
				if len(legs) == 0 {
					continue
				}
				m.spreadByDepth(u, upward, toTop)
				if m.directed {
					m.spreadByDepth(u, downward, fromTop)
				}
				for _, leg := range legs {
					topDepths := m.UpDepth[leg.link+1 : leg.end]
					relaxLegs(upward[leg.link:], topDepths, toTop, fromTop)
					if m.directed {
						relaxLegs(downward[leg.link:], topDepths, fromTop, toTop)
					}
				}
			}
			// The section's distances are final, since all triangles with a bottom in it are done.
			m.dropLongArcs(s, distance)
		}
	})
}

// relaxLegs shortens the legs of the triangles that share one near leg: the near leg by way of each top (an upper
// triangle), and each far leg by way of the middle (an intermediate triangle).
//
// legs[0] is the distance from the bottom to the middle, and legs[1+i] the distance to the top at topDepths[i].
// toTop and fromTop have the distances from the middle to each top and back, by depth. For the downward arcs all
// directions are reversed, so the caller swaps toTop and fromTop.
func relaxLegs(legs []float64, topDepths []int32, toTop, fromTop []float64) {
	near := legs[0]
	far := legs[1:][:len(topDepths)]
	fromTop = fromTop[:len(toTop)]
	bestNear := math.Float64bits(near) // compared as bits, as in MinLength
	for i, top := range topDepths {
		bestNear = min(bestNear, math.Float64bits(far[i]+fromTop[top]))
		far[i] = MinLength(far[i], near+toTop[top])
	}
	legs[0] = math.Float64frombits(bestNear)
}

// dropLongArcs gives an infinite length to each arc of a section that does not tie with the distance between its
// ends, or that is beyond the cutoff.
func (m *Metric) dropLongArcs(s section, distance []float64) {
	stretch := m.TieRule.Stretch()
	horizon := m.TieRule.Horizon()
	for _, direction := range m.directions() {
		for arc := m.Start[s.first] + direction; arc < m.Start[s.end]+direction; arc++ {
			if length := m.Length[arc]; length > distance[arc]*stretch || length > horizon {
				m.Length[arc] = math.Inf(1)
			}
		}
	}
}
