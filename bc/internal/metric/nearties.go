package metric

// A near tie is a route that exceeds the shortest by more than the tolerance, yet by so little that the excess must be
// rounding in the user's data. This file looks for near ties in a few neighbourhoods, so that the user can be warned.
//
// Search.Nearest(source, k) is Dijkstra's algorithm, which returns the k nearest vertices in order
// and leaves their distances in Search.Dist. graph.Scattered yields the vertices in an order that
// spreads them evenly.

import (
	"context"
	"math"
	"slices"
	"strconv"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// TyingTolerance returns a tolerance that ties the near ties of p, or 0 if it finds too few of them.
// p must still have the user's lengths and tie rule. The result is a power of ten with a margin over
// the widest near tie, but no more than the widest tolerance that the fast engines can follow.
// Lengths that are meant exactly have no near ties.
func TyingTolerance(ctx context.Context, p *engine.Problem) float64 {
	const (
		manyNearTies = 3 // Fewer may be chance.
		margin       = 8 // The neighbourhoods that were not searched may have wider near ties.
	)
	// Without lengths nothing is rounded. A tolerance that is not ordinary is taken as the user's
	// deliberate choice.
	if p.Lengths == nil || !MayRegroup(p.TieRule.Tolerance) {
		return 0
	}
	typical, meantExactly := typicalLength(p.Lengths)
	if meantExactly {
		return 0
	}
	finder := newNearTieFinder(ctx, p, typical)
	finder.searchNeighbourhoods()
	if finder.found < manyNearTies {
		return 0
	}
	powerOfTen := math.Pow10(int(math.Ceil(math.Log10(margin * finder.widest))))
	return min(powerOfTen, paths.MaxRegroupTolerance)
}

// nearTieFinder counts the arcs that end a near tie.
type nearTieFinder struct {
	graph     *graph.Adjacency
	search    *paths.Search
	tolerance float64
	typical   float64 // as from typicalLength
	// isChecked marks the vertices whose arcs have been checked, so that one cycle does not count again and again.
	isChecked []bool
	// lastLength is the length of a tight arc into each vertex of the latest neighbourhood.
	lastLength []float64

	found  int     // the number of near ties so far
	widest float64 // the largest of their relative excesses
}

// newNearTieFinder prepares searches in an adjacency of its own, in which it may change the lengths.
func newNearTieFinder(ctx context.Context, p *engine.Problem, typical float64) *nearTieFinder {
	// Tiny lengths are meant to rank routes, and must not be taken for rounding. So they count as 0 here.
	const tiny = 0x1p-16
	g := p.Adjacency(ctx)
	for a, length := range g.Length {
		if length < typical*tiny {
			g.Length[a] = 0
		}
	}
	return &nearTieFinder{
		graph:      g,
		search:     paths.NewSearch(ctx, g, p.TieRule, nil),
		tolerance:  p.TieRule.Tolerance,
		typical:    typical,
		isChecked:  make([]bool, p.N),
		lastLength: make([]float64, p.N),
	}
}

// searchNeighbourhoods checks the nearest vertices of scattered sources. It stops after about as many
// visits as the graph has vertices, but at least one neighbourhood's worth and at most about
// mostVisits.
func (f *nearTieFinder) searchNeighbourhoods() {
	const neighbourhoodSize, mostVisits = 512, 8192 // in vertices
	n := f.graph.N()
	visits := 0
	for source := range graph.Scattered(n) {
		// A vertex of an earlier neighbourhood would mostly lead to checked vertices again.
		if f.isChecked[source] {
			continue
		}
		nearest := f.search.Nearest(source, neighbourhoodSize)
		f.noteLastLengths(nearest)
		// The search stopped at this distance, and the labels beyond it may still be too high.
		radius := f.search.Dist[nearest[len(nearest)-1]]
		for _, u := range nearest {
			if !f.isChecked[u] {
				f.checkArcsFrom(u, radius)
				f.isChecked[u] = true
			}
		}
		visits += len(nearest)
		if visits >= min(mostVisits, max(neighbourhoodSize, n)) {
			break
		}
	}
}

// noteLastLengths fills in lastLength from the tight arcs out of some vertices.
func (f *nearTieFinder) noteLastLengths(tails []int32) {
	g, dist := f.graph, f.search.Dist
	for _, u := range tails {
		for a := g.Start[u]; a < g.Start[u+1]; a++ {
			if v := g.Head[a]; dist[u]+g.Length[a] == dist[v] {
				f.lastLength[v] = g.Length[a]
			}
		}
	}
}

// checkArcsFrom counts the arcs out of u that end a near tie. Only the distances up to radius are final.
func (f *nearTieFinder) checkArcsFrom(u int32, radius float64) {
	const (
		rounding = 0x1p-20 // Rounding in the data is at most this share of a length, somewhat more than in float32.
		// Two routes are taken to be apart for at least their last arcs, and one in so many parts of their length.
		leastPartApart = 64
	)
	g, dist := f.graph, f.search.Dist
	for a := g.Start[u]; a < g.Start[u+1]; a++ {
		v, length := g.Head[a], g.Length[a]
		excess := dist[u] + length - dist[v]
		// A source that lies where the two routes part sees their excess in relation to this length.
		apart := max(length, f.lastLength[v], dist[v]/leastPartApart)
		// The excess must be clearly more than the tolerance ties, and small enough to be rounding.
		if dist[v] <= radius && excess > 2*f.tolerance*apart && excess < rounding*min(length, f.typical) {
			f.found++
			f.widest = max(f.widest, excess/apart)
		}
	}
}

// typicalLength samples the positive lengths. meantExactly is set if all of the sample are whole or have few digits,
// since such lengths are taken to mean what they say. Otherwise typicalLength returns the sample's median.
func typicalLength(lengths []float64) (median float64, meantExactly bool) {
	const samples, fewDigits = 128, 10
	hasManyDigits := func(length float64) bool {
		if !isFractional(length) {
			return false
		}
		// A length has few digits if rounding it to fewDigits significant decimals leaves it
		// unchanged.
		text := strconv.FormatFloat(length, 'e', fewDigits-1, 64)
		rounded, _ := strconv.ParseFloat(text, 64) // What FormatFloat wrote always parses.
		return rounded != length
	}
	// The sample is spread evenly over the list, and has no zeros and no closed edges.
	sample := paths.SampleLengths(lengths, samples)
	if !slices.ContainsFunc(sample, hasManyDigits) {
		return 0, true
	}
	slices.Sort(sample)
	return sample[len(sample)/2], false
}
