package metric_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/testkit"
)

// wideSample has lengths that sums absorb, near-ties behind huge edges, and true ties of repeated lengths.
func wideSample(rng *rand.Rand, size int) *testkit.Sample {
	s, decades := testkit.RandomSample(rng, size, [][]float64{{1}}), testkit.Drawn(rng, 1, 6, 14, 20, 60)[0]
	for e := range s.Lengths {
		s.Lengths[e] = math.Pow(10, -decades*rng.Float64())
		if rng.IntN(8) == 0 {
			s.Lengths[e] = s.Lengths[rng.IntN(e+1)]
		}
	}
	return s
}

func TestOptimisticEnginesKeepOnlyWhatIsRight(t *testing.T) {
	t.Parallel()
	rng, kept, givenUp := rand.New(rand.NewPCG(24, 24)), 0, 0
	for round := range testkit.Rounds(400) {
		s := wideSample(rng, 20)
		switch round % 4 {
		case 0:
			s.Decay = 0.5
		case 1:
			s.DrawTrips(rng, 30)
		}
		vertices, edges := s.Searched()

		// All samples run optimistically with the lengths as given, even those that calibration could fit.
		w := testkit.Calibrated(t, s, true)
		given, _ := s.Measure(true).Problem(t.Context(), s.Request())
		*w.Problem = *given
		if w.M() == 0 {
			continue
		}
		w.TieRule = w.TieRule.OptimisticallyInTiers(paths.NewTiers(w.Lengths, nil, false, w.TieRule))
		for _, job := range testkit.AllJobs(t, w.Problem) {
			_, method := job.Method()
			got := w.Run(t, job, 1+round%3)
			testkit.RequireClose(t, vertices, got.Vertices, method, s)
			testkit.RequireClose(t, edges, got.Edges, method, s)
			if got.Redone > 0 {
				givenUp++
			} else {
				kept++
			}
		}
	}
	assert.Greater(t, givenUp, kept/20)
	assert.Greater(t, kept, givenUp)
}

func TestWideFloatsWithZerosAndCutoffs(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(25, 25))
	for round := range testkit.Rounds(400) {
		s := wideSample(rng, 24)
		if round%3 == 0 && len(s.Lengths) > 0 {
			s.Lengths[rng.IntN(len(s.Lengths))] = 0
		}
		if round%4 == 0 {
			s.Cutoff = new(math.Pow(10, -3*rng.Float64()))
		}
		vertices, edges := s.Searched()
		testkit.RequireScores(t, s, vertices, edges)
	}
}

func requireSweep(t *testing.T, s *testkit.Sample, options ...bc.Option) {
	t.Helper()
	options = s.Options(append(options, bc.WithEngine(bc.Sweep))...)
	plan, err := bc.NewPlan(t.Context(), s.Graph(), options...)
	require.NoError(t, err)
	require.Equal(t, "sweep", plan.Report().LargestBlocks[0].Engine, s)
	require.Zero(t, testkit.Score(t, s.Graph(), options...).RedoneTasks, s)
}

func TestWideFloatsKeepTheFastEngines(t *testing.T) {
	t.Parallel()
	for name, draw := range map[string]func(*rand.Rand) float64{
		"pipes": func(rng *rand.Rand) float64 {
			return math.Exp(rng.NormFloat64()) / math.Pow(0.05+1.15*rng.Float64(), 4.87)
		},
		"lognormal": func(rng *rand.Rand) float64 { return math.Exp(3 * rng.NormFloat64()) },
		"barriers": func(rng *rand.Rand) float64 {
			return (1 + rng.Float64()) * testkit.Drawn(rng, 1, 1, 1, 1, 1, 1e6)[0]
		},
	} {
		for _, directed := range []bool{false, true} {
			rng, s := rand.New(rand.NewPCG(26, 26)), testkit.Grid(14, 14)
			s.Name, s.Directed = name, directed
			if directed {
				s.Tails, s.Heads = append(s.Tails, s.Heads...), append(s.Heads, s.Tails...)
			}
			for range s.Tails {
				s.Lengths = append(s.Lengths, draw(rng))
			}
			requireSweep(t, s)
			vertices, edges := s.Searched()
			testkit.RequireScores(t, s, vertices, edges)
		}
	}
}

