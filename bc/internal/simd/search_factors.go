package simd

import (
	"math/bits"

	"adaptivebc/bc/internal/graph"
)

// AddOwn adds an amount that ends at v, after Own. The lane must have a path there.
func (s *Search) AddOwn(v int32, lane int, amount float64) {
	s.Rows[v][lane] += amount / s.Paths(v, lane)
}

// SetFactors makes a path carry only the product of its arcs' factors, which must take in the copies
// of their tails. Weigh must then come before Spread.
func (s *Search) SetFactors(factors []float64) {
	s.factors, s.weights = factors, graph.Zeroed[Row](len(s.Rows))
}

// Weigh is Count for the sums of those products.
func (s *Search) Weigh(steps []Step) {
	if s.isa != None {
		weighKernel(s.isa, steps, s.weights, s.factors)
		return
	}
	for _, step := range steps {
		from, to, factor := &s.weights[step.Tail], &s.weights[step.Head], s.factors[step.Arc]
		for mask := step.Mask; mask != 0; mask &= mask - 1 {
			lane := bits.TrailingZeros32(mask) % SearchLanes
			to[lane] += factor * from[lane]
		}
	}
}
