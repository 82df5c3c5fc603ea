package totals_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/engine/sweep"
	"adaptivebc/bc/internal/measure/totals"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/testkit"
)

func total(t testing.TB, g bc.Graph, measure bc.Measure, options ...bc.Option) *bc.Totals {
	t.Helper()
	got, err := bc.Distances(t.Context(), g, measure, options...)
	require.NoError(t, err)
	return got
}

var distanceLengths = append(
	slices.Clone(testkit.OrdinaryLengths),
	nil,
	[]float64{0},
	[]float64{0, 1, 2},
	[]float64{0, 0.1, 0.2, 0.3},
	[]float64{1, 2, math.Inf(1)},
	[]float64{0.1},
	[]float64{
		0,
		0.1,
		0.2,
		1e17,
		1e18,
	},
	[]float64{1e-20, 0.1, 0.3},
	[]float64{1, 2, 1e300},
	[]float64{1e-300, 1},
	[]float64{1, 3e8},
)

// withSelection replaces a sample's weights by a selection of pairs, and may give it a cutoff.
func withSelection(rng *rand.Rand, s *testkit.Sample) *testkit.Sample {
	s.Send, s.Receive = nil, nil
	if rng.IntN(4) == 0 {
		s.Send = testkit.Drawn(rng, s.Vertices, 0, 1, 1)
	}
	if rng.IntN(4) == 0 {
		s.Receive = testkit.Drawn(rng, s.Vertices, 0, 0, 1)
	}
	if rng.IntN(3) == 0 { // The cutoff is a distance, so that some pair is right on it.
		one := s.Problem
		one.Send = make([]float64, s.Vertices)
		one.Send[rng.IntN(s.Vertices)] = 1
		for pair := range one.Pairs {
			// Its digits must say all of it, or rounding would decide.
			if len(fmt.Sprint(pair.Distance)) < 12 && (s.Cutoff == nil || rng.IntN(6) == 0) {
				s.Cutoff = &pair.Distance
			}
		}
	}
	return s
}

func TestDistancesFollowTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(14, 1))
	for range testkit.Rounds(900) {
		s := withSelection(rng, testkit.RandomSample(rng, 2+rng.IntN(70), distanceLengths))
		incoming := bc.Incoming * bc.Measure(rng.IntN(2))
		want := s.Totals(incoming != 0)
		for _, measure := range []bc.Measure{bc.Reached | bc.Sum, 1 + bc.Measure(rng.IntN(int(allTotals)))} {
			for _, e := range []bc.Engine{bc.Auto, bc.Search, bc.Sweep} {
				testkit.RequireTotals(
					t,
					want,
					total(t, s.Graph(), measure|incoming, s.Options(bc.WithEngine(e))...),
					measure,
					e,
					s,
				)
			}
		}
	}
}

func requireEveryDistancesJob(t *testing.T, s *testkit.Sample, measure bc.Measure) {
	testkit.RequireEveryTotals(t, s, s.Totals(false), measure)
}

const allTotals = bc.Reached | bc.Sum | bc.Reciprocals | bc.Farthest

func TestEveryDistancesJob(t *testing.T) {
	rng := rand.New(rand.NewPCG(14, 2))
	measures := []bc.Measure{bc.Reached | bc.Sum, allTotals, bc.Sum | bc.Reciprocals, bc.Reached | bc.Farthest}
	for i := range testkit.Rounds(450) {
		requireEveryDistancesJob(
			t,
			withSelection(rng, testkit.RandomSample(rng, 2+rng.IntN(120), distanceLengths)),
			measures[i%len(measures)],
		)
	}
}

// These have several batches of masks, gates, and vertices that count for hundreds.
func TestEveryDistancesJobOnLargerGraphs(t *testing.T) {
	rng := rand.New(rand.NewPCG(14, 3))
	for i := range testkit.Rounds(8) {
		s := testkit.Grid(24, 24)
		for range i % 2 * 300 {
			s.Path(rng.Int32N(24*24), rng.Int32N(24*24))
		}
		for range 500 {
			s.Path(rng.Int32N(1+rng.Int32N(1+rng.Int32N(60))), s.Vertex())
		}
		s.Name, s.Directed = "a grid with leaves", i%3 == 2
		if values := [][]float64{nil, nil, {0, 1, 2, 9}, {0.1, 0.25, 0.7}}[i%4]; values != nil {
			s.Lengths = testkit.Drawn(rng, len(s.Tails), values...)
		}
		if i%3 == 0 {
			requireEveryDistancesJob(t, s, bc.Reached|bc.Sum)
		} else {
			requireEveryDistancesJob(t, withSelection(rng, s), allTotals)
		}
	}
}

// foldCounter is a consumer that counts the subtrees that it is asked to fold.
type foldCounter struct {
	engine.Consumer
	engine.Folder
	folds int
}

func (c *foldCounter) Fold(distances, weights []float64, whole bool) [2]engine.StandIn {
	c.folds++
	return c.Folder.Fold(distances, weights, whole)
}

