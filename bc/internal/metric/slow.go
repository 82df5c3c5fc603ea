package metric

import (
	"context"
	"fmt"
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/paths"
)

const slow = "Routes are searched from one source at a time, which is slow, because "

// TooManyPaths is what to tell a user if scalar search will have to redo the engines' work.
const TooManyPaths = slow + "some pairs have more shortest paths than a float can count. " +
	"Lengths that tie less often avoid that, and so does a cutoff."

// SlowPath tells a user why a calibrated problem is left to scalar search, and what would avoid that. It
// returns "" if the fast engines can follow its tie rule.
func SlowPath(ctx context.Context, p *engine.Problem) string {
	switch rule := p.TieRule; {
	case rule.Regroups():
		return ""
	case rule.HasRadius():
		return slow + "they are ranked by their turns but cut off by their length. Leaving out the cutoff avoids that, but takes in all pairs."
	case !regroups(p):
		return fmt.Sprintf("%sthe tolerance is %v. One from %v to %v avoids that.", slow, rule.Tolerance, paths.MinRegroupTolerance, paths.MaxRegroupTolerance)
	}
	// commonUnit finds any unit of four tolerances. The rest allows for distances that rounding makes longer.
	const wide = slow + "the lengths range too widely for one number to tell which routes tie. "
	far := min(DistanceBound(ctx, p.Edges), p.TieRule.Cutoff)
	exponent := math.Ceil(math.Log10(8 * max(p.TieRule.Tolerance, DefaultTolerance) * far))
	if !(math.Abs(exponent) < 250) {
		return wide + "Give lengths of a narrower range, and infinity for edges that must not be used."
	}
	return fmt.Sprintf("%sRounding them up to positive multiples of %v avoids that. If that is too coarse, give infinity for edges that must not be used, "+
		"or a smaller tolerance if you set one.", wide, math.Pow10(int(exponent)))
}
