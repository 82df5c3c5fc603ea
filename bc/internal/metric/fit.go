package metric

// This file fits lengths of several magnitudes into one number, as the digits of a positional system.
//
// The longest lengths form a digit if they are multiples of a unit that outweighs all that a route can have of the
// shorter lengths. Routes are then ranked by their number of units first, whatever the width of the gap under that
// unit, and so the gap can be closed. What remains is fitted under the digit in the same way. Zeros are the last
// digit, which counts them. Lengths that have no unit stay floats (raise.go).
//
// A digit holds the lengths from some size up, as whole numbers of its unit. findUnit(r, least) seeks
// the common unit of the lengths from least up, and findPenalty seeks a penalty to serve as the unit.
// Either may return a digit that does not exist. A digit's methods split and divideCutoff take the
// lengths and the cutoff apart into numbers of units and rests.
//
// A calibration is the problem whose lengths are being fitted. The first attempt takes all its pieces
// together, with onePiece unset. If that fails, each piece is tried by itself, at last with onePiece set.

import (
	"math"
	"slices"

	"adaptivebc/bc/internal/paths"
)

// remainder is what is left of the lengths once some digits, or none, have been taken out of them.
type remainder struct {
	lengths []float64
	// untouched is the same, but is infinite for the edges that have a share in one of those digits. So a 0 here is an
	// edge that had no length to begin with, which is a zero.
	untouched []float64
	// zeros is the number of those edges.
	zeros float64
	// shortest and longest are of the positive, finite lengths. If there is none, they are infinite and 0.
	shortest, longest float64
	// farthest bounds the sum of the lengths on any shortest route that counts.
	farthest float64
	// cutoff is what the digits have left of the cutoff.
	cutoff float64
}

// newRemainder describes some lengths. Its farthest is their sum, which the caller may lower.
func newRemainder(lengths, untouched []float64, cutoff float64) remainder {
	r := remainder{lengths: lengths, untouched: untouched, shortest: math.Inf(1), cutoff: cutoff}
	for e, length := range lengths {
		if untouched[e] == 0 {
			r.zeros++
		} else if isPositiveAndFinite(length) {
			r.shortest = min(r.shortest, length)
			r.longest = max(r.longest, length)
			r.farthest += length
		}
	}
	return r
}

func isPositiveAndFinite(length float64) bool { return length > 0 && length <= math.MaxFloat64 }

// aboveHighestGap returns a power of two that parts the lengths above the highest gap in their magnitudes from those
// below it. It returns 0 if there is no gap. A gap lies between two binary exponents that differ by more than GapBits,
// if no length has an exponent in between. The lengths above a gap may be able to form a digit.
func (r remainder) aboveHighestGap() float64 {
	if r.longest < r.shortest*(1<<paths.GapBits) { // There is no room for a gap, which saves a pass over the lengths.
		return 0
	}
	exponents := paths.Magnitudes(r.lengths) // Each exponent that occurs is listed once, from the highest down.
	for i, lower := range exponents[1:] {
		if higher := exponents[i]; higher-lower > paths.GapBits {
			return math.Ldexp(1, higher) // This is the least number that has the higher exponent.
		}
	}
	return 0
}

// fitted has lengths that rank routes, under a plain tie rule, as those of a remainder do.
type fitted struct {
	lengths []float64
	// farthest and cutoff are as in a remainder, in terms of the new lengths.
	farthest, cutoff float64
	// whole is set if the lengths are whole numbers, to be compared exactly.
	whole bool
}

// unchanged returns a copy of the remainder's lengths, as floats.
func (r remainder) unchanged() *fitted {
	return &fitted{lengths: slices.Clone(r.lengths), farthest: r.farthest, cutoff: r.cutoff}
}

// fit packs a remainder into one number for each edge, or returns nil if it cannot. The digits that
// were taken out will make distances up to growth times as long as they come out here. growth is 1 if
// none was taken out.
//
// A remainder without positive lengths has only its zeros to count. For any other, fit returns the
// first of these that works:
//
//   - One unit for all lengths.
//   - If the lengths have a gap, a penalty as the highest digit, or else a unit for those above the highest gap.
//   - Floats, in which any zeros and tiny lengths are raised (fitFloats).
//   - Floats, in which the few lengths that a wider tolerance than the default would hide are raised
//     (fitWideTolerance).
func (c *calibration) fit(r remainder, growth float64) *fitted {
	if r.longest == 0 {
		return fitZeros(r, growth)
	}
	// With 0 as the least length, the digit holds all lengths, and only zeros remain under it.
	if f := c.fitUnder(c.findUnit(r, 0), r, growth); f != nil {
		return f
	}
	if aboveGap := r.aboveHighestGap(); aboveGap > 0 {
		// The lengths of another piece could make a gap or fill one, and must not affect how this piece's
		// routes are ranked. So a gap is left to the attempt on a single piece.
		if !c.onePiece {
			return nil
		}
		if f := c.fitUnder(c.findPenalty(r), r, growth); f != nil {
			return f
		}
		if f := c.fitUnder(c.findUnit(r, aboveGap), r, growth); f != nil {
			return f
		}
	}
	if f := c.fitFloats(r, growth); f != nil {
		return f
	}
	return c.fitWideTolerance(r, growth)
}

