package paths

// This file has the variants of Route for trips, and for edges with factors. Route(send, receive,
// loads) is Brandes' accumulation after a Search: the source sends send*receive[t] to each reached
// vertex t, and the traffic is added to the loads of the vertices and edges that it passes.
//
// In a Search, Order lists the reached vertices with the source first, and tight lists the tight arcs
// in topological order. After countScaled has counted the paths, shareOf(arc) is sigma(tail) /
// sigma(head), the share of the shortest paths to the arc's head that arrive by the arc. Loads.Lost
// has one number, the traffic that no path carries. Both it and Loads.Edge are empty if they are not
// wanted.

import (
	"math"
	"slices"
)

// zeroAmounts returns an amount of 0 for each vertex. The caller may change them at the reached vertices, and must then
// call clearAmounts.
func (s *Search) zeroAmounts() []float64 {
	if s.amounts == nil {
		s.amounts = make([]float64, s.graph.N())
	}
	return s.amounts
}

// clearAmounts sets the result of zeroAmounts back to 0, in time that follows what the search has reached.
func (s *Search) clearAmounts() {
	for _, v := range s.Order {
		s.amounts[v] = 0
	}
}

// RouteTrips is Route for a list of trips from the source, where trip i sends amounts[i] to
// destinations[i]. The trips to vertices that the search has not reached are added to loads.Lost,
// which must not be empty.
func (s *Search) RouteTrips(destinations []int32, amounts []float64, loads Loads) {
	amountTo := s.zeroAmounts()
	for i, v := range destinations {
		if math.IsInf(s.Dist[v], 1) {
			loads.Lost[0] += amounts[i]
		} else {
			amountTo[v] += amounts[i]
		}
	}
	// The source sends 1, and each vertex receives the total of the trips to it.
	s.Route(1, amountTo, loads)
	s.clearAmounts()
}

// RouteDecaying is Route with the traffic to each target times the product of the factors on the way there. Under a
// wide tolerance, tied routes differ in that product. The largest then counts, which is that of the shortest route.
func (s *Search) RouteDecaying(send float64, receive, factors []float64, loads Loads) {
	amountTo := s.zeroAmounts()
	// At first amountTo holds the product of the factors from the source to each vertex.
	amountTo[s.Order[0]] = 1
	for _, arc := range s.tight {
		product := amountTo[arc.Tail] * factors[s.graph.Edge[arc.Arc]]
		amountTo[arc.Head] = max(amountTo[arc.Head], product)
	}
	for _, v := range s.Order {
		amountTo[v] *= receive[v]
	}
	s.Route(send, amountTo, loads)
	s.clearAmounts()
}

// RouteAvoiding is Route for the paths that have no blocked edge. Each factor is 0 for a blocked edge and otherwise 1,
// and nil factors block nothing. What the other paths would carry is lost.
//
// Unlike Spread, it does not divide a dependency by the vertex's path count. So the dependencies stay in range for any
// number of paths.
func (s *Search) RouteAvoiding(send float64, receive, factors []float64, loads Loads) {
	s.countScaled()
	unblocked := s.unblockedShares(factors)
	// Here dependency is the traffic that would go on from a vertex to its targets if no path to it were blocked.
	dependency := s.dependency
	for _, v := range s.Order {
		dependency[v] = 0
	}
	lost := 0.0
	for _, arc := range slices.Backward(s.tight) {
		// This is what the arc would carry if no path to its tail were blocked. Only the share
		// unblocked[arc.Tail] of it really arrives there.
		traffic := s.shareOf(arc) * (send*receive[arc.Head] + dependency[arc.Head])
		if factors != nil && factors[s.graph.Edge[arc.Arc]] == 0 {
			lost += traffic // So each path is lost once, at its last blocked edge.
			continue
		}
		dependency[arc.Tail] += traffic
		// The edge's load counts only the paths that have come to its tail unblocked.
		if len(loads.Edge) > 0 {
			loads.Edge[s.graph.Edge[arc.Arc]] += unblocked[arc.Tail] * traffic
		}
	}
	for _, v := range s.Order[1:] {
		loads.Vertex[v] += unblocked[v] * dependency[v]
	}
	if len(loads.Lost) > 0 {
		loads.Lost[0] += lost
	}
}

// unblockedShares returns, for each reached vertex, the share of the shortest paths to it that have
// no blocked edge. countScaled must have run. The result borrows the memory of s.ending, a slice by
// vertex for which RouteAvoiding has no other use.
func (s *Search) unblockedShares(factors []float64) []float64 {
	unblocked := s.ending
	if factors == nil {
		for _, v := range s.Order {
			unblocked[v] = 1
		}
		return unblocked
	}
	for _, v := range s.Order {
		unblocked[v] = 0
	}
	unblocked[s.Order[0]] = 1
	for _, arc := range s.tight {
		unblocked[arc.Head] += unblocked[arc.Tail] * s.shareOf(arc) * factors[s.graph.Edge[arc.Arc]]
	}
	return unblocked
}
