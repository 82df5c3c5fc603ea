package paths

import (
	"math"
	"slices"
)

// scratchRow is a number for each vertex. It is all zero between uses.
func (s *Search) scratchRow() []float64 {
	if s.row == nil {
		s.row = make([]float64, s.graph.N())
	}
	return s.row
}

func (s *Search) clearRow() {
	for _, v := range s.Order {
		s.row[v] = 0
	}
}

// RouteTrips is Route for a list of trips from the source. Those that the search has not reached
// are lost.
func (s *Search) RouteTrips(destinations []int32, amounts []float64, loads Loads) {
	demand := s.scratchRow()
	for i, v := range destinations {
		if math.IsInf(s.Dist[v], 1) {
			loads.Lost[0] += amounts[i]
		} else {
			demand[v] += amounts[i]
		}
	}
	s.Route(1, demand, loads)
	s.clearRow()
}

// RouteDecaying is Route with each demand times the product of the edges' factors on the way. Under
// a wide tolerance tied routes differ in that, and the shortest one's counts.
func (s *Search) RouteDecaying(send float64, receive, factors []float64, loads Loads) {
	demand := s.scratchRow()
	demand[s.Order[0]] = 1
	for _, arc := range s.steps {
		demand[arc.Head] = max(demand[arc.Head], demand[arc.Tail]*factors[s.graph.Edge[arc.Arc]])
	}
	for _, v := range s.Order {
		demand[v] *= receive[v]
	}
	s.Route(send, demand, loads)
	s.clearRow()
}

// RouteAvoiding is Route for the paths that have no edge of factor 0; nil factors are all 1. What the others would
// carry is lost. It works with whole flows, which unlike flows per path stay in range for any number of paths.
func (s *Search) RouteAvoiding(send float64, receive, factors []float64, loads Loads) {
	s.countScaled()
	// clean is the share of the paths to a vertex that avoid those edges, and onward what would go
	// on from it if all did.
	clean, onward, lost := s.own, s.onward, 0.0
	for _, v := range s.Order {
		clean[v] = float64(oneIf(factors == nil || v == s.Order[0]))
	}
	if factors != nil {
		for _, arc := range s.steps {
			clean[arc.Head] += clean[arc.Tail] * s.share(arc) * factors[s.graph.Edge[arc.Arc]]
		}
	}
	for _, arc := range slices.Backward(s.steps) {
		flow := s.share(arc) * (send*receive[arc.Head] + onward[arc.Head])
		if factors != nil && factors[s.graph.Edge[arc.Arc]] == 0 { // each path is lost once, at the last such edge
			lost += flow
			continue
		}
		onward[arc.Tail] += flow
		if len(loads.Edge) > 0 {
			loads.Edge[s.graph.Edge[arc.Arc]] += clean[arc.Tail] * flow
		}
	}
	for _, v := range s.Order[1:] {
		loads.Vertex[v] += clean[v] * onward[v]
	}
	if len(loads.Lost) > 0 {
		loads.Lost[0] += lost
	}
}
