package cch

// This file has the customized hierarchy, and what the sweep needs to know about its lengths. Vertices
// go by rank, and Parent is the elimination tree. The links of v are numbered Start[v] to Start[v+1]-1,
// in ascending order of their higher ends, which are in Up. A link plus a direction is an arc.

import (
	"math"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// Metric is a hierarchy whose arcs have lengths. Shortcuts.Customize makes it.
type Metric struct {
	*Shortcuts
	TieRule paths.TieRule
	// Length goes by arc. It is infinite for an arc that customization has dropped.
	Length []float64
	// scratch has a number for each arc. It serves the perfect customization, and then holds the path counts.
	scratch []float64
	// discountRate is 0 until CountPaths finds that the path counts need a discount; see discount.go.
	discountRate float64
}

// Kept reports whether customization has kept an arc, which is then a shortest path within the cutoff.
func (m *Metric) Kept(arc int32) bool { return m.Length[arc] <= math.MaxFloat64 }

// KeptArcs counts the kept arcs in a direction, which is Upward or m.Downward.
func (m *Metric) KeptArcs(direction int32) (arcs int) {
	for link := range int32(len(m.Up)) {
		if m.Kept(link + direction) {
			arcs++
		}
	}
	return arcs
}

// LongestUpDownPath bounds the length of any path that takes kept upward arcs and then kept downward arcs. So it
// bounds every sum that a sweep can form.
func (m *Metric) LongestUpDownPath() float64 { return m.longestUpDownPathBy(m.Length) }

// longestUpDownPathBy is LongestUpDownPath if the arcs have other lengths, which may be negative. It
// adds the longest upward path to the longest downward path, whether or not the two meet.
func (m *Metric) longestUpDownPathBy(lengths []float64) float64 {
	scratch := make([]float64, len(m.Parent))
	upward := m.longestPath(Upward, lengths, scratch)
	if !m.directed {
		return 2 * upward
	}
	return upward + m.longestPath(m.Downward, lengths, scratch)
}

// longestPath is the length of the longest path of kept arcs in one direction. It sets longestAt[v] to
// the length of the longest such path whose lowest vertex is v. It takes the vertices from the top
// down, so the higher ends of a vertex's links are done before the vertex.
func (m *Metric) longestPath(direction int32, lengths, longestAt []float64) (longest float64) {
	for v := len(longestAt) - 1; v >= 0; v-- {
		longestAt[v] = 0
		for link := m.Start[v]; link < m.Start[v+1]; link++ {
			if arc := link + direction; m.Kept(arc) {
				longestAt[v] = max(longestAt[v], lengths[arc]+longestAt[m.Up[link]])
			}
		}
		longest = max(longest, longestAt[v])
	}
	return longest
}

// ShortestIntoSubtrees returns, for each link, the length of the shortest kept arc that leads from the
// link's higher end down into the subtree of its lower end. The length is infinite if there is no such
// arc.
//
// Children rank below their parents. So each vertex in turn takes in its own downward arcs, and then
// hands its results on to those links of its parent that have the same higher ends.
func (m *Metric) ShortestIntoSubtrees() []float64 {
	shortest := graph.Filled(len(m.Up), math.Inf(1))
	for v, parent := range m.Parent {
		if parent == graph.None { // A root has no links.
			continue
		}
		parentLink := m.Start[parent]
		for link := m.Start[v]; link < m.Start[v+1]; link++ {
			if arc := link + m.Downward; m.Kept(arc) {
				shortest[link] = MinLength(shortest[link], m.Length[arc])
			}
			// The first link of v leads to the parent. The parent is linked to the higher ends of all the others,
			// and an arc into the subtree of v also leads into the parent's subtree.
			if link > m.Start[v] {
				// Both lists of links are sorted by their higher ends, so parentLink only moves
				// forward.
				for m.Up[parentLink] != m.Up[link] {
					parentLink++
				}
				shortest[parentLink] = MinLength(shortest[parentLink], shortest[link])
			}
		}
	}
	return shortest
}
