// Package metric makes the engines follow the rule for lengths in docs/guarantees.md.
//
// Scalar search with paths.Tiers follows it for any lengths. The fast engines know only one number
// and a relative tolerance, so wherever it can be done, the lengths are replaced by others that
// rank routes alike under such a plain tie rule. Elsewhere they may still run on trial.
package metric

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/paths"
)

// DefaultTolerance makes 0.1 + 0.2 tie with 0.3, and covers the rounding of regrouped sums.
const DefaultTolerance = 1e-12

// MayRegroup reports whether a tolerance lets sums be regrouped into blocks, chains and shortcuts.
func MayRegroup(tolerance float64) bool {
	return paths.MinRegroupTolerance <= tolerance && tolerance <= paths.MaxRegroupTolerance
}

func fractional(x float64) bool { return x != math.Trunc(x) }

// regroups reports whether the order in which p's lengths are added is of no account.
func regroups(p *engine.Problem) bool {
	return MayRegroup(p.TieRule.Tolerance) || p.TieRule.Tolerance <= DefaultTolerance && !slices.ContainsFunc(p.Lengths, fractional)
}

// MaySplit reports whether p, with the user's tie rule, may be cut into blocks.
func MaySplit(p *engine.Problem) bool {
	return !p.TieRule.HasCutoff() && (p.Lengths == nil || regroups(p))
}

// Simplify drops a cutoff that cuts nothing, and then lengths that are all equal, so that neither
// stands in the way of the reductions.
func Simplify(ctx context.Context, p *engine.Problem) {
	if p.TieRule.IsWhole() {
		return
	}
	if p.TieRule.HasCutoff() && p.M() > 0 && cutsNothing(ctx, p) {
		p.TieRule.Cutoff = math.Inf(1)
	}
	if !p.TieRule.HasCutoff() && allEqual(p.Lengths) {
		p.Lengths = nil
	}
}

func allEqual(lengths []float64) bool {
	return !slices.ContainsFunc(lengths, func(x float64) bool { return x != lengths[0] || math.IsInf(x, 1) })
}

// Calibrate completes p.TieRule, which comes with the user's Tolerance and Cutoff, and may replace
// p.Lengths. It returns false if p has several pieces, and each must be calibrated by itself.
// A rule that is Whole is complete, here and for Simplify and ChooseUnit.
func Calibrate(ctx context.Context, p *engine.Problem) bool {
	if p.TieRule.IsWhole() {
		return true
	}
	if len(p.Lengths) == 0 {
		edges, _ := tier{unit: 1, tolerance: p.TieRule.Tolerance}.divide(p.TieRule.Cutoff)
		p.Lengths, p.TieRule = nil, p.TieRule.ForWholeLengths(edges)
		return true
	}
	c := calibration{Problem: p, ctx: ctx}
	c.survey(2 * p.TieRule.Cutoff)
	if c.makePlain() {
		return true
	}
	if len(p.Pieces) > 2 {
		return false
	}
	c.surveyDistances()
	if c.makePlain() {
		return true
	}
	c.dropIdleLengths()
	c.mayTry = c.suitsTrial()
	if !c.makePlain() {
		c.leaveToTiers()
	}
	return true
}

type calibration struct {
	*engine.Problem
	ctx context.Context
	all remainder
	// exact is set if lengths from 1 to 2^53 are whole, and are to be compared exactly.
	exact bool
	// thorough allows steps that depend on which lengths come together, and so are for one piece only.
	thorough bool
	// mayTry is set if the fast engines can go on trial. That blurs nothing, and so goes before lifts.
	mayTry bool
}

// survey closes the edges that are longer than a limit, and describes the others.
func (c *calibration) survey(limit float64) {
	tooLong := func(x float64) bool { return x > limit && x > 0x1p-1000 }
	if slices.ContainsFunc(c.Lengths, tooLong) {
		c.Lengths = slices.Clone(c.Lengths) // they may be shared
		for e, length := range c.Lengths {
			if tooLong(length) {
				c.Lengths[e] = math.Inf(1)
			}
		}
	}
	c.all = newRemainder(c.Lengths, c.Lengths, c.TieRule.Cutoff)
	c.all.far = min(c.all.far, c.TieRule.Horizon())
	c.exact = c.TieRule.Tolerance <= DefaultTolerance &&
		!slices.ContainsFunc(c.Lengths, func(x float64) bool { return x > 1 && fractional(x) })
}

// surveyDistances spends a few searches to learn how far apart vertices can really be.
func (c *calibration) surveyDistances() {
	bound := DistanceBound(c.ctx, c.Edges)
	c.survey(2 * bound)
	c.all.far, c.thorough = min(c.all.far, bound), true
}

// makePlain reports whether a single number will do for the length of a route.
func (c *calibration) makePlain() bool {
	r, all := &c.TieRule, c.all
	if !regroups(c.Problem) && all.longest > 0 {
		// A pool must not hide a piece whose whole lengths would be compared otherwise.
		outward := all.zeros == 0 && paths.OneTier(all.shortest, all.longest, r.Tolerance) &&
			all.shortest > max(0x1p-51*all.far, 0x1p-900) && all.far < exactSums*min(1, 1e-15/r.Tolerance)
		if outward {
			*r = r.SummedOutward()
		}
		return outward
	}
	fitted := c.fit(all, 1)
	if fitted == nil {
		return false
	}
	c.Lengths, r.Cutoff = fitted.lengths, fitted.cutoff
	if fitted.whole {
		*r = r.ForWholeLengths(r.Cutoff)
		if allEqual(c.Lengths) && slices.Contains(c.Lengths, 1) {
			c.Lengths = nil
		}
	}
	return true
}

func (c *calibration) leaveToTiers() {
	lengths, rule := c.Lengths, c.TieRule
	var penalties []float64
	if penalty := c.penalty(c.all); penalty.unit > 0 && !(c.exact && c.all.longest <= 0x1p53) {
		penalties, lengths = penalty.split(lengths)
		if penalties == nil {
			lengths = c.Lengths
		}
		for e := range penalties {
			penalties[e] *= penalty.unit
		}
	}
	if whole := math.Round(rule.Cutoff); c.exact && math.Abs(whole-rule.Cutoff) <= whole*rule.Tolerance {
		rule.Cutoff = whole
	}
	tiers := paths.NewTiers(lengths, penalties, c.exact, rule)
	c.TieRule = c.TieRule.InTiers(tiers)
	if c.mayTry {
		c.TieRule = c.TieRule.OptimisticallyInTiers(tiers)
	}
}
