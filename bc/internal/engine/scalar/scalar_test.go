package scalar_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/engine/scalar"
	"adaptivebc/bc/internal/measure/totals"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/testkit"
)

func TestScalarSearchRefusesNothing(t *testing.T) {
	require.Empty(t, scalar.Engine.Refuses(^engine.Needs(0)))
}

func TestFewTargetsAreSearchedFromUnlessAMaximumIsWanted(t *testing.T) {
	rng := rand.New(rand.NewPCG(43, 43))
	s := testkit.Attachment(rng, 60, 2)
	s.Directed, s.Lengths, s.Receive = true, testkit.Drawn(rng, len(s.Tails), 0, 0.1, 0.7), make([]float64, s.Vertices)
	s.Receive[0], s.Receive[3] = 1, 1
	for measure, method := range map[bc.Measure]string{bc.Sum | bc.Reciprocals: "Dijkstra from the targets", bc.Farthest: "Dijkstra"} {
		_, reduction, err := plan.Reduce(t.Context(), s.Request(), &totals.Measure{Wanted: totals.Set(measure)})
		require.NoError(t, err)
		_, got := scalar.Engine.Plan(t.Context(), testkit.Brief(t, &reduction.Parts[0].Problem, simd.None)).Method()
		require.Equal(t, method, got)
		testkit.RequireEveryTotals(t, s, s.Totals(false), measure)
	}
}
