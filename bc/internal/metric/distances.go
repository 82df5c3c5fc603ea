package metric

// This file prepares the lengths and the cutoff of a problem that asks for distances.
//
// Two devices keep the tolerance from letting a target in that a tiny length puts beyond the cutoff.
// The function magnifyTinyLengths enlarges such lengths, where it can, and adds a shrinker that
// restores the distances. Otherwise a screen judges the distances near the cutoff again, by a slower
// search.
//
// Of the limits of float64, largestExact is 2^53, oneMagnitude is the least ratio of two lengths that
// one sum ranks safely, and nearLastDigit is an error that comes near to mattering in a whole number.

import (
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/paths"
)

// ChooseUnit completes the tie rule of a problem of distances, and divides its lengths by the unit that it returns.
// Unlike Calibrate it gives the consumer the true distances, as here those are the result. It may wrap the problem's
// consumer in a shrinker or a screen, so that a cutoff follows the same rule as for loads. A rule that is already
// whole, as that of angular lines is, stays as it is.
func ChooseUnit(p *engine.Problem) (unit float64, err error) {
	if p.TieRule.IsWhole() {
		return 1, nil
	}
	given := describeLengths(p.Lengths)
	unit, err = rescale(p, given)
	if err != nil {
		return 0, err
	}
	// From here on the problem's cutoff is in the new unit, and userRule keeps the user's own.
	userRule := p.TieRule
	p.TieRule.Cutoff /= unit

	// A shortest path has fewer than N edges.
	sumsAreExact := given.allWhole && unit == 1 && given.longest*float64(p.N) <= largestExact
	if p.Lengths == nil || sumsAreExact {
		p.TieRule = p.TieRule.ForWholeLengths(wholeCutoff(p.TieRule.Cutoff, userRule, given))
		return unit, nil
	}
	// magnifyTinyLengths reports whether it has solved the matter. If not, the screen takes the place
	// of the problem's consumer, and hands the distances on to that consumer.
	if p.TieRule.HasCutoff() && needsScreen(userRule, given) && !magnifyTinyLengths(p) {
		p.Demand = engine.Distances{Consumer: &screen{Consumer: p.Consumer(), userRule: userRule, unit: unit}}
	}
	return unit, nil
}

// wholeCutoff returns the largest whole distance within a cutoff, which is the user's in some unit.
// If the user gave whole lengths and a whole cutoff, they are compared exactly. Otherwise the cutoff
// may have fallen just short of a whole number by rounding, so it is first stretched by the
// tolerance, but no further than to that number.
func wholeCutoff(cutoff float64, userRule paths.TieRule, given lengthRange) float64 {
	if !given.allWhole || isFractional(userRule.Cutoff) {
		cutoff = min(cutoff*userRule.Stretch(), math.Ceil(cutoff))
	}
	return math.Floor(cutoff)
}

// needsScreen reports whether the tolerance could hide a small length beside the cutoff, or come near to hiding the
// last digit of a whole one.
func needsScreen(userRule paths.TieRule, given lengthRange) bool {
	mayHideALength := given.shortest < oneMagnitude*userRule.Cutoff
	return userRule.HasCutoff() && (mayHideALength || userRule.Cutoff*userRule.Tolerance > nearLastDigit)
}

// lengthRange describes a list of lengths, without those of closed edges.
type lengthRange struct {
	shortest float64 // of the positive lengths
	longest  float64
	hasZeros bool
	allWhole bool
}

// describeLengths finds the range of the open edges' lengths. Zeros are noted apart, and do not count as the shortest.
func describeLengths(lengths []float64) lengthRange {
	r := lengthRange{shortest: math.Inf(1), allWhole: true}
	for _, length := range lengths {
		if length > math.MaxFloat64 {
			continue
		}
		if length == 0 {
			r.hasZeros = true
		} else if length < r.shortest {
			r.shortest = length
		}
		r.longest = max(r.longest, length)
		r.allWhole = r.allWhole && !isFractional(length)
	}
	return r
}

// rescale divides the lengths of p by the unit that it returns. Lengths that are all equal are dropped. Others are only
// changed at the ends of float64, because the kernels need sums and reciprocals that lie well within it.
func rescale(p *engine.Problem, given lengthRange) (unit float64, err error) {
	const (
		// Lengths from tiny, which is 2^-900, up to huge need no rescaling.
		huge, tiny = 0x1p940, leastSafeLength
		shift      = 0x1p150 // This brings any positive float64 near to that range, or into it.
	)
	tooLong, tooShort := given.longest > huge, given.shortest < tiny
	switch {
	case len(p.Lengths) == 0:
		p.Lengths = nil
		return 1, nil
	case given.shortest == given.longest && !given.hasZeros:
		p.Lengths = nil
		return given.longest, nil
	// Bringing one end of the lengths into range would push the other end out.
	case tooLong && given.shortest < tiny*shift, tooShort && given.longest > huge/shift:
		return 0, fault.Input("the lengths range from %v to %v, too widely to add up both them and their reciprocals",
			given.shortest, given.longest)
	case tooLong:
		unit = shift
	case tooShort:
		unit = 1 / shift
	default:
		return 1, nil
	}
	p.Lengths = slices.Clone(p.Lengths)
	for e := range p.Lengths {
		p.Lengths[e] /= unit
	}
	return unit, nil
}
