package paths

// This file has the first pass of Brandes' algorithm: the searches that find the distances and the
// tight arcs from one source. The passes that count paths and accumulate loads are in other files,
// and work on the fields of the same Search.

import (
	"context"
	"math"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// Search holds the shortest paths from one source. Reusing it allocates nothing, and each use costs only as much as
// it reaches.
type Search struct {
	// Order lists the reached vertices, the source first.
	Order []int32
	// Dist is the distance of each vertex, and is infinite where the search did not reach. Under a rule with tiers it
	// is only a rough sum, in a unit of its own.
	Dist []float64
	// Count is the number of shortest paths to each reached vertex, after CountPaths.
	Count []float64

	ctx    context.Context
	graph  *graph.Adjacency
	rule   TieRule
	copies []float64 // the number of twins that each vertex stands for; nil means one
	// tight lists the arcs on shortest paths. All arcs into a vertex precede all arcs out of that vertex. While
	// Dijkstra's algorithm runs, the list also has arcs that a shorter route has since beaten.
	tight []TightArc
	queue Heap

	// awaited has those targets of Await that the current search has not settled yet.
	awaited []int32

	// The backward pass keeps these for each path to a vertex: the traffic that ends there, and that which goes on.
	ending, dependency []float64

	// The rest is scratch, which is allocated when it is first needed.
	deadEnds   []int32       // for dijkstraInRadius
	amounts    []float64     // for zeroAmounts
	countScale []int32       // for countScaled
	shares     []float64     // for DAG.Shares
	divided    []Divided     // for RouteSelected
	tiered     *tieredSearch // for tieredDijkstra
}

// spareItems is the room that a breadth-first search needs beyond the end of each of its lists.
const spareItems = 1

// NewSearch prepares searches in g, whose vertex v stands for copies[v] twins. If copies is nil, each stands for one.
func NewSearch(ctx context.Context, g *graph.Adjacency, rule TieRule, copies []float64) *Search {
	n := g.N()
	return &Search{
		Order:      make([]int32, 0, n+spareItems),
		Dist:       graph.Filled(n, math.Inf(1)),
		Count:      make([]float64, n),
		ctx:        ctx,
		graph:      g,
		rule:       rule,
		copies:     copies,
		tight:      make([]TightArc, 0, len(g.Head)+spareItems),
		ending:     make([]float64, n),
		dependency: make([]float64, n),
	}
}

// From finds the shortest paths from source, as far as the tie rule's cutoff.
func (s *Search) From(source int32) { s.Within(source, s.rule.Cutoff) }

// Within finds the shortest paths from source that are no longer than cutoff, and leaves them in
// Order, Dist and tight. A tie rule with tiers or a Radius ignores this cutoff, and keeps to its own.
func (s *Search) Within(source int32, cutoff float64) {
	s.restart(source)
	horizon := cutoff * s.rule.Stretch()
	switch {
	case s.graph.Length == nil:
		s.breadthFirst(source, horizon)
	case s.rule.HasTiers():
		// This is Dijkstra's algorithm with a sum for each tier. It drops its loose arcs itself.
		s.tieredDijkstra(source)
	default:
		// A finite horizon keeps out the routes whose sums have overflowed.
		s.dijkstra(source, min(horizon, math.MaxFloat64), math.MaxInt)
		s.dropLooseArcs()
	}
}

// Await lets the next call of From, Within or Nearest stop as soon as it has all shortest paths to some targets.
// Vertices that are farther than those may then be missing, or have too long a distance. Searches in tiers or within a
// Radius do not stop early. Before another search, Await must be called again.
func (s *Search) Await(targets []int32) { s.awaited = targets }

// settlesLastAwaited drops the awaited targets that are no farther than a vertex which is being
// settled, and reports whether none are left. Lengths are positive, so all tight arcs into those
// targets have been listed. It looks only at the front of the list, which takes constant time for
// each vertex and target, and still empties the list once the farthest target is settled.
func (s *Search) settlesLastAwaited(distance float64) bool {
	for len(s.awaited) > 0 && s.Dist[s.awaited[0]] <= distance {
		s.awaited = s.awaited[1:]
	}
	return len(s.awaited) == 0
}

// restart forgets the latest search, in time proportional to what it reached.
func (s *Search) restart(source int32) {
	halt.Poll(s.ctx)
	for _, v := range s.Order {
		s.Dist[v] = math.Inf(1)
	}
	s.Order = s.Order[:0]
	s.tight = s.tight[:0]
	s.Dist[source] = 0
}

// signBit is the shift that turns the difference of two numbers below 2^63 into 1 if it is negative, and else into 0.
// The bits of non-negative floats are such numbers, and have the same order as the floats.
const signBit = 63

// breadthFirst finds the distances up to horizon and the tight arcs in a graph without lengths. Order
// serves as its queue. It stops early once the awaited targets have all their tight arcs.
func (s *Search) breadthFirst(source int32, horizon float64) {
	g, dist := s.graph, s.Dist
	order, tight := s.Order[:cap(s.Order)], s.tight[:cap(s.tight)]
	order[0] = source
	reachedCount, tightCount := 1, 0
	for i := 0; i < reachedCount; i++ {
		halt.PollEvery(s.ctx, i)
		u := order[i]
		nextLevel := dist[u] + 1
		if nextLevel > horizon || len(s.awaited) > 0 && s.settlesLastAwaited(dist[u]) {
			break
		}
		// Branches would be unpredictable here. So each head and each arc is first stored at the end of its list, and
		// the list then grows by 0 or 1.
		firstArc := g.Start[u]
		offered := math.Float64bits(nextLevel)
		for k, v := range g.Neighbours(u) {
			known := math.Float64bits(dist[v])
			dist[v] = math.Float64frombits(min(known, offered))
			order[reachedCount] = v
			reachedCount += int((offered - known) >> signBit) // 1 if offered < known
			tight[tightCount] = TightArc{Tail: u, Head: v, Arc: firstArc + int32(k)}
			tightCount += int((offered - known - 1) >> signBit) // 1 if offered <= known
		}
	}
	s.Order = order[:reachedCount]
	s.tight = tight[:tightCount]
}

// dijkstra finds the distances up to horizon, and lists each arc that was tight when it was scanned. After it has
// settled mostSettled vertices it scans no more arcs, but still puts the rest of the queue into Order, so that restart
// finds those vertices. Under a Radius, neither limit applies.
func (s *Search) dijkstra(source int32, horizon float64, mostSettled int) {
	if s.rule.HasRadius() {
		// This fills in Order, Dist and tight likewise, but drops each route whose metres exceed the
		// radius.
		s.dijkstraInRadius(source)
		return
	}
	g, dist := s.graph, s.Dist
	order, tight := s.Order, s.tight
	stretch := s.rule.Stretch()
	s.queue.Push(0, source)
	for len(s.queue) > 0 {
		label, u := s.queue.Pop()
		if label > dist[u] { // A shorter route to u was found after this entry was queued.
			continue
		}
		halt.PollEvery(s.ctx, len(order))
		order = append(order, u)
		if len(s.awaited) > 0 && s.settlesLastAwaited(label) {
			mostSettled = 0 // From here on, the queue is only emptied.
		}
		if len(order) >= mostSettled {
			continue
		}
		for a, end := g.Start[u], g.Start[u+1]; a < end; a++ {
			v := g.Head[a]
			route := label + g.Length[a]
			// A route that is longer than the best so far may still tie with it, and is then listed
			// too.
			if route > dist[v]*stretch || route > horizon {
				continue
			}
			tight = append(tight, TightArc{Tail: u, Head: v, Arc: a})
			if route < dist[v] {
				dist[v] = route
				s.queue.Push(route, v)
			}
		}
	}
	s.Order, s.tight = order, tight
}

// dropLooseArcs keeps only those of the arcs listed by dijkstra that are tight under the final
// distances. An arc is tight if the route over it exceeds its head's distance by no more than the
// tolerance allows. The list is compacted in place, and keeps its order.
func (s *Search) dropLooseArcs() {
	dist, lengths := s.Dist, s.graph.Length
	arcs, kept := s.tight, 0
	for _, arc := range arcs {
		arcs[kept] = arc
		tailDist, headDist := dist[arc.Tail], dist[arc.Head]
		length := lengths[arc.Arc]
		excess := tailDist + length - headDist
		if excess <= headDist*s.rule.Tolerance && !swallows(excess, length) {
			if tailDist >= headDist { // The tight arcs could then form a cycle.
				panic("a length is too small for the tie rule that it came with")
			}
			kept++
		}
	}
	s.tight = arcs[:kept]
}

// swallows reports whether a route's excess over the shortest is so large a part of its last edge's length that the
// edge hardly leads away from the source. No tolerance, however wide, makes such a route tie.
func swallows(excess, length float64) bool { return excess > length/2 }

// Tree sets parent[v] to a predecessor of each reached v, and to graph.None for the source.
func (s *Search) Tree(parent []int32) {
	parent[s.Order[0]] = graph.None
	for _, arc := range s.tight {
		parent[arc.Head] = arc.Tail
	}
}
