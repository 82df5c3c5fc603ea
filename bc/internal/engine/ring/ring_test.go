package ring_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/engine/ring"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/testkit"
)

func TestOneWayCyclesNeedNoSearch(t *testing.T) {
	rng, s := rand.New(rand.NewPCG(41, 41)), new(testkit.Sample)
	for _, inner := range []int{1, 2, 9} {
		root := s.Vertex()
		s.Chain(root, root, inner)
	}
	s.Directed, s.Lengths = true, testkit.Drawn(rng, len(s.Tails), 0, 1e-20, 0.3, 1e18)
	s.Send, s.Receive = testkit.Drawn(rng, s.Vertices, 0, 1, 2.5), testkit.Drawn(rng, s.Vertices, 0, 1, 7)
	whole := testkit.Calibrated(t, s, true)
	job := ring.Engine.Plan(t.Context(), testkit.PlanInput(t, whole.Problem, simd.None))
	require.Zero(t, job.Cost().Units)
	vertices, edges := s.Scores()
	got := whole.Run(t, job, 1)
	testkit.RequireClose(t, vertices, got.Vertices)
	testkit.RequireClose(t, edges, got.Edges)
}

func TestATailIsNoCycle(t *testing.T) {
	s := new(testkit.Sample)
	s.Path(0, 1, 2, 3, 1)
	s.Directed = true
	input := testkit.PlanInput(t, testkit.Calibrated(t, s, false).Problem, simd.None)
	require.Nil(t, ring.Engine.Plan(t.Context(), input))
}
