package paths

// This file describes lists of lengths. All of its functions pass over zeros, and over the infinite lengths of closed
// edges.

import (
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
)

func isPositiveAndFinite(x float64) bool { return x > 0 && x <= math.MaxFloat64 }

// Magnitudes lists the different binary exponents of the lengths in some lists, from the highest down.
func Magnitudes(lists ...[]float64) (exponents []int) {
	const lowest, highest = -1074, 1023 // the exponents of float64
	var present [highest - lowest + 1]bool
	for _, lengths := range lists {
		for _, length := range lengths {
			if isPositiveAndFinite(length) {
				present[math.Ilogb(length)-lowest] = true
			}
		}
	}
	for exponent := highest; exponent >= lowest; exponent-- {
		if present[exponent-lowest] {
			exponents = append(exponents, exponent)
		}
	}
	return exponents
}

// SampleLengths returns up to count of the positive, finite lengths. graph.Scattered yields the
// indices in an order that spreads the sample evenly over the list.
func SampleLengths(lengths []float64, count int) (sample []float64) {
	for e := range graph.Scattered(len(lengths)) {
		if isPositiveAndFinite(lengths[e]) {
			sample = append(sample, lengths[e])
			if len(sample) == count {
				break
			}
		}
	}
	return sample
}

// MedianLength is the median of a sample of so many lengths, or 1 if there is no length to sample.
func MedianLength(lengths []float64, samples int) float64 {
	sample := SampleLengths(lengths, samples)
	if len(sample) == 0 {
		return 1
	}
	slices.Sort(sample)
	return sample[len(sample)/2]
}
