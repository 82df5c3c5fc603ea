package extremes

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// search finds the distances from one source after another.
type search struct {
	order    []int32   // the vertices in reach, from the source on to the farthest
	distance []float64 // of those vertices

	out, in  *graph.Adjacency
	dijkstra *paths.Search // nil without lengths
	seen     []uint8       // 1 once a vertex is in order
}

func newSearch(ctx context.Context, out, in *graph.Adjacency, rule paths.TieRule) *search {
	if out.Length != nil {
		return &search{dijkstra: paths.NewSearch(ctx, out, rule, nil)}
	}
	return &search{out: out, in: in, order: make([]int32, out.N()+1), distance: make([]float64, out.N()), seen: make([]uint8, out.N())}
}

func (s *search) from(ctx context.Context, source int32) {
	if s.dijkstra != nil {
		s.order, s.distance = s.dijkstra.Nearest(source, math.MaxInt), s.dijkstra.Dist
		return
	}
	// A level with many of the arcs is quicker to find from its heads' side (Beamer, Asanović and Patterson 2012).
	clear(s.seen)
	s.order, s.seen[source] = append(s.order[:0], source), 1
	many := (s.out.N() + len(s.out.Head)) / 8
	for first, depth := 0, 0.0; first < len(s.order); depth++ {
		halt.Poll(ctx)
		level, arcs := s.order[first:], 0
		for _, v := range level {
			s.distance[v], arcs = depth, arcs+s.out.Degree(v)
		}
		first = len(s.order)
		if arcs > many {
			s.pull(ctx)
		} else {
			s.push(ctx, level)
		}
	}
}

// push adds the heads of a level's arcs.
func (s *search) push(ctx context.Context, level []int32) {
	order, seen, size := s.order[:cap(s.order)], s.seen, len(s.order)
	for i, u := range level {
		halt.PollEvery(ctx, i+1)
		for _, v := range s.out.Neighbours(u) { // A branch would be unpredictable.
			order[size] = v
			size, seen[v] = size+1-int(seen[v]), 1
		}
	}
	s.order = order[:size]
}

// pull adds the vertices that have an arc from one that has been seen.
func (s *search) pull(ctx context.Context) {
	first, seen := len(s.order), s.seen
	for v := range int32(len(seen)) {
		halt.PollEvery(ctx, int(v))
		if seen[v] == 0 && slices.ContainsFunc(s.in.Neighbours(v), func(u int32) bool { return seen[u] != 0 }) {
			s.order = append(s.order, v)
		}
	}
	for _, v := range s.order[first:] {
		seen[v] = 1
	}
}
