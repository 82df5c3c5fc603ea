package metric

import (
	"math"
	"math/big"
	"slices"
	"strconv"

	"adaptivebc/bc/internal/paths"
)

// tier stands for the lengths from least up, each of which is a number of units. The unit is 0 if
// there is none.
type tier struct {
	least, unit float64
	tolerance   float64
	// remainders is set if what a length has beyond its units counts in the tiers below.
	remainders bool
	// exact is set if lengths up to 2^53 must be multiples of a whole unit to the last digit.
	exact bool
}

// commonUnit finds the largest unit of the lengths from least up. Routes with a different number
// of units must not tie, so that counting units is the same rule.
func (c *calibration) commonUnit(l remainder, least float64) tier {
	t := tier{least: least, tolerance: c.TieRule.Tolerance, exact: c.exact}
	shortest := l.shortest
	if least > 0 {
		shortest = t.shortest(l.lengths)
	}
	finest := 4 * t.tolerance * l.far
	candidates := []float64{shortest, math.Pow(10, math.Ceil(math.Log10(finest))), math.Exp2(math.Ceil(math.Log2(finest)))}
	if c.exact && shortest >= 1 && (l.longest <= 0x1p53 || !MayRegroup(t.tolerance)) {
		t.tolerance, finest, candidates = 0, 0, []float64{1}
	}
	for _, unit := range candidates {
		if unit >= finest && unit > 0x1p-1000 && unit <= shortest*2 {
			t.unit = unit * t.divisor(l.lengths, unit)
			if t.unit > 0 {
				break
			}
		}
	}
	return t
}

func (t tier) holds(x float64) bool { return x > 0 && x >= t.least && x <= math.MaxFloat64 }

func (t tier) shortest(lengths []float64) float64 {
	shortest := math.Inf(1)
	for _, x := range lengths {
		if t.holds(x) && x < shortest {
			shortest = x
		}
	}
	return shortest
}

// divisor is the greatest common divisor of the tier's lengths in a unit, or 0 unless all are whole.
func (t tier) divisor(lengths []float64, unit float64) float64 {
	divisor := uint64(0)
	for _, x := range lengths {
		if !t.holds(x) {
			continue
		}
		count := math.RoundToEven(x / unit)
		if !(math.Abs(x/unit-count) <= count*t.tolerance && count < 0x1p63) || t.exact && unit >= 1 && x <= 0x1p53 && count*unit != x {
			return 0
		}
		for rest := uint64(count); rest > 0 && divisor != 1; {
			divisor, rest = rest, divisor%rest
		}
	}
	return float64(divisor)
}

// penalty finds one huge number that was added to a minority of otherwise ordinary lengths. Their
// differences are data, though the tolerance would hide them.
func (c *calibration) penalty(l remainder) tier {
	t := tier{least: l.topTier(), remainders: true}
	if t.least == 0 || !MayRegroup(c.TieRule.Tolerance) {
		return t
	}
	sorted := slices.DeleteFunc(slices.Clone(l.lengths), func(x float64) bool { return !tier{}.holds(x) })
	slices.Sort(sorted)
	first, _ := slices.BinarySearch(sorted, t.least)
	median, lowest, spread := sorted[len(sorted)/2], sorted[first], 0.0
	for _, x := range sorted[first:] {
		spread = max(spread, math.Abs(x-math.Round(x/lowest)*lowest))
	}
	const gap, rounding = 1 << paths.GapBits, 0x1p-50
	if median < t.least && spread > max(median/gap, l.longest*rounding) && spread < median*gap {
		// Any number a little below the lowest will do, if it leaves the remainders their decimals.
		t.unit = max(0, decimalRemainder(lowest, 1, math.Pow(10, math.Ceil(math.Log10(spread)))))
	}
	return t
}

// split returns the number of units in each length and what is left of it, or nil if that is negative.
func (t tier) split(lengths []float64) (counts, rest []float64) {
	counts, rest = make([]float64, len(lengths)), slices.Clone(lengths)
	for e, x := range lengths {
		if !t.holds(x) {
			continue
		}
		counts[e], rest[e] = math.RoundToEven(x/t.unit), 0
		if t.remainders {
			rest[e] = decimalRemainder(x, counts[e], t.unit)
			if rest[e] < 0 {
				return nil, nil
			}
		}
	}
	return counts, rest
}

// divide returns how many units are within a cutoff, and what they leave of it.
func (t tier) divide(cutoff float64) (count, rest float64) {
	count = cutoff / t.unit
	nearest, tolerance := math.Round(count), t.tolerance
	if t.tolerance == 0 && !t.remainders && fractional(cutoff) { // whole lengths are exact, but this is not
		tolerance = 0x1p-51
	}
	switch {
	case math.IsInf(count, 1):
		return count, count
	case math.Abs(count-nearest) <= nearest*min(tolerance, paths.MaxRegroupTolerance):
		return nearest, 0
	case tolerance > paths.MaxRegroupTolerance:
		return math.Floor(count * (1 + tolerance)), 0
	}
	count = math.Floor(count)
	return count, max(0, decimalRemainder(cutoff, count, t.unit)) + cutoff*min(tolerance, 0x1p-50)
}

// decimalRemainder is x - count*unit, with x and unit read as the decimals that they print as.
func decimalRemainder(x, count, unit float64) float64 {
	decimal := func(x float64) *big.Rat {
		value, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64)) // x is finite
		return value
	}
	taken := decimal(unit)
	rest, _ := taken.Sub(decimal(x), taken.Mul(taken, decimal(count))).Float64()
	return rest
}
