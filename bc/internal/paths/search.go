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
	// Dist is infinite where the search did not reach. A wide ruler fills in ranks instead.
	Dist []float64
	// Count is the number of shortest paths to each reached vertex, after CountPaths.
	Count []float64

	ctx    context.Context
	graph  *graph.Adjacency
	ruler  Ruler
	copies []float64
	steps  []step // the arcs on shortest paths; all arcs into a vertex precede all arcs out of it
	queue  heap

	own, onward []float64
	scale       []int32
	zeros       *zeroBreaker
	wide        *wideSearch
}

type step struct{ tail, head, arc int32 }

// NewSearch prepares searches in g, whose vertex v stands for copies[v] twins (nil means one).
func NewSearch(ctx context.Context, g *graph.Adjacency, ruler Ruler, copies []float64) *Search {
	n := g.N()
	return &Search{
		Order: make([]int32, 0, n+1), Dist: graph.Filled(n, math.Inf(1)), Count: make([]float64, n),
		ctx: ctx, graph: g, ruler: ruler, copies: copies, steps: make([]step, 0, len(g.Head)+1),
		own: make([]float64, n), onward: make([]float64, n),
	}
}

// From finds the shortest paths from source.
func (s *Search) From(source int32) { s.Within(source, s.ruler.Cutoff) }

// Within finds the shortest paths from source that are no longer than radius. A wide ruler keeps
// to its own cutoff.
func (s *Search) Within(source int32, radius float64) {
	halt.Poll(s.ctx)
	for _, v := range s.Order {
		s.Dist[v] = math.Inf(1)
	}
	s.Order, s.steps = s.Order[:0], s.steps[:0]
	s.Dist[source] = 0
	switch {
	case s.graph.Length == nil:
		s.breadthFirst(source, radius*s.ruler.Stretch())
	case s.ruler.Wide != nil:
		s.wideDijkstra(source)
	default:
		s.dijkstra(source, s.ruler.limit(min(radius, math.MaxFloat64/2)))
	}
	if s.ruler.Zeros {
		s.preferFewestZeros()
	}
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
			steps[tight] = step{u, v, first + int32(a)}
			tight += int((level - known - 1) >> 63)
		}
	}
	s.Order, s.steps = order[:reached], steps[:tight]
}

func (s *Search) dijkstra(source int32, radius float64) {
	g, dist, order, steps := s.graph, s.Dist, s.Order, s.steps
	stretch := s.ruler.Stretch()
	s.queue.push(0, source)
	for len(s.queue) > 0 {
		d, u := s.queue.pop()
		if d > dist[u] {
			continue
		}
		halt.PollEvery(s.ctx, len(order))
		order = append(order, u)
		for a, end := g.Start[u], g.Start[u+1]; a < end; a++ {
			v, route := g.Head[a], d+g.Length[a]
			if route > dist[v]*stretch || route > radius {
				continue
			}
			steps = append(steps, step{u, v, a})
			if route < dist[v] {
				dist[v] = route
				s.queue.push(route, v)
			}
		}
	}
	tight := 0
	for _, candidate := range steps {
		steps[tight] = candidate
		if dist[candidate.tail]+g.Length[candidate.arc] <= s.ruler.limit(dist[candidate.head]) {
			tight++
		}
	}
	s.Order, s.steps = order, steps[:tight]
}

// Tree sets parent[v] to a predecessor of each reached v, and to graph.None for the source.
func (s *Search) Tree(parent []int32) {
	parent[s.Order[0]] = graph.None
	for _, arc := range s.steps {
		parent[arc.head] = arc.tail
	}
}
