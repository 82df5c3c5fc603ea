package metric

// This file finds the digits that fit.go packs: lengths that are multiples of a common unit, or a huge penalty that
// was added to some lengths.
//
// A remainder is the lengths that are left to fit, with their shortest and longest, and farthest, a
// bound on the length of a route. A calibration is exact if its whole lengths, up to largestExact or
// 2^53, are to be compared without any tolerance. The limits lastBits and fewRoundings are relative
// errors of a few roundings.

import (
	"math"
	"math/big"
	"slices"
	"strconv"

	"adaptivebc/bc/internal/paths"
)

// digit stands for the lengths from least up, each of which holds a whole number of units.
type digit struct {
	least float64
	// unit is 0 if the search for this digit found none.
	unit float64
	// tolerance is the share by which a length or a cutoff may differ from a whole number of units.
	tolerance float64
	// leavesRest is set if what a length has beyond its units counts in the digits below. Otherwise that is rounding.
	leavesRest bool
	// exact is set if lengths up to 2^53 must be multiples of a whole unit to the last bit.
	exact bool
}

func (d digit) exists() bool { return d.unit > 0 }

// holds reports whether a length has a share in the digit.
func (d digit) holds(length float64) bool { return isPositiveAndFinite(length) && length >= d.least }

// tolerancesPerUnit is how many times a unit must exceed what the tolerance hides on the longest route. Routes with
// different numbers of units then never tie, so counting units follows the same rule as adding lengths.
const tolerancesPerUnit = 4

// findUnit returns the digit of the lengths from least up, with their largest common unit. It tries a
// few candidates of which all those lengths might be multiples, and enlarges the first that works by
// the greatest common divisor of the counts. The digit does not exist if none works.
func (c *calibration) findUnit(r remainder, least float64) digit {
	d := digit{least: least, tolerance: c.TieRule.Tolerance, exact: c.exact}
	shortest := r.shortest
	if least > 0 {
		shortest = d.shortestOf(r.lengths)
	}
	// No unit may be finer than this. The candidates are the shortest length, and the least powers of
	// ten and of two that are coarse enough.
	finest := tolerancesPerUnit * d.tolerance * r.farthest
	candidates := []float64{
		shortest,
		math.Pow(10, math.Ceil(math.Log10(finest))),
		math.Exp2(math.Ceil(math.Log2(finest))),
	}
	// Lengths beyond 2^53 may have been rounded, and so they keep an ordinary tolerance.
	if c.exact && shortest >= 1 && (r.longest <= largestExact || !MayRegroup(d.tolerance)) {
		// All of the lengths are whole, and no tolerance applies to them.
		d.tolerance = 0
		finest = 0
		candidates = []float64{1}
	}
	for _, unit := range candidates {
		// Under a unit of over twice the shortest length, that length would round to no units at all.
		if unit >= finest && unit > nearUnderflow && unit <= shortest*2 {
			// The count is 0 if some length is no multiple of the candidate, and the digit then does
			// not exist.
			d.unit = unit * d.greatestCommonCount(r.lengths, unit)
			if d.exists() {
				break
			}
		}
	}
	return d
}

// shortestOf returns the shortest of the lengths that the digit holds.
func (d digit) shortestOf(lengths []float64) float64 {
	shortest := math.Inf(1)
	for _, length := range lengths {
		if d.holds(length) && length < shortest {
			shortest = length
		}
	}
	return shortest
}

// greatestCommonCount measures the digit's lengths in a unit, and returns the greatest common divisor of the counts. It
// returns 0 unless all counts are whole.
func (d digit) greatestCommonCount(lengths []float64, unit float64) float64 {
	const largestCount = 0x1p63 // Counts must fit an integer.
	divisor := uint64(0)
	for _, length := range lengths {
		if !d.holds(length) {
			continue
		}
		count := math.RoundToEven(length / unit)
		isWhole := math.Abs(length/unit-count) <= count*d.tolerance && count < largestCount
		// The tolerance must not pass off a whole length as a multiple that it just misses.
		mustBeExact := d.exact && unit >= 1 && length <= largestExact
		if !isWhole || mustBeExact && count*unit != length {
			return 0
		}
		for rest := uint64(count); rest > 0 && divisor != 1; { // This is Euclid's algorithm.
			divisor, rest = rest, divisor%rest
		}
	}
	return float64(divisor)
}

