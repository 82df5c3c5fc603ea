package betweenness_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/testkit"
)

func TestDecayOnEveryEngine(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(23, 23))
	for round := range testkit.Rounds(160) {
		s := testkit.VariedSample(rng, round)
		s.DrawDecay(rng)
		s.DrawCutoff(rng)
		s.Endpoints = round%5 == 0
		vertices, edges := s.Truth()
		testkit.RequireEveryJob(t, s, vertices, edges, round%3 > 0)
		testkit.RequireScores(t, s, vertices, edges)
	}
}

func TestDecayOnLongChains(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(24, 24))
	for range testkit.Rounds(80) {
		s := testkit.LongChains(rng)
		s.DrawDecay(rng)
		vertices, edges := s.Truth()
		testkit.RequireEveryJob(t, s, vertices, edges, true)
	}
}

func TestDecayThatUnderflowsLeavesTheNearPairs(t *testing.T) {
	s := testkit.Grid(4, 9)
	s.Lengths, s.Decay = testkit.Drawn(rand.New(rand.NewPCG(25, 25)), len(s.Tails), 1, 1, 2, 2000), 0.5
	vertices, edges := s.Truth()
	testkit.RequireEveryJob(t, s, vertices, edges, true)
	testkit.RequireScores(t, s, vertices, edges)
}

func TestDecayOverMorePathsThanFloat64Counts(t *testing.T) {
	t.Parallel()
	s, _, _ := testkit.Layered(700, true)
	s.Send, s.Decay = make([]float64, s.Vertices), 0.01
	s.Send[0], s.Send[1500] = 1, 2
	vertices, edges := s.Searched()
	testkit.RequireEveryJob(t, s, vertices, edges, true)
}

func TestDecayGoesByTheShortestOfTiedRoutes(t *testing.T) {
	s := new(testkit.Sample)
	s.Path(0, 1, 3)
	s.Path(0, 2, 3)
	s.Directed, s.Lengths = true, []float64{1, 1, 1, 1.1}
	got := testkit.Score(t, s.Graph(), bc.WithDecay(1), bc.WithTolerance(0.1))
	testkit.RequireClose(t, []float64{0, math.Exp(-2) / 2, math.Exp(-2) / 2, 0}, got.Vertices)
}

func TestDecayThroughPendingTrees(t *testing.T) {
	t.Parallel()
	rng, peeled := rand.New(rand.NewPCG(30, 30)), 0
	rounds := testkit.Rounds(160)
	for round := range rounds {
		s := testkit.VariedSample(rng, round%39)
		s.GrowTrees(rng, 3*s.Vertices).DrawDecay(rng)
		s.Endpoints = round%5 == 0
		if round%7 == 0 {
			s.DrawZones(rng)
		}
		vertices, edges := s.Searched()
		testkit.RequireScores(t, s, vertices, edges)
		plan, err := bc.NewPlan(t.Context(), s.Graph(), s.Options()...)
		require.NoError(t, err)
		peeled += min(1, plan.Report().TreeVertices)
	}
	require.Greater(t, peeled, rounds/2)
}
