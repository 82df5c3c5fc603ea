package simd

// This file extends Search to the demands in which a pair's traffic is not just the product of two vertex weights.
//
// Search.Rows has each vertex's dependency per path in every lane. Search.products has, in the same form,
// each vertex's factored count. A Step is an arc with the mask of the lanes in which it is tight.

import "adaptivebc/bc/internal/graph"

// AddTrip adds an amount of traffic from a lane's source to v, which the lane must have a path to. It must be called
// after InitDependencies and before Accumulate.
func (s *Search) AddTrip(v int32, lane int, amount float64) {
	s.Rows[v][lane] += amount / s.PathCount(v, lane)
}

// SetFactors makes each path carry only a share of its traffic: the product of the factors of its arcs. The caller must
// have multiplied each arc's factor by the number of twins that its tail stands for. From then on, each batch must call
// SumFactorProducts before Accumulate.
func (s *Search) SetFactors(factors []float64) {
	s.factors = factors
	s.products = graph.Zeroed[Row](len(s.Rows))
}

// SumFactorProducts is a forward pass like CountPaths, in which a path counts as the product of its arcs' factors.
func (s *Search) SumFactorProducts(steps []Step) {
	if s.isa != None {
		sumFactorProductsKernel(s.isa, steps, s.products, s.factors)
		return
	}
	for _, step := range steps {
		tailProducts, headProducts := &s.products[step.Tail], &s.products[step.Head]
		factor := s.factors[step.Arc]
		for mask := step.Mask; mask != 0; mask &= mask - 1 {
			lane := LowestLane(mask)
			headProducts[lane] += factor * tailProducts[lane]
		}
	}
}
