package lanes_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/engine/lanes"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/testkit"
)

// checkTracing holds a way of tracing to the oracle in every instruction set, with and without edge scores.
func checkTracing(t *testing.T, s *testkit.Sample, ways ...lanes.Tracing) {
	vertices, edges := s.Searched()
	for _, wantEdges := range []bool{false, true} {
		whole := testkit.Calibrated(t, s, wantEdges)
		for _, isa := range simd.Available {
			for _, way := range ways {
				got := whole.Run(t, lanes.New(t.Context(), testkit.PlanInput(t, whole.Problem, isa), 0, way), 2)
				assert.Zero(t, got.Redone, isa)
				testkit.RequireClose(t, vertices, got.Vertices, isa, way, s)
				if wantEdges {
					testkit.RequireClose(t, edges, got.Edges, isa, way, s)
				}
			}
		}
	}
}

func TestSmallWorldsFollowTheOracle(t *testing.T) {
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
			checkTracing(t, s, lanes.BreadthFirst)
		})
	}
}

// wideLayers returns a root that leads to the first of some layers of 41 vertices, each of which leads to all of the
// next. A few batches of other sources have fewer paths.
func wideLayers(layers int) *testkit.Sample {
	const width = 41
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
	return s
}

func TestCountsThatOverflowTheirNumbersAreCountedAgain(t *testing.T) {
	t.Parallel()
	// The sink has 41^3 = 68,921 paths, which 16 bits cannot hold, or 41^5, which is odd and too large for a float32.
	for _, layers := range []int{3, 5} {
		s := wideLayers(layers)
		checkTracing(t, s, lanes.BreadthFirst, lanes.LabelCorrecting)

		// A whole call merges the twins of each layer, so that it is a product that overflows and not a sum.
		vertices, _ := s.Searched()
		testkit.RequireClose(t, vertices, testkit.Score(t, s.Graph(), bc.WithEngine(bc.Search)).Vertices, layers)
	}
}

func TestARingThatIsDeeperThanAByteCanCount(t *testing.T) {
	t.Parallel()
	s := &testkit.Sample{Name: "ring"}
	s.Vertices = 1
	s.Chain(0, 0, 799)
	checkTracing(t, s, lanes.BreadthFirst)
}