func TestLongDeadEndsKeepTheFastEnginesAmongTies(t *testing.T) {
	t.Parallel()
	rng, s := rand.New(rand.NewPCG(27, 27)), testkit.Grid(10, 10)
	s.Lengths, s.Decay = testkit.Drawn(rng, len(s.Tails), 0.1, 0.2, 0.3), 1e-9
	for range 10 {
		s.With(rng.Int32N(100), s.Vertex(), math.Pow(10, 2+8*rng.Float64()))
	}
	requireSweep(t, s)
	vertices, edges := s.Searched()
	testkit.RequireScores(t, s, vertices, edges)
}

func TestAWideToleranceOverAFewShortLengths(t *testing.T) {
	t.Parallel()
	// The short lengths run on into the others without a gap. The tolerance would hide them at the far end.
	rng, s := rand.New(rand.NewPCG(28, 28)), testkit.Grid(2, 60)
	for range s.Tails {
		s.Lengths = append(s.Lengths, 10+80*rng.Float64())
	}
	for i := range 8 {
		s.Lengths[20*i] = 0.001 * math.Pow(math.Pi, float64(i))
	}
	requireSweep(t, s, bc.WithTolerance(1e-6))
	want, _ := s.Searched()
	requireVertices(t, want, s, 1e-6)
}

func TestAWideToleranceOverManyShortLengths(t *testing.T) {
	t.Parallel()
	rng, s := rand.New(rand.NewPCG(28, 29)), testkit.Grid(2, 60)
	for e := range s.Tails {
		s.Lengths = append(s.Lengths, 10+80*rng.Float64())
		if e%3 == 0 {
			s.Lengths[e] = 0.001 * (1 + rng.Float64())
		}
	}
	want, _ := s.Searched()
	requireVertices(t, want, s, 1e-6)
}

func TestANearTieBehindAHugeEdgeIsRedone(t *testing.T) {
	t.Parallel()
	// From the last two vertices, each with one way out, the tolerance would hide how the grid's routes differ.
	rng, s := rand.New(rand.NewPCG(29, 29)), testkit.Grid(13, 13)
	s.Directed, s.Tails, s.Heads = true, append(s.Tails, s.Heads...), append(s.Heads, s.Tails...)
	for range s.Tails {
		s.Lengths = append(s.Lengths, math.Exp(2*rng.NormFloat64()))
	}
	for _, v := range []int32{20, 100} {
		trapped := s.Vertex()
		s.With(v, trapped, 1).With(trapped, v+1, math.Pow(math.Pi, float64(v%3+22)))
	}
	vertices, edges := s.Searched()
	for _, engine := range []bc.Engine{bc.Search, bc.Sweep} {
		got := testkit.Score(t, s.Graph(), bc.WithEngine(engine), bc.WithEdgeScores())
		assert.Positive(t, got.RedoneTasks, engine)
		testkit.RequireClose(t, vertices, got.Vertices, engine)
		testkit.RequireClose(t, edges, got.Edges, engine)
	}
}

func TestLongLengthsTooFarApartToShareAPenalty(t *testing.T) {
	t.Parallel()
	s := cycle(1.3e-7*math.Pi, 1.4e-7*math.E, 1.6e-4*math.Pi, 2.9e-7*math.Sqrt2,
		2.7e-4*math.E, 1.2e-7*math.Pi, 1e-19, 1.7e-7*math.Sqrt2)
	testkit.RequireOracle(t, s.With(2, 5, 2.3e-4*math.Pi))
}

func TestAWideToleranceSwallowsNoEdgeInTiers(t *testing.T) {
	t.Parallel()
	// The ways round by the edge from 1 to 2 are within the tolerance, but that edge leads no farther from vertex 0.
	s := new(testkit.Sample).With(0, 1, 10).With(0, 2, 10).With(1, 2, 0.1*math.Pi)
	// These lengths are too far from the others for one float64.
	s.With(3, 0, 1e-40).With(4, 3, 1e40)
	s.Directed = true
	want, _ := s.Scores()
	requireVertices(t, want, s, 0.05)
}

func TestARingWhoseLengthOverflows(t *testing.T) {
	t.Parallel()
	s := new(testkit.Sample)
	s.Chain(s.Vertex(), 0, 8)
	s.Lengths = testkit.Drawn(rand.New(rand.NewPCG(30, 30)), len(s.Tails), 1e308, 0.3e308*math.Pi, 0.5e308*math.E)
	vertices, edges := s.Scores()
	testkit.RequireScores(t, s, vertices, edges)
}
