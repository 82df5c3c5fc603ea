package vitality_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/testkit"
)

// forEachSeed runs a property test, and lets the instruction sets take turns.
func forEachSeed(t *testing.T, rounds int, test func(t *testing.T, rng *rand.Rand)) {
	for seed := range testkit.Rounds(rounds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Setenv("ADAPTIVEBC_SIMD", simd.Available[seed%len(simd.Available)].String())
			test(t, rand.New(rand.NewPCG(uint64(seed), 35)))
		})
	}
}

// drawDemand may add a cutoff, zones, trips and a decay to a sample.
func drawDemand(rng *rand.Rand, s *testkit.Sample) {
	s.DrawCutoff(rng)
	if rng.IntN(5) == 0 {
		s.DrawZones(rng)
	}
	if rng.IntN(5) == 0 {
		s.DrawTrips(rng, 2*s.Vertices)
	}
	if rng.IntN(2) == 0 {
		s.DrawDecay(rng)
	}
	if rng.IntN(3) == 0 {
		s.Receive = s.Send
	}
}

func TestEveryClosureOfSmallGraphs(t *testing.T) {
	spansAllFloats := func(lengths []float64) bool { return slices.Contains(lengths, math.SmallestNonzeroFloat64) }
	lengths := slices.DeleteFunc(slices.Concat(testkit.OrdinaryLengths, testkit.AwkwardLengths), spansAllFloats)
	forEachSeed(t, 800, func(t *testing.T, rng *rand.Rand) {
		s := testkit.RandomSample(rng, 14, lengths)
		if rng.IntN(3) == 0 {
			s.GrowTrees(rng, 6)
		}
		drawDemand(rng, s)
		testkit.RequireLosses(t, rng, s, math.MaxInt, 1)
	})
}

func TestGraphsWithSeveralBatches(t *testing.T) {
	forEachSeed(t, 60, func(t *testing.T, rng *rand.Rand) {
		s := testkit.ThinnedGrid(rng, 64)
		for range rng.IntN(8) {
			s.Chain(rng.Int32N(int32(s.Vertices)), rng.Int32N(int32(s.Vertices)), rng.IntN(6))
		}
		s.Directed = rng.IntN(3) == 0
		for e, tail := range s.Tails {
			if s.Directed && rng.IntN(8) > 0 {
				s.Path(s.Heads[e], tail)
			}
		}
		s.Lengths = testkit.Drawn(rng, len(s.Tails), 0.1, 0.2, 0.3, 0.7, 1.1, 2.3)
		if rng.IntN(3) == 0 {
			s.Lengths = nil
		}
		s.GrowTrees(rng, rng.IntN(20))
		drawDemand(rng, s)
		testkit.RequireLosses(t, rng, s, 6, 1)
	})
}

func TestTheShallowTreesOfSmallWorlds(t *testing.T) {
	forEachSeed(t, 20, func(t *testing.T, rng *rand.Rand) {
		s := testkit.Attachment(rng, 50, 2)
		for range 8 {
			s.Chain(rng.Int32N(int32(s.Vertices)), rng.Int32N(int32(s.Vertices)), rng.IntN(5))
		}
		s.GrowTrees(rng, rng.IntN(10))
		s.Directed = rng.IntN(3) == 0
		for e, tail := range s.Tails {
			if rng.IntN(2) == 0 { // An undirected graph so gets parallel edges.
				s.Path(s.Heads[e], tail)
			}
		}
		s.Lengths = testkit.Drawn(rng, len(s.Tails), 0.7)
		drawDemand(rng, s)
		testkit.RequireLosses(t, rng, s, 6, 1)
	})
}

func TestLargeBundles(t *testing.T) {
	rng := rand.New(rand.NewPCG(38, 38))
	s := new(testkit.Sample).With(0, 1, 1).With(1, 2, 2).With(2, 3, 3).With(3, 0, 5)
	for leaf := range int32(140) {
		s.With(leaf%2*2, s.Vertex(), 1+float64(leaf)/8)
	}
	testkit.RequireLosses(t, rng, s, 6, 1)
}

func TestLines(t *testing.T) {
	forEachSeed(t, 300, func(t *testing.T, rng *rand.Rand) {
		m := testkit.RandomMap(rng, 2+rng.IntN(7))
		if m.Lines.Lengths != nil {
			m.Cutoff = nil
		}
		if rng.IntN(3) == 0 {
			m.DrawOddLengths(rng)
		}
		if rng.IntN(4) == 0 {
			m.DrawTrips(rng, 12)
		}
		m.Decay = testkit.Drawn(rng, 1, 0, 0.01)[0]
		testkit.RequireLossesOnLines(t, rng, m, 10)
	})
}

func TestTiedWaysRoundLoseExactlyNothing(t *testing.T) {
	s := new(testkit.Sample).With(0, 1, 0.1).With(1, 2, 0.2).With(0, 2, 0.3).With(2, 3, 0.7).With(3, 2, 0.7)
	s.With(3, 4, 0.1).With(4, 5, 0).With(5, 6, 0.2).With(3, 6, 0.3) // The way round has a zero, but is as long.
	losses := testkit.Vitality(t, s.Graph(), true, bc.WithDecay(1))
	for _, e := range []int{2, 3, 4, 8} {
		require.Zero(t, losses.Stranded[e]+losses.Detour[e]+losses.Harmonic[e]+losses.Gravity[e], e)
	}
	require.Positive(t, losses.Detour[0])
}

