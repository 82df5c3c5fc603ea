package nearest_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/measure/matrix"
	"adaptivebc/bc/internal/measure/nearest"
	"adaptivebc/bc/internal/testkit"
)

func TestRandomGraphs(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(34, 1))
	palettes := slices.Concat(testkit.OrdinaryLengths, testkit.AwkwardLengths)
	for round := range testkit.Rounds(4000) {
		s := testkit.RandomSample(rng, 16, palettes)
		s.DrawCutoff(rng)
		if round%3 == 0 {
			s.DrawZones(rng)
		}
		s.Receive = testkit.Drawn(rng, s.Vertices, 0, 1)
		s.DrawNearest(rng, s.Ranked).Require(t, s, s.Request(), 1)
	}
}

func TestRandomMaps(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(34, 2))
	for round := range testkit.Rounds(300) {
		m := testkit.RandomMap(rng, 2+rng.IntN(11))
		if round%2 == 0 {
			m.DrawOddLengths(rng)
		}
		m.Receive = testkit.Drawn(rng, m.Vertices, 0, 1, 1)
		m.DrawNearest(rng, m.Oracle().Ranked).Require(t, m.Sample, m.Request(), 1)
	}
}

// A label that has been passed on must still give way to one that ties with it, and that rounding has delayed.
func TestATieReachesThroughEdgesOfLengthZero(t *testing.T) {
	s := new(testkit.Sample).With(0, 1, 0.1).With(1, 2, 0.2).With(2, 3, 0).With(4, 3, 0.3).With(3, 5, 0)
	rows, err := bc.Nearest(t.Context(), s.Graph(), 1, []int32{5}, []int32{0, 4})
	require.NoError(t, err)
	require.Equal(t, []int32{0}, rows[0].Targets)
}

// If each target flooded the path in turn, this would take ten billion steps.
func TestManyTargetsAlongEdgesOfLengthZero(t *testing.T) {
	const vertices = 150_000
	s := new(testkit.Sample)
	s.Path(graph.Ascending(vertices)...)
	s.Lengths = make([]float64, vertices-1)
	targets := graph.Ascending(vertices)[1:]
	slices.Reverse(targets)
	rows, err := bc.Nearest(t.Context(), s.Graph(), 2, nil, targets)
	require.NoError(t, err)
	require.Equal(t, []int32{vertices - 1, vertices - 2}, rows[0].Targets)
	require.Equal(t, []int32{7, vertices - 1}, rows[7].Targets)
}

// There are enough targets for the pairs to take several runs, which grow because the cutoff leaves few pairs.
func TestTheMethodsAgreeOnALargeGrid(t *testing.T) {
	s := testkit.Grid(100, 100)
	s.Lengths = testkit.Drawn(rand.New(rand.NewPCG(34, 3)), len(s.Tails), 0.1, 0.2, 0.3)
	s.Cutoff = new(0.6)
	searched, err := nearest.Find(t.Context(), s.Request(), matrix.Selection{}, 12, nearest.BySearch)
	require.NoError(t, err)
	picked, err := nearest.Find(t.Context(), s.Request(), matrix.Selection{}, 12, nearest.FromPairs)
	require.NoError(t, err)
	require.Len(t, picked, s.Vertices)
	for source, row := range searched {
		require.Equal(t, row.Targets, picked[source].Targets)
		testkit.RequireClose(t, row.Distances, picked[source].Distances)
	}
}

func TestBadCallsForTheNearestTargets(t *testing.T) {
	ctx, g := t.Context(), testkit.Grid(60, 60).Graph()
	_, err := bc.Nearest(ctx, g, 0, nil, nil)
	require.ErrorContains(t, err, "k is 0")
	_, err = bc.Nearest(ctx, g, 1, nil, []int32{0, -1})
	require.ErrorContains(t, err, "target 1 is vertex -1")
	for _, k := range []int{20, math.MaxInt} {
		_, err = bc.Nearest(ctx, g, k, nil, nil, bc.WithMemoryLimit(3<<20))
		require.ErrorAs(t, err, new(*bc.MemoryError))
	}

	huge := new(testkit.Sample).With(0, 1, 1e308).With(1, 2, 1e308)
	_, err = bc.Nearest(ctx, huge.Graph(), 1, nil, []int32{2})
	require.ErrorContains(t, err, "larger unit")
}

func TestTheSearchReportsProgressAndCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cancelMidway := func(fraction float64) {
		if fraction > 0 {
			cancel()
		}
	}
	_, err := bc.Nearest(ctx, testkit.Grid(400, 400).Graph(), 20, nil, nil, bc.WithProgress(cancelMidway))
	require.ErrorIs(t, err, context.Canceled)
}