func countFolds(t *testing.T, s *testkit.Sample, measure bc.Measure) (folds int) {
	_, reduction, err := plan.Reduce(t.Context(), s.Request(), &totals.Measure{Wanted: totals.Set(measure)})
	require.NoError(t, err)
	for _, part := range reduction.Parts {
		counter := &foldCounter{Consumer: part.Consumer(), Folder: part.Consumer().(engine.Folder)}
		part.Demand = engine.Distances{Consumer: counter}
		testkit.RunJob(
			t,
			&part.Problem,
			sweep.Engine.Plan(t.Context(), testkit.PlanInput(t, &part.Problem, simd.Supported)),
			1,
		)
		folds += counter.folds
	}
	return folds
}

// Groups of sources see the far parts of such a graph in one pattern, so that subtrees fold.
func TestEveryDistancesJobOnRoads(t *testing.T) {
	rng, folds := rand.New(rand.NewPCG(14, 5)), 0
	for i := range testkit.Rounds(12) {
		s := &testkit.Sample{Name: "roads"}
		s.Vertices, s.Directed = 30, i%3 == 1
		for v := range int32(30) {
			s.Chain(v, (v+1)%30, rng.IntN(8))
			s.Chain(v, max(0, v-rng.Int32N(5)), rng.IntN(25))
		}
		for e := range s.Tails {
			if s.Directed && rng.IntN(30) > 0 {
				s.Path(s.Heads[e], s.Tails[e])
			}
		}
		kindsOfLengths := [][]float64{nil, {0, 1, 2, 9}, {0.1, 0.25, 0.7321}, {0.1, 0.3, 1e-9, 1, 2, 3, 4, 1e18}}
		if values := kindsOfLengths[i%4]; values != nil {
			s.Lengths = testkit.Drawn(rng, len(s.Tails), values...)
		}
		if i%3 == 2 {
			s.Receive = testkit.Drawn(rng, s.Vertices, 0, 1)
		}
		measure := bc.Reached | []bc.Measure{bc.Sum, bc.Sum, bc.Farthest, bc.Sum, bc.Farthest}[i%5]
		requireEveryDistancesJob(t, s, measure)
		folds += countFolds(t, s, measure)
	}
	require.Greater(t, folds, testkit.Rounds(12))
}

func TestDistancesAtTheEndsOfFloat64(t *testing.T) {
	s := new(testkit.Sample)
	s.Path(0, 1, 2)
	s.Lengths = []float64{1e308, 1.5e308}
	got := total(t, s.Graph(), allTotals)
	require.Equal(t, []float64{2, 2, 2}, got.Reached)
	require.Equal(t, []float64{math.Inf(1), 1.5e308, math.Inf(1)}, got.Farthest)

	s.Lengths = []float64{1e-310, 3e-310}
	testkit.RequireClose(t, []float64{5e-310, 4e-310, 7e-310}, total(t, s.Graph(), bc.Sum).Sum)

	s.Lengths = []float64{5e-324, 1e308}
	_, err := bc.Distances(t.Context(), s.Graph(), bc.Sum)
	require.ErrorContains(t, err, "too widely")
}

func TestDistancesUnderACutoff(t *testing.T) {
	s := new(testkit.Sample)
	s.Path(0, 1, 2)
	for _, c := range []struct {
		lengths         []float64
		cutoff, reached float64
	}{
		{[]float64{0.1, 0.2}, 0.3, 2}, {[]float64{0.1, 0.1}, 0.19, 1}, {nil, 1.999, 1}, {nil, math.Nextafter(2, 0), 2},
		{[]float64{1e14, 1}, 1e14, 1}, {[]float64{0, 1}, 0, 1}, {[]float64{2, 3}, 4.5, 1},
		{[]float64{3000, 1e-9}, 3000, 1}, {[]float64{3000.5, 1e-20}, 3000.5, 1}, {[]float64{3000.5, 0}, 3000.5, 2},
		{[]float64{5e15, 1}, 5e15, 1},
	} {
		s.Lengths = c.lengths
		require.Equal(t, c.reached, total(t, s.Graph(), bc.Reached, bc.WithCutoff(c.cutoff)).Reached[0], c)
	}
}

func TestDistancesAreAlikeOnThreadsAndShards(t *testing.T) {
	s := testkit.Grid(6, 400)
	lengths := testkit.Drawn(rand.New(rand.NewPCG(14, 4)), len(s.Tails), 0.1, 0.37, 1.9)
	for measure, lengths := range map[bc.Measure][]float64{allTotals: nil, bc.Reciprocals: lengths, bc.Sum: lengths} {
		s.Lengths = lengths
		for _, e := range []bc.Engine{bc.Search, bc.Sweep} {
			want := total(t, s.Graph(), measure, bc.WithEngine(e), bc.WithThreads(1))
			require.Equal(t, want, total(t, s.Graph(), measure, bc.WithEngine(e), bc.WithThreads(5)))

			plan, err := bc.NewDistancesPlan(t.Context(), s.Graph(), measure, bc.WithEngine(e))
			require.NoError(t, err)
			require.Greater(t, plan.Report().Tasks, 2)
			recipe := bc.WithRecipe(plan.Report().Recipe)
			replica, err := bc.NewDistancesPlan(t.Context(), s.Graph(), measure, bc.WithEngine(e), recipe)
			require.NoError(t, err)
			require.Equal(t, &bc.Scores{Distances: want}, testkit.InTwoShards(t, plan, replica))

			_, err = bc.NewDistancesPlan(t.Context(), s.Graph(), measure|bc.Incoming, bc.WithEngine(e), recipe)
			require.ErrorContains(t, err, "recipe")
		}
	}
}

