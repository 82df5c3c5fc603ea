package testkit

// This file holds whole calls of bc.Betweenness to the right scores. A Sample gives such a call its
// input by the methods Graph and Options. Engines lists the engines that can be forced on the sample,
// and Scores is the oracle's exact answer. MayGiveUp is set for a sample on which engines have a good
// reason to leave tasks to scalar search.

import (
	"math"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/plan"
)

// Rounds returns how many of a property test's rounds to run. With ALL_ROUNDS set, as by make fuzz, that is all of
// them. Otherwise a test with many rounds runs half. The race detector runs with -short, and gets only a few.
func Rounds(count int) int {
	const manyRounds, shortDivisor = 60, 15
	switch {
	case testing.Short():
		return max(1, count/shortDivisor)
	case count >= manyRounds && os.Getenv("ALL_ROUNDS") == "":
		return count / 2
	}
	return count
}

// RequireClose checks that each score is within a relative 1e-11 of the right one, and so exactly 0 where 0 is
// right. NaN always fails. The context is printed with a failure.
func RequireClose(t testing.TB, want, got []float64, context ...any) {
	t.Helper()
	require.Len(t, got, len(want))
	for i := range want {
		isClose := got[i] == want[i] || math.Abs(got[i]-want[i]) <= 1e-11*want[i]
		if !isClose {
			require.Failf(t, "wrong score", "number %d is %v, not %v: %v", i, got[i], want[i], context)
		}
	}
}

// Score calls bc.Betweenness, and fails the test on an error.
func Score(t testing.TB, g bc.Graph, options ...bc.Option) *bc.Scores {
	t.Helper()
	scores, err := bc.Betweenness(t.Context(), g, options...)
	require.NoError(t, err)
	return scores
}

// InTwoShards returns a plan's scores, computed in two shards. The second shard is left to a replica of the plan, as
// on another machine. The replica may be the plan itself.
func InTwoShards(t testing.TB, original, replica *bc.Plan) *bc.Scores {
	t.Helper()
	sums, err := original.Shard(t.Context(), 0, 2)
	require.NoError(t, err)
	replicaSums, err := replica.Shard(t.Context(), 1, 2)
	require.NoError(t, err)
	// The partial sums of shards are added entry by entry.
	engine.Add(sums, replicaSums)
	scores, err := original.Finish(t.Context(), sums)
	require.NoError(t, err)
	return scores
}

// RequireScores holds calls to the given scores. It forces each engine that accepts the sample, and calls with and
// without edge scores.
func RequireScores(t testing.TB, s *Sample, vertices, edges []float64) {
	t.Helper()
	for _, forced := range s.Engines() {
		withoutEdges := Score(t, s.Graph(), s.Options(bc.WithEngine(forced))...)
		RequireClose(t, vertices, withoutEdges.Vertices, forced, s)

		withEdges := Score(t, s.Graph(), s.Options(bc.WithEngine(forced), bc.WithEdgeScores())...)
		s.requireNoneGivenUp(t, withEdges.RedoneTasks, forced)
		RequireClose(t, vertices, withEdges.Vertices, forced, "with edges", s)
		RequireClose(t, edges, withEdges.Edges, forced, "edges", s)
	}
}

// RequireOracle is RequireScores with the oracle's exact scores, and so serves only small samples.
func RequireOracle(t testing.TB, s *Sample) {
	t.Helper()
	vertices, edges := s.Scores()
	RequireScores(t, s, vertices, edges)
}

// requireNoneGivenUp fails if an engine gave tasks up without a reason. Scalar search redoes such tasks, so an engine
// that always gave up would pass every comparison of scores.
func (s *Sample) requireNoneGivenUp(t testing.TB, redoneTasks int, method any) {
	t.Helper()
	if redoneTasks > 0 && !s.MayGiveUp && !s.hasOptimisticTieRule(t) {
		require.Failf(t, "tasks were given up", "%d by %v: %v", redoneTasks, method, s)
	}
}

// hasOptimisticTieRule reports whether the sample as a whole, or any part that its reductions leave, has an optimistic
// tie rule. Under such a rule an engine adds in one float64 although the lengths span more, and must give a task
// up when two routes come close.
func (s *Sample) hasOptimisticTieRule(t testing.TB) bool {
	// Reduce runs the pipeline as far as the parts, and the planner that it also returns is not
	// needed. Calibrated gives the tie rule of the uncut sample. Both are asked as for a call with
	// edge scores.
	_, reduction, err := plan.Reduce(t.Context(), s.Request(), s.Measure(true))
	require.NoError(t, err)
	isOptimistic := func(part *block.Part) bool { return part.TieRule.IsOptimistic() }
	return Calibrated(t, s, true).TieRule.IsOptimistic() || slices.ContainsFunc(reduction.Parts, isOptimistic)
}
