package bc

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/sampling"
)

var forcedMethods = []sampling.Method{sampling.Sources, sampling.Pairs}

func estimate(t testing.TB, method sampling.Method, s *sample, goal Goal, options ...Option) *Estimates {
	t.Helper()
	e, err := estimateBy(t.Context(), method, s.graph(), goal, options)
	require.NoError(t, err)
	return e
}

// normalised puts the scores of s's vertices, or else its edges, on the scale of estimates.
func normalised(s *sample, vertices, edges []float64, ofEdges bool) (scores []float64, option Option) {
	n := float64(s.Vertices)
	scores, pairs := slices.Clone(vertices), (n-1)*(n-2)
	if ofEdges {
		scores, pairs, option = slices.Clone(edges), n*(n-1), WithEdgeScores()
	}
	for i := range scores {
		scores[i] /= max(1, pairs)
	}
	return scores, option
}

// covers reports whether the intervals, with their widths multiplied by a factor, hold all scores.
func (e *Estimates) covers(truth []float64, factor float64) bool {
	for i, score := range e.Scores {
		if miss := truth[i] - score; !(factor*(e.Low[i]-score)-1e-12 <= miss && miss <= factor*(e.High[i]-score)+1e-12) {
			return false
		}
	}
	return len(truth) == len(e.Scores)
}

