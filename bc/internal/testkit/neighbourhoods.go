package testkit

// This file defines local efficiency for tests, by the formula of the Brain Connectivity Toolbox.
//
// Every length is replaced by its cube root. A vertex, the centre, has as neighbours the vertices that an arc joins to
// it in either direction. A neighbour's strength is the sum of 1/length over its one or two arcs with the centre. The
// efficiency is the sum, over ordered pairs of neighbours, of the product of their strengths divided by their distance
// among the neighbours. That sum is divided by the number of ordered pairs of the centre's arcs that lead to
// different neighbours.

import (
	"math"

	"adaptivebc/bc/internal/oracle"
)

// neighbourhoods holds a sample's arcs, without closed edges and with only the shortest of parallel edges.
type neighbourhoods struct {
	lengths    []map[int32]float64 // the cube roots, by tail and head
	neighbours []map[int32]bool    // by vertex
	zones      []int32
}

// LocalEfficiency returns the right local efficiency of each vertex.
func (s *Sample) LocalEfficiency() []float64 {
	all := s.neighbourhoods()
	efficiencies := make([]float64, s.Vertices)
	for centre := range int32(s.Vertices) {
		efficiencies[centre] = all.efficiency(centre)
	}
	return efficiencies
}

// neighbourhoods collects the sample's arcs. A loop makes a vertex its own neighbour only if there are no lengths.
func (s *Sample) neighbourhoods() neighbourhoods {
	all := neighbourhoods{zones: s.Zones}
	for range s.Vertices {
		all.lengths = append(all.lengths, map[int32]float64{})
		all.neighbours = append(all.neighbours, map[int32]bool{})
	}
	for e, u := range s.Tails {
		v := s.Heads[e]
		length := 1.0
		if s.Lengths != nil {
			if u == v || math.IsInf(s.Lengths[e], 1) {
				continue
			}
			length = math.Cbrt(s.Lengths[e])
		}
		all.addArc(u, v, length)
		if !s.Directed {
			all.addArc(v, u, length)
		}
	}
	return all
}

// addArc makes u and v neighbours, and notes the arc's length unless a parallel arc is shorter.
func (n neighbourhoods) addArc(u, v int32, length float64) {
	if known, found := n.lengths[u][v]; !found || length < known {
		n.lengths[u][v] = length
	}
	n.neighbours[u][v] = true
	n.neighbours[v][u] = true
}

// efficiency returns the local efficiency of one vertex, by the formula at the top of this file. The
// oracle gives the distances among the neighbours, and leaves out the pairs that have no route.
func (n neighbourhoods) efficiency(centre int32) (efficiency float64) {
	subgraph, numbers := n.subgraph(centre)
	strengths := make([]float64, subgraph.Vertices)
	var arcs, pairsAtOneNeighbour float64
	for v, number := range numbers {
		arcsOfNeighbour := 0.0
		for _, length := range []float64{n.lengths[centre][v], n.lengths[v][centre]} {
			if length > 0 { // The map gives 0 for a missing arc.
				strengths[number] += 1 / length
				arcsOfNeighbour++
			}
		}
		arcs += arcsOfNeighbour
		pairsAtOneNeighbour += arcsOfNeighbour * arcsOfNeighbour
	}
	// These are all ordered pairs of the centre's arcs, less those whose two arcs have the same
	// neighbour.
	pairsOfArcs := arcs*arcs - pairsAtOneNeighbour
	for pair := range subgraph.Pairs {
		efficiency += strengths[pair.Source] * strengths[pair.Target] / pair.Distance / pairsOfArcs
	}
	return efficiency
}

// subgraph returns the graph among a centre's neighbours, and the number that each neighbour has in that graph.
func (n neighbourhoods) subgraph(centre int32) (subgraph oracle.Problem, numbers map[int32]int32) {
	isNeighbour := n.neighbours[centre]
	numbers = map[int32]int32{}
	for v := range isNeighbour {
		numbers[v] = int32(len(numbers))
	}
	// The subgraph is always directed, since an undirected edge has been listed as two arcs.
	subgraph = oracle.Problem{Vertices: len(numbers), Directed: true}
	for _, zone := range n.zones {
		if isNeighbour[zone] {
			subgraph.Zones = append(subgraph.Zones, numbers[zone])
		}
	}
	for u := range numbers {
		for v, length := range n.lengths[u] {
			if u != v && isNeighbour[v] {
				subgraph.Tails = append(subgraph.Tails, numbers[u])
				subgraph.Heads = append(subgraph.Heads, numbers[v])
				subgraph.Lengths = append(subgraph.Lengths, length)
			}
		}
	}
	return subgraph, numbers
}
