package lanes_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/engine/lanes"
	"adaptivebc/bc/internal/engine/scalar"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/measure/totals"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/testkit"
)

// requireAsScalarSearch holds the lanes to scalar search, on a map that is too large for the oracle.
func requireAsScalarSearch(t *testing.T, m testkit.Map, radius float64) {
	m.Cutoff = &radius
	whole := testkit.NewWhole(t, m.Request(), m.Measure(true))
	require.True(t, whole.TieRule.HasRadius())
	want := whole.Run(t, scalar.Engine.Plan(t.Context(), testkit.PlanInput(t, whole.Problem, simd.None)), 1)
	testkit.CheckEveryJob(t, m.Sample, whole, func(method string, got *betweenness.Result) {
		testkit.RequireClose(t, want.Vertices, got.Vertices, method, radius)
		testkit.RequireClose(t, want.Edges, got.Edges, method, radius)
	})

	var results []totals.Result
	measure := &totals.Measure{Wanted: totals.All, Decay: 0.004}
	testkit.CheckEveryEngine(t, m.Request(), measure, func(method string, got totals.Result) {
		results = append(results, got)
		for kind := range got {
			testkit.RequireClose(t, results[0][kind], got[kind], kind, method, radius)
		}
	})
	require.Len(t, results, 1+len(simd.Available))
}

func TestATownWithinARadius(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(36, 2))
	requireAsScalarSearch(t, testkit.Town(rng, 8, 0), 600)
	requireAsScalarSearch(t, testkit.Town(rng, 8, 80), 600)
	if testing.Short() {
		return
	}

	// Here a batch reaches more vertices than one call of a kernel takes. Its few sources lie far apart.
	large := testkit.Town(rng, 50, 40)
	large.Send = testkit.Drawn(rng, large.Vertices, append(make([]float64, 120), 1)...)
	requireAsScalarSearch(t, large, 4000)
}

// These lines differ in length by a factor of up to 100,000, and a junction has more arcs than a pullRecord holds.
func TestTinyRoundaboutsAndBusyJunctionsWithinARadius(t *testing.T) {
	t.Parallel()
	const roundabouts, corners, roads = 10, 4, 80
	rng := rand.New(rand.NewPCG(36, 3))
	var (
		places  []complex128
		streets [][2]int
	)
	for range roundabouts {
		first, centre := len(places), complex(1000*rng.Float64(), 1000*rng.Float64())
		for corner := range corners {
			places = append(places, centre+cmplx.Rect(0.01, 2*math.Pi*float64(corner)/corners))
			streets = append(streets, [2]int{first + corner, first + (corner+1)%corners})
		}
	}
	for range roads {
		from := rng.IntN(len(places))
		streets = append(streets, [2]int{from, (from + corners + rng.IntN(len(places)-2*corners)) % len(places)})
	}
	requireAsScalarSearch(t, testkit.StraightStreets(places, streets), 900)
}

func TestABatchThatPullsTooOftenIsSearchedInOrder(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(36, 4))
	for round := range testkit.Rounds(40) {
		m := testkit.Town(rng, 4, 80)
		m.Cutoff = &testkit.Drawn(rng, 1, 250, 400, 600)[0]
		lines, edges := m.Oracle().Scores()
		whole := testkit.NewWhole(t, m.Request(), m.Measure(true))
		input := testkit.PlanInput(t, whole.Problem, simd.Available[round%len(simd.Available)])
		got := whole.Run(t, lanes.New(t.Context(), input, 0, lanes.Cheaper).SearchingInOrder(rng.IntN(3)), 1)
		require.Zero(t, got.Redone)
		testkit.RequireClose(t, lines, got.Vertices, round)
		testkit.RequireClose(t, edges, got.Edges, round)
	}
}

func TestABatchWithinARadiusThatOutgrowsItsTraceIsRedone(t *testing.T) {
	t.Parallel()
	m, radius := testkit.Town(rand.New(rand.NewPCG(36, 8)), 4, 80), 400.0
	m.Cutoff = &radius
	lines, _ := m.Oracle().Scores()
	whole := testkit.NewWhole(t, m.Request(), m.Measure(false))
	job := lanes.New(t.Context(), testkit.PlanInput(t, whole.Problem, simd.Supported), 0, lanes.Cheaper)
	got := whole.Run(t, job.WithTraceLimit(0), 1)
	require.Positive(t, got.Redone)
	testkit.RequireClose(t, lines, got.Vertices)
}