func TestIntervalsMissNoMoreOftenThanAllowed(t *testing.T) {
	const confidence, muchTooNarrow = 0.9, 0.1
	rng := rand.New(rand.NewPCG(16, 3))
	star, barbell, oneWay, weighted := new(sample), new(sample), attachment(rng, 30, 2), grid(5, 5)
	for v := range int32(12) {
		star.path(12, v)
		for u := v - v%6; u < v; u++ {
			barbell.path(u, v)
		}
	}
	barbell.chain(0, 6, 3)
	oneWay.Directed = true
	oneWay.path(0, 29, 20, 25)
	weighted.Lengths = drawn(rng, len(weighted.Tails), 0.1, 0.2, 0.3)
	// The reductions would settle these two without a sample. Fractions with no tolerance bar them.
	star.Lengths, barbell.Lengths = drawn(rng, len(star.Tails), 0.5, 1), drawn(rng, len(barbell.Tails), 0.5, 1)
	uncut := map[*sample]Option{star: WithTolerance(0), barbell: WithTolerance(0)}

	for name, s := range map[string]*sample{"grid": grid(6, 6), "star": star, "barbell": barbell, "directed": oneWay, "weighted": weighted} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			vertices, edges := s.Searched()
			seeds, misses, narrowMisses := rounds(300), 0.0, 0.0
			for seed := range seeds {
				truth, option := normalised(s, vertices, edges, seed%4 >= 2)
				goal := Goal{Error: 0.06, Confidence: confidence, Seed: uint64(seed)}
				e := estimate(t, forcedMethods[seed%2], s, goal, option, uncut[s], WithThreads(1))
				require.True(t, !e.Exact && e.Samples > 0 && 0 < e.Error && e.Error <= goal.Error)
				if !e.covers(truth, 1) {
					misses++
				}
				if !e.covers(truth, muchTooNarrow) {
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
	for round := range rounds(300) {
		s := randomSample(rng, 24, slices.Concat(ordinaryLengths, awkwardLengths))
		s.Send, s.Receive = nil, nil
		vertices, edges := s.Searched()
		truth, option := normalised(s, vertices, edges, rng.IntN(2) == 0)
		e := estimate(t, forcedMethods[round%2], s, Goal{Error: 0.05, Confidence: 1 - 1e-6, Seed: uint64(round)}, option)
		require.True(t, e.covers(truth, 1), s)
		widest := 0.0
		for i, score := range e.Scores {
			widest = max(widest, score-e.Low[i], e.High[i]-score)
		}
		require.Equal(t, widest, e.Error)

		e = estimate(t, sampling.Cheaper, s, Goal{}, option)
		require.True(t, e.Exact && e.Error == 0 && e.Samples == 0)
		requireClose(t, truth, e.Scores, s)
	}
}

func TestTopIsNearlyTheBest(t *testing.T) {
	s := attachment(rand.New(rand.NewPCG(16, 5)), 60, 2)
	vertices, edges := s.Searched()
	for seed := range rounds(30) {
		truth, option := normalised(s, vertices, edges, seed%3 == 0)
		k := 1 + seed%5
		e := estimate(t, forcedMethods[seed%2], s, Goal{Top: k, Seed: uint64(seed)}, option)
		require.Len(t, e.Top, k)
		kth := slices.Sorted(slices.Values(truth))[len(truth)-k]
		for place, i := range e.Top {
			require.GreaterOrEqual(t, truth[i], 0.9*kth)
			require.Equal(t, slices.Sorted(slices.Values(e.Scores))[len(truth)-1-place], e.Scores[i])
		}
	}
	require.Len(t, estimate(t, sampling.Pairs, s, Goal{Top: math.MaxInt}).Top, s.Vertices)
}

// socialWithFringe has one large block, and after it a leaf and a square that hang from vertex 0.
func socialWithFringe(n int) *sample {
	s := attachment(rand.New(rand.NewPCG(16, 6)), n, 3)
	s.path(0, s.vertex())
	s.chain(0, 0, 3)
	return s
}

func TestEstimateSamplesOnlyWhereThatIsQuicker(t *testing.T) {
	const n = 8000
	if testing.Short() {
		t.Skip("scores a large graph")
	}
	s := socialWithFringe(n)
	exact := score(t, s.graph(), WithEdgeScores())
	for _, ofEdges := range []bool{false, true} {
		truth, option := normalised(s, exact.Vertices, exact.Edges, ofEdges)
		rough := estimate(t, sampling.Cheaper, s, Goal{Error: 0.03}, option)
		require.True(t, !rough.Exact && rough.covers(truth, 1))
		fringe := len(truth) - 4
		require.Equal(t, rough.Low[fringe:], rough.High[fringe:])

		for _, goal := range []Goal{{Error: 1e-300}, {Time: time.Hour}} {
			fine := estimate(t, sampling.Cheaper, s, goal, option)
			require.True(t, fine.Exact)
			requireClose(t, truth, fine.Scores)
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
	e := estimate(t, sampling.Cheaper, s, Goal{Error: 0.06}, WithEngine(Sweep))
	require.True(t, !e.Exact && e.covers(truth, 1))
}

func TestEstimateRefusesAForcedSweepThatDoesNotFit(t *testing.T) {
	g := socialWithFringe(2000).graph()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	limit := WithMemoryLimit(12 << 20)
	_, err := Estimate(ctx, g, Goal{Error: 1e-9}, limit, WithEngine(Search))
	require.NoError(t, err)
	_, err = Estimate(ctx, g, Goal{Error: 1e-9}, limit, WithEngine(Sweep))
	require.ErrorAs(t, err, new(*MemoryError))
}

func TestTopAmongScoresOfZeroEnds(t *testing.T) {
	s := new(sample) // No path passes any vertex of a clique, and no number of samples shows that.
	for v := range int32(520) {
		for u := range v {
			s.path(u, v)
		}
	}
	require.True(t, estimate(t, sampling.Cheaper, s, Goal{Top: 3}).Exact)
}

func TestSeedFixesTheEstimateOnAnyThreads(t *testing.T) {
	s := socialWithFringe(1000)
	for method, goal := range map[sampling.Method]Goal{sampling.Sources: {Error: 0.04}, sampling.Pairs: {Error: 0.015}} {
		one := estimate(t, method, s, goal, WithThreads(1))
		require.Equal(t, one, estimate(t, method, s, goal, WithThreads(2)))
		require.Equal(t, one, estimate(t, method, s, goal, WithThreads(5)))
		goal.Seed++
		require.NotEqual(t, one.Scores, estimate(t, method, s, goal).Scores)
	}
}

func TestTimeEndsAnEstimateWithValidIntervals(t *testing.T) {
	s := grid(6, 6)
	vertices, _ := s.Searched()
	truth, _ := normalised(s, vertices, nil, false)
	for _, limit := range []time.Duration{1, 60 * time.Millisecond} {
		var fractions []float64
		goal := Goal{Error: 1e-9, Time: limit, Confidence: 1 - 1e-9}
		e := estimate(t, sampling.Pairs, s, goal, WithProgress(func(f float64) { fractions = append(fractions, f) }))
		require.True(t, !e.Exact && e.covers(truth, 1))
		require.True(t, slices.IsSorted(fractions) && fractions[len(fractions)-1] == 1)
	}
}

// unevenOptions each make some pairs of g count more than others.
func unevenOptions(g Graph) []Option {
	weights := make([]float64, g.Vertices)
	return []Option{WithCutoff(2), WithDecay(1), WithTrips(Trips{}), WithVertexWeights(weights, nil), WithVertexWeights(nil, weights)}
}

func TestEstimateFails(t *testing.T) {
	g := grid(6, 6).graph()
	for _, goal := range []Goal{{Error: -1}, {Error: math.NaN()}, {Top: -1}, {Time: -1}, {Confidence: 1}, {Confidence: math.NaN()}} {
		_, err := Estimate(t.Context(), g, goal)
		require.ErrorAs(t, err, new(*InputError))
	}
	for _, option := range append(unevenOptions(g), WithEndpoints(), WithRecipe("a")) {
		_, err := Estimate(t.Context(), g, Goal{}, option)
		require.ErrorContains(t, err, "an estimate takes no")
	}
	_, err := estimateBy(t.Context(), sampling.Pairs, g, Goal{}, []Option{WithMemoryLimit(100e3)})
	require.ErrorAs(t, err, new(*MemoryError))

	// The caller's deadline is a failure, unlike the goal's.
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	_, err = estimateBy(ctx, sampling.Pairs, g, Goal{Time: time.Hour}, nil)
	require.ErrorIs(t, err, context.DeadlineExceeded)
}
