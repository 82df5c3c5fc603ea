package betweenness_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/testkit"
)

func TestSelectLinkAgainstListsOfAllRoutes(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(34, 4))
	palettes := slices.Concat(testkit.OrdinaryLengths, testkit.AwkwardLengths)
	for round := range testkit.Rounds(1200) {
		s := testkit.RandomSample(rng, 14, palettes)
		s.Endpoints = false
		s.DrawTrips(rng, rng.IntN(60))
		s.DrawCutoff(rng)
		if round%3 == 0 {
			s.DrawZones(rng)
		}
		through, isSelected := s.DrawThrough(rng)
		listed := s.SelectedByListing(isSelected)
		testkit.RequireSelected(t, s, s.Request(), through, listed)

		searched := s.SelectedBySearch(isSelected) // The differential test relies on this reference.
		testkit.RequireClose(t, listed.Vertices, searched.Vertices, s)
		testkit.RequireClose(t, listed.Edges, searched.Edges, s)
	}
}

func TestSelectLinkOnLines(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(34, 5))
	for round := range testkit.Rounds(400) {
		m := testkit.RandomMap(rng, 2+rng.IntN(11))
		if round%2 == 0 {
			m.DrawOddLengths(rng)
		}
		m.DrawTrips(rng, 60)
		through, isSelected := m.DrawThrough(rng)
		testkit.RequireSelected(t, m.Sample, m.Request(), through, m.Oracle().SelectedByListing(isSelected))
	}
}

// The grid has many ties, and origins for several batches of the sweep.
func TestSelectLinkOnAGrid(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(34, 6))
	s := testkit.Grid(16, 16)
	s.Trips = map[[2]int32][]float64{}
	for origin := range int32(s.Vertices) {
		for range 20 {
			s.Trips[[2]int32{origin, rng.Int32N(int32(s.Vertices))}] = []float64{1 + rng.Float64()}
		}
	}
	for range 3 {
		through, isSelected := s.DrawThrough(rng)
		testkit.RequireSelected(t, s, s.Request(), through, s.SelectedBySearch(isSelected))
	}
}

// diamonds returns a row of diamonds from the vertex 0 to the last vertex, which has two to the power of count paths.
// One edge beside them is just as long, and is the last edge.
func diamonds(count int32) *testkit.Sample {
	s := new(testkit.Sample)
	for first := int32(0); first < 3*count; first += 3 {
		s.With(first, first+1, 1).With(first+1, first+3, 1).With(first, first+2, 1).With(first+2, first+3, 1)
	}
	s.Trips = map[[2]int32][]float64{{0, 3 * count}: {1}}
	return s.With(0, 3*count, float64(2*count))
}

// All traffic less the traffic that avoids the selection would be 0 here. With 900 diamonds, the sweep gives up.
func TestSelectLinkKeepsTheDigitsOfATinyShare(t *testing.T) {
	for _, count := range []int32{100, 900} {
		s := diamonds(count)
		s.MayGiveUp = count == 900
		last := int32(len(s.Tails) - 1)
		want := s.SelectedBySearch(graph.Marked(len(s.Tails), []int32{last}))
		require.InEpsilon(t, math.Ldexp(1, -int(count)), want.Edges[last], 1e-12)
		testkit.RequireSelected(t, s, s.Request(), bc.Through{Edges: []int32{last}}, want)
	}
}

func TestSelectLinkErrors(t *testing.T) {
	ctx, g, trips := t.Context(), testkit.Grid(2, 2).Graph(), bc.WithTrips(bc.Trips{})
	_, err := bc.SelectLink(ctx, g, bc.Through{})
	require.ErrorContains(t, err, "needs a table of trips")
	_, err = bc.SelectLink(ctx, g, bc.Through{Edges: []int32{0, 4}}, trips)
	require.ErrorContains(t, err, "selected edge 1 is edge 4")
	_, err = bc.SelectLink(ctx, g, bc.Through{Vertices: []int32{-1}}, trips)
	require.ErrorContains(t, err, "selected vertex 0 is vertex -1")
	_, err = bc.SelectLink(ctx, g, bc.Through{}, trips, bc.WithEndpoints())
	require.ErrorContains(t, err, "no endpoints")
	_, err = bc.SelectLink(ctx, g, bc.Through{}, trips, bc.WithEngine(bc.Chain))
	require.ErrorContains(t, err, "serves no trips")
}
