package oracle

// This file has the results that come from a search from each source (dijkstra.go). They serve graphs of thousands
// of vertices. Distances and ties are exact, but path counts and sums of traffic are rounded.
//
// Problem.eachSource yields the shortest paths from each vertex that sends anything. In them, order
// lists the vertices in reach with the source first, tight lists the tight arcs in topological order,
// and shareOfHead is sigma(tail) / sigma(head) for such an arc. An arc's edges are the parallel edges
// that tie for it. The function weight gives a vertex's entry in Send or Receive, or 1 if that is
// nil.

import (
	"math"
	"math/big"
	"slices"
)

// Searched returns the same scores as Scores, up to rounding, by Brandes' algorithm.
func (p Problem) Searched() (vertices, edges []float64) {
	vertices = make([]float64, p.Vertices)
	edges = make([]float64, len(p.Tails))
	ending := make([]float64, p.Vertices) // the source's traffic that ends at each vertex
	dependency := make([]float64, p.Vertices)
	for paths := range p.eachSource {
		for _, v := range paths.order {
			ending[v] = p.trafficTo(paths, v)
			dependency[v] = 0
		}
		for _, a := range slices.Backward(paths.tight) {
			share := paths.shareOfHead(a)
			traffic := share * (ending[a.head] + dependency[a.head])
			dependency[a.tail] += traffic
			// Traffic counts for each vertex that it leaves. It counts for its source, and for the
			// target at which it ends, only under Endpoints.
			if a.tail != paths.source || p.Endpoints {
				vertices[a.tail] += traffic
			}
			if p.Endpoints {
				vertices[a.head] += share * ending[a.head]
			}
			for _, e := range a.edges {
				edges[e] += traffic / float64(len(a.edges))
			}
		}
	}
	return vertices, edges
}

// trafficTo returns what the source of the paths sends to a vertex in its reach.
func (p Problem) trafficTo(paths *shortestPaths, v int32) float64 {
	if p.Trips != nil {
		return nearestFloat(p.tripsBetween(paths.source, v))
	}
	traffic := weight(p.Send, paths.source) * weight(p.Receive, v)
	if p.Decay != 0 {
		traffic *= math.Exp(-p.Decay * paths.distanceTo(v))
	}
	return traffic
}

// Unrouted returns the total of the trips that have no route within the cutoff.
func (p Problem) Unrouted() float64 {
	reachedFrom := map[int32][]bool{}
	for paths := range p.eachSource {
		// Each search makes this slice anew, so it may be kept. It marks the vertices within the
		// cutoff.
		reachedFrom[paths.source] = paths.reached
	}
	total := new(big.Rat)
	for pair := range p.Trips {
		origin, destination := pair[0], pair[1]
		if !reachedFrom[origin][destination] {
			total.Add(total, p.tripsBetween(origin, destination))
		}
	}
	return nearestFloat(total)
}

// Meeting returns the traffic whose path has a member of the group on it, ends included.
func (p Problem) Meeting(group []int32) (total float64) {
	for paths := range p.eachSource {
		shareMet := make([]float64, p.Vertices) // the share of the paths to each vertex that have met the group
		for _, a := range paths.tight {
			if slices.Contains(group, a.tail) || slices.Contains(group, a.head) {
				shareMet[a.head] += paths.shareOfHead(a)
			} else {
				shareMet[a.head] += paths.shareOfHead(a) * shareMet[a.tail]
			}
		}
		for _, v := range paths.order {
			total += weight(p.Send, paths.source) * weight(p.Receive, v) * shareMet[v]
		}
	}
	return total
}

// A Pair is two different vertices with their distance.
type Pair struct {
	Source, Target int32
	Distance       float64 // the nearest float to the exact distance
}

// Pairs yields, by source, each pair in which the source sends anything, and the target receives anything and is in
// reach.
func (p Problem) Pairs(yield func(Pair) bool) {
	for paths := range p.eachSource {
		for _, v := range paths.order[1:] { // The source comes first.
			if weight(p.Receive, v) <= 0 {
				continue
			}
			if !yield(Pair{Source: paths.source, Target: v, Distance: paths.distanceTo(v)}) {
				return
			}
		}
	}
}
