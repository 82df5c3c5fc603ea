package metric

// This file words the advice that a user gets when a problem is left to scalar search.

import (
	"context"
	"fmt"
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/paths"
)

const slowBecause = "Routes are searched from one source at a time, which is slow, because "

// TooManyPaths is what to tell a user if scalar search will have to redo the engines' work.
const TooManyPaths = slowBecause + "some pairs have more shortest paths than a float can count. " +
	"Lengths that tie less often avoid that, and so does a cutoff."

// SlowPath tells a user why a calibrated problem is left to scalar search, and what would avoid that. It returns "" if
// the fast engines can follow the problem's tie rule.
func SlowPath(ctx context.Context, p *engine.Problem) string {
	// The first case has the rules that the fast engines follow. In the second, the tolerance is so
	// narrow or so wide that the order of additions matters. What remains is a rule with tiers.
	switch rule := p.TieRule; {
	case rule.Regroups() || rule.HasRadius():
		return ""
	case !regroups(p):
		return fmt.Sprintf("%sthe tolerance is %v. One from %v to %v avoids that.",
			slowBecause, rule.Tolerance, paths.MinRegroupTolerance, paths.MaxRegroupTolerance)
	}
	return slowBecause + "the lengths range too widely for one number to tell which routes tie. " +
		adviseOnWideLengths(ctx, p)
}

// adviseOnWideLengths returns advice that names a power of ten, such that lengths rounded to its
// multiples would fit one number. Calibration counts lengths in a common unit if that unit is at
// least tolerancesPerUnit times what the tolerance hides on the longest route. The advice names the
// least power of ten that is twice as large as that.
func adviseOnWideLengths(ctx context.Context, p *engine.Problem) string {
	const (
		// findUnit accepts a unit of half as many tolerances. The rest allows for distances that rounding makes longer.
		tolerances = 2 * tolerancesPerUnit
		// Beyond this power of ten a unit is near the ends of float64, and rounding to it would not help.
		largestExponent = 250
	)
	// No route that counts is longer than the bound on all distances, or than the cutoff.
	farthest := min(DistanceBound(ctx, p.Edges), p.TieRule.Cutoff)
	exponent := math.Ceil(math.Log10(tolerances * max(p.TieRule.Tolerance, DefaultTolerance) * farthest))
	// The test is negated so that it also catches NaN.
	if !(math.Abs(exponent) < largestExponent) {
		return "Give lengths of a narrower range, and infinity for edges that must not be used."
	}
	return fmt.Sprintf("Rounding them up to positive multiples of %v avoids that. If that is too coarse, give "+
		"infinity for edges that must not be used, or a smaller tolerance if you set one.", math.Pow10(int(exponent)))
}
