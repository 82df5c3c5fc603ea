package estimate_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/measure/estimate"
	"adaptivebc/bc/internal/measure/estimate/sampling"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/testkit"
)

var forcedMethods = []sampling.Method{sampling.Sources, sampling.Pairs}

// sampled takes a change to the request in place of an option.
func sampled(
	t testing.TB,
	method sampling.Method,
	s *testkit.Sample,
	goal bc.Goal,
	ofEdges bool,
	changes ...func(*plan.Request),
) *bc.Estimates {
	t.Helper()
	r := s.Request()
	for _, change := range changes {
		change(r)
	}
	e, err := estimate.Compute(t.Context(), r, goal, ofEdges, method)
	require.NoError(t, err)
	return e
}

func threads(count int) func(*plan.Request) { return func(r *plan.Request) { r.Threads = count } }

// normalised puts the scores of s's vertices, or else its edges, on the scale of estimates.
func normalised(s *testkit.Sample, vertices, edges []float64, ofEdges bool) (scores []float64, _ bool) {
	n := float64(s.Vertices)
	scores, pairs := slices.Clone(vertices), (n-1)*(n-2)
	if ofEdges {
		scores, pairs = slices.Clone(edges), n*(n-1)
	}
	for i := range scores {
		scores[i] /= max(1, pairs)
	}
	return scores, ofEdges
}

// covers reports whether the intervals, with their widths multiplied by a factor, hold all scores.
func covers(e *bc.Estimates, truth []float64, factor float64) bool {
	for i, score := range e.Scores {
		miss := truth[i] - score
		if !(factor*(e.Low[i]-score)-1e-12 <= miss && miss <= factor*(e.High[i]-score)+1e-12) {
			return false
		}
	}
	return len(truth) == len(e.Scores)
}

func TestIntervalsMissNoMoreOftenThanAllowed(t *testing.T) {
	const confidence, muchTooNarrow = 0.9, 0.1
	rng := rand.New(rand.NewPCG(16, 3))
	star, barbell, oneWay, weighted := new(
		testkit.Sample,
	), new(
		testkit.Sample,
	), testkit.Attachment(
		rng,
		30,
		2,
	), testkit.Grid(
		5,
		5,
	)
	for v := range int32(12) {
		star.Path(12, v)
		for u := v - v%6; u < v; u++ {
			barbell.Path(u, v)
		}
	}
	barbell.Chain(0, 6, 3)
	oneWay.Directed = true
	oneWay.Path(0, 29, 20, 25)
	weighted.Lengths = testkit.Drawn(rng, len(weighted.Tails), 0.1, 0.2, 0.3)
	// The reductions would settle these two without a sample. Fractions with no tolerance bar them.
	star.Lengths, barbell.Lengths = testkit.Drawn(
		rng,
		len(star.Tails),
		0.5,
		1,
	), testkit.Drawn(
		rng,
		len(barbell.Tails),
		0.5,
		1,
	)

	for name, s := range map[string]*testkit.Sample{
		"grid": testkit.Grid(6, 6), "star": star, "barbell": barbell, "directed": oneWay, "weighted": weighted,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			vertices, edges := s.Searched()
			seeds, misses, narrowMisses := testkit.Rounds(300), 0.0, 0.0
			for seed := range seeds {
				truth, ofEdges := normalised(s, vertices, edges, seed%4 >= 2)
				goal := bc.Goal{Error: 0.06, Confidence: confidence, Seed: uint64(seed)}
				e := sampled(t, forcedMethods[seed%2], s, goal, ofEdges, threads(1), func(r *plan.Request) {
					if s == star || s == barbell {
						r.Tolerance = 0
					}
				})
				require.True(t, !e.Exact && e.Samples > 0 && 0 < e.Error && e.Error <= goal.Error)
				if !covers(e, truth, 1) {
					misses++
				}
				if !covers(e, truth, muchTooNarrow) {
					narrowMisses++
				}
			}
			allowed := (1 - confidence) * float64(seeds)
			require.LessOrEqual(t, misses, allowed)
			require.Greater(t, narrowMisses, allowed, "this test would not notice wrong intervals")
		})
	}
}

