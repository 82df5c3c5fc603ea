package extremes

// This file is the first phase of finding the diameter or the radius, which are the largest and the
// least eccentricity e(v). The type bounds has a lower and an upper bound on each e(v), and the best
// eccentricity so far. Its stretch covers the rounding of sums. A candidate is a vertex whose bounds
// still allow it to beat or tie with the best. Here, a candidate is open until it has been searched
// from. A vertex looks central if its lower bound is small.
//
// The method record takes an exact eccentricity, and dropRuledOut brings the lists of candidates and of
// open candidates up to date. A round has paid if it has closed a quarter of the open candidates. For
// the diameter of an undirected graph, onlyCandidatesMatter: both ends of any longer path are
// candidates, so an upper bound need only cover the distances to those.

import (
	"context"
	"math"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/pool"
)

// singleSearches tightens the bounds by searching from one source at a time, along the arcs and against them.
type singleSearches struct {
	*bounds
	// These hold the distances from the latest source and to it. In an undirected graph they are one search.
	fromSource, toSource *search
	// The centre is the source of the least eccentricity so far. It is kept only where onlyCandidatesMatter.
	toCentre           []float64
	centreEccentricity float64
}

// searchSingly searches from well chosen sources for as long as that pays. It reports whether every vertex reaches
// all others.
//
// The choice of sources follows Dragan, Habib and Viennot (2018). A vertex that looked central, and was not, owes
// that to its farthest vertex, from which a search raises the lower bounds all around the first.
func (b *bounds) searchSingly(ctx context.Context) (connected bool) {
	const (
		stepsPerRound = 4
		// So few open candidates are quicker to search from singly than to plan a run of the engines for.
		fewCandidates = 24
	)
	n := b.problem.N
	if n == 0 {
		return false
	}
	s := &singleSearches{bounds: b, centreEccentricity: math.Inf(1)}
	s.fromSource = newSearch(ctx, b.forward, b.backward, b.problem.TieRule)
	s.toSource = s.fromSource
	if b.problem.Directed {
		s.toSource = newSearch(ctx, b.backward, b.forward, b.problem.TieRule)
	}

	// The hub is likely to be central, and the vertex farthest from it is likely to be an end of the
	// diameter.
	s.visit(ctx, b.forward.Hub(0, int32(n)))
	// Every vertex reaches all others exactly if the hub reaches all vertices, and all reach the hub.
	if min(len(s.fromSource.order), len(s.toSource.order)) < n {
		return false
	}
	s.visit(ctx, s.farthest())
	for goOn := true; goOn && len(b.open) > 0; {
		openBefore := len(b.open)
		for step := 0; step < stepsPerRound && len(b.open) > 0; step++ {
			s.step(ctx)
		}
		goOn = len(b.open) <= fewCandidates || b.roundPaid(openBefore)
	}
	return true
}

// step searches from at least one open candidate, and from a vertex that looks central. For the radius,
// those are the same vertex. For the diameter, the candidate is the one with the highest upper bound.
// If the central vertex turns out worse than its lower bound, the step also searches from the vertex
// that is farthest from it.
func (s *singleSearches) step(ctx context.Context) {
	var central int32
	if s.kind == Radius {
		central = s.leastBy(s.open, func(v int32) float64 { return s.lower[v] })
	} else {
		highestUpperBound := s.leastBy(s.open, func(v int32) float64 { return -s.upper[v] })
		s.visit(ctx, highestUpperBound)
		central = s.centralVertexNearSource()
	}
	if central == graph.None || len(s.open) == 0 {
		return
	}
	// The visit replaces the vertex's lower bound by its exact eccentricity.
	hopedFor := s.lower[central]
	s.visit(ctx, central)
	if eccentricity := s.lower[central]; len(s.open) > 0 && eccentricity > hopedFor*s.stretch {
		s.visit(ctx, s.farthest())
	}
}

