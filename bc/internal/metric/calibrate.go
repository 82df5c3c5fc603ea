package metric

// This file leads the calibration of a problem. It tries ever more costly ways to reach a plain tie
// rule: with the lengths as they are, then with a bound on the distances, then without the lengths
// that decide nothing. If all fail, the problem gets a rule with tiers.
//
// A remainder describes some lengths: their shortest and longest, their number of zeros, and
// farthest, a bound on the length of the routes that count. The method fit tries to replace them by
// lengths that one float64 can rank, and returns nil if it cannot. The named limits are those of
// float64 (limits.go).

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/paths"
)

// Calibrate completes p.TieRule, which comes with the user's Tolerance and Cutoff, and may replace
// p.Lengths. A rule that is already whole, as that of angular lines is, stays as it is.
//
// It returns false if p has several pieces and no rule obviously suits them all. The caller must then
// calibrate each piece by itself, so that the lengths of one cannot affect another.
func Calibrate(ctx context.Context, p *engine.Problem) bool {
	if p.TieRule.IsWhole() {
		return true
	}
	if len(p.Lengths) == 0 {
		// Every edge has the length 1, so the cutoff becomes the whole number of edges that it
		// allows.
		// divideCutoff counts the units that fit into the cutoff, within the tolerance. The rest,
		// which is less than one edge, lets no further target in.
		mostEdges, _ := digit{unit: 1, tolerance: p.TieRule.Tolerance}.divideCutoff(p.TieRule.Cutoff)
		p.Lengths = nil
		p.TieRule = p.TieRule.ForWholeLengths(mostEdges)
		return true
	}
	c := calibration{Problem: p, ctx: ctx}
	c.survey(p.TieRule.Cutoff)
	if c.makePlain() {
		return true
	}
	if pieces := len(p.Pieces) - 1; pieces > 1 { // Pieces lists 0, and then where each piece ends.
		return false
	}
	c.surveyDistances()
	if c.makePlain() {
		return true
	}
	// This closes edges that are on no shortest route, and without a cutoff gives the bridges an
	// ordinary length. suitsOptimism then tests on a few sources whether routes seldom tie.
	c.dropIdleLengths()
	c.optimistic = c.suitsOptimism()
	if !c.makePlain() {
		c.leaveToTiers()
	}
	return true
}

// calibration is a problem that is being calibrated, with what is known of its lengths.
type calibration struct {
	*engine.Problem
	ctx context.Context
	// all describes all of the lengths, before any digit is taken out of them.
	all remainder
	// exact is set if the lengths from 1 up are whole, and those up to 2^53 are to be compared exactly.
	exact bool
	// onePiece is set once the problem is known to be one piece, and its distances have been bounded. That allows the
	// steps whose outcome depends on which lengths come together.
	onePiece bool
	// optimistic is set if the fast engines can run optimistically. That blurs no length, and so it is preferred to
	// raising any.
	optimistic bool
}

// survey fills in c.all and c.exact, given that no route which counts is longer than farthest. It
// first closes the edges that are longer than that under any tolerance, but spares lengths near
// underflow, whose digits cannot be trusted.
func (c *calibration) survey(farthest float64) {
	const widestStretch = 2 // The tolerance is below 1.
	isTooLong := func(length float64) bool { return length > widestStretch*farthest && length > nearUnderflow }
	if slices.ContainsFunc(c.Lengths, isTooLong) {
		c.Lengths = slices.Clone(c.Lengths) // Other problems may share the lengths.
		for e, length := range c.Lengths {
			if isTooLong(length) {
				c.Lengths[e] = math.Inf(1)
			}
		}
	}
	// No digit has touched any length yet, so the lengths also serve as the untouched ones. farthest
	// starts as their sum, and no route beyond the horizon counts.
	c.all = newRemainder(c.Lengths, c.Lengths, c.TieRule.Cutoff)
	c.all.farthest = min(c.all.farthest, c.TieRule.Horizon())

	isLargeFraction := func(length float64) bool { return length > 1 && isFractional(length) }
	c.exact = c.TieRule.Tolerance <= DefaultTolerance && !slices.ContainsFunc(c.Lengths, isLargeFraction)
}