func TestEstimatesOfOddGraphs(t *testing.T) {
	rng := rand.New(rand.NewPCG(16, 4))
	for round := range testkit.Rounds(300) {
		s := testkit.RandomSample(rng, 24, slices.Concat(testkit.OrdinaryLengths, testkit.AwkwardLengths))
		s.Send, s.Receive = nil, nil
		vertices, edges := s.Searched()
		truth, ofEdges := normalised(s, vertices, edges, rng.IntN(2) == 0)
		e := sampled(
			t,
			forcedMethods[round%2],
			s,
			bc.Goal{Error: 0.05, Confidence: 1 - 1e-6, Seed: uint64(round)},
			ofEdges,
		)
		require.True(t, covers(e, truth, 1), s)
		widest := 0.0
		for i, score := range e.Scores {
			widest = max(widest, score-e.Low[i], e.High[i]-score)
		}
		require.Equal(t, widest, e.Error)

		e = sampled(t, sampling.Cheaper, s, bc.Goal{}, ofEdges)
		require.True(t, e.Exact && e.Error == 0 && e.Samples == 0)
		testkit.RequireClose(t, truth, e.Scores, s)
	}
}

func TestTopIsNearlyTheBest(t *testing.T) {
	s := testkit.Attachment(rand.New(rand.NewPCG(16, 5)), 60, 2)
	vertices, edges := s.Searched()
	for seed := range testkit.Rounds(30) {
		truth, ofEdges := normalised(s, vertices, edges, seed%3 == 0)
		k := 1 + seed%5
		e := sampled(t, forcedMethods[seed%2], s, bc.Goal{Top: k, Seed: uint64(seed)}, ofEdges)
		require.Len(t, e.Top, k)
		kth := slices.Sorted(slices.Values(truth))[len(truth)-k]
		for place, i := range e.Top {
			require.GreaterOrEqual(t, truth[i], 0.9*kth)
			require.Equal(t, slices.Sorted(slices.Values(e.Scores))[len(truth)-1-place], e.Scores[i])
		}
	}
	require.Len(t, sampled(t, sampling.Pairs, s, bc.Goal{Top: math.MaxInt}, false).Top, s.Vertices)
}

// socialWithFringe has one large block, and after it a leaf and a square that hang from vertex 0.
func socialWithFringe(n int) *testkit.Sample {
	s := testkit.Attachment(rand.New(rand.NewPCG(16, 6)), n, 3)
	s.Path(0, s.Vertex())
	s.Chain(0, 0, 3)
	return s
}

func TestEstimateSamplesOnlyWhereThatIsQuicker(t *testing.T) {
	const n = 8000
	if testing.Short() {
		t.Skip("scores a large graph")
	}
	s := socialWithFringe(n)
	exact := testkit.Score(t, s.Graph(), bc.WithEdgeScores())
	for _, ofEdges := range []bool{false, true} {
		truth, _ := normalised(s, exact.Vertices, exact.Edges, ofEdges)
		rough := sampled(t, sampling.Cheaper, s, bc.Goal{Error: 0.03}, ofEdges)
		require.True(t, !rough.Exact && covers(rough, truth, 1))
		fringe := len(truth) - 4
		require.Equal(t, rough.Low[fringe:], rough.High[fringe:])

		for _, goal := range []bc.Goal{{Error: 1e-300}, {Time: time.Hour}} {
			fine := sampled(t, sampling.Cheaper, s, goal, ofEdges)
			require.True(t, fine.Exact)
			testkit.RequireClose(t, truth, fine.Scores)
		}
	}
}

