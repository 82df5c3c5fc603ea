package cch

// This file lists the ties of a customized hierarchy, for the passes that count paths and unpack
// traffic. Vertices go by rank. The links of u are numbered Start[u] to Start[u+1]-1, a link plus a
// direction is an arc, and UpDepth has the depth in the tree of each link's higher end. nearLegsTo(u)
// lists the links to u from the bottoms of the triangles whose middle is u. The far legs that go with
// such a leg are the later links of the same bottom, leg.link+1 to leg.end-1.

import (
	"context"
	"math"
)

// tie is a triangle in which the way through the bottom vertex is as short as the arc between the middle and the
// top. The paths of that arc then include each combination of a path of the near leg with a path of the far leg.
type tie struct {
	arc       int32
	bottom    int32
	near, far int32 // the arcs by which the way takes the two legs
}

// tieFinder is one thread's scratch for listing ties. There can be as many ties as triangles, so each pass finds
// them again instead of storing them.
type tieFinder struct {
	*Metric
	ctx        context.Context
	stretch    float64 // A way ties with an arc if it is at most this many times as long.
	directions []int32

	// These describe the arcs of the current middle vertex in one direction, by the depth of their higher ends.
	arcAt []int32
	limit []float64 // the length up to which a way ties with the arc

	tiedLegs []int32 // scratch for withinLimit
	ties     []tie
}

// newTieFinder returns a finder for one thread. A vertex has fewer higher neighbours than the tree has
// depths, so the tree's Height is room enough for each slice.
func (m *Metric) newTieFinder(ctx context.Context) *tieFinder {
	return &tieFinder{
		Metric:     m,
		ctx:        ctx,
		stretch:    m.TieRule.Stretch(),
		directions: m.directions(),
		arcAt:      make([]int32, m.Height),
		limit:      make([]float64, m.Height),
		tiedLegs:   make([]int32, m.Height),
	}
}

// tiesOf lists the ties of the kept arcs between u and its higher neighbours. The next call overwrites the list.
func (f *tieFinder) tiesOf(u int32) []tie {
	legs := f.nearLegsTo(f.ctx, u)
	if len(legs) == 0 {
		return nil
	}
	m, ties := f.Metric, f.ties[:0]
	for _, direction := range f.directions {
		f.setLimits(u, direction)
		for _, leg := range legs {
			// The way through the bottom takes the near leg against the arc's direction, and the far
			// leg in it.
			near := leg.link + m.opposite(direction)
			if !m.Kept(near) {
				continue
			}
			topDepths := m.UpDepth[leg.link+1 : leg.end]
			firstFar := leg.link + 1 + direction
			for _, i := range withinLimit(f.limit, topDepths, m.Length[firstFar:], m.Length[near], f.tiedLegs) {
				ties = append(ties, tie{arc: f.arcAt[topDepths[i]], bottom: leg.bottom, near: near, far: firstFar + i})
			}
		}
	}
	f.ties = ties
	return ties
}

// setLimits sets arcAt and limit for the arcs of u's links in one direction.
func (f *tieFinder) setLimits(u, direction int32) {
	m := f.Metric
	for link := m.Start[u]; link < m.Start[u+1]; link++ {
		top := m.UpDepth[link]
		arc := link + direction
		f.arcAt[top] = arc
		f.limit[top] = m.Length[arc] * f.stretch
		if !m.Kept(arc) {
			f.limit[top] = 0 // Lengths are positive, so nothing ties with a dropped arc.
		}
	}
}

// withinLimit lists each i for which near+far[i] is at most limit[topDepths[i]]. It writes the list into found, which
// must be at least as long as topDepths.
//
//go:noinline
func withinLimit(limit []float64, topDepths []int32, far []float64, near float64, found []int32) []int32 {
	far = far[:len(topDepths)]
	count := 0
	for i, top := range topDepths {
		// This has no branch. The bits of lengths are ordered as the lengths are, so excess-1 wraps round and has
		// its top bit set exactly if the way is within the limit.
		excess := math.Float64bits(near+far[i]) - math.Float64bits(limit[top])
		found[count] = int32(i)
		count += int((excess - 1) >> 63)
	}
	return found[:count]
}
