package testkit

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

// RequireClose demands a relative 1e-11 of each score, and so an exact 0 where 0 is right.
func RequireClose(t testing.TB, want, got []float64, context ...any) {
	t.Helper()
	require.Len(t, got, len(want))
	for i := range want {
		if got[i] != want[i] && !(math.Abs(got[i]-want[i]) <= 1e-11*want[i]) {
			require.Failf(t, "wrong score", "number %d is %v, not %v: %v", i, got[i], want[i], context)
		}
	}
}

func Score(t testing.TB, g bc.Graph, options ...bc.Option) *bc.Scores {
	t.Helper()
	scores, err := bc.Betweenness(t.Context(), g, options...)
	require.NoError(t, err)
	return scores
}

// InTwoShards leaves the second shard to a replica, which may be the plan itself.
func InTwoShards(t testing.TB, plan, replica *bc.Plan) *bc.Scores {
	t.Helper()
	sums, err := plan.Shard(t.Context(), 0, 2)
	require.NoError(t, err)
	other, err := replica.Shard(t.Context(), 1, 2)
	require.NoError(t, err)
	engine.Add(sums, other)
	got, err := plan.Finish(t.Context(), sums)
	require.NoError(t, err)
	return got
}

// RequireScores checks every engine that accepts the sample, with and without edge scores.
func RequireScores(t testing.TB, s *Sample, vertices, edges []float64) {
	t.Helper()
	for _, engine := range s.Engines() {
		RequireClose(t, vertices, Score(t, s.Graph(), s.Options(bc.WithEngine(engine))...).Vertices, engine, s)
		got := Score(t, s.Graph(), s.Options(bc.WithEngine(engine), bc.WithEdgeScores())...)
		s.requireKept(t, got.RedoneTasks, engine)
		RequireClose(t, vertices, got.Vertices, engine, "with edges", s)
		RequireClose(t, edges, got.Edges, engine, "edges", s)
	}
}

func RequireOracle(t testing.TB, s *Sample) {
	t.Helper()
	vertices, edges := s.Scores()
	RequireScores(t, s, vertices, edges)
}

// Rounds is how many of a property test's rounds to run: all with ALL_ROUNDS set, as by make fuzz, and
// otherwise half if they are many. The race detector runs with -short, and gets few.
func Rounds(count int) int {
	switch {
	case testing.Short():
		return max(1, count/15)
	case count >= 60 && os.Getenv("ALL_ROUNDS") == "":
		return count / 2
	}
	return count
}

func RequireTotals(t testing.TB, want, got *bc.Totals, measure bc.Measure, context ...any) {
	t.Helper()
	for c, column := range columns(got) {
		if measure&kinds[c] == 0 {
			require.Nil(t, column)
		} else {
			RequireClose(t, columns(want)[c], column, c, context)
		}
	}
}

var kinds = []bc.Measure{bc.Reached, bc.Sum, bc.Reciprocals, bc.Farthest, bc.Gravity}

func columns(t *bc.Totals) [][]float64 {
	return [][]float64{t.Reached, t.Sum, t.Reciprocals, t.Farthest, t.Gravity}
}

// Totals are the oracle's totals of distances.
func (s *Sample) Totals(incoming bool) *bc.Totals {
	n := s.Vertices
	t := &bc.Totals{Reached: make([]float64, n), Sum: make([]float64, n), Reciprocals: make([]float64, n), Farthest: make([]float64, n), Gravity: make([]float64, n)}
	for pair := range s.Pairs {
		v, d, times := pair.Source, pair.Distance, 1.0
		if s.Send != nil {
			times *= s.Send[pair.Source]
		}
		if s.Receive != nil {
			times *= s.Receive[pair.Target]
		}
		if incoming {
			v = pair.Target
		}
		t.Reached[v], t.Sum[v], t.Farthest[v] = t.Reached[v]+times, t.Sum[v]+times*d, max(t.Farthest[v], d)
		t.Gravity[v] += times * math.Exp(-s.Decay*d)
		if d > 0 {
			t.Reciprocals[v] += times / d
		}
	}
	return t
}

// requireKept fails if an engine gave tasks up, unless it was on trial. One that always did would pass every comparison.
func (s *Sample) requireKept(t testing.TB, redone int, method any) {
	t.Helper()
	if redone > 0 && !s.MayGiveUp && !s.isOnTrial(t) {
		require.Failf(t, "tasks were given up", "%d by %v: %v", redone, method, s)
	}
}

func (s *Sample) isOnTrial(t testing.TB) bool {
	_, reduction, err := plan.Reduce(t.Context(), s.Request(), s.Measure(true))
	require.NoError(t, err)
	return Calibrated(t, s, true).TieRule.IsOptimistic() || slices.ContainsFunc(reduction.Parts, func(p *block.Part) bool { return p.TieRule.IsOptimistic() })
}