func TestASmallDetourBehindAHugeLengthKeepsItsDigits(t *testing.T) {
	for _, huge := range []float64{1e5, 1e18} {
		s := new(testkit.Sample).With(0, 1, huge).With(1, 2, 0.1).With(1, 3, 0.1).With(3, 2, 0.1)
		trip := bc.Trips{Origins: []int32{0}, Destinations: []int32{2}, Amounts: []float64{1}}
		losses := testkit.Vitality(t, s.Graph(), true, bc.WithTrips(trip))
		require.InEpsilon(t, 0.1, losses.Detour[1], 1e-15)
	}
}

func TestAWayRoundIsHeldToTheCutoffByTheRuleForTies(t *testing.T) {
	for sliver, stranded := range map[float64]float64{0: 0, 1e-20: 1} {
		s := new(testkit.Sample).With(0, 1, 0.1).With(0, 2, 0.1).With(2, 3, 0.2).With(3, 1, sliver)
		s.Directed = true
		losses := testkit.Vitality(t, s.Graph(), true, bc.WithCutoff(0.3))
		require.Equal(t, stranded, losses.Stranded[0], sliver)
	}
}

func TestWholeLengthsStayExactBesideTheEndsOfFloat64(t *testing.T) {
	const whole = 1 << 48
	for _, extreme := range []float64{1e300, 1e-300} {
		s := new(testkit.Sample).With(0, 1, 2*whole).With(0, 2, whole).With(2, 1, whole+1).With(3, 0, extreme)
		s.Directed = true
		trip := bc.WithTrips(bc.Trips{Origins: []int32{0}, Destinations: []int32{1}, Amounts: []float64{1}})
		require.Equal(t, 1.0, testkit.Vitality(t, s.Graph(), true, trip).Detour[0], extreme)
		require.Equal(t, 1.0, testkit.Vitality(t, s.Graph(), true, trip, bc.WithCutoff(2*whole)).Stranded[0], extreme)
	}
}

// On a ring of n vertices, the pairs at the distance d that used an edge must go round by n-d. There are 2d of them.
func TestARingOfManyVertices(t *testing.T) {
	const n = 1001
	s := new(testkit.Sample)
	s.Chain(s.Vertex(), 0, n-1)
	var detour, harmonic float64
	for d := 1.0; d < n/2.0; d++ {
		detour += 2 * d * (n - 2*d)
		harmonic += 2 * d * (1/d - 1/(n-d))
	}
	losses := testkit.Vitality(t, s.Graph(), true)
	testkit.RequireClose(t, slices.Repeat([]float64{detour}, n), losses.Detour)
	testkit.RequireClose(t, slices.Repeat([]float64{harmonic}, n), losses.Harmonic)
	testkit.RequireClose(t, make([]float64, n), losses.Stranded)
}

func streetsWithTrees() *testkit.Sample {
	rng := rand.New(rand.NewPCG(36, 36))
	s := testkit.ThinnedGrid(rng, 400)
	s.Lengths = testkit.Drawn(rng, len(s.Tails), 0.1, 0.2, 0.7, math.Pi)
	s.Decay = 0.1
	return s.GrowTrees(rng, 300)
}

func TestThreadsChangeNoBitAndShardsAddUp(t *testing.T) {
	s := streetsWithTrees()
	smallWorld := testkit.Attachment(rand.New(rand.NewPCG(37, 37)), 400, 2)
	for _, s := range []*testkit.Sample{s, smallWorld} {
		for _, ofEdges := range []bool{false, true} {
			want := testkit.Vitality(t, s.Graph(), ofEdges, s.Options(bc.WithThreads(1))...)
			require.Equal(t, want, testkit.Vitality(t, s.Graph(), ofEdges, s.Options(bc.WithThreads(5))...))
		}
	}

	want := testkit.Vitality(t, s.Graph(), false, s.Options()...)
	original, err := bc.NewVitalityPlan(t.Context(), s.Graph(), s.Options()...)
	require.NoError(t, err)
	recipe := bc.WithRecipe(original.Report().Recipe)
	replica, err := bc.NewVitalityPlan(t.Context(), s.Graph(), s.Options(recipe)...)
	require.NoError(t, err)
	got := testkit.InTwoShards(t, original, replica).Losses
	testkit.RequireClose(t, want.Stranded, got.Stranded)
	testkit.RequireClose(t, want.Detour, got.Detour)
	testkit.RequireClose(t, want.Harmonic, got.Harmonic)
	testkit.RequireClose(t, want.Gravity, got.Gravity)

	_, err = bc.NewVitalityPlan(t.Context(), s.Graph(), s.Options(recipe, bc.WithEdgeScores())...)
	require.ErrorContains(t, err, "recipe")
}

func TestARunCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := bc.Vitality(ctx, testkit.Grid(200, 200).Graph(), bc.WithProgress(func(float64) { cancel() }))
	require.ErrorIs(t, err, context.Canceled)
}

func TestWhatDoesNotApplyIsRefused(t *testing.T) {
	g := new(testkit.Sample).With(0, 1, 1).With(1, 2, 2).Graph()
	angular := bc.WithLines(bc.Lines{Ends: []int32{1, 1}, Lengths: []float64{1, 1, 1}})
	huge := []float64{1e200, 1e200, 1e200}
	for reason, options := range map[string][]bc.Option{
		"no cutoff on angular lines": {angular, bc.WithCutoff(5)},
		"no endpoints":               {bc.WithEndpoints()},
		"no tolerance":               {bc.WithTolerance(0)},
		"the decay is -1":            {bc.WithDecay(-1)},
		"take no vertex weights":     {bc.WithTrips(bc.Trips{}), bc.WithVertexWeights(huge, nil)},
		"scale them down":            {bc.WithVertexWeights(huge, huge)},
		"the sweep engine":           {bc.WithEngine(bc.Sweep)},
	} {
		_, err := bc.Vitality(t.Context(), g, options...)
		require.ErrorAs(t, err, new(*bc.InputError), reason)
		require.ErrorContains(t, err, reason)
	}
}
