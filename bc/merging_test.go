package bc

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// These tests are of a size at which the planner merges lanes by itself. The oracle checks forced
// merging, and the sweep under a cutoff, which never merges and stands in for it here.

// towns are small grids, each joined by a road to the next one in its row and column.
func towns(rng *rand.Rand, side int32, length func() float64) *sample {
	const across = 6
	s, town := new(sample), grid(across, across)
	somewhere := func(number int32) int32 { return number*across*across + rng.Int32N(across*across) }
	for number := range side * side {
		for e, u := range town.Tails {
			s.path(number*across*across+u, number*across*across+town.Heads[e])
		}
	}
	roads := grid(side, side)
	for e, u := range roads.Tails {
		s.chain(somewhere(u), somewhere(roads.Heads[e]), rng.IntN(5))
	}
	for range s.Tails {
		s.Lengths = append(s.Lengths, length())
	}
	s.name = "towns"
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
			oneWay.path(oneWay.Heads[e], u)
			oneWay.Lengths = append(oneWay.Lengths, oneWay.Lengths[e])
		}
	}
	oneWay.Send, oneWay.Receive = drawn(rng, oneWay.Vertices, 1e-9, 1, 1e9), drawn(rng, oneWay.Vertices, 0, 1, 2, 3)

	for _, s := range []*sample{tied, oneWay} {
		g, options := s.graph(), func(more ...Option) []Option { return s.options(append(more, WithEdgeScores())...) }
		want := score(t, g, options(WithEngine(Search))...) // The oracle would take minutes.
		requireRight := func(got *Scores) {
			requireClose(t, want.Vertices, got.Vertices, s.Directed)
			requireClose(t, want.Edges, got.Edges, s.Directed)
		}
		alone := score(t, g, options(WithThreads(1))...)
		requireRight(alone)
		assert.Equal(t, alone, score(t, g, options(WithThreads(3))...))

		plan, err := NewPlan(t.Context(), g, options(WithThreads(2))...)
		require.NoError(t, err)
		roomy := plan.Report()
		require.Contains(t, roomy.LargestBlocks[0].Method, "merged lanes")

		plan, err = NewPlan(t.Context(), g, options(WithThreads(2), WithMemoryLimit(roomy.Bytes-1<<20))...)
		require.NoError(t, err)
		tight := plan.Report()
		assert.Contains(t, tight.LargestBlocks[0].Method, "merged lanes")
		assert.Equal(t, 2, tight.Threads, "smaller batches come before fewer threads")
		requireRight(inTwoShards(t, plan, plan))
	}
}

func TestTheMemoryLimitCoversAnAbandonedOrder(t *testing.T) {
	rng, s := rand.New(rand.NewPCG(22, 22)), new(sample)
	for range 40000 {
		s.path(rng.Int32N(20000), rng.Int32N(20000))
	}
	plan, err := NewPlan(t.Context(), s.graph())
	require.NoError(t, err)
	require.Equal(t, "search", plan.Report().LargestBlocks[0].Engine)
	require.Greater(t, plan.planning, plan.planner.spent)

	limit := plan.planning - 1
	plan, err = NewPlan(t.Context(), s.graph(), WithMemoryLimit(limit))
	require.NoError(t, err)
	assert.LessOrEqual(t, plan.planning, limit)
	assert.LessOrEqual(t, plan.Report().Bytes, limit)
}
