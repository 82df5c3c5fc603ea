package extremes

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// search finds the distances from one source after another, and counts no paths.
type search struct {
	// order lists the vertices in reach, from the source on to the farthest.
	order []int32
	// distance is valid for the vertices in order.
	distance []float64

	// dijkstra serves a graph with lengths. Otherwise it is nil, and the other fields serve breadth-first search.
	dijkstra *paths.Search
	out, in  *graph.Adjacency
	seen     []uint8 // 1 for a vertex that is in order, and otherwise 0
}

// newSearch prepares searches along the arcs of out. The adjacency in must have the same arcs, reversed.
func newSearch(ctx context.Context, out, in *graph.Adjacency, rule paths.TieRule) *search {
	if out.Length != nil {
		return &search{dijkstra: paths.NewSearch(ctx, out, rule, nil)}
	}
	return &search{
		order:    make([]int32, out.N()+1), // topDown writes one place past the last vertex.
		distance: make([]float64, out.N()),
		out:      out,
		in:       in,
		seen:     make([]uint8, out.N()),
	}
}

// from fills in order and distance for a source.
func (s *search) from(ctx context.Context, source int32) {
	if s.dijkstra == nil {
		s.breadthFirst(ctx, source)
		return
	}
	// Without a limit on their number, Nearest lists all vertices in reach, the nearest first.
	s.order = s.dijkstra.Nearest(source, math.MaxInt)
	s.distance = s.dijkstra.Dist
}

// breadthFirst is the direction-optimizing search of Beamer, Asanović and Patterson (2012). If a level
// has many of the graph's arcs, the next level is quicker to find from the side of the unseen vertices.
// It fills in order and distance, one level at a time.
func (s *search) breadthFirst(ctx context.Context, source int32) {
	const bottomUpSpeedup = 8 // A pass bottom-up stops early at most vertices, and reads about an eighth of the graph.
	manyArcs := (s.out.N() + len(s.out.Head)) / bottomUpSpeedup
	clear(s.seen)
	s.seen[source] = 1
	s.order = append(s.order[:0], source)
	for levelStart, depth := 0, 0.0; levelStart < len(s.order); depth++ {
		halt.Poll(ctx)
		level := s.order[levelStart:]
		levelStart = len(s.order)
		arcs := 0
		for _, v := range level {
			s.distance[v] = depth
			arcs += s.out.Degree(v)
		}
		if arcs > manyArcs {
			s.bottomUp(ctx)
		} else {
			s.topDown(ctx, level)
		}
	}
}

// topDown appends to order the unseen heads of a level's arcs.
func (s *search) topDown(ctx context.Context, level []int32) {
	order := s.order[:cap(s.order)]
	size := len(s.order)
	seen := s.seen
	for i, u := range level {
		halt.PollEvery(ctx, i+1)
		// A branch would be unpredictable here. So every head is stored, and kept only if it was not seen.
		for _, v := range s.out.Neighbours(u) {
			order[size] = v
			size += 1 - int(seen[v])
			seen[v] = 1
		}
	}
	s.order = order[:size]
}

// bottomUp appends to order the unseen vertices that have an arc from a seen vertex.
func (s *search) bottomUp(ctx context.Context) {
	levelStart := len(s.order)
	seen := s.seen
	isSeen := func(u int32) bool { return seen[u] != 0 }
	for v := range int32(len(seen)) {
		halt.PollEvery(ctx, int(v))
		if !isSeen(v) && slices.ContainsFunc(s.in.Neighbours(v), isSeen) {
			s.order = append(s.order, v)
		}
	}
	// The new level is marked only now, or else its own arcs would have counted.
	for _, v := range s.order[levelStart:] {
		seen[v] = 1
	}
}
