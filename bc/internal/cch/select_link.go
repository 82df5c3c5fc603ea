package cch

// For a select-link analysis, the paths of each arc are divided into those that avoid the selected edges and those
// that meet them. Divided counts multiply along a path and add over alternatives, just as path counts do.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/paths"
)

// DividePaths returns the divided path count of each arc, given that of each edge. The problem must have no twins.
func (c *Counts) DividePaths(ctx context.Context, edges []paths.Divided) []paths.Divided {
	divided := make([]paths.Divided, len(c.Count))
	for e, arc := range c.shortestEdges {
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

// UnpackDivided is Unpack for a select-link analysis, with the counts from DividePaths. For each arc, around has the
// traffic on one of its paths, divided by whether that traffic meets the selection outside the arc. UnpackDivided
// overwrites around.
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
		loads.AddAround(int32(e), around[arc].Times(c.countOfEdge(e)))
	}
}
