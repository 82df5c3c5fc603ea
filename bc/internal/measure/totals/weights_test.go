package totals_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/testkit"
)

var weightPalettes = [][]float64{{0, 1, 2, 1000}, {0, 0.1, 2.5, 1.0 / 3}, {0, 0, 0, 1e-90, 1e-9, 1e60}, {3e9, 1}, {0.7}}

func TestWeightsAndGravityFollowTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 3))
	lengths := append(
		[][]float64{nil, nil, nil, {0.1}, {0, 1, 2}, {0, 0.1, 0.3}, {1, 2, math.Inf(1)}, {0.1, 0.2, 1e200}},
		testkit.OrdinaryLengths...)
	for i := range testkit.Rounds(250) {
		s := withSelection(rng, testkit.RandomSample(rng, 2+rng.IntN(80), lengths))
		s.Receive = testkit.Drawn(rng, s.Vertices, weightPalettes[i%len(weightPalettes)]...)
		if i%3 == 0 {
			s.Send = testkit.Drawn(rng, s.Vertices, weightPalettes[rng.IntN(len(weightPalettes))]...)
		}
		measure := []bc.Measure{allTotals | bc.Gravity, bc.Gravity, bc.Reached | bc.Sum, allTotals}[i%4]
		if measure&bc.Gravity != 0 {
			s.DrawDecay(rng)
		}
		requireEveryDistancesJob(t, s, measure)
		testkit.RequireTotals(t, s.Totals(true), total(t, s.Graph(), measure|bc.Incoming, s.Options()...), measure, s)
	}
}

// These have several batches of masks, and subtrees that fold.
func TestWeightsOnLargerGraphs(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 4))
	for i, palette := range weightPalettes[:3] {
		s := new(testkit.Sample)
		s.Vertices = 30
		for v := range int32(30) {
			s.Chain(v, (v+1)%30, 6)
			s.Chain(v, max(0, v-rng.Int32N(5)), 12)
		}
		s.Receive, s.Decay = testkit.Drawn(rng, s.Vertices, palette...), 0.1
		want := s.Totals(false)
		testkit.RequireEveryTotals(t, s, want, allTotals|bc.Gravity)
		testkit.RequireEveryTotals(t, s, want, bc.Reached|bc.Sum)
		require.Positive(t, countFolds(t, s, bc.Reached|bc.Sum), i)
	}
}

func TestGravityOfAPath(t *testing.T) {
	g := bc.Graph{Vertices: 3, Tails: []int32{0, 1}, Heads: []int32{1, 2}, Lengths: []float64{100, 300}}
	got := total(t, g, bc.Gravity, bc.WithDecay(0.01), bc.WithVertexWeights(nil, []float64{10, 0, 30}))
	require.InDelta(t, 5.172406, got.Gravity[1], 1e-6)

	for _, rate := range []float64{-1, math.NaN(), math.Inf(1)} {
		_, err := bc.Distances(t.Context(), g, bc.Gravity, bc.WithDecay(rate))
		require.ErrorContains(t, err, "the decay is")
	}
}
