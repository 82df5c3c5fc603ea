package metric

import (
	"context"
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// RuleForRuler returns the tie rule by which a paths.Ruler compares routes in g. The lengths of g and the given
// rule come from ChooseUnit. Unlike Calibrate, it may neither replace lengths nor close edges, so it adds Tiers to
// the rule wherever the tolerance could hide a small length, or the last digit of a whole one.
func RuleForRuler(ctx context.Context, g graph.Edges, rule paths.TieRule) paths.TieRule {
	if rule.IsWhole() {
		return rule
	}
	c := calibration{Problem: &engine.Problem{Edges: g, TieRule: rule}, ctx: ctx}
	c.survey(math.Inf(1))
	hidesSmallLength := c.all.shortest < oneMagnitude*c.all.longest
	hidesLastDigit := c.exact && c.all.farthest*rule.Tolerance >= 0.5
	if hidesSmallLength || hidesLastDigit {
		c.leaveToTiers()
	}
	return c.TieRule
}
