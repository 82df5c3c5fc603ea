package engine_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/testkit"
)

func TestVisitsAreEstimatedWhereSamplesCouldMislead(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(36, 36))
	// The first thirty vertices reach everything, and all others only one more.
	const n, few = 9000, 30
	fan := new(testkit.Sample)
	for v := range int32(few) {
		fan.Path(v, v+1)
	}
	for v := int32(few + 1); v < n; v += 2 {
		fan.Path(few, v, v+1)
	}
	// At even steps, all samples of the grid would lie in one column.
	for name, s := range map[string]*testkit.Sample{"fan": fan, "grid": testkit.Grid(96, 96)} {
		s.Directed, s.Lengths = true, testkit.Drawn(rng, len(s.Tails), 1, 2)
		input := testkit.PlanInput(t, testkit.Calibrated(t, s, false).Problem, simd.None)
		work, hops := input.Workload(t.Context()), *input.Graph
		hops.Length = nil
		search, visits := paths.NewSearch(t.Context(), &hops, paths.Exactly(), nil), 0
		for _, source := range work.Sources {
			search.From(source)
			visits += len(search.Order)
		}
		assert.InDelta(t, 0, math.Log(work.Vertices/float64(visits)), math.Log(3), name)
	}
}
