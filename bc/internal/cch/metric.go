package cch

import (
	"context"
	"math"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/pool"
)

// Metric is a hierarchy with lengths.
type Metric struct {
	*Shortcuts
	TieRule paths.TieRule
	Length  []float64 // by arc; one on no shortest path has infinite length
	spare   []float64 // as long, for one use at a time
}

// Customize gives the shortcuts the lengths of the edges, nil meaning all 1. Those that were closed
// when the tree was made stay so.
func (h *Shortcuts) Customize(ctx context.Context, lengths []float64, rule paths.TieRule) *Metric {
	m, arcs := &Metric{Shortcuts: h, TieRule: rule}, len(h.Up)+int(h.Falling)
	pool.All(ctx, func() { m.spare = make([]float64, arcs) }, func() {
		m.Length = graph.Filled(arcs, math.Inf(1))
		edges := graph.Edges{Lengths: lengths}
		for e, arc := range h.edgeArc {
			if arc != graph.None {
				m.Length[arc] = edges.Length(e)
			}
		}
	})
	m.shorten(ctx)
	m.dropDetours(ctx)
	return m
}

// Kept reports whether an arc is a shortest path within the cutoff.
func (h *Metric) Kept(arc int32) bool { return h.Length[arc] <= math.MaxFloat64 }

// shorten gives each arc the length of the best way through lower vertices (basic customization).
func (h *Metric) shorten(ctx context.Context) {
	directions, horizon := h.directions(), h.TieRule.Horizon()
	h.upward(ctx, func(ctx context.Context) func(section) {
		best := make([]float64, h.Height)
		return func(s section) {
			for u := s.first; u < s.end; u++ {
				below := h.linksBelow(ctx, u)
				if len(below) == 0 {
					continue
				}
				for _, offset := range directions {
					along, against := h.Length[offset:], h.Length[h.Falling-offset:]
					h.layOut(u, along, best)
					for _, lower := range below {
						if near := against[lower.link]; near <= horizon {
							offer(best, h.UpDepth[lower.link+1:lower.end], along[lower.link+1:], near)
						}
					}
					for link := h.Start[u]; link < h.Start[u+1]; link++ {
						along[link] = best[h.UpDepth[link]]
					}
				}
			}
		}
	})
}

// Lesser is min for lengths. Their bits order alike, and integers need neither a branch nor care
// for NaN.
func Lesser(a, b float64) float64 {
	return math.Float64frombits(min(math.Float64bits(a), math.Float64bits(b)))
}

// offer lowers the best length to each of tops to the near leg plus its far one.
//
//go:noinline
func offer(best []float64, tops []int32, far []float64, near float64) {
	far = far[:len(tops)]
	for i, top := range tops {
		best[top] = Lesser(best[top], near+far[i])
	}
}

// dropDetours finds true distances from the top down, and removes the arcs that exceed them or
// the cutoff (perfect customization).
func (h *Metric) dropDetours(ctx context.Context) {
	distance := h.spare
	copy(distance, h.Length)
	rising, falling, directions := distance, distance[h.Falling:], h.directions()
	stretch, horizon := h.TieRule.Stretch(), h.TieRule.Horizon()
	h.downward(ctx, func(ctx context.Context) func(section) {
		toTop, fromTop := make([]float64, h.Height), make([]float64, h.Height)
		if !h.directed {
			fromTop = toTop
		}
		return func(s section) {
			for u := s.end - 1; u >= s.first; u-- {
				below := h.linksBelow(ctx, u)
				if len(below) == 0 {
					continue
				}
				h.layOut(u, rising, toTop)
				if h.directed {
					h.layOut(u, falling, fromTop)
				}
				for _, lower := range below {
					tops := h.UpDepth[lower.link+1 : lower.end]
					improve(rising[lower.link:], tops, toTop, fromTop)
					if h.directed {
						improve(falling[lower.link:], tops, fromTop, toTop)
					}
				}
			}
			for _, offset := range directions {
				for arc := h.Start[s.first] + offset; arc < h.Start[s.end]+offset; arc++ {
					if length := h.Length[arc]; length > distance[arc]*stretch || length > horizon {
						h.Length[arc] = math.Inf(1)
					}
				}
			}
		}
	})
}

// improve relaxes the triangles of one lower vertex. legs[0] is its distance to u, and the others those to the
// tops. onward and back have the distances from u to each top, and from each top to u.
func improve(legs []float64, tops []int32, onward, back []float64) {
	near, best := legs[0], math.Float64bits(legs[0])
	far := legs[1:][:len(tops)]
	back = back[:len(onward)]
	for i, top := range tops {
		best = min(best, math.Float64bits(far[i]+back[top]))
		far[i] = Lesser(far[i], near+onward[top])
	}
	legs[0] = math.Float64frombits(best)
}

// KeptArcs counts the rising arcs that are kept, or with the offset Falling the falling ones.
func (h *Metric) KeptArcs(offset int32) (arcs int) {
	for link := range int32(len(h.Up)) {
		if h.Kept(link + offset) {
			arcs++
		}
	}
	return arcs
}

// LongestRiseAndFall bounds every sum that a sweep can form.
func (h *Metric) LongestRiseAndFall() (bound float64) {
	longest := make([]float64, len(h.Parent))
	for _, offset := range h.directions() {
		overall := 0.0
		for v := len(longest) - 1; v >= 0; v-- {
			longest[v] = 0
			for link := h.Start[v]; link < h.Start[v+1]; link++ {
				if h.Kept(link + offset) {
					longest[v] = max(longest[v], h.Length[link+offset]+longest[h.Up[link]])
				}
			}
			overall = max(overall, longest[v])
		}
		bound += overall
	}
	return bound * 2 / float64(len(h.directions()))
}

// ShortestIntoSubtrees has, for each link, the shortest kept arc that falls from its higher end into the
// subtree of its lower end.
func (h *Metric) ShortestIntoSubtrees() []float64 {
	entry := graph.Filled(len(h.Up), math.Inf(1))
	for v := range int32(len(h.Parent)) {
		parent, inParent := h.Parent[v], int32(0)
		if parent != graph.None {
			inParent = h.Start[parent]
		}
		for link := h.Start[v]; link < h.Start[v+1]; link++ {
			if arc := link + h.Falling; h.Kept(arc) {
				entry[link] = Lesser(entry[link], h.Length[arc])
			}
			if link > h.Start[v] { // the first link is to the parent, which has all the others too
				for h.Up[inParent] != h.Up[link] {
					inParent++
				}
				entry[inParent] = Lesser(entry[inParent], entry[link])
			}
		}
	}
	return entry
}
