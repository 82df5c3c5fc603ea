package cch

// For a select-link analysis, the paths of each arc are divided into those that avoid the selected edges and those
// that meet them. Divided counts multiply along a path and add over alternatives, just as path counts do.
//
// Joined is that product: it combines each path of one paths.Divided with each path of another, and a
// combination meets the selection if either half does. The two passes here mirror CountPaths and Unpack
// (counts.go). They go over the ties of each middle vertex u. A tie names its arc between the middle and
// the top, its bottom vertex, and the arcs near and far of its two legs.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/paths"
)

// DividePaths returns the divided path count of each arc, given that of each edge. The problem must
// have no twins. An arc starts with its own edge, if that is as short as the arc. From the bottom up,
// each tie then adds the paths through its bottom.
func (c *Counts) DividePaths(ctx context.Context, edges []paths.Divided) []paths.Divided {
	divided := make([]paths.Divided, len(c.Count))
	for e, arc := range c.shortestEdges {
		// countOfEdge is 1, unless the path counts are discounted.
		divided[arc] = edges[e].Times(c.countOfEdge(e))
	}
	c.bottomUp(ctx, func(ctx context.Context) func(section) {
		finder := c.newTieFinder(ctx)
		return func(s section) {
			for u := s.first; u < s.end; u++ {
				for _, t := range finder.tiesOf(u) {
					divided[t.arc].Add(divided[t.near].Joined(divided[t.far]))
				}
			}
		}
	})
	return divided
}

// UnpackDivided adds to loads the traffic on the arcs that meets the selection, at the vertices and
// edges that the arcs' paths pass. The counts in divided must come from DividePaths. For each arc,
// around has the traffic on one of its paths, divided by whether that traffic meets the selection
// outside the arc. UnpackDivided overwrites around.
//
// From the top down, each tie passes the traffic of its arc on to its two legs, and loads its bottom.
// What an arc has gathered in the end is also the traffic on its own edge.
func (c *Counts) UnpackDivided(ctx context.Context, divided, around []paths.Divided, loads paths.Loads) {
	c.topDown(ctx, func(ctx context.Context) func(section) {
		finder := c.newTieFinder(ctx)
		return func(s section) {
			for u := s.end - 1; u >= s.first; u-- {
				for _, t := range slices.Backward(finder.tiesOf(u)) {
					// What lies around one leg is the other leg, and all that lies around the arc.
					aroundNear := around[t.arc].Joined(divided[t.far])
					aroundFar := around[t.arc].Joined(divided[t.near])
					around[t.near].Add(aroundNear)
					around[t.far].Add(aroundFar)
					loads.Vertex[c.Vertex[t.bottom]] += aroundNear.Joined(divided[t.near]).Meeting
				}
			}
		}
	})
	for e, arc := range c.shortestEdges {
		// Traffic that meets the selection on another edge goes to the edge's load. The rest is kept
		// apart in loads.IfSelected, since it is a load only as far as this edge itself is selected.
		loads.AddAround(int32(e), around[arc].Times(c.countOfEdge(e)))
	}
}
