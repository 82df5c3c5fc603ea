package paths

import (
	"context"
	"math"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// Search holds the shortest paths from one source. Reusing it allocates nothing, and each use
// costs only as much as it reaches.
type Search struct {
	// Order lists the reached vertices, the source first.
	Order []int32
	// Dist is infinite where the search did not reach. With tiers it is rough, and in a unit of its own.
	Dist []float64
	// Count is the number of shortest paths to each reached vertex, after CountPaths.
	Count []float64

	ctx      context.Context
	graph    *graph.Adjacency
	rule     TieRule
	copies   []float64
	steps    []TightArc // the arcs on shortest paths; all arcs into a vertex precede all arcs out of it
	queue    Heap
	deadEnds []int32

	own, onward []float64
	row         []float64
	scale       []int32
	shares      []float64 // for DAG.Shares
	tiered      *tieredSearch
}

// NewSearch prepares searches in g, whose vertex v stands for copies[v] twins (nil means one).
func NewSearch(ctx context.Context, g *graph.Adjacency, rule TieRule, copies []float64) *Search {
	n := g.N()
	return &Search{
		Order: make([]int32, 0, n+1), Dist: graph.Filled(n, math.Inf(1)), Count: make([]float64, n),
		ctx: ctx, graph: g, rule: rule, copies: copies, steps: make([]TightArc, 0, len(g.Head)+1),
		own: make([]float64, n), onward: make([]float64, n),
	}
}

// From finds the shortest paths from source.
func (s *Search) From(source int32) { s.Within(source, s.rule.Cutoff) }

// Within finds the shortest paths from source that are no longer than radius. A tie rule with tiers or a
// Radius keeps to its own cutoff.
func (s *Search) Within(source int32, radius float64) {
	s.restart(source)
	switch {
	case s.graph.Length == nil:
		s.breadthFirst(source, radius*s.rule.Stretch())
	case s.rule.Tiers != nil:
		s.tieredDijkstra(source)
	default:
		s.dijkstra(source, min(radius*s.rule.Stretch(), math.MaxFloat64), math.MaxInt)
		s.keepTightSteps()
	}
}

// Nearest finds only distances, which it can do whatever the lengths are, and returns up to count
// vertices within the cutoff that are nearest to source. Beyond those, Dist may be too high. The
// graph must have lengths.
func (s *Search) Nearest(source int32, count int) []int32 {
	s.restart(source)
	s.dijkstra(source, s.rule.Horizon(), count)
	return s.Order[:min(count, len(s.Order))]
}

// Reach is Nearest for all vertices within the cutoff, which Order then has in no order but for the source. So
// leaves need not wait in the queue, and at a hub those can be nearly all.
func (s *Search) Reach(source int32) {
	if s.rule.Radius != nil {
		s.Nearest(source, math.MaxInt)
		return
	}
	s.restart(source)
	g, dist, order, horizon := s.graph, s.Dist, append(s.Order, source), s.rule.Horizon()
	s.queue.Push(0, source)
	for popped := 0; len(s.queue) > 0; popped++ {
		halt.PollEvery(s.ctx, popped)
		d, u := s.queue.Pop()
		if d > dist[u] {
			continue
		}
		for a, end := g.Start[u], g.Start[u+1]; a < end; a++ {
			v, route := g.Head[a], d+g.Length[a]
			if route >= dist[v] || route > horizon {
				continue
			}
			if dist[v] > horizon {
				order = append(order, v)
			}
			dist[v] = route
			if onward := g.Neighbours(v); len(onward) != 1 || onward[0] != u {
				s.queue.Push(route, v)
			}
		}
	}
	s.Order = order
}

// Around returns the vertices within the cutoff of any source. The graph must have lengths.
func (s *Search) Around(sources []int32) []int32 {
	s.restart(sources[0])
	for _, source := range sources[1:] {
		s.Dist[source] = 0
		s.queue.Push(0, source)
	}
	s.dijkstra(sources[0], s.rule.Horizon(), math.MaxInt)
	return s.Order
}

func (s *Search) restart(source int32) {
	halt.Poll(s.ctx)
	for _, v := range s.Order {
		s.Dist[v] = math.Inf(1)
	}
	s.Order, s.steps = s.Order[:0], s.steps[:0]
	s.Dist[source] = 0
}

func (s *Search) breadthFirst(source int32, radius float64) {
	g, dist := s.graph, s.Dist
	order, steps := s.Order[:cap(s.Order)], s.steps[:cap(s.steps)]
	order[0] = source
	reached, tight := 1, 0
	for i := 0; i < reached; i++ {
		halt.PollEvery(s.ctx, i)
		u := order[i]
		next := dist[u] + 1
		if next > radius {
			break
		}
		// Written without branches, which would be unpredictable: store first, then decide
		// by integer comparisons whether to keep what was stored.
		first, level := g.Start[u], math.Float64bits(next)
		for a, v := range g.Neighbours(u) {
			known := math.Float64bits(dist[v])
			dist[v] = math.Float64frombits(min(known, level))
			order[reached] = v
			reached += int((level - known) >> 63)
			steps[tight] = TightArc{u, v, first + int32(a)}
			tight += int((level - known - 1) >> 63)
		}
	}
	s.Order, s.steps = order[:reached], steps[:tight]
}

func (s *Search) dijkstra(source int32, radius float64, count int) {
	if s.rule.Radius != nil {
		s.dijkstraInRadius(source)
		return
	}
	g, dist, order, steps := s.graph, s.Dist, s.Order, s.steps
	stretch := s.rule.Stretch()
	s.queue.Push(0, source)
	for len(s.queue) > 0 {
		d, u := s.queue.Pop()
		if d > dist[u] {
			continue
		}
		halt.PollEvery(s.ctx, len(order))
		order = append(order, u)
		if len(order) >= count {
			continue
		}
		for a, end := g.Start[u], g.Start[u+1]; a < end; a++ {
			v, route := g.Head[a], d+g.Length[a]
			if route > dist[v]*stretch || route > radius {
				continue
			}
			steps = append(steps, TightArc{u, v, a})
			if route < dist[v] {
				dist[v] = route
				s.queue.Push(route, v)
			}
		}
	}
	s.Order, s.steps = order, steps
}

func (s *Search) keepTightSteps() {
	dist, lengths, steps, tight := s.Dist, s.graph.Length, s.steps, 0
	for _, arc := range steps {
		steps[tight] = arc
		from, to, length := dist[arc.Tail], dist[arc.Head], lengths[arc.Arc]
		if excess := from + length - to; excess <= to*s.rule.Tolerance && !swallows(excess, length) {
			if from >= to {
				panic("a length is too small for the tie rule that it came with")
			}
			tight++
		}
	}
	s.steps = steps[:tight]
}

// swallows reports whether a route's excess over the shortest is so large a part of its last edge
// that the edge hardly leads onward. No tolerance, however wide, makes that a tie.
func swallows(excess, length float64) bool { return excess > length/2 }

// Tree sets parent[v] to a predecessor of each reached v, and to graph.None for the source.
func (s *Search) Tree(parent []int32) {
	parent[s.Order[0]] = graph.None
	for _, arc := range s.steps {
		parent[arc.Head] = arc.Tail
	}
}
