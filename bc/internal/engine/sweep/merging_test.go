package sweep_test

import (
	"math/rand/v2"
	"testing"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/testkit"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// These tests are of a size at which the planner merges lanes by itself. They compare with the search engine, because
// the oracle would be too slow. The tests of all engines hold forced merging to the oracle, on small graphs.

// towns are small grids, each joined by a road to the next one in its row and column.
func towns(rng *rand.Rand, side int32, length func() float64) *testkit.Sample {
	const across = 6
	s, town := new(testkit.Sample), testkit.Grid(across, across)
	somewhere := func(number int32) int32 { return number*across*across + rng.Int32N(across*across) }
	for number := range side * side {
		for e, u := range town.Tails {
			s.Path(number*across*across+u, number*across*across+town.Heads[e])
		}
	}
	roads := testkit.Grid(side, side)
	for e, u := range roads.Tails {
		s.Chain(somewhere(u), somewhere(roads.Heads[e]), rng.IntN(5))
	}
	for range s.Tails {
		s.Lengths = append(s.Lengths, length())
	}
	s.Name = "towns"
	return s
}

func TestMergedLanesOnAnyThreadsShardsAndMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("needs a large graph")
	}
	t.Parallel()
	rng := rand.New(rand.NewPCG(21, 21))
	tied := towns(rng, 17, func() float64 { return float64(1 + rng.IntN(3)) })
	oneWay := towns(rng, 17, func() float64 { return 1 + rng.Float64() })
	oneWay.Directed = true
	for e, u := range oneWay.Tails {
		if rng.IntN(8) > 0 {
			oneWay.Path(oneWay.Heads[e], u)
			oneWay.Lengths = append(oneWay.Lengths, oneWay.Lengths[e])
		}
	}
	oneWay.Send = testkit.Drawn(rng, oneWay.Vertices, 1e-9, 1, 1e9)
	oneWay.Receive = testkit.Drawn(rng, oneWay.Vertices, 0, 1, 2, 3)

	for _, s := range []*testkit.Sample{tied, oneWay} {
		g := s.Graph()
		options := func(more ...bc.Option) []bc.Option { return s.Options(append(more, bc.WithEdgeScores())...) }
		want := testkit.Score(t, g, options(bc.WithEngine(bc.Search))...) // The oracle would take minutes.
		requireRight := func(got *bc.Scores) {
			testkit.RequireClose(t, want.Vertices, got.Vertices, s.Directed)
			testkit.RequireClose(t, want.Edges, got.Edges, s.Directed)
		}
		alone := testkit.Score(t, g, options(bc.WithThreads(1))...)
		requireRight(alone)
		assert.Equal(t, alone, testkit.Score(t, g, options(bc.WithThreads(3))...))

		plan, err := bc.NewPlan(t.Context(), g, options(bc.WithThreads(2))...)
		require.NoError(t, err)
		roomy := plan.Report()
		require.Contains(t, roomy.LargestBlocks[0].Method, "merged lanes")

		plan, err = bc.NewPlan(t.Context(), g, options(bc.WithThreads(2), bc.WithMemoryLimit(roomy.Bytes-1<<20))...)
		require.NoError(t, err)
		tight := plan.Report()
		assert.Contains(t, tight.LargestBlocks[0].Method, "merged lanes")
		assert.Equal(t, 2, tight.Threads, "smaller units come before fewer threads")
		requireRight(testkit.InTwoShards(t, plan, plan))
	}
}

func TestLanesDoNotMergeOnAMeshWithoutLengths(t *testing.T) {
	t.Parallel()
	method := func(s *testkit.Sample) string {
		plan, err := bc.NewPlan(t.Context(), s.Graph(), bc.WithEngine(bc.Sweep))
		require.NoError(t, err)
		return plan.Report().LargestBlocks[0].Method
	}
	ladder := testkit.Grid(3, 4000)
	assert.NotContains(t, method(ladder), "merged lanes")
	ladder.Lengths = testkit.Drawn(rand.New(rand.NewPCG(22, 22)), len(ladder.Tails), 1, 2.3, 3.7, 5.1)
	assert.Contains(t, method(ladder), "merged lanes")
}
