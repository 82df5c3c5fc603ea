package bc_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/testkit"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestRandomGraphs(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(4, 4))
	for round := range testkit.Rounds(500) {
		s := testkit.RandomSample(rng, 26, testkit.OrdinaryLengths)
		s.Endpoints = round%4 == 0
		testkit.RequireOracle(t, s)
	}
}

func TestAwkwardLengths(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(5, 5))
	for range testkit.Rounds(900) {
		testkit.RequireOracle(t, testkit.RandomSample(rng, 16, testkit.AwkwardLengths))
	}
}

func TestThePapersFigure2(t *testing.T) {
	s := new(testkit.Sample)
	s.Path(0, 1, 2, 3, 4, 5)
	b, q, c := s.Vertex(), s.Vertex(), s.Vertex()
	s.Path(b, q, c)
	for range 2 {
		s.Chain(0, b, 1)
	}
	for range 7 {
		s.Chain(c, 5, 1)
	}
	for _, engine := range s.Engines() {
		// The figure counts unordered pairs.
		want := []float64{2 * 14.5, 2 * 13, 2 * 18, 2 * 23, 2 * 28, 2 * 44.5}
		testkit.RequireClose(t, want, testkit.Score(t, s.Graph(), bc.WithEngine(engine)).Vertices[:6], engine)
	}
}

func TestLargerGraphsWithEveryInstructionSet(t *testing.T) {
	for name, s := range testkit.LargerSamples() {
		if testing.Short() && name != "streets" {
			continue
		}
		vertices, edges := s.Searched()
		for _, isa := range simd.Available {
			t.Run(name+"/"+isa.String(), func(t *testing.T) {
				t.Setenv("ADAPTIVEBC_SIMD", isa.String())
				testkit.RequireScores(t, s, vertices, edges)
			})
		}
	}
}

func TestDetoursOfADenseGraph(t *testing.T) {
	t.Parallel()
	// Every vertex is 1 from the hub, so an edge is needed at length 1, tied at 2 and useless at 3.
	const n = 260
	rng := rand.New(rand.NewPCG(7, 7))
	s := new(testkit.Sample)
	for v := range int32(n - 1) {
		s.Path(0, v+1)
	}
	for range 10 * n {
		s.Path(1+rng.Int32N(n-1), 1+rng.Int32N(n-1))
	}
	s.Lengths = append(testkit.Drawn(rng, n-1, 1), testkit.Drawn(rng, 10*n, 1, 2, 3, 3)...)
	vertices, edges := s.Searched()
	testkit.RequireScores(t, s, vertices, edges)
}

func TestThreadsDoNotChangeOneBit(t *testing.T) {
	for name, s := range testkit.LargerSamples() {
		for _, engine := range s.Engines() {
			if testing.Short() && engine != bc.Auto {
				continue
			}
			scoreOn := func(threads int) *bc.Scores {
				options := s.Options(bc.WithEngine(engine), bc.WithEdgeScores(), bc.WithThreads(threads))
				return testkit.Score(t, s.Graph(), options...)
			}
			alone := scoreOn(1)
			for _, threads := range []int{2, 5} {
				require.Equal(t, alone, scoreOn(threads), "%s, %v, %d threads", name, engine, threads)
			}
		}
	}
}

func TestTinyWeightsKeepTheirDigits(t *testing.T) {
	s := testkit.Grid(5, 5)
	s.Send = slices.Repeat([]float64{1e-300}, 25)
	s.Receive = slices.Repeat([]float64{1e290}, 25)
	testkit.RequireOracle(t, s)
}

func TestNegativeZeroIsZero(t *testing.T) {
	s := testkit.Grid(3, 3)
	s.Lengths = []float64{1, 0, 1, 2, 1, 0, 1, 1, 2, 1, 1, 1}
	vertices, edges := s.Scores()
	s.Lengths[1] = math.Copysign(0, -1)
	testkit.RequireScores(t, s, vertices, edges)
}

func TestToleranceDecidesTies(t *testing.T) {
	// triangle scores the vertex between the edges a and b. That is 2 if they are shorter than c, and 1 if they tie.
	triangle := func(a, b, c float64, options ...bc.Option) float64 {
		g := bc.Graph{Vertices: 3, Tails: []int32{0, 1, 0}, Heads: []int32{1, 2, 2}, Lengths: []float64{a, b, c}}
		return testkit.Score(t, g, options...).Vertices[1]
	}
	assert.Equal(t, 1.0, triangle(0.1, 0.2, 0.3))
	assert.Equal(t, 0.0, triangle(0.1, 0.2, 0.3, bc.WithTolerance(0)))
	assert.Equal(t, 1.0, triangle(1, 1, 2+1e-13))
	assert.Equal(t, 2.0, triangle(1, 1, 2+1e-7))
	assert.Equal(t, 1.0, triangle(1, 1, 2+1e-7, bc.WithTolerance(1e-6)))
	assert.Equal(t, 1.0, triangle(10, 10, 21, bc.WithTolerance(0.1)))
	assert.Equal(t, 2.0, triangle(1<<52, 1<<52-1, 1<<53))
	assert.Equal(t, 2.0, triangle(1<<51, 1<<51, 1<<52+1), "whole lengths are exact")
}
