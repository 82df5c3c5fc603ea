package extremes

import (
	"context"
	"math"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/pool"
)

// single searches from one vertex at a time, in both directions.
type single struct {
	*bounds
	forward, backward *search // one and the same in an undirected graph
	// toCentre has the distances to the vertex of the least eccentricity so far, if only rivals matter.
	toCentre []float64
	least    float64
}

// searchSingly goes on for as long as that pays. It reports whether every vertex reaches all others.
//
// The sources follow Dragan, Habib and Viennot (2018). A vertex that looked central, and was not, owes that to its
// farthest vertex, from which a search raises the lower bounds all around it.
func (b *bounds) searchSingly(ctx context.Context) (connected bool) {
	const stepsPerRound, few = 4, 24
	if b.problem.N == 0 {
		return false
	}
	s := &single{bounds: b, forward: newSearch(ctx, b.out, b.in, b.problem.TieRule), least: math.Inf(1)}
	s.backward = s.forward
	if b.problem.Directed {
		s.backward = newSearch(ctx, b.in, b.out, b.problem.TieRule)
	}
	hub := b.out.Hub(0, int32(b.problem.N))
	s.visit(ctx, hub)
	if min(len(s.forward.order), len(s.backward.order)) < b.problem.N {
		return false
	}
	s.visit(ctx, s.farthest())
	for openBefore := 2 * b.problem.N; len(b.open) > 0 && (len(b.open) <= few || b.paid(openBefore)); {
		openBefore = len(b.open)
		for step := 0; step < stepsPerRound && len(b.open) > 0; step++ {
			s.step(ctx)
		}
	}
	return true
}

// step searches from at least one open vertex.
func (s *single) step(ctx context.Context) {
	var central int32
	if s.kind == Radius {
		central = s.leastBy(s.open, func(v int32) float64 { return s.lower[v] })
	} else {
		s.visit(ctx, s.leastBy(s.open, func(v int32) float64 { return -s.upper[v] }))
		// The most central vertex that might have ruled that one out may rule out many like it.
		from := s.forward.distance
		central = s.leastBy(s.forward.order, func(v int32) float64 {
			if s.searched[v] || from[v]+s.lower[v] > s.best.Distance*s.stretch {
				return math.Inf(1)
			}
			return s.lower[v]
		})
	}
	if central == graph.None || len(s.open) == 0 {
		return
	}
	expected := s.lower[central]
	s.visit(ctx, central)
	if len(s.open) > 0 && s.lower[central] > expected*s.stretch {
		s.visit(ctx, s.farthest())
	}
}

// leastBy prefers the higher degree among equals. It returns graph.None if no key is finite.
func (s *single) leastBy(vertices []int32, key func(int32) float64) int32 {
	best, least := int32(graph.None), math.Inf(1)
	for _, v := range vertices {
		if k := key(v); k < least || k == least && best != graph.None && s.out.Degree(v) > s.out.Degree(best) {
			best, least = v, k
		}
	}
	return best
}

// farthest is from the source of the last visit.
func (s *single) farthest() int32 { return s.forward.order[len(s.forward.order)-1] }

func (s *single) visit(ctx context.Context, source int32) {
	if s.problem.Directed {
		pool.All(ctx, func() { s.forward.from(ctx, source) }, func() { s.backward.from(ctx, source) })
	} else {
		s.forward.from(ctx, source)
	}
	from, to := s.forward.distance, s.backward.distance
	eccentricity, lower := from[s.farthest()], s.lower
	atLeast := eccentricity / s.stretch
	for v, bound := range lower {
		lower[v] = math.Float64frombits(uint64(max(ordered(bound), ordered(to[v]), ordered(atLeast-from[v]))))
	}
	s.record(source, eccentricity)
	if s.kind == Diameter {
		s.lowerUpperBounds(to, eccentricity)
	}
	if s.onlyRivalsMatter() && eccentricity < s.least {
		s.toCentre, s.least = append(s.toCentre[:0], to...), eccentricity
	}
	s.sift()
	if s.onlyRivalsMatter() {
		s.lowerUpperBounds(s.toCentre, s.least)
		s.sift()
	}
}

// lowerUpperBounds takes the distances to a vertex, and its eccentricity.
func (s *single) lowerUpperBounds(to []float64, onward float64) {
	if s.onlyRivalsMatter() {
		farthest := int64(0)
		for _, v := range s.rivals {
			farthest = max(farthest, ordered(to[v]))
		}
		onward = math.Float64frombits(uint64(farthest))
	}
	for _, v := range s.rivals {
		s.upper[v] = math.Float64frombits(uint64(min(ordered(s.upper[v]), ordered(to[v]+onward))))
	}
}

// ordered compares as its float does, unless both are negative, and much faster.
func ordered(x float64) int64 { return int64(math.Float64bits(x)) }
