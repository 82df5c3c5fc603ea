package oracle

// This file says which pairs of vertices count, and how much traffic each sends.
//
// A span is the exact length of a route, and does not exist if there is no route. The function
// decimal turns a float into the fraction of the decimal that it prints as, and exact(values, i) does
// so for one entry of a slice, or gives 1 if the slice is nil.

import (
	"math"
	"math/big"
)

// within reports whether there is a route, and it is no longer than the cutoff.
func (p Problem) within(distance span) bool {
	if !distance.exists() {
		return false
	}
	return p.Cutoff == nil || distance.length.Cmp(decimal(*p.Cutoff)) <= 0
}

// amount returns the traffic that s sends to t, as a new fraction. Their distance is needed only
// under a decay. It is the total of their trips if there are trips, and otherwise Send[s] *
// Receive[t] * exp(-Decay * distance).
func (p Problem) amount(s, t int, distance *big.Rat) *big.Rat {
	if p.Trips != nil {
		return p.tripsBetween(int32(s), int32(t))
	}
	amount := new(big.Rat).Mul(exact(p.Send, s), exact(p.Receive, t))
	if p.Decay != 0 {
		exponent := nearestFloat(new(big.Rat).Mul(distance, decimal(p.Decay)))
		amount.Mul(amount, new(big.Rat).SetFloat64(math.Exp(-exponent)))
	}
	return amount
}

// tripsBetween returns the total amount of the trips from an origin to a destination, as a new fraction.
func (p Problem) tripsBetween(origin, destination int32) *big.Rat {
	total := new(big.Rat)
	for _, amount := range p.Trips[[2]int32{origin, destination}] {
		total.Add(total, decimal(amount))
	}
	return total
}

// weight returns a vertex's entry in Send or Receive, which is 1 if that slice is nil.
func weight(weights []float64, v int32) float64 {
	if weights == nil {
		return 1
	}
	return weights[v]
}
