package metric

import (
	"context"
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// RuleForRuler returns the tie rule for a paths.Ruler, which measures by how much a route in g
// exceeds the shortest. The lengths of g and the given rule come from ChooseUnit, which has divided
// the user's lengths and cutoff by the unit. Unlike Calibrate, this function may neither replace
// lengths nor close edges. So it adds tiers to the rule wherever the tolerance could hide a small
// length, or the last digit of a whole one.
func RuleForRuler(ctx context.Context, g graph.Edges, rule paths.TieRule, unit float64) paths.TieRule {
	// Sums of whole lengths are compared exactly, and so hide nothing.
	if rule.IsWhole() {
		return rule
	}
	// Only in the user's unit are whole lengths whole, so the tiers are made in that unit.
	given := &engine.Problem{Edges: g, TieRule: rule}
	given.TieRule.Cutoff *= unit
	given.Lengths = make([]float64, g.M())
	for e, length := range g.Lengths {
		given.Lengths[e] = length * unit
	}
	c := calibration{Problem: given, ctx: ctx}
	// The survey closes no edge under an infinite bound. It finds the shortest and the longest
	// length, and farthest, which bounds any route. It sets exact if whole lengths are to be compared
	// exactly.
	c.survey(math.Inf(1))
	// One float64 ranks lengths safely down to the share oneMagnitude of the longest. A whole length
	// is in danger once the tolerance hides half of 1 on the longest route.
	hidesSmallLength := c.all.shortest < oneMagnitude*c.all.longest
	hidesLastDigit := c.exact && c.all.farthest*rule.Tolerance >= 0.5
	if hidesSmallLength || hidesLastDigit {
		// This makes the tiers for the surveyed lengths, and puts them into c.TieRule.
		c.leaveToTiers()
	}
	// The rule goes with the lengths of g, so its cutoff returns to their unit.
	c.TieRule.Cutoff = rule.Cutoff
	return c.TieRule
}
