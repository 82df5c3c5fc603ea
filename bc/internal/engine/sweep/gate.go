package sweep

// This file places the gates of both kinds of job, and follows a walk past them. A position in the walk
// is an op in a job for loads, and a vertex in a job for distances. Vertices go by rank. The links of v
// to its ancestors are numbered Start[v] to Start[v+1]-1, and UpDepth has the depths of those
// ancestors.

import (
	"math"
	"sort"

	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/graph"
)

// gate is a place in the walk, just before a subtree, at which a batch tests whether it can skip that subtree. Under a
// cutoff it can if no lane gets in, which makes the cost of a sweep follow the size of the sources' neighbourhoods.
// A job for distances also uses gates to fold subtrees. Arc is the type in which the job's kernels take arcs.
type gate[Arc any] struct {
	first, end int32 // the range of the subtree's positions in the walk
	next       int   // the number of the first later gate that is not inside the subtree
	// entries has the shortest arc into the subtree from each ancestor that has any.
	entries []Arc
}

// size is the number of the subtree's positions in the walk.
func (g gate[Arc]) size() int32 { return g.end - g.first }

// gates are in the order of the walk.
type gates[Arc any] []gate[Arc]

// smallestGated is the number of vertices from which testing a subtree is cheaper than sweeping it.
const smallestGated = 12

// placeGates returns a gate for each subtree that is worth testing. positionsOf tells where the walk has the subtree
// of a vertex, and newArc makes an arc from the ancestor at a depth. The caller may drop gates, and must then call
// link.
func placeGates[Arc any](
	m *cch.Metric,
	positionsOf func(v int32) (first, end int32),
	newArc func(depth int32, length float64) Arc,
) (placed gates[Arc]) {
	// For each link, this is the length of the shortest arc from the link's higher end to anywhere in
	// the subtree of its lower end, or infinity if there is none.
	shortest := m.ShortestIntoSubtrees()
	var entries []Arc // those of all gates
	for v := int32(len(m.Parent)) - 1; v >= 0; v-- {
		// The loop takes the ranks in descending order, so the gates come out in the order of the walk.
		if m.SubtreeSize(v) < smallestGated {
			continue
		}
		parent := m.Parent[v]
		if isOnlyChild := parent != graph.None && m.SubtreeSize(parent) == m.SubtreeSize(v)+1; isOnlyChild {
			continue // The gate of its parent serves it too.
		}
		firstEntry := len(entries)
		for link := m.Start[v]; link < m.Start[v+1]; link++ {
			if !math.IsInf(shortest[link], 1) {
				entries = append(entries, newArc(m.UpDepth[link], shortest[link]))
			}
		}
		first, end := positionsOf(v)
		placed = append(placed, gate[Arc]{first: first, end: end, entries: entries[firstEntry:]})
	}
	return placed
}

// link sets the field next of each gate.
func (gs gates[Arc]) link() {
	for i := range gs {
		gs[i].next = gs.firstFrom(gs[i].end)
	}
}

// firstFrom returns the number of the first gate at or after a position of the walk.
func (gs gates[Arc]) firstFrom(position int32) int {
	return sort.Search(len(gs), func(i int) bool { return gs[i].first >= position })
}

// walk moves a cursor along the walk to the position end. It calls runTo, which must advance the cursor, for the
// positions that have to be swept. At each gate whose whole subtree lies before end, it asks canSkip, and jumps over
// the subtree if the answer is true.
func (gs gates[Arc]) walk(cursor *int32, end int32, runTo func(end int32), canSkip func(gate int) bool) {
	for i := gs.firstFrom(*cursor); i < len(gs) && gs[i].first < end; {
		g := &gs[i]
		if g.end > end { // The walk is to stop inside this subtree, so the subtree cannot be skipped.
			i++
			continue
		}
		runTo(g.first)
		if canSkip(i) {
			*cursor = g.end
			i = g.next
		} else {
			i++
		}
	}
	runTo(end)
}
