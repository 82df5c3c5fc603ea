package metric

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// RuleForRanking completes the user's tie rule, so that it can compare the distances of different pairs. The result is
// for whole lengths, for floats or in tiers. It goes with the lengths of g as they are, except that RuleForRanking may
// give g a copy of them in which the edges beyond the cutoff are closed.
//
// Calibrate does not serve that end. It only keeps the order of the routes of each pair, and may give any length to a
// bridge.
func RuleForRanking(ctx context.Context, g *graph.Edges, rule paths.TieRule) paths.TieRule {
	// A graph without lengths has the length 1 on every edge.
	lengths := lengthRange{shortest: 1, longest: 1, allWhole: true}
	if g.Lengths != nil {
		lengths = describeLengths(g.Lengths)
	}
	// A shortest path has fewer than N edges. If whole lengths cannot add up beyond 2^53, their sums
	// are exact.
	longestRoute := lengths.longest * float64(g.N)
	if lengths.allWhole && longestRoute <= largestExact {
		// wholeCutoff gives the largest whole distance within the cutoff, and allows for its
		// rounding.
		return rule.ForWholeLengths(wholeCutoff(rule.Cutoff, rule, lengths))
	}
	if rule.Cutoff > 2*longestRoute { // Such a cutoff cuts nothing, and need not cost the speed of plain floats.
		// That cutoff is infinite.
		rule.Cutoff = paths.Exactly().Cutoff
	}
	// Plain floats will do if their sums can neither overflow nor underflow, and if the tolerance
	// hides no length, either beside the longest or, as needsScreen tells, beside the cutoff.
	// Whole lengths that come this far may add up beyond 2^53, where only tiers keep them exact.
	isSafe := leastSafeLength <= lengths.shortest && lengths.longest <= mostSafeLength
	isOneMagnitude := lengths.shortest >= oneMagnitude*lengths.longest
	if isSafe && isOneMagnitude && !lengths.allWhole && !needsScreen(rule, lengths) {
		return rule
	}
	// All other lengths get tiers. The survey describes them, and closes the edges beyond the cutoff.
	c := calibration{Problem: &engine.Problem{Edges: *g, TieRule: rule}, ctx: ctx}
	c.survey(rule.Cutoff)
	// This makes the tiers for the surveyed lengths, and puts them into c.TieRule.
	c.leaveToTiers()
	g.Lengths = c.Lengths
	return c.TieRule
}
