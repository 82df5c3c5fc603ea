package efficiency_test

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

func local(t *testing.T, s *testkit.Sample, options ...bc.Option) []float64 {
	t.Helper()
	values, err := bc.LocalEfficiency(t.Context(), s.Graph(), options...)
	require.NoError(t, err)
	return values
}

func random(rng *rand.Rand, vertices, edges int) *testkit.Sample {
	s := &testkit.Sample{Name: "random"}
	s.Vertices = vertices
	for range edges {
		s.Path(rng.Int32N(int32(vertices)), rng.Int32N(int32(vertices)))
	}
	return s
}

func TestLocalEfficiencyFollowsTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 5))
	palettes := [][]float64{nil, nil, {0.1}, {1, 8, 27}, {0.1, 0.25, 0.7321}, {1, 2, math.Inf(1)}, {1e-100, 1, 1e100}}
	for i := range testkit.Rounds(210) {
		n := 1 + rng.IntN(22)
		s := random(rng, n, rng.IntN(6*n))
		s.Directed = i%2 == 0
		if palette := palettes[i%len(palettes)]; palette != nil {
			s.Lengths = testkit.Drawn(rng, len(s.Tails), palette...)
		}
		if i%3 == 0 {
			s.DrawZones(rng)
		}
		want := s.LocalEfficiency()
		for _, e := range []bc.Engine{bc.Auto, bc.Search, bc.Sweep} {
			testkit.RequireClose(t, want, local(t, s, bc.WithEngine(e), bc.WithZones(s.Zones)), e, s)
		}
	}
}

func TestTheValuesOfBctpy(t *testing.T) {
	s := new(testkit.Sample)
	s.Path(3, 2, 0, 1, 2)
	s.Lengths = []float64{1, 4, 1, 2}
	testkit.RequireClose(t, []float64{0.5, 0.5, 1.0 / 6, 0}, local(t, s))
}

// The hub of a wheel has a cycle for its neighbourhood, and each other vertex a path of three.
func TestANeighbourhoodThatIsWorthAllThreads(t *testing.T) {
	const rim = 12001
	s, want := new(testkit.Sample), slices.Repeat([]float64{5.0 / 6}, rim+1)
	want[rim] = 0
	for v := range int32(rim) {
		s.Path(rim, v, (v+1)%rim)
	}
	for distance := 1.0; distance < rim/2.0; distance++ {
		want[rim] += 2 / distance / (rim - 1)
	}
	var fractions []float64
	testkit.RequireClose(
		t,
		want,
		local(t, s, bc.WithProgress(func(fraction float64) { fractions = append(fractions, fraction) })),
	)
	require.True(t, slices.IsSorted(fractions))
	require.Equal(t, 1.0, fractions[len(fractions)-1])
}

// With equal lengths of 8, each of the three factors is a half.
func TestManySlicesOnAnyThreads(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 6))
	s := random(rng, 150, 5000)
	for e, u := range s.Tails {
		if u == s.Heads[e] {
			s.Heads[e] = (u + 1) % 200
		}
	}
	want := local(t, s, bc.WithEngine(bc.Search))
	s.Lengths = testkit.Drawn(rng, len(s.Tails), 8)
	for v, value := range local(t, s) {
		require.InEpsilon(t, want[v]/8, value, 1e-12)
	}
	s.Lengths = testkit.Drawn(rng, len(s.Tails), 0.1, 0.37, 1.9)
	require.Equal(t, local(t, s, bc.WithThreads(1)), local(t, s, bc.WithThreads(5)))
}

func TestLocalEfficiencyRefusesAndStops(t *testing.T) {
	s := testkit.Grid(2, 2)
	for _, option := range append(testkit.UnevenOptions(s.Graph()), bc.WithEdgeScores(), bc.WithEngine(bc.Chain)) {
		_, err := bc.LocalEfficiency(t.Context(), s.Graph(), option)
		require.ErrorAs(t, err, new(*bc.InputError))
	}
	s.Lengths = []float64{1, 1, 0, 1}
	_, err := bc.LocalEfficiency(t.Context(), s.Graph())
	require.ErrorContains(t, err, "its length is 0")

	dense := random(rand.New(rand.NewPCG(24, 7)), 900, 300_000).Graph()
	_, err = bc.LocalEfficiency(t.Context(), dense, bc.WithMemoryLimit(50<<20))
	require.ErrorAs(t, err, new(*bc.MemoryError))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err = bc.LocalEfficiency(ctx, dense, bc.WithProgress(func(float64) { cancel() }))
	require.ErrorIs(t, err, context.Canceled)
}

// The neighbourhood of the hub is dense, and only the edges of one path are short. Its distances are those along that
// path, as the cube roots of the lengths are 1 and 1000.
func TestALargeDenseNeighbourhood(t *testing.T) {
	const members = 520
	s := new(testkit.Sample)
	want := 0.0
	for u := range int32(members) {
		s.With(members, u, 1)
		for v := range u {
			length := 1e9
			if v == u-1 {
				length = 1
			}
			// Only every third pair is joined, which keeps the other neighbourhoods small.
			if length == 1 || (u+v)%3 == 0 {
				s.With(u, v, length)
			}
			want += 2 / float64(u-v) / (members * (members - 1))
		}
	}
	require.InEpsilon(t, want, local(t, s)[members], 1e-12)
}