func TestDistancesOfOneVertexTakeOneSearch(t *testing.T) {
	s := testkit.Grid(60, 60)
	one := make([]float64, s.Vertices)
	one[77] = 1
	for _, weights := range []bc.Option{bc.WithVertexWeights(one, nil), bc.WithVertexWeights(nil, one)} {
		plan, err := bc.NewDistancesPlan(t.Context(), s.Graph(), bc.Reciprocals, weights)
		require.NoError(t, err)
		require.Regexp(t, "^breadth-first( from the targets)?$", plan.Report().LargestBlocks[0].Method)
		require.Equal(t, 1, plan.Report().Tasks)
	}
}

// The graph of so few searches is not made simple.
func TestDistancesOfOneVertexAmongLoopsAndParallelEdges(t *testing.T) {
	for _, directed := range []bool{false, true} {
		s := testkit.Grid(9, 9)
		s.Directed = directed
		simpleEdges := len(s.Tails)
		for e := 0; e < simpleEdges; e += 3 {
			s.Path(s.Tails[e], s.Tails[e], s.Heads[e])
		}
		s.Send = make([]float64, s.Vertices)
		s.Send[10] = 1
		testkit.RequireEveryTotals(t, s, s.Totals(false), bc.Reached|bc.Sum|bc.Farthest)

		plan, err := bc.NewDistancesPlan(t.Context(), s.Graph(), bc.Sum, s.Options()...)
		require.NoError(t, err)
		require.Equal(t, simpleEdges, plan.Report().Edges)
	}
}

func TestDistancesRefuseWhatDoesNotApply(t *testing.T) {
	g := testkit.Grid(2, 2).Graph()
	for _, measure := range []bc.Measure{0, bc.Incoming | bc.Outward, bc.Sum | 2*bc.Outward} {
		_, err := bc.Distances(t.Context(), g, measure)
		require.ErrorContains(t, err, "the measure is")
	}
	for _, option := range []bc.Option{
		bc.WithEdgeScores(), bc.WithEndpoints(), bc.WithTolerance(0), bc.WithDecay(1), bc.WithEngine(bc.Chain),
		bc.WithVertexWeights(nil, []float64{1, 1e308, 1e308, 1}),
	} {
		_, err := bc.Distances(t.Context(), g, bc.Sum, option)
		require.ErrorAs(t, err, new(*bc.InputError))
	}
	_, err := bc.Distances(t.Context(), testkit.Grid(100, 100).Graph(), bc.Sum, bc.WithMemoryLimit(1<<20))
	require.ErrorAs(t, err, new(*bc.MemoryError))
}

func TestDistancesStopWhenCancelled(t *testing.T) {
	g := testkit.Grid(300, 300).Graph()
	for _, e := range []bc.Engine{bc.Search, bc.Sweep} {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		_, err := bc.Distances(ctx, g, bc.Reciprocals, bc.WithEngine(e), bc.WithProgress(func(float64) { cancel() }))
		require.ErrorIs(t, err, context.Canceled)
		cancel()
	}
}

// With endpoints, the score of the only source is the number of targets that betweenness has counted.
func TestOneRuleForCutoffsInAllMeasures(t *testing.T) {
	rng := rand.New(rand.NewPCG(14, 7))
	palettes := [][]float64{
		{1000, 2000, 1e-9},
		{0.1, 0.2, 0, 1e-20},
		{1000.5, 0, 2.2e-16},
		{1e15, 1, 2e15},
		{1e12 + 1.5, 1e12 + 1.25, 2.5},
	}
	cutoffs := []float64{3000, 0.3, 2001, 3e15 + 1, 1e12 + 3.75}
	for round := range testkit.Rounds(200) {
		s := testkit.RandomSample(rng, 20, palettes[round%5:][:1])
		s.Send, s.Receive, s.Cutoff = make([]float64, s.Vertices), nil, &cutoffs[round%5]
		source := rng.IntN(s.Vertices)
		s.Send[source], s.Endpoints = 1, true
		reached := testkit.Score(t, s.Graph(), s.Options()...).Vertices[source : source+1]
		s.Endpoints = false
		for _, e := range []bc.Engine{bc.Search, bc.Sweep} {
			testkit.RequireClose(
				t,
				reached,
				total(t, s.Graph(), bc.Reached, s.Options(bc.WithEngine(e))...).Reached[source:source+1],
				e,
				s,
			)
		}
	}
}
