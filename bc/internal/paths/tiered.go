package paths

import (
	"math"

	"adaptivebc/bc/internal/halt"
)

// tieredSearch is the scratch of Dijkstra's algorithm on labels. Dist holds their rough sums, which
// settle all comparisons but the close ones.
type tieredSearch struct {
	*Tiers
	dist         []float64
	labels       []float64
	route, limit []float64
	// The order of the queue must be nearly a true one, whatever the tolerance.
	orderTolerance, orderStretch float64
	queue                        []int32 // a binary heap
	place                        []int32 // in the queue, or settled
}

const settled = -1

func newTieredSearch(rule TieRule, dist []float64) *tieredSearch {
	words := rule.Tiers.words()
	q := &tieredSearch{
		Tiers: rule.Tiers, dist: dist, labels: make([]float64, words*len(dist)), place: make([]int32, len(dist)),
		route: make([]float64, words), limit: make([]float64, words), orderTolerance: min(rule.Tolerance, MaxRegroupTolerance),
	}
	q.orderStretch = roughStretch(q.orderTolerance)
	q.cutoff.extend(q.limit, q.limit)
	return q
}

func (q *tieredSearch) label(v int32) []float64 { return q.labels[int(v)*len(q.route):][:len(q.route)] }

// roughStretch allows for the tolerance and for the rounding of rough sums.
func roughStretch(tolerance float64) float64 { return 1 + 2*tolerance + 0x1p-36 }

// surelyLonger compares rough sums, of which the smallest may have underflowed.
func surelyLonger(a, b, stretch float64) bool { return a > b*stretch+0x1p-1000 }

func (q *tieredSearch) before(u, v int32) bool {
	a, b := q.dist[u], q.dist[v]
	if !surelyLonger(max(a, b), min(a, b), q.orderStretch) {
		if order := q.compare(q.label(u), q.label(v), q.orderTolerance); order != 0 {
			return order < 0
		}
	}
	return a < b
}

// raise puts v into the heap at a hole or above it.
func (q *tieredSearch) raise(hole int, v int32) {
	for ; hole > 0 && q.before(v, q.queue[(hole-1)/2]); hole = (hole - 1) / 2 {
		q.put(hole, q.queue[(hole-1)/2])
	}
	q.put(hole, v)
}

func (q *tieredSearch) put(at int, v int32) { q.queue[at], q.place[v] = v, int32(at) }

func (q *tieredSearch) pop() int32 {
	top, last, hole := q.queue[0], len(q.queue)-1, 0
	for child := 1; child < last; child = 2*hole + 1 {
		if child+1 < last && q.before(q.queue[child+1], q.queue[child]) {
			child++
		}
		q.put(hole, q.queue[child])
		hole = child
	}
	q.raise(hole, q.queue[last])
	q.queue, q.place[top] = q.queue[:last], settled
	return top
}

// tieredDijkstra keeps only arcs that lead to a vertex settled later, so the steps have no cycle
// whatever the lengths are.
func (s *Search) tieredDijkstra(source int32) {
	if s.tiered == nil {
		s.tiered = newTieredSearch(s.rule, s.Dist)
	}
	g, q, dist, tolerance := s.graph, s.tiered, s.Dist, s.rule.Tolerance
	stretch := roughStretch(tolerance)
	clear(q.label(source))
	q.queue = append(q.queue[:0], source)
	for len(q.queue) > 0 {
		halt.PollEvery(s.ctx, len(s.Order)<<4|15)
		u := q.pop()
		s.Order = append(s.Order, u)
		for a := g.Start[u]; a < g.Start[u+1]; a++ {
			v, length := g.Head[a], &q.edges[g.Edge[a]]
			route, isNew := dist[u]+length.rough, math.IsInf(dist[v], 1)
			if !isNew && (q.place[v] == settled || surelyLonger(route, dist[v], stretch)) {
				continue
			}
			length.extend(q.route, q.label(u))
			if !surelyLonger(q.cutoff.rough, route, stretch) && q.compareLengths(q.route, q.limit, tolerance) > 0 {
				continue
			}
			s.steps = append(s.steps, TightArc{u, v, a})
			if isNew {
				q.place[v], q.queue = int32(len(q.queue)), append(q.queue, v)
			} else if !surelyLonger(dist[v], route, stretch) {
				if order := q.compare(q.route, q.label(v), tolerance); order > 0 || order == 0 && route >= dist[v] {
					continue
				}
			}
			dist[v] = route
			copy(q.label(v), q.route)
			q.raise(int(q.place[v]), v)
		}
	}
	tight := s.steps[:0]
	for _, arc := range s.steps {
		length := &q.edges[g.Edge[arc.Arc]]
		if surelyLonger(dist[arc.Tail]+length.rough, dist[arc.Head], stretch) {
			continue
		}
		length.extend(q.route, q.label(arc.Tail))
		best, own := q.label(arc.Head), length.tier[1]
		if q.compare(q.route, best, tolerance) <= 0 && !(tolerance > MaxRegroupTolerance && swallows(q.route[own]-best[own], length.term[1])) {
			tight = append(tight, arc)
		}
	}
	s.steps = tight
}
