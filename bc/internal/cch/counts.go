package cch

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// Counts are a hierarchy with the number of paths that each arc stands for.
type Counts struct {
	*Metric
	Count []float64
	// Weight sums the products of the factors on an arc's paths; without factors it is Count. Loss,
	// if the problem asks only for that, counts the paths of weight 0.
	Weight, Loss []float64
	Overflows    bool // some arc stands for more than TieRule.MaxCount paths

	Problem *engine.Problem
}

// tie is a way through a lower vertex that is as short as an arc.
type tie struct{ arc, via, near, far int32 }

// tieFinder returns a function that lists the ties of the kept arcs between a vertex and its
// higher neighbours, in a slice that it reuses. There can be as many as triangles, so none are kept.
func (h *Counts) tieFinder(ctx context.Context) func(u int32) []tie {
	stretch, directions := h.TieRule.Stretch(), h.directions()
	limit, arcTo, hits := make([]float64, h.Height), make([]int32, h.Height), make([]int32, h.Height)
	var ties []tie
	return func(u int32) []tie {
		below := h.linksBelow(ctx, u)
		ties = ties[:0]
		if len(below) == 0 {
			return nil
		}
		for _, offset := range directions {
			for link := h.Start[u]; link < h.Start[u+1]; link++ {
				top, arc := h.UpDepth[link], link+offset
				limit[top], arcTo[top] = h.Length[arc]*stretch, arc
				if !h.Kept(arc) {
					limit[top] = 0
				}
			}
			for _, lower := range below {
				near, first := lower.link+h.Falling-offset, lower.link+1
				if !h.Kept(near) {
					continue
				}
				tops := h.UpDepth[first:lower.end]
				for _, i := range within(limit, tops, h.Length[first+offset:], h.Length[near], hits) {
					ties = append(ties, tie{arcTo[tops[i]], lower.vertex, near, first + offset + i})
				}
			}
		}
		return ties
	}
}

// within lists the i for which the near leg plus far[i] is within the limit of tops[i].
//
//go:noinline
func within(limit []float64, tops []int32, far []float64, near float64, hits []int32) []int32 {
	far = far[:len(tops)]
	found := 0
	for i, top := range tops {
		hits[found] = int32(i)
		found += int((math.Float64bits(near+far[i]) - math.Float64bits(limit[top]) - 1) >> 63)
	}
	return hits[:found]
}

// Copies is the number of twins that a vertex stands for.
func (h *Counts) Copies(v int32) float64 {
	if h.Problem.Copies == nil {
		return 1
	}
	return h.Problem.Copies[h.Vertex[v]]
}

// CountPaths takes the twins and the factors of the problem whose lengths m has. It reuses the memory of
// earlier Counts of m, which must no longer be in use.
func (m *Metric) CountPaths(ctx context.Context, p *engine.Problem) *Counts {
	h := &Counts{Metric: m, Count: m.spare, Problem: p}
	clear(h.Count)
	for _, arc := range h.shortestEdges {
		h.Count[arc] = 1
	}
	h.weighEdges()
	h.upward(ctx, func(ctx context.Context) func(section) {
		tiesOf := h.tieFinder(ctx)
		return func(s section) {
			for u := s.first; u < s.end; u++ {
				ties := tiesOf(u)
				for _, t := range ties {
					h.Count[t.arc] += h.Count[t.near] * h.Count[t.far] * h.Copies(t.via)
				}
				if h.Weighed() {
					h.weighTies(ties)
				}
			}
		}
	})
	h.Overflows = slices.ContainsFunc(h.Count, func(count float64) bool { return !h.TieRule.AcceptsCount(count) })
	return h
}

// UsedArcs is KeptArcs for those that stand for any path. Where rounding decides ties, an arc can be kept
// although its parts were dropped.
func (h *Counts) UsedArcs(offset int32) int { return graph.Positives(h.Count[offset:][:len(h.Up)]) }

// shortestEdges yields the edges that are among the paths of their arcs, and those arcs.
func (h *Counts) shortestEdges(yield func(e int, arc int32) bool) {
	for e, arc := range h.edgeArc {
		if arc != graph.None && h.Kept(arc) && h.Problem.Length(e) <= h.Length[arc]*h.TieRule.Stretch() && !yield(e, arc) {
			return
		}
	}
}

// Unpack hands the load on each path of each arc down to the vertices and edges that it passes.
func (h *Counts) Unpack(ctx context.Context, flow []float64, loads paths.Loads) {
	h.downward(ctx, func(ctx context.Context) func(section) {
		tiesOf := h.tieFinder(ctx)
		return func(s section) {
			for u := s.end - 1; u >= s.first; u-- {
				for _, t := range slices.Backward(tiesOf(u)) {
					each := flow[t.arc] * h.Copies(t.via)
					flow[t.near] += each * h.Weight[t.far]
					flow[t.far] += each * h.Weight[t.near]
					loads.Vertex[h.Vertex[t.via]] += each * h.Weight[t.near] * h.Weight[t.far]
				}
			}
		}
	})
	if len(loads.Edge) > 0 {
		for e, arc := range h.shortestEdges {
			loads.Edge[e] += flow[arc] * h.Problem.Factor(int32(e))
		}
	}
}
