package simd

// This file extends Search to the demands in which a pair's traffic is not just the product of two vertex weights.
//
// Search.rows has each vertex's dependency per path in one half of the lanes. Search.products has each vertex's
// factored count in every lane. A Step is an arc with the mask of the lanes in which it is tight.

import (
	"slices"

	"adaptivebc/bc/internal/graph"
)

// AddTrip adds an amount of traffic from a lane's source to v, which the lane must have a path to. It must be called
// after InitDependencies and before Accumulate, for the half that has the lane.
func (s *Search) AddTrip(v int32, lane int, amount float64) {
	s.rows[v][lane-s.firstLane] += amount / s.PathCount(v, lane)
}

// SetFactors makes each path carry only a share of its traffic: the product of the factors of its arcs. The caller must
// have multiplied each arc's factor by the number of twins that its tail stands for. From then on, each batch must call
// SumFactorProducts before Accumulate, and its trace must have arcs.
func (s *Search) SetFactors(factors []float64) {
	s.factors = factors
	s.products = graph.Zeroed[Row](len(s.rows))
}

// SumFactorProducts is a forward pass like CountPaths, in which a path counts as the product of its arcs' factors.
func (s *Search) SumFactorProducts(t *Trace, runs []Run) {
	if s.isa != None {
		sumFactorProductsKernel(s.isa, runs, t.Steps, t.Arcs, s.products, s.factors)
		return
	}
	for _, run := range slices.Backward(runs) {
		tailProducts := &s.products[run.Tail]
		for index := run.First; index < run.End; index++ {
			step := t.Steps[index]
			headProducts := &s.products[step.Head]
			factor := s.factors[t.Arcs[index]]
			for mask := step.Mask; mask != 0; mask &= mask - 1 {
				lane := LowestLane(mask)
				headProducts[lane] += factor * tailProducts[lane]
			}
		}
	}
}
