package totals_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/measure/totals"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/testkit"
)

func TestTotalsThroughPendingTrees(t *testing.T) {
	t.Parallel()
	rng, peeled := rand.New(rand.NewPCG(31, 31)), 0
	rounds := testkit.Rounds(160)
	for round := range rounds {
		s := testkit.RandomSample(rng, 12, distanceLengths)
		s.GrowTrees(rng, (2+rng.IntN(10))*s.Vertices)
		measure := []bc.Measure{bc.Reached | bc.Sum, bc.Reached | bc.Farthest, bc.Sum, bc.Farthest, bc.Reached}[round%5]
		requireEveryDistancesJob(t, s, measure)
		testkit.RequireTotals(t, s.Totals(true), total(t, s.Graph(), measure|bc.Incoming, s.Options()...), measure, s)
		_, reduction, err := plan.Reduce(t.Context(), s.Request(), &totals.Measure{Wanted: totals.Farthest})
		require.NoError(t, err)
		peeled += min(1, reduction.TreeVertices)
	}
	require.Greater(t, peeled, rounds/2)
}

func TestWholeSumsThroughPendingTreesStayWhole(t *testing.T) {
	t.Parallel()
	rng, s := rand.New(rand.NewPCG(32, 32)), testkit.Grid(5, 5)
	s.Lengths, s.Receive = testkit.Drawn(rng, len(s.Tails), 1, 2, 7), testkit.Drawn(rng, s.Vertices, 1, 3)
	s.GrowTrees(rng, 300)
	require.Equal(t, s.Totals(false).Sum, total(t, s.Graph(), bc.Sum, s.Options()...).Sum)
}

func TestAForcedSearchAddsLengthsFromTheSourceOutward(t *testing.T) {
	t.Parallel()
	lengths := []float64{0.1, 0.2, 0.3}
	s := new(testkit.Sample).With(0, 1, lengths[0]).With(1, 2, lengths[1]).With(2, 3, lengths[2])
	got := total(t, s.Graph(), bc.Farthest, bc.WithEngine(bc.Search)).Farthest
	require.Equal(
		t,
		[]float64{lengths[0] + lengths[1] + lengths[2], lengths[2] + lengths[1] + lengths[0]},
		[]float64{got[0], got[3]},
	)
}

func TestTotalsThroughTreesAndBlocksWithZones(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(33, 33))
	rounds, reduced := testkit.Rounds(30), 0
	for round := range rounds {
		s := testkit.RandomSample(rng, 12, distanceLengths)
		s.GrowTrees(rng, 260+rng.IntN(60))
		if round%3 > 0 {
			s.Send, s.Receive = nil, nil
		}
		// The low vertices are those of the core, where a zone can also cut a block apart.
		s.Zones = []int32{rng.Int32N(int32(min(8, s.Vertices))), rng.Int32N(int32(s.Vertices))}[round/2%2:]
		measure := []bc.Measure{bc.Reached | bc.Sum, bc.Reached | bc.Farthest}[round%2]
		testkit.RequireEveryTotals(t, s, s.Totals(false), measure)
		testkit.RequireTotals(t, s.Totals(true), total(t, s.Graph(), measure|bc.Incoming, s.Options()...), measure, s)
		_, reduction, err := plan.Reduce(t.Context(), s.Request(), &totals.Measure{Wanted: totals.Sum})
		require.NoError(t, err)
		reduced += min(1, reduction.TreeVertices)
	}
	require.Greater(t, reduced, rounds/2)
}
