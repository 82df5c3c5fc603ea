package histogram_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/testkit"
)

func isFractional(length float64) bool { return length != math.Trunc(length) }

func TestRandomGraphsAgreeWithTheOracle(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(37, 3))
	palettes := append([][]float64{{0, 1, 1e9}, {0.1}, {49}, {1e-9, 0.3, 1e12}, {1, 1e300}}, testkit.OrdinaryLengths...)
	for round := range testkit.Rounds(600) {
		s := testkit.RandomSample(rng, 40, palettes)
		if round%5 == 0 {
			s.DrawZones(rng)
		}
		width := testkit.Drawn(rng, 1, 0.1, 1, 2.5, 49, 1e7, 1e299, 1e-9)[0]
		if round%2 == 0 && !slices.ContainsFunc(s.Lengths, isFractional) {
			width = 0
		}
		testkit.RequireHistogram(t, s, width, s.RightHistogram(width))
	}
}

func TestLinesAgreeWithTheOracle(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(37, 4))
	const width = 0.5
	for range testkit.Rounds(200) {
		m := testkit.RandomMap(rng, 2+rng.IntN(10))
		m.Cutoff, m.Send, m.Receive, m.Endpoints = nil, nil, nil, false
		want := map[int64]int64{}
		for source := range m.Vertices {
			costTo := map[int]float64{}
			for _, route := range m.Oracle().Routes(source) {
				costTo[route.Lines[len(route.Lines)-1]], _ = route.Cost.Float64()
			}
			for _, cost := range costTo {
				want[int64(cost/width)]++
			}
		}
		h, err := bc.DistanceHistogram(t.Context(), m.Graph(), width, m.Options(bc.WithLines(m.Lines))...)
		require.NoError(t, err)
		got := map[int64]int64{}
		for i, bin := range h.Bins {
			got[bin] = h.Pairs[i]
		}
		require.Equal(t, want, got, "%v %v", m, m.Lines)
	}
}

// In float64, 0.3 / 0.1 and (0.7 + 0.1) / 0.1 both lie just below a whole number.
func TestRoundingMovesNoDistanceDownABin(t *testing.T) {
	g := (&testkit.Sample{}).With(0, 1, 0.3).With(2, 3, 0.7).With(3, 4, 0.1).Graph()
	got, err := bc.DistanceHistogram(t.Context(), g, 0.1)
	require.NoError(t, err)
	require.Equal(t, &bc.Histogram{Bins: []int64{1, 3, 7, 8}, Pairs: []int64{2, 2, 2, 2}}, got)
}

func TestBadWidthsAreRefused(t *testing.T) {
	g := (&testkit.Sample{}).With(0, 1, 0.5).With(1, 2, 1e200).Graph()
	for width, message := range map[float64]string{
		0:           "0.5 is not a whole number",
		-1:          "must be finite",
		math.NaN():  "must be finite",
		math.Inf(1): "must be finite",
		1e-200:      "choose wider bins",
	} {
		_, err := bc.DistanceHistogram(t.Context(), g, width)
		require.ErrorContains(t, err, message)
	}
}

// On a path of long random lengths, nearly every pair has a distance of its own.
func TestTooManyBinsAreRefused(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(37, 5))
	s := &testkit.Sample{}
	s.Directed = true
	for v := range int32(3000) {
		s.With(v, v+1, float64(rng.Int64N(1e10)))
	}
	_, err := bc.DistanceHistogram(t.Context(), s.Graph(), 0, bc.WithMemoryLimit(32<<20))
	require.ErrorAs(t, err, new(*bc.MemoryError))
	if !testing.Short() {
		_, err = bc.DistanceHistogram(t.Context(), s.Graph(), 0, bc.WithThreads(1))
		require.ErrorContains(t, err, "over 4194304 bins")
	}
}