// centralVertexNearSource returns the most central looking vertex whose search might have ruled out the latest source
// as an end of the diameter, or graph.None. Its search may rule out many candidates like that source.
func (s *singleSearches) centralVertexNearSource() int32 {
	fromSource := s.fromSource.distance
	return s.leastBy(s.fromSource.order, func(v int32) float64 {
		// A search from v would bound the source's eccentricity by their distance plus e(v), and e(v)
		// is at least lower[v].
		bestCaseBound := fromSource[v] + s.lower[v]
		if s.searched[v] || bestCaseBound > s.best.Distance*s.stretch {
			return math.Inf(1)
		}
		return s.lower[v]
	})
}

// leastBy returns the vertex with the least key, and of equal ones that of the highest degree. It returns graph.None
// if all keys are infinitely large.
func (s *singleSearches) leastBy(vertices []int32, keyOf func(int32) float64) int32 {
	best := int32(graph.None)
	leastKey := math.Inf(1)
	for _, v := range vertices {
		key := keyOf(v)
		winsTie := key == leastKey && best != graph.None && s.forward.Degree(v) > s.forward.Degree(best)
		if key < leastKey || winsTie {
			best = v
			leastKey = key
		}
	}
	return best
}

// farthest returns the vertex that is farthest from the latest source.
func (s *singleSearches) farthest() int32 { return s.fromSource.order[len(s.fromSource.order)-1] }

// visit searches from a source, tightens all bounds by the result, and drops the candidates that they rule out.
func (s *singleSearches) visit(ctx context.Context, source int32) {
	if s.problem.Directed {
		pool.All(ctx, func() { s.fromSource.from(ctx, source) }, func() { s.toSource.from(ctx, source) })
	} else {
		s.fromSource.from(ctx, source)
	}
	eccentricity := s.fromSource.distance[s.farthest()]
	s.tightenLowerBounds(eccentricity)
	s.record(source, eccentricity)
	// A candidate for the radius is ruled out by its lower bound alone.
	if s.kind == Diameter {
		s.tightenUpperBounds(s.toSource.distance, eccentricity)
	}
	s.dropRuledOut()

	// With fewer candidates left, the distances from the centre give tighter upper bounds than they did before.
	if s.onlyCandidatesMatter() {
		if eccentricity < s.centreEccentricity {
			s.toCentre = append(s.toCentre[:0], s.toSource.distance...)
			s.centreEccentricity = eccentricity
		}
		s.tightenUpperBounds(s.toCentre, s.centreEccentricity)
		s.dropRuledOut()
	}
}

// tightenLowerBounds applies e(v) >= max(d(v, s), e(s) - d(s, v)) for the latest source s, whose eccentricity is
// given.
func (s *singleSearches) tightenLowerBounds(eccentricity float64) {
	from, to := s.fromSource.distance, s.toSource.distance
	// The difference e(s) - d(s, v) may cancel, so e(s) is first lowered by all that rounding may have
	// added.
	beforeRounding := eccentricity / s.stretch
	lower := s.lower
	for v, bound := range lower {
		lower[v] = fromOrdered(max(ordered(bound), ordered(to[v]), ordered(beforeRounding-from[v])))
	}
}

// tightenUpperBounds applies e(v) <= d(v, s) + e(s), given the distances to some vertex s and its eccentricity.
func (s *singleSearches) tightenUpperBounds(to []float64, eccentricity float64) {
	if s.onlyCandidatesMatter() { // The graph is undirected, so the distances to s are also those from it.
		farthestCandidate := ordered(0)
		for _, v := range s.candidates {
			farthestCandidate = max(farthestCandidate, ordered(to[v]))
		}
		eccentricity = fromOrdered(farthestCandidate)
	}
	for _, v := range s.candidates {
		s.upper[v] = fromOrdered(min(ordered(s.upper[v]), ordered(to[v]+eccentricity)))
	}
}

// ordered returns an integer that compares with others as x does, unless both floats are negative. The min and max of
// integers are much faster than those of floats, which must allow for NaN.
func ordered(x float64) int64 { return int64(math.Float64bits(x)) }

// fromOrdered is the inverse of ordered.
func fromOrdered(bits int64) float64 { return math.Float64frombits(uint64(bits)) }
