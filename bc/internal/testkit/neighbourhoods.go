package testkit

import (
	"math"

	"adaptivebc/bc/internal/oracle"
)

// LocalEfficiency is the formula of the Brain Connectivity Toolbox, with the oracle's distances in one
// neighbourhood after another.
func (s *Sample) LocalEfficiency() []float64 {
	lengths := make([]map[int32]float64, s.Vertices) // cube roots, by tail and head
	neighbours := make([]map[int32]bool, s.Vertices)
	for v := range lengths {
		lengths[v], neighbours[v] = map[int32]float64{}, map[int32]bool{}
	}
	addArc := func(u, v int32, length float64) {
		if u == v && s.Lengths != nil {
			return
		}
		if known, found := lengths[u][v]; !math.IsInf(length, 1) && (!found || length < known) {
			lengths[u][v], neighbours[u][v], neighbours[v][u] = length, true, true
		}
	}
	edges := s.Request().Graph
	for e, u := range s.Tails {
		addArc(u, s.Heads[e], math.Cbrt(edges.Length(e)))
		if !s.Directed {
			addArc(s.Heads[e], u, math.Cbrt(edges.Length(e)))
		}
	}
	values := make([]float64, s.Vertices)
	for centre := range int32(s.Vertices) {
		around, number := oracle.Problem{Vertices: len(neighbours[centre]), Directed: true}, map[int32]int32{}
		strengths, arcs, squares := make([]float64, around.Vertices), 0.0, 0.0
		for v := range neighbours[centre] {
			number[v] = int32(len(number))
			count := 0.0
			for _, length := range []float64{lengths[centre][v], lengths[v][centre]} {
				if length > 0 {
					strengths[number[v]], count = strengths[number[v]]+1/length, count+1
				}
			}
			arcs, squares = arcs+count, squares+count*count
		}
		for _, zone := range s.Zones {
			if neighbours[centre][zone] {
				around.Zones = append(around.Zones, number[zone])
			}
		}
		for u := range number {
			for v, length := range lengths[u] {
				if u != v && neighbours[centre][v] {
					around.Tails, around.Heads, around.Lengths = append(around.Tails, number[u]), append(around.Heads, number[v]), append(around.Lengths, length)
				}
			}
		}
		for pair := range around.Pairs {
			values[centre] += strengths[pair.Source] * strengths[pair.Target] / pair.Distance / (arcs*arcs - squares)
		}
	}
	return values
}