// surveyDistances spends a few searches to learn how far apart vertices can really be. The problem must be one piece.
func (c *calibration) surveyDistances() {
	bound := DistanceBound(c.ctx, c.Edges)
	// An edge that is far longer than any distance is on no shortest route, and the survey closes it.
	c.survey(bound)
	c.all.farthest = min(c.all.farthest, bound)
	c.onePiece = true
}

// makePlain reports whether a single number will do for the length of a route. If so, it gives the problem the lengths
// and the tie rule for that.
func (c *calibration) makePlain() bool {
	// If the order of addition matters, the lengths cannot be replaced. They can only be summed as
	// they are, from the source outward.
	if !regroups(c.Problem) && c.all.longest > 0 {
		if !c.suitsOutwardSums() {
			return false
		}
		c.TieRule = c.TieRule.SummedOutward()
		return true
	}
	// No digit has been taken out of the lengths yet, so nothing makes their distances grow.
	result := c.fit(c.all, 1)
	if result == nil {
		return false
	}
	c.Lengths = result.lengths
	// Fitted floats keep the user's tolerance. Only the cutoff changes, to suit the new lengths.
	if !result.whole {
		c.TieRule.Cutoff = result.cutoff
		return true
	}
	c.TieRule = c.TieRule.ForWholeLengths(result.cutoff)
	// Lengths that are all 1 are dropped, which allows breadth-first search.
	if allEqual(c.Lengths) && slices.Contains(c.Lengths, 1) {
		c.Lengths = nil
	}
	return true
}

// suitsOutwardSums reports whether the lengths as they are, summed from the source outward, rank routes as tiers would.
func (c *calibration) suitsOutwardSums() bool {
	all, tolerance := c.all, c.TieRule.Tolerance
	// Only tiers can count zeros. OneTier tells whether tiers would keep all these lengths in one
	// sum.
	if all.zeros > 0 || !paths.OneTier(all.shortest, all.longest, tolerance) {
		return false
	}
	// Even the shortest length must exceed the rounding error of the longest route, and be safe from
	// underflow.
	noLengthIsLost := all.shortest > max(lastBits*all.farthest, leastSafeLength)
	// The problem may have a piece whose lengths are whole. Alone that would be compared exactly, so here neither
	// rounding nor the tolerance may hide a difference of 1. This tolerance is about 1/exactSums.
	const hidesOneInExactSums = 1e-15
	wholeLengthsStayExact := all.farthest < exactSums*min(1, hidesOneInExactSums/tolerance)
	return noLengthIsLost && wholeLengthsStayExact
}

// leaveToTiers gives the problem a rule with tiers, which serves any lengths.
func (c *calibration) leaveToTiers() {
	// The problem keeps its lengths. Only the tiers hold each as a penalty and a rest, so that the
	// penalty cannot hide the digits of the rest.
	penalties, lengths := c.separatePenalty()
	// The tiers of exact lengths have no tolerance, so a cutoff that is whole but for rounding must be made whole.
	rule := c.TieRule
	if whole := math.Round(rule.Cutoff); c.exact && math.Abs(whole-rule.Cutoff) <= whole*rule.Tolerance {
		rule.Cutoff = whole
	}
	tiers := paths.NewTiers(lengths, penalties, c.exact, rule)
	if c.optimistic {
		c.TieRule = c.TieRule.OptimisticallyInTiers(tiers)
	} else {
		c.TieRule = c.TieRule.InTiers(tiers)
	}
}

// separatePenalty splits each length into the multiple of a huge penalty that it holds, and the rest. penalties is
// nil if there is no such penalty, or if all lengths are exact and so keep their last digits anyway.
func (c *calibration) separatePenalty() (penalties, rest []float64) {
	// The result is a digit whose unit is the penalty. Its method split counts the units in each
	// length.
	penalty := c.findPenalty(c.all)
	if !penalty.exists() || c.exact && c.all.longest <= largestExact {
		return nil, c.Lengths
	}
	penalties, rest = penalty.split(c.Lengths)
	// The split fails if it would leave some length with a negative rest.
	if penalties == nil {
		return nil, c.Lengths
	}
	for e := range penalties {
		penalties[e] *= penalty.unit
	}
	return penalties, rest
}