// fitZeros is fit for a remainder that has no positive length. It gives each zero the length 1, so
// that the route with fewer zeros is shorter. It returns nil if distances could then reach exactSums,
// beyond which whole sums are not safely exact.
func fitZeros(r remainder, growth float64) *fitted {
	if (r.zeros+1)*growth >= exactSums {
		return nil
	}
	// Zeros never put a target beyond the cutoff, so that has room for all of them.
	f := &fitted{lengths: slices.Clone(r.lengths), farthest: r.zeros, cutoff: r.zeros, whole: true}
	for e, length := range r.untouched {
		if length == 0 {
			f.lengths[e] = 1
		}
	}
	// Without a digit above, all true distances are 0, and so no cutoff cuts anything.
	if isOnlyDigit := growth == 1; isOnlyDigit || math.IsInf(r.cutoff, 1) {
		f.cutoff = math.Inf(1)
	}
	return f
}

// fitUnder is fit with a given highest digit. It returns nil if that digit does not exist, if its
// unit does not outweigh the rest of the lengths, or if the rest cannot be fitted.
//
// The rest is fitted first. Each unit of the digit is then given a place value, which exceeds all
// that a route can have of the fitted rest. An edge's new length is its units times that value, plus
// its fitted rest.
func (c *calibration) fitUnder(top digit, r remainder, growth float64) *fitted {
	if !top.exists() {
		return nil
	}
	counts, rest := top.split(r.lengths)
	// The split fails if it would leave some length with a negative rest.
	if counts == nil {
		return nil
	}
	cutoffCount, cutoffRest := top.divideCutoff(r.cutoff)
	below := c.remainderBelow(r, counts, rest, cutoffRest)
	// A unit must be this many times what a route can have below it, both in the given lengths and in fitted floats.
	const outweighs = 2
	if outweighs*below.farthest >= top.unit {
		return nil
	}
	// No route that counts has more units of this digit.
	mostUnits := math.Ceil(r.farthest / top.unit)
	// With up to mostUnits place values on top, a distance grows by at most this further factor.
	f := c.fit(below, growth*outweighs*(mostUnits+1))
	if f == nil {
		return nil
	}
	// Floats need a wide margin, so that the tolerance cannot make up for a unit. Whole numbers are
	// compared exactly, and a margin of 1 will do for them.
	placeValue := outweighs * f.farthest
	if f.whole {
		placeValue = f.farthest + 1
	}
	for e, count := range counts {
		f.lengths[e] += count * placeValue
	}
	// What the cutoff has below the digit is capped, so that it cannot amount to one more unit.
	f.cutoff = cutoffCount*placeValue + min(f.cutoff, f.farthest)
	f.farthest = mostUnits*placeValue + f.farthest
	return f
}

// remainderBelow describes the rest of r's lengths, after counts[e] units of a digit were taken out
// of each. An edge is touched if this digit or a higher one has a share in it. The bound on a route's
// rests has two terms: the rests of all touched edges, and a bound on what the route covers over
// untouched edges.
func (c *calibration) remainderBelow(r remainder, counts, rest []float64, cutoff float64) remainder {
	untouched := slices.Clone(r.untouched)
	onTouchedEdges := 0.0
	for e, count := range counts {
		if count > 0 {
			untouched[e] = math.Inf(1)
		}
		if math.IsInf(untouched[e], 1) && rest[e] <= math.MaxFloat64 {
			onTouchedEdges += rest[e]
		}
	}
	below := newRemainder(rest, untouched, cutoff)
	// So far, farthest is the sum of all rests. A few searches may give a tighter bound.
	if below.longest > 0 {
		// A shortest route crosses each strong component of the untouched edges at most once, by a shortest path.
		g := c.Edges
		g.Lengths = untouched // This closes the touched edges. acrossAll bounds any such route over the others.
		below.farthest = min(below.farthest, boundDistances(c.ctx, g).acrossAll+onTouchedEdges)
	}
	return below
}