// The sweep gives up planning once samples look quicker, and if it is forced, no other engine is left.
func TestEstimateSamplesWhereAForcedSweepWouldBeSlower(t *testing.T) {
	if testing.Short() {
		t.Skip("asks the oracle about a large graph")
	}
	t.Parallel()
	s := socialWithFringe(1000)
	vertices, _ := s.Searched()
	truth, _ := normalised(s, vertices, nil, false)
	e := sampled(t, sampling.Cheaper, s, bc.Goal{Error: 0.06}, false, func(r *plan.Request) { r.Engine = "sweep" })
	require.True(t, !e.Exact && covers(e, truth, 1))
}

func TestEstimateRefusesAForcedSweepThatDoesNotFit(t *testing.T) {
	g := socialWithFringe(2000).Graph()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	limit := bc.WithMemoryLimit(12 << 20)
	_, err := bc.Estimate(ctx, g, bc.Goal{Error: 1e-9}, limit, bc.WithEngine(bc.Search))
	require.NoError(t, err)
	_, err = bc.Estimate(ctx, g, bc.Goal{Error: 1e-9}, limit, bc.WithEngine(bc.Sweep))
	require.ErrorAs(t, err, new(*bc.MemoryError))
}

func TestTopAmongScoresOfZeroEnds(t *testing.T) {
	s := new(testkit.Sample) // No path passes any vertex of a clique, and no number of samples shows that.
	for v := range int32(520) {
		for u := range v {
			s.Path(u, v)
		}
	}
	require.True(t, sampled(t, sampling.Cheaper, s, bc.Goal{Top: 3}, false).Exact)
}

func TestSeedFixesTheEstimateOnAnyThreads(t *testing.T) {
	s := socialWithFringe(1000)
	for method, goal := range map[sampling.Method]bc.Goal{
		sampling.Sources: {Error: 0.04},
		sampling.Pairs:   {Error: 0.015},
	} {
		one := sampled(t, method, s, goal, false, threads(1))
		require.Equal(t, one, sampled(t, method, s, goal, false, threads(2)))
		require.Equal(t, one, sampled(t, method, s, goal, false, threads(5)))
		goal.Seed++
		require.NotEqual(t, one.Scores, sampled(t, method, s, goal, false).Scores)
	}
}

func TestTimeEndsAnEstimateWithValidIntervals(t *testing.T) {
	s := testkit.Grid(6, 6)
	vertices, _ := s.Searched()
	truth, _ := normalised(s, vertices, nil, false)
	for _, limit := range []time.Duration{1, 60 * time.Millisecond} {
		var fractions []float64
		goal := bc.Goal{Error: 1e-9, Time: limit, Confidence: 1 - 1e-9}
		e := sampled(t, sampling.Pairs, s, goal, false, func(r *plan.Request) {
			r.Progress = func(f float64) { fractions = append(fractions, f) }
		})
		require.True(t, !e.Exact && covers(e, truth, 1))
		require.True(t, slices.IsSorted(fractions) && fractions[len(fractions)-1] == 1)
	}
}

func TestEstimateFails(t *testing.T) {
	g := testkit.Grid(6, 6).Graph()
	for _, goal := range []bc.Goal{
		{Error: -1}, {Error: math.NaN()}, {Top: -1}, {Time: -1}, {Confidence: 1}, {Confidence: math.NaN()},
	} {
		_, err := bc.Estimate(t.Context(), g, goal)
		require.ErrorAs(t, err, new(*bc.InputError))
	}
	for _, option := range append(testkit.UnevenOptions(g), bc.WithEndpoints(), bc.WithRecipe("a")) {
		_, err := bc.Estimate(t.Context(), g, bc.Goal{}, option)
		require.ErrorContains(t, err, "an estimate takes no")
	}
	r := testkit.Grid(6, 6).Request()
	r.MemoryLimit = 100e3
	_, err := estimate.Compute(t.Context(), r, bc.Goal{}, false, sampling.Pairs)
	require.ErrorAs(t, err, new(*bc.MemoryError))

	// The caller's deadline is a failure, unlike the goal's.
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	_, err = estimate.Compute(ctx, testkit.Grid(6, 6).Request(), bc.Goal{Time: time.Hour}, false, sampling.Pairs)
	require.ErrorIs(t, err, context.DeadlineExceeded)
}
