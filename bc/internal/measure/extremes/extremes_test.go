package extremes_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/testkit"
)

var palettes = [][]float64{
	nil,
	{0.1},
	{1, 2, 3},
	{0},
	{0, 0.1, 0.2, 0.3},
	{0.1, 0.25, 0.7321},
	{1, 2, 3, 4, math.Inf(1)},
	{1e-20, 0.1, 1, 2, 1e18},
	{1, 1e300},
}

// ring has a cycle through all vertices, so that it is connected even with directions, and some chords.
func ring(rng *rand.Rand, vertices int32, chords int, directed bool, palette []float64) *testkit.Sample {
	s := &testkit.Sample{Name: "ring"}
	for v := range vertices {
		s.Path(v, (v+1)%vertices)
	}
	for range chords {
		s.Path(rng.Int32N(vertices), rng.Int32N(vertices))
	}
	s.Directed = directed
	if palette != nil {
		s.Lengths = testkit.Drawn(rng, len(s.Tails), palette...)
	}
	return s
}

func TestExtremesFollowTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 8))
	for i := range testkit.Rounds(180) {
		s := ring(rng, 1+rng.Int32N(50), rng.IntN(40), i%2 == 0, palettes[i%len(palettes)])
		if i%4 == 3 {
			s = testkit.RandomSample(rng, 2+rng.IntN(40), palettes)
			s.Send, s.Receive = nil, nil
		}
		testkit.RequireExtremes(t, s, s.Totals(false))
	}
}

// These need batches. The totals of a search, which are held to the oracle elsewhere, must be met to the bit.
func TestExtremesOfLargerGraphs(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 9))
	for i := range testkit.Rounds(12) {
		palette := [][]float64{nil, nil, {1, 1, 1, 1, 1, 2}, {0.1, 0.1, 0.1, 0.1, 0.2}}[i%4]
		s := ring(rng, 2000, []int{0, 1500, 4000}[i%3], i%5 < 2, palette)
		all, err := bc.Distances(t.Context(), s.Graph(), bc.Reached|bc.Farthest, bc.WithEngine(bc.Search))
		require.NoError(t, err)
		testkit.RequireExtremes(t, s, all)
		if i%3 == 0 {
			swept, err := bc.Diameter(t.Context(), s.Graph(), bc.WithEngine(bc.Sweep))
			require.NoError(t, err)
			require.Equal(t, slices.Max(all.Farthest), swept.Distance)
		}
	}
}

func TestBoundsSpareMostSearches(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 10))
	streets, oneWay := testkit.Grid(50, 60), testkit.Grid(50, 60)
	oneWay.Directed, oneWay.Tails, oneWay.Heads = true, slices.Concat(
		streets.Tails,
		streets.Heads,
	), slices.Concat(
		streets.Heads,
		streets.Tails,
	)
	for _, s := range []*testkit.Sample{streets, oneWay} {
		s.Lengths = testkit.Drawn(rng, len(s.Tails), 10.1, 25.3, 73.21)
	}
	for _, s := range []*testkit.Sample{streets, oneWay, testkit.Attachment(rng, 3000, 1)} {
		all, err := bc.Distances(t.Context(), s.Graph(), bc.Reached|bc.Farthest)
		require.NoError(t, err)
		searched := testkit.RequireExtremes(t, s, all)
		require.Less(t, slices.Max(searched[:]), 60, s.Name)
	}
}

func TestExtremesRefuseAndStop(t *testing.T) {
	empty, err := bc.Radius(t.Context(), bc.Graph{})
	require.NoError(t, err)
	require.Equal(t, &bc.Extreme{Distance: math.Inf(1), Vertex: -1}, empty)

	g := ring(rand.New(rand.NewPCG(24, 11)), 100_000, 200_000, false, nil).Graph()
	_, err = bc.Diameter(t.Context(), g, bc.WithCutoff(3))
	require.ErrorContains(t, err, "a diameter or a radius takes no cutoff")
	_, err = bc.Diameter(t.Context(), g, bc.WithMemoryLimit(1<<20))
	require.ErrorAs(t, err, new(*bc.MemoryError))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err = bc.Diameter(ctx, g, bc.WithProgress(func(float64) { cancel() }))
	require.ErrorIs(t, err, context.Canceled)
}

func TestExtremesWithZones(t *testing.T) {
	// The hub 0 joins all vertices of the path 1, 2, 3, 4, but routes may not pass it.
	g := bc.Graph{Vertices: 5, Tails: []int32{0, 0, 0, 0, 1, 2, 3}, Heads: []int32{1, 2, 3, 4, 2, 3, 4}}
	diameter, err := bc.Diameter(t.Context(), g, bc.WithZones([]int32{0}))
	require.NoError(t, err)
	require.Equal(t, &bc.Extreme{Distance: 3, Vertex: 1, Searched: 5}, diameter)

	radius, err := bc.Radius(t.Context(), g, bc.WithZones([]int32{0}))
	require.NoError(t, err)
	require.Equal(t, &bc.Extreme{Distance: 1, Vertex: 0, Searched: 5}, radius)

	cutApart, err := bc.Diameter(t.Context(), g, bc.WithZones([]int32{0, 2}))
	require.NoError(t, err)
	require.Equal(t, &bc.Extreme{Distance: math.Inf(1), Vertex: -1, Searched: 5}, cutApart)
}

func TestVeryManyTiesAreNotAllSearchedFrom(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 12))
	const leaves = 20_000
	star := new(testkit.Sample)
	for leaf := range int32(leaves) {
		star.Path(0, 1+leaf)
	}
	star.Lengths = testkit.Drawn(rng, leaves, 0.1, 0.2)
	diameter, err := bc.Diameter(t.Context(), star.Graph())
	require.NoError(t, err)
	require.InEpsilon(t, 0.4, diameter.Distance, 1e-15)
	require.Equal(t, 0.2, star.Lengths[diameter.Vertex-1])
	require.Less(t, diameter.Searched, 10)

	// One leaf that is farther by little more than rounding is still found.
	star.Lengths[leaves/2] = 0.2 + 1e-11
	diameter, err = bc.Diameter(t.Context(), star.Graph())
	require.NoError(t, err)
	require.InEpsilon(t, 0.4+1e-11, diameter.Distance, 1e-15)

	// In a cycle no bound helps, and the ties show only after the searches.
	cycle := ring(rng, 5000, 0, false, []float64{0.1, 0.2})
	all, err := bc.Distances(t.Context(), cycle.Graph(), bc.Reached|bc.Farthest|bc.Outward)
	require.NoError(t, err)
	testkit.RequireExtremes(t, cycle, all)
}
