package lanes_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"adaptivebc/bc/internal/engine/lanes"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/testkit"
)

// checkBreadthFirst holds breadth-first lanes to the oracle in every instruction set, with and without edge scores. It
// returns, for each batch, whether the quick way managed it. Without vector instructions it skips the test at the end.
func checkBreadthFirst(t *testing.T, s *testkit.Sample) (wentQuickWay []bool) {
	vertices, edges := s.Searched()
	for _, wantEdges := range []bool{false, true} {
		whole := testkit.Calibrated(t, s, wantEdges)
		for _, isa := range simd.Available {
			job := lanes.New(t.Context(), testkit.PlanInput(t, whole.Problem, isa), 0, lanes.BreadthFirst)
			got := whole.Run(t, job, 2)
			assert.Zero(t, got.Redone, isa)
			testkit.RequireClose(t, vertices, got.Vertices, isa, s)
			if wantEdges {
				testkit.RequireClose(t, edges, got.Edges, isa, s)
			}
			if isa != simd.None {
				wentQuickWay = job.GoesTheQuickWay(t.Context())
			}
		}
	}
	if wentQuickWay == nil {
		t.Skip("the quick way needs vector instructions")
	}
	return wentQuickWay
}

func TestSmallWorldsGoTheQuickWay(t *testing.T) {
	t.Parallel()
	// The graphs have enough batches for their sources to be sorted.
	for name, change := range map[string]func(*rand.Rand, *testkit.Sample){
		"symmetric": func(*rand.Rand, *testkit.Sample) {},
		"cutoff":    func(_ *rand.Rand, s *testkit.Sample) { s.Cutoff = new(3.0) },
		"few sources": func(rng *rand.Rand, s *testkit.Sample) {
			s.Send = testkit.Drawn(rng, s.Vertices, 0, 0, 0, 0, 0, 0, 1, 2.5)
			s.Receive = testkit.Drawn(rng, s.Vertices, 0, 1, 0.7)
		},
		"directed": func(rng *rand.Rand, s *testkit.Sample) {
			s.Directed = true
			for range 8 * s.Vertices {
				s.Path(rng.Int32N(int32(s.Vertices)), rng.Int32N(int32(s.Vertices)))
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(33, 33))
			s := testkit.Attachment(rng, 800, 2)
			s.Name = name
			change(rng, s)
			assert.NotContains(t, checkBreadthFirst(t, s), false)
		})
	}
}

func TestCountsThatOverflowSixteenBitsAreCountedAgain(t *testing.T) {
	t.Parallel()
	// A root leads to the first of three layers and each layer to all of the next, so the sink has 41^3 = 68,921 paths.
	// The other sources have fewer paths, and some of their batches come after that of the root.
	const layers, width = 3, 41
	s := &testkit.Sample{Name: "wide layers"}
	s.Directed = true
	previous := []int32{s.Vertex()}
	for range layers {
		layer := make([]int32, width)
		for i := range layer {
			layer[i] = s.Vertex()
			for _, tail := range previous {
				s.Path(tail, layer[i])
			}
		}
		previous = layer
	}
	sink := s.Vertex()
	for _, tail := range previous {
		s.Path(tail, sink)
	}
	for range 2 * simd.SearchLanes {
		s.Path(s.Vertex(), previous[0])
		s.Path(previous[0], s.Vertex(), s.Vertex())
	}

	wentQuickWay := checkBreadthFirst(t, s)
	assert.Contains(t, wentQuickWay, false)
	assert.True(t, wentQuickWay[len(wentQuickWay)-1], "a batch after the overflow")
}

func TestDeepGraphsGoTheGeneralWay(t *testing.T) {
	t.Parallel()
	s := &testkit.Sample{Name: "a ring that is deeper than a byte can count"}
	s.Vertices = 1
	s.Chain(0, 0, 799)
	assert.Contains(t, checkBreadthFirst(t, s), false)
}