// findPenalty returns the digit of one huge number that was added, once or more often, to a minority
// of otherwise ordinary lengths. The differences between those lengths are data, although the
// tolerance would hide them. The huge lengths are those above the highest gap. The digit's unit is
// the penalty, and the digit does not exist if the lengths do not look like that.
func (c *calibration) findPenalty(r remainder) digit {
	d := digit{least: r.aboveHighestGap(), leavesRest: true}
	// Without a gap no length is huge, and only an ordinary tolerance lets a penalty be summed apart.
	// The unit is still 0, so the digit that is returned does not exist.
	if d.least == 0 || !MayRegroup(c.TieRule.Tolerance) {
		return d
	}
	sorted := slices.DeleteFunc(slices.Clone(r.lengths), func(x float64) bool { return !isPositiveAndFinite(x) })
	slices.Sort(sorted)
	median := sorted[len(sorted)/2]
	firstHuge, _ := slices.BinarySearch(sorted, d.least)
	leastHuge := sorted[firstHuge]
	spread := 0.0 // how far the huge lengths lie from multiples of the least of them
	for _, length := range sorted[firstHuge:] {
		spread = max(spread, math.Abs(length-math.Round(length/leastHuge)*leastHuge))
	}

	// If a penalty was added to ordinary lengths, the spread is of the magnitude of the median
	// length, and is more than the rounding of the huge lengths.
	// Two numbers are of one magnitude if their ratio is less than gap.
	const gap = 1 << paths.GapBits
	isMinority := median < d.least
	spreadIsOrdinary := median/gap < spread && spread < median*gap
	if isMinority && spreadIsOrdinary && spread > r.longest*fewRoundings {
		// Any number a little below the least huge length will do, if it leaves the rests their decimals.
		margin := math.Pow(10, math.Ceil(math.Log10(spread)))
		d.unit = max(0, decimalRest(leastHuge, 1, margin)) // This is leastHuge - margin, in decimals.
	}
	return d
}

// split returns the number of units in each length, and what is left of that length. Both are nil if any rest would be
// negative.
func (d digit) split(lengths []float64) (counts, rest []float64) {
	counts, rest = make([]float64, len(lengths)), slices.Clone(lengths)
	for e, length := range lengths {
		if !d.holds(length) {
			continue
		}
		counts[e] = math.RoundToEven(length / d.unit)
		rest[e] = 0
		if d.leavesRest {
			// A subtraction of floats would leave the rounding error of the huge length in its small
			// rest.
			rest[e] = decimalRest(length, counts[e], d.unit)
			if rest[e] < 0 {
				return nil, nil
			}
		}
	}
	return counts, rest
}

// divideCutoff returns how many units are within a cutoff, and what they leave of it for the digits
// below. A cutoff that ties with a whole number of units counts as exactly that number, and leaves
// nothing. An infinite cutoff gives infinity for both.
func (d digit) divideCutoff(cutoff float64) (count, rest float64) {
	units := cutoff / d.unit
	nearest := math.Round(units)
	tolerance := d.tolerance
	if d.tolerance == 0 && !d.leavesRest && isFractional(cutoff) {
		tolerance = lastBits // Whole lengths are exact, but this cutoff may have been rounded.
	}
	switch {
	case math.IsInf(units, 1):
		return units, units
	case math.Abs(units-nearest) <= nearest*min(tolerance, paths.MaxRegroupTolerance):
		return nearest, 0
	case tolerance > paths.MaxRegroupTolerance: // So wide a tolerance may take in whole units more.
		return math.Floor(units * (1 + tolerance)), 0
	}
	count = math.Floor(units)
	// The rest keeps the rounding of the whole cutoff, which its own tolerance would be too small to cover.
	rounding := cutoff * min(tolerance, fewRoundings)
	return count, max(0, decimalRest(cutoff, count, d.unit)) + rounding
}

// decimalRest is x - count*unit, with each of those finite numbers read as the decimal that it prints as.
func decimalRest(x, count, unit float64) float64 {
	decimal := func(x float64) *big.Rat {
		value, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64)) // Any finite number parses.
		return value
	}
	taken := new(big.Rat).Mul(decimal(count), decimal(unit))
	rest, _ := new(big.Rat).Sub(decimal(x), taken).Float64()
	return rest
}
