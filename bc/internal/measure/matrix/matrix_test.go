package matrix_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/testkit"
)

var (
	inf     = math.Inf(1)
	engines = []bc.Engine{bc.Search, bc.Sweep}
)

func dense[T float32 | float64](t *testing.T, s *testkit.Sample, sources, targets []int32, options ...bc.Option) []T {
	t.Helper()
	out := make([]T, len(sources)*len(targets))
	require.NoError(t, bc.DistanceMatrix(t.Context(), s.Graph(), sources, targets, out, options...))
	return out
}

// some selects about so many vertices.
func some(rng *rand.Rand, s *testkit.Sample, count int) []float64 {
	weights := make([]float64, s.Vertices)
	for range count {
		weights[rng.IntN(s.Vertices)] = 1
	}
	return weights
}

func TestBothFormsFollowTheDefinition(t *testing.T) {
	lengths := append(
		slices.Clone(testkit.OrdinaryLengths),
		nil,
		[]float64{0},
		[]float64{0.1},
		[]float64{0, 1, 2},
		[]float64{1, 2, inf},
		[]float64{
			0,
			0.1,
			0.2,
			1e17,
		},
		[]float64{1e-20, 0.1, 0.3},
		[]float64{1, 2, 1e300},
		[]float64{1e-300, 1},
		[]float64{1, 3e8},
	)
	rng := rand.New(rand.NewPCG(24, 1))
	for round := range testkit.Rounds(300) {
		s := testkit.RandomSample(rng, 2+rng.IntN(90), lengths)
		if round%3 == 0 {
			s.Cutoff = &testkit.Drawn(rng, 1, 0, 0.3, 0.6, 2, 4.5, 3e9)[0]
		}
		if round%4 == 0 {
			s.Receive = some(rng, s, rng.IntN(6))
		}
		if round%5 == 0 {
			s.DrawZones(rng)
		}
		s.Matrix(rng).Require(t, s, 1)
	}
}

// These have several batches and tiles, gates, and components in parts of their own. With few targets, the sweep
// walks only a part of its tree; with fewer still than sources, searches start from the targets.
func TestBothFormsOnLargerGraphs(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 2))
	for round := range testkit.Rounds(16) {
		s := testkit.Grid(24, 25)
		s.Name, s.Directed = "a grid and a ring", round%3 == 1
		for e := range s.Tails {
			if s.Directed && rng.IntN(8) > 0 {
				s.Path(s.Heads[e], s.Tails[e])
			}
		}
		ring := s.Vertex()
		s.Chain(ring, ring, 40)
		s.Vertices += 300 * (round % 2)
		if values := [][]float64{nil, {0, 1, 2, 9}, {0.1, 0.25, 0.7}, nil}[round/4]; values != nil {
			s.Lengths = testkit.Drawn(rng, len(s.Tails), values...)
		}
		if round%5 < 2 {
			s.Cutoff = new(6.0)
		}
		counts := [][2]int{{70, 3000}, {100, 100}, {500, 30}, {1500, 600}}[round%4]
		if s.Lengths != nil {
			counts[0] = min(counts[0], 200)
		}
		s.Send, s.Receive = some(rng, s, counts[0]), some(rng, s, counts[1])
		s.Matrix(rng).Require(t, s, 1)
	}
}

func TestMatricesAlongLines(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 6))
	for range testkit.Rounds(100) {
		m := testkit.RandomMap(rng, 3+rng.IntN(8))
		sources, targets := []int32{}, []int32{0, 2, 0, 1}[:1+rng.IntN(4)]
		var want []float64
		for source := range m.Vertices {
			row := graph.Filled(m.Vertices, inf)
			for _, route := range m.Oracle().Routes(source) {
				row[route.Lines[len(route.Lines)-1]], _ = route.Cost.Float64()
			}
			row[source] = 0
			sources, want = append(sources, int32(source)), append(want, graph.Gather(row, targets)...)
		}
		for _, e := range []bc.Engine{bc.Auto, bc.Search} {
			require.InDeltaSlice(
				t,
				want,
				dense[float64](t, m.Sample, sources, targets, m.Options(bc.WithLines(m.Lines), bc.WithEngine(e))...),
				1e-12,
				m,
			)
		}
	}
}

func TestDepthsOfSeveralBytes(t *testing.T) {
	rng, s := rand.New(rand.NewPCG(24, 3)), new(testkit.Sample)
	s.Chain(s.Vertex(), s.Vertex(), 700)
	s.Send = some(rng, s, 20)
	s.Matrix(rng).Require(t, s, 1)
}

func TestFloat32IsTheRoundedFloat64(t *testing.T) {
	s := testkit.Grid(20, 20)
	s.Lengths, s.Directed = testkit.Drawn(rand.New(rand.NewPCG(24, 4)), len(s.Tails), 0.1, 0.37, 1.9), true
	many, few := s.Heads[:500], s.Tails[:9]
	for _, lists := range [][2][]int32{{few, many}, {many, many[100:120]}} {
		var want []float32
		for _, distance := range dense[float64](t, s, lists[0], lists[1]) {
			want = append(want, float32(distance))
		}
		require.Equal(t, want, dense[float32](t, s, lists[0], lists[1]))
	}
}

