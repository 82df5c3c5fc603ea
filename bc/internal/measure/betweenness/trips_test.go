package betweenness_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/testkit"

	"github.com/stretchr/testify/require"
)

func TestTripsOnEveryEngine(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(21, 21))
	for round := range testkit.Rounds(160) {
		s := testkit.VariedSample(rng, round)
		s.DrawTrips(rng, rng.IntN(8*s.Vertices))
		s.DrawCutoff(rng)
		s.Endpoints = round%5 == 0
		vertices, edges := s.Truth()
		unrouted := []float64{s.Unrouted()}
		check := func(method string, got *betweenness.Result) {
			testkit.RequireClose(t, vertices, got.Vertices, method, s)
			testkit.RequireClose(t, unrouted, []float64{got.Lost}, method, "unrouted", s)
			if got.Edges != nil {
				testkit.RequireClose(t, edges, got.Edges, method, "edges", s)
			}
		}
		testkit.CheckEveryJob(t, s, testkit.Calibrated(t, s, round%3 > 0), check)
		for _, engine := range s.Engines() {
			got := testkit.Score(t, s.Graph(), s.Options(bc.WithEngine(engine), bc.WithEdgeScores())...)
			check(engine.String(), &betweenness.Result{Vertices: got.Vertices, Edges: got.Edges, Lost: got.Unrouted})
		}
	}
}

func TestTripsOverMorePathsThanFloat64Counts(t *testing.T) {
	t.Parallel()
	s, _, _ := testkit.Layered(700, true)
	s.Trips = map[[2]int32][]float64{{0, 2099}: {6}, {2099, 0}: {5}, {1, 20}: {3}}
	vertices, edges := s.Searched()
	testkit.CheckEveryJob(t, s, testkit.Calibrated(t, s, true), func(method string, got *betweenness.Result) {
		testkit.RequireClose(t, vertices, got.Vertices, method)
		testkit.RequireClose(t, edges, got.Edges, method)
		require.Equal(t, 5.0, got.Lost)
	})
}

func TestTripsInShards(t *testing.T) {
	s := testkit.Grid(30, 30)
	s.Vertex()
	s.DrawTrips(rand.New(rand.NewPCG(22, 22)), 5000)
	s.Trips[[2]int32{0, 900}] = append(s.Trips[[2]int32{0, 900}], 1)
	want := testkit.Score(t, s.Graph(), s.Options()...)
	plan, err := bc.NewPlan(t.Context(), s.Graph(), s.Options()...)
	require.NoError(t, err)
	sums, err := plan.Shard(t.Context(), 0, 2)
	require.NoError(t, err)
	others, err := plan.Shard(t.Context(), 1, 2)
	require.NoError(t, err)
	for i := range sums {
		sums[i] += others[i]
	}
	got, err := plan.Finish(t.Context(), sums)
	require.NoError(t, err)
	testkit.RequireClose(t, append(want.Vertices, want.Unrouted), append(got.Vertices, got.Unrouted))
}

func TestBadTripsAndDecays(t *testing.T) {
	one := func(origin, destination int32, amount float64) bc.Option {
		return bc.WithTrips(
			bc.Trips{
				Origins:      []int32{0, origin},
				Destinations: []int32{1, destination},
				Amounts:      []float64{1e308, amount},
			},
		)
	}
	for reason, options := range map[string][]bc.Option{
		"trip 1: it goes from 0 to 4":  {one(0, 4, 1)},
		"trip 1: it goes from -1 to 0": {one(-1, 0, 1)},
		"trip 1: its amount is -1":     {one(0, 1, -1)},
		"trip 1: its amount is NaN":    {one(0, 1, math.NaN())},
		"1 origins, 0 destinations":    {bc.WithTrips(bc.Trips{Origins: []int32{0}})},
		"overflow":                     {one(0, 1, 1e308), bc.WithEdgeScores()},
		"take no vertex weights":       {one(0, 1, 1), bc.WithDecay(1)},
		"the chain engine serves no":   {one(0, 1, 1), bc.WithEngine(bc.Chain)},
		"the decay is -1":              {bc.WithDecay(-1)},
		"the decay is +Inf":            {bc.WithDecay(math.Inf(1))},
	} {
		_, err := bc.Betweenness(t.Context(), testkit.Grid(2, 2).Graph(), options...)
		require.ErrorAs(t, err, new(*bc.InputError))
		require.ErrorContains(t, err, reason)
	}
}
