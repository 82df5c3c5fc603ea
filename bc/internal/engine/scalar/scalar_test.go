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
	methods := map[bc.Measure]string{bc.Sum | bc.Reciprocals: "Dijkstra from the targets", bc.Farthest: "Dijkstra"}
	for measure, method := range methods {
		_, reduction, err := plan.Reduce(t.Context(), s.Request(), &totals.Measure{Wanted: totals.Set(measure)})
		require.NoError(t, err)
		_, got := scalar.Engine.Plan(t.Context(), testkit.PlanInput(t, &reduction.Parts[0].Problem, simd.None)).Method()
		require.Equal(t, method, got)
		testkit.RequireEveryTotals(t, s, s.Totals(false), measure)
	}
}

func TestSourcesWithTooManyRoutesOrPathsNearbyAreLeftToDijkstra(t *testing.T) {
	star, spoke := new(testkit.Sample), 3.0
	for v := range int32(2100) {
		star.With(0, 1+v, spoke-float64(v%2))
		star.With(1+v, 2+v, 1)
	}
	star.Directed, star.Cutoff = true, &spoke

	// So small an amount would underflow if it were divided by the number of paths.
	diamonds, all := new(testkit.Sample), 1000.0
	for v := int32(0); v < 3*70; v += 3 {
		diamonds.With(v, v+1, 1)
		diamonds.With(v, v+2, 2)
		diamonds.With(v+1, v+3, 2)
		diamonds.With(v+2, v+3, 1)
	}
	diamonds.Cutoff = &all
	diamonds.Send = make([]float64, diamonds.Vertices)
	diamonds.Receive = make([]float64, diamonds.Vertices)
	diamonds.Directed = true
	diamonds.Send[0], diamonds.Receive[diamonds.Vertices-1] = 1, 1e-300

	for _, s := range []*testkit.Sample{star, diamonds} {
		whole := testkit.Calibrated(t, s, true)
		job := scalar.Engine.Plan(t.Context(), testkit.PlanInput(t, whole.Problem, simd.None))
		_, method := job.Method()
		require.Equal(t, "label-correcting", method)
		vertices, edges := s.Searched()
		got := whole.Run(t, job, 2)
		testkit.RequireClose(t, vertices, got.Vertices)
		testkit.RequireClose(t, edges, got.Edges)
	}
}
