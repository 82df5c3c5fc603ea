package metric

import (
	"context"
	"math"
	"slices"
	"strconv"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// TyingTolerance looks for routes that differ by more than the tolerance, yet so little that it must
// be rounding in the data. If there are many it returns a tolerance that ties them, and otherwise 0.
// p has the user's lengths and tie rule.
func TyingTolerance(ctx context.Context, p *engine.Problem) float64 {
	const (
		region, visits = 512, 8192
		many           = 3
		rounding       = 0x1p-20 // somewhat more than that of float32
	)
	tolerance := p.TieRule.Tolerance
	if p.Lengths == nil || !MayRegroup(tolerance) {
		return 0
	}
	typical, fewDigits := typicalLength(p.Lengths)
	if fewDigits {
		return 0
	}
	// Tiny lengths are meant to rank routes, and must not be taken for rounding.
	g := p.Adjacency(ctx)
	for a, length := range g.Length {
		if length < typical*0x1p-16 {
			g.Length[a] = 0
		}
	}
	search, seen := paths.NewSearch(ctx, g, p.TieRule, nil), make([]bool, p.N)
	lastLength := make([]float64, p.N) // of an arc by which the vertex is reached
	found, visited, worst := 0, 0, 0.0
	for source := range graph.Scattered(p.N) {
		if seen[source] {
			continue
		}
		nearest := search.Nearest(source, region)
		horizon := search.Dist[nearest[len(nearest)-1]]
		for _, u := range nearest {
			for a := g.Start[u]; a < g.Start[u+1]; a++ {
				if v := g.Head[a]; search.Dist[u]+g.Length[a] == search.Dist[v] {
					lastLength[v] = g.Length[a]
				}
			}
		}
		for _, u := range nearest {
			for a := g.Start[u]; a < g.Start[u+1] && !seen[u]; a++ {
				v := g.Head[a]
				dist := search.Dist[v]
				excess, differing := search.Dist[u]+g.Length[a]-dist, max(g.Length[a], lastLength[v], dist/64)
				if dist <= horizon && excess > 2*tolerance*differing && excess < rounding*min(g.Length[a], typical) {
					found, worst = found+1, max(worst, excess/differing)
				}
			}
			seen[u] = true // so that one cycle does not count again and again
		}
		visited += len(nearest)
		if visited >= min(visits, max(region, p.N)) {
			break
		}
	}
	if found < many {
		return 0
	}
	return min(math.Pow10(int(math.Ceil(math.Log10(8*worst)))), paths.MaxRegroupTolerance)
}

// typicalLength returns the median of the positive lengths, and whether they are all whole or have
// few digits. Such lengths are taken to mean what they say.
func typicalLength(lengths []float64) (median float64, fewDigits bool) {
	const samples, digits = 128, 10
	sample := paths.SampleLengths(lengths, samples)
	long := func(x float64) bool {
		if !fractional(x) {
			return false
		}
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64) // FormatFloat wrote it
		return rounded != x
	}
	if !slices.ContainsFunc(sample, long) {
		return 0, true
	}
	slices.Sort(sample)
	return sample[len(sample)/2], false
}