func TestADistanceTooLargeForItsTypeIsAnError(t *testing.T) {
	s := new(testkit.Sample)
	s.Path(0, 1, 2)
	ends := []int32{0, 2}
	for _, e := range engines {
		for _, s.Lengths = range [][]float64{{2e38, 2e38}, {2e38, 3e38}} {
			require.ErrorContains(
				t,
				bc.DistanceMatrix(t.Context(), s.Graph(), ends, ends, make([]float32, 4), bc.WithEngine(e)),
				"above 3.4e+38",
			)
			require.Equal(t, []float32{2e38}, dense[float32](t, s, []int32{0}, []int32{1}, bc.WithEngine(e)))
			require.Equal(
				t,
				[]float32{float32(inf)},
				dense[float32](t, s, []int32{0}, []int32{2}, bc.WithEngine(e), bc.WithCutoff(3e38)),
			)
		}
		s.Lengths = []float64{1e308, 1.5e308}
		_, err := bc.PairsWithin(t.Context(), s.Graph(), inf, nil, nil, bc.WithEngine(e))
		require.ErrorContains(t, err, "above 1.8e+308")
	}
	grid := testkit.Grid(40, 40) // which is searched in bit masks
	grid.Lengths = graph.Filled(len(grid.Tails), 1e37)
	require.ErrorContains(
		t,
		bc.DistanceMatrix(t.Context(), grid.Graph(), nil, nil, make([]float32, 1600*1600), bc.WithEngine(bc.Search)),
		"above",
	)
}

func TestThreadsChangeNothing(t *testing.T) {
	s := testkit.Grid(6, 200)
	fractions := testkit.Drawn(rand.New(rand.NewPCG(24, 5)), len(s.Tails), 0.1, 0.37, 1.9)
	for _, s.Lengths = range [][]float64{nil, fractions} {
		for _, e := range engines {
			var matrices [2][]float64
			var pairs [2][]bc.PairsFrom
			for i, threads := range []int{1, 5} {
				var err error
				matrices[i] = dense[float64](t, s, s.Heads, s.Tails[:1500], bc.WithEngine(e), bc.WithThreads(threads))
				pairs[i], err = bc.PairsWithin(
					t.Context(),
					s.Graph(),
					12,
					nil,
					nil,
					bc.WithEngine(e),
					bc.WithThreads(threads),
				)
				require.NoError(t, err)
			}
			require.True(t, slices.Equal(matrices[0], matrices[1]))
			require.Equal(t, pairs[0], pairs[1])
		}
	}
}

func TestPairsThatOutgrowTheBudget(t *testing.T) {
	g, limit := testkit.Grid(60, 60).Graph(), bc.WithMemoryLimit(20<<20)
	_, err := bc.PairsWithin(t.Context(), g, 3, nil, nil, limit)
	require.NoError(t, err)
	_, err = bc.PairsWithin(t.Context(), g, inf, nil, nil, limit)
	require.ErrorAs(t, err, new(*bc.MemoryError))
}

func TestWhatDoesNotApplyIsRefused(t *testing.T) {
	g, out := testkit.Grid(2, 2).Graph(), make([]float64, 16)
	for _, option := range []bc.Option{
		bc.WithEdgeScores(), bc.WithEndpoints(), bc.WithTolerance(0), bc.WithDecay(1), bc.WithEngine(bc.Chain),
		bc.WithVertexWeights(nil, out[:4]), bc.WithTrips(bc.Trips{}), bc.WithRecipe("any"), bc.WithCutoff(-1),
	} {
		require.ErrorAs(t, bc.DistanceMatrix(t.Context(), g, nil, nil, out, option), new(*bc.InputError))
	}
	require.ErrorContains(t, bc.DistanceMatrix(t.Context(), g, []int32{0}, nil, out), "room for 16 distances")
	require.ErrorContains(t, bc.DistanceMatrix(t.Context(), g, nil, []int32{0, 1, 4, 2}, out), "target 2 is vertex 4")
	_, err := bc.PairsWithin(t.Context(), g, 1, []int32{-1}, nil)
	require.ErrorContains(t, err, "source 0 is vertex -1")
	_, err = bc.PairsWithin(t.Context(), g, math.NaN(), nil, nil)
	require.ErrorContains(t, err, "cutoff")
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := bc.PairsWithin(
		ctx,
		testkit.Grid(300, 300).Graph(),
		30,
		nil,
		nil,
		bc.WithProgress(func(float64) { cancel() }),
	)
	require.ErrorIs(t, err, context.Canceled)
}

func TestTheMatrixOfAnUndirectedGraphIsExactlySymmetric(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(57, 57))
	s := testkit.Grid(15, 20)
	s.Lengths = testkit.Drawn(rng, len(s.Tails), 0.1, 0.2, 0.3, math.Pi)
	n := s.Vertices
	out := make([]float64, n*n)
	require.NoError(t, bc.DistanceMatrix(t.Context(), s.Graph(), nil, nil, out))
	for pair := range s.Pairs {
		source, target := int(pair.Source), int(pair.Target)
		there, back := out[source*n+target], out[target*n+source]
		require.Equal(t, there, back)
		require.InEpsilon(t, pair.Distance, there, 1e-14)
	}
}
