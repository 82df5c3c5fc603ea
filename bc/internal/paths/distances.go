package paths

// The searches in this file are for callers that need only distances. They compare plain sums, so
// they serve any lengths under any tie rule. Except for Reach, they need a graph with lengths.
//
// Each begins with restart, which empties Order and makes Dist infinite but at the source. Each
// leaves the reached vertices in Order and their distances in Dist. The method dijkstra(source,
// horizon, k) is Dijkstra's algorithm, which stops scanning arcs after it has settled k vertices.

import (
	"context"
	"math"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// NewDistanceSearch prepares only the searches of this file, which take far less memory than the others.
func NewDistanceSearch(ctx context.Context, g *graph.Adjacency, rule TieRule) *Search {
	n := g.N()
	// The spare place is for reachBreadthFirst, which stores a vertex before it knows whether to keep
	// it.
	order := make([]int32, 0, n+spareItems)
	return &Search{Order: order, Dist: graph.Filled(n, math.Inf(1)), ctx: ctx, graph: g, rule: rule}
}

// Nearest returns up to count vertices within the cutoff that are nearest to source, in order of their distances.
// For other vertices, Dist may be too high.
func (s *Search) Nearest(source int32, count int) []int32 {
	s.restart(source)
	s.dijkstra(source, s.rule.Horizon(), count)
	return s.Order[:min(count, len(s.Order))]
}

// Reach finds the distances of all vertices within the cutoff. Order then has the source first, and the others in no
// particular order. That is faster than Nearest, because leaves need not wait in the queue, and around a hub nearly
// all vertices can be leaves.
func (s *Search) Reach(source int32) {
	// Only dijkstra applies the limit of a radius.
	if s.rule.HasRadius() {
		s.Nearest(source, math.MaxInt)
		return
	}
	s.restart(source)
	if s.graph.Length == nil {
		s.reachBreadthFirst(source)
		return
	}
	g, dist := s.graph, s.Dist
	horizon := s.rule.Horizon()
	order := append(s.Order, source)
	s.queue.Push(0, source)
	for popped := 0; len(s.queue) > 0; popped++ {
		halt.PollEvery(s.ctx, popped)
		label, u := s.queue.Pop()
		if label > dist[u] { // A shorter route to u was found after this entry was queued.
			continue
		}
		for a, end := g.Start[u], g.Start[u+1]; a < end; a++ {
			v := g.Head[a]
			route := label + g.Length[a]
			if route >= dist[v] || route > horizon {
				continue
			}
			// The horizon is finite, so only the infinite distance of an unreached vertex exceeds it.
			if isNew := dist[v] > horizon; isNew {
				order = append(order, v)
			}
			dist[v] = route
			// A vertex whose only arc leads back to u can improve no other distance.
			heads := g.Neighbours(v)
			if isLeaf := len(heads) == 1 && heads[0] == u; !isLeaf {
				s.queue.Push(route, v)
			}
		}
	}
	s.Order = order
}

// reachBreadthFirst is Reach in a graph without lengths, and uses Order as its queue. To avoid
// unpredictable branches, it stores every head at the end of Order, which has a spare place, and lets
// Order grow only if that head is new.
func (s *Search) reachBreadthFirst(source int32) {
	g, dist := s.graph, s.Dist
	horizon := s.rule.Horizon()
	order := s.Order[:cap(s.Order)]
	order[0] = source
	reachedCount := 1
	for i := 0; i < reachedCount; i++ {
		halt.PollEvery(s.ctx, i)
		u := order[i]
		nextLevel := dist[u] + 1
		if nextLevel > horizon {
			break
		}
		// The bits of non-negative floats have the order of the floats, and are below 2^63. So the
		// top bit of their difference, which the shift by signBit extracts, tells which float is
		// less.
		offered := math.Float64bits(nextLevel)
		for _, v := range g.Neighbours(u) {
			known := math.Float64bits(dist[v])
			dist[v] = math.Float64frombits(min(known, offered))
			order[reachedCount] = v
			reachedCount += int((offered - known) >> signBit) // 1 if offered < known
		}
	}
	s.Order = order[:reachedCount]
}

// Around returns the vertices within the cutoff of any of the sources, of which there must be at
// least one. It is one run of Dijkstra's algorithm, with all sources queued at the distance 0.
func (s *Search) Around(sources []int32) []int32 {
	s.restart(sources[0])
	for _, source := range sources[1:] {
		s.Dist[source] = 0
		s.queue.Push(0, source)
	}
	s.dijkstra(sources[0], s.rule.Horizon(), math.MaxInt)
	return s.Order
}
