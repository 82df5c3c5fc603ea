package chain_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/engine/chain"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/testkit"
)

// The paper's bound: the units of work follow the feedback edges, however long the chains are.
func TestLongerChainsTakeNoMoreUnits(t *testing.T) {
	rng, units := rand.New(rand.NewPCG(42, 42)), map[int]bool{}
	for _, inner := range []int{3, 40} {
		s := new(testkit.Sample)
		s.Vertices = 4
		for u := range int32(4) {
			for v := range u {
				s.Chain(u, v, inner)
			}
		}
		s.Lengths = testkit.Drawn(rng, len(s.Tails), 0.1, 0.2, 0.3)
		whole := testkit.Calibrated(t, s, true)
		job := chain.Engine.Plan(t.Context(), testkit.PlanInput(t, whole.Problem, simd.None))
		units[job.Cost().Units] = true
		vertices, edges := s.Searched()
		got := whole.Run(t, job, 3)
		require.Zero(t, got.Redone)
		testkit.RequireClose(t, vertices, got.Vertices)
		testkit.RequireClose(t, edges, got.Edges)
	}
	require.Len(t, units, 1)
}
