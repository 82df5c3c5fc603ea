package oracle

// This file describes the shortest routes themselves. Problem.eachSource searches from each vertex
// that sends anything. In its result, order lists the vertices in reach, tight lists the tight arcs
// in topological order, and shareOfHead is sigma(tail) / sigma(head) for such an arc. An arc's edges
// are the parallel edges that tie for it.

import (
	"math"
	"slices"
)

// RoutesFrom describes the shortest routes from one source. Its slices go by target.
type RoutesFrom struct {
	// Distances and Along are infinite where there is no route within the cutoff.
	Distances []float64
	// Along has the mean, over the shortest paths, of the sum of the edges' values. Parallel edges that tie make one
	// path, with the mean of their values.
	Along []float64

	source      int32
	predecessor []int32 // the lowest one
}

// RoutesBySource returns the routes from each vertex that sends anything. There must be a value for each edge.
func (p Problem) RoutesBySource(values []float64) map[int32]*RoutesFrom {
	bySource := map[int32]*RoutesFrom{}
	for paths := range p.eachSource {
		r := &RoutesFrom{
			Distances:   slices.Repeat([]float64{math.Inf(1)}, p.Vertices),
			Along:       slices.Repeat([]float64{math.Inf(1)}, p.Vertices),
			source:      paths.source,
			predecessor: slices.Repeat([]int32{math.MaxInt32}, p.Vertices),
		}
		for _, v := range paths.order {
			r.Distances[v] = paths.distanceTo(v)
			r.Along[v] = 0
		}
		for _, a := range paths.tight {
			total := 0.0
			for _, e := range a.edges {
				total += values[e]
			}
			// The mean at the head is that of the tails' means plus the arcs' values, weighted by the
			// paths.
			r.Along[a.head] += paths.shareOfHead(a) * (r.Along[a.tail] + total/float64(len(a.edges)))
			r.predecessor[a.head] = min(r.predecessor[a.head], a.tail)
		}
		bySource[paths.source] = r
	}
	return bySource
}

// PathTo returns the shortest path that, traced back from its target, always goes to the lowest possible vertex. It
// returns nil if the target is out of reach.
func (r *RoutesFrom) PathTo(target int32) []int32 {
	if math.IsInf(r.Along[target], 1) {
		return nil
	}
	path := []int32{target}
	for v := target; v != r.source; v = r.predecessor[v] {
		path = append(path, r.predecessor[v])
	}
	slices.Reverse(path)
	return path
}
