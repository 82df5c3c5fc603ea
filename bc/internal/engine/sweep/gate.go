package sweep

import (
	"math"
	"sort"

	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/graph"
)

// gate lets a group pass by a subtree, as one that lies beyond the cutoff. It is what makes the cost of a
// sweep follow the size of the neighbourhoods.
type gate[Arc any] struct {
	at, after int32 // the subtree's steps in the walk
	next      int   // the first gate after the subtree
	// The shortest arc into the subtree from each ancestor that has any, in the form that the kernels take.
	entries []Arc
}

// gates are in the order of the walk.
type gates[Arc any] []gate[Arc]

// smallestGated is the size from which testing a subtree is cheaper than walking it.
const smallestGated = 12

// placeGates is told where the walk has each subtree, and how to write an arc from an ancestor.
func placeGates[Arc any](m *cch.Metric, steps func(v int32) (at, after int32), arc func(depth int32, length float64) Arc) (placed gates[Arc]) {
	shortest := m.ShortestIntoSubtrees()
	var entries []Arc
	for v := int32(len(m.Parent)) - 1; v >= 0; v-- {
		// An only child is behind its parent's gate.
		if m.SizeOf(v) < smallestGated || m.Parent[v] != graph.None && m.SizeOf(m.Parent[v]) == m.SizeOf(v)+1 {
			continue
		}
		first := len(entries)
		for link := m.Start[v]; link < m.Start[v+1]; link++ {
			if !math.IsInf(shortest[link], 1) {
				entries = append(entries, arc(m.UpDepth[link], shortest[link]))
			}
		}
		at, after := steps(v)
		placed = append(placed, gate[Arc]{at: at, after: after, entries: entries[first:]})
	}
	return placed
}

// linked sets each gate's next.
func (gs gates[Arc]) linked() gates[Arc] {
	for i := range gs {
		gs[i].next = gs.from(gs[i].after)
	}
	return gs
}

// from is the number of the first gate that is not before a step.
func (gs gates[Arc]) from(step int32) int {
	return sort.Search(len(gs), func(i int) bool { return gs[i].at >= step })
}

// pass moves a walk's cursor up to end by walkTo, but over the subtrees whose gates it can skip.
func (gs gates[Arc]) pass(cursor *int32, end int32, walkTo func(end int32), skips func(gate int) bool) {
	for i := gs.from(*cursor); i < len(gs) && gs[i].at < end; {
		g, next := &gs[i], i+1
		if g.after <= end { // otherwise it holds a peak
			walkTo(g.at)
			if skips(i) {
				*cursor, next = g.after, g.next
			}
		}
		i = next
	}
	walkTo(end)
}
