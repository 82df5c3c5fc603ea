package cch

// This file keeps the path counts of a long graph with many ties within the range of a float64.
//
// Only the ratios between the counts of tied paths matter, and tied paths are equally long. So nothing changes if a
// path of the length d counts as 2^(-rate*d) in place of 1. That is a discount. If the number of paths grows about
// evenly with the distance, as it does along a ladder, the right rate cancels that growth.
//
// A count that is too large shows when it occurs, but one that is too small would lose its digits unseen. So the rate
// is the steepest under which no count can fall below paths.LeastDiscountedCount.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// MayDiscount reports whether the path counts of a problem could be discounted, if they turn out to be
// large. That needs whole lengths, and traffic and values that stay within float64 when they are scaled
// by discounted counts.
func MayDiscount(p *engine.Problem) bool {
	// Traffic is scaled by ratios of counts, and values are multiplied by counts. These bounds leave room for that.
	const mostTraffic, leastValue = 0x1p200, 0x1p-600
	if !p.TieRule.IsWhole() { // Paths that tie only within a tolerance would be discounted unequally.
		return false
	}
	// A tie rule lowers its limit on path counts if the traffic is so small that it could underflow.
	if hasTinyAmounts := !p.TieRule.AcceptsCount(paths.MaxCount); hasTinyAmounts {
		return false
	}
	if along, ok := p.Demand.(engine.Along); ok {
		isTiny := func(value float64) bool { return value != 0 && math.Abs(value) < leastValue }
		return !slices.ContainsFunc(along.Values, isTiny)
	}
	if trips := p.Trips(); trips != nil {
		return graph.Sum(trips.Amounts) <= mostTraffic
	}
	return graph.Sum(p.Send)*graph.Sum(p.Receive) <= mostTraffic
}

// needsDiscount reports whether the counts are plain, and so large that whole routes may have too many paths.
func (c *Counts) needsDiscount() bool {
	// A route is a few long arcs and many short ones. The cube of this count is about where
	// the sweep stops merging lanes, because the product of two counts could overflow.
	const largeCount = 0x1p160
	isLarge := func(count float64) bool { return count > largeCount }
	return c.discountRate == 0 && slices.ContainsFunc(c.Count, isLarge) && MayDiscount(c.Problem)
}

// LeastCount is a lower bound on the count of any paths that go up and then down in the hierarchy.
func (c *Counts) LeastCount() float64 {
	if c.discountRate == 0 {
		return 1
	}
	return paths.LeastDiscountedCount
}

// countOfEdge is what the path counts for that is only the edge e.
func (c *Counts) countOfEdge(e int) float64 {
	if c.discountRate == 0 {
		return 1
	}
	return math.Exp2(-c.discountRate * c.Problem.Length(e))
}

// steepestDiscount returns nearly the highest rate of discount under which no path that goes up and
// then down in the hierarchy has a count below paths.LeastDiscountedCount.
//
// At a given rate, the discounted count of an arc lies rate*length - log2(count) bits below 1. Counts
// multiply along a path, so those lost bits add up, and the worst path is the longest if they are taken
// as lengths. The loss grows with the rate, so bisection finds the rate.
func (c *Counts) steepestDiscount(ctx context.Context) float64 {
	const (
		bisections = 16
		// The margin covers the rounding of the logarithms and of the counts.
		marginBits = 1
	)
	mostLostBits := -math.Log2(paths.LeastDiscountedCount) - marginBits
	countBits := c.logCounts(ctx)
	// The rate 0 is safe. The bisection need not look above a rate at which one arc alone uses up all
	// the bits that may be lost.
	safe, unsafe := 0.0, math.MaxFloat64
	for arc, bits := range countBits {
		if c.Kept(int32(arc)) {
			unsafe = min(unsafe, (max(0, bits)+mostLostBits)/c.Length[arc])
		}
	}
	lostBits := make([]float64, len(countBits)) // by arc, how far its discounted count is below 1
	for range bisections {
		rate := (safe + unsafe) / 2
		for arc, bits := range countBits {
			lostBits[arc] = float64(rate*c.Length[arc]) - bits // The conversion keeps arm64 from rounding otherwise.
		}
		if c.longestUpDownPathBy(lostBits) <= mostLostBits {
			safe = rate
		} else {
			unsafe = rate
		}
	}
	return safe
}

// logCounts returns the binary logarithm of each arc's plain path count, however large that is. An arc
// without paths gets minus infinity. If some counts have overflowed, it counts the paths again in
// logarithms: an arc's own edge is one path, and each tie adds the product of the counts of its legs
// and the copies of its bottom.
func (c *Counts) logCounts(ctx context.Context) []float64 {
	bits := graph.Filled(len(c.Count), math.Inf(-1))
	if !c.Overflows {
		for arc, count := range c.Count {
			bits[arc] = math.Log2(count)
		}
		return bits
	}
	// shortestEdges yields the arcs whose own edge is one of their shortest paths.
	for _, arc := range c.shortestEdges {
		bits[arc] = 0
	}
	// As in CountPaths, the ties of each middle vertex u are added once their legs are complete.
	c.bottomUp(ctx, func(ctx context.Context) func(section) {
		finder := c.newTieFinder(ctx)
		return func(s section) {
			for u := s.first; u < s.end; u++ {
				for _, t := range finder.tiesOf(u) {
					bits[t.arc] = logOfSum(bits[t.arc], bits[t.near]+bits[t.far]+math.Log2(c.Copies(t.bottom)))
				}
			}
		}
	})
	return bits
}

// logOfSum returns the binary logarithm of the sum of two numbers, given theirs. It uses 2^larger +
// 2^smaller = 2^larger * (1 + 2^(smaller-larger)), which cannot overflow. The logarithm of 0 is minus
// infinity.
func logOfSum(a, b float64) float64 {
	smaller, larger := min(a, b), max(a, b)
	if math.IsInf(smaller, -1) {
		return larger
	}
	return larger + math.Log2(1+math.Exp2(smaller-larger))
}
