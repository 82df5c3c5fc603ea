package plan_test

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/testkit"
)

// The clock of synctest stands still unless everything waits, so the progress is reported only between the runs.
func TestEachRunOfASeriesAdvancesItsShareOfTheProgress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var seen []float64
		request := testkit.Grid(5, 5).Request()
		request.Progress = func(fraction float64) { seen = append(seen, fraction) }
		work := func(ctx context.Context, series *plan.Series) (int, error) {
			series.Meter.Expect(4000)
			for _, share := range []float64{1000, 2000} {
				plan.Solve(ctx, series, series.Request(), new(betweenness.Measure), series.Meter.Share(share))
				time.Sleep(time.Second)
			}
			return 0, nil
		}
		_, err := plan.RunSeries(t.Context(), request, engine.Loads, work)
		require.NoError(t, err)
		require.Equal(t, []float64{0.25, 0.75, 1}, slices.Compact(seen))
	})
}

func TestTheRunsOfASeriesLeaveItsOwnMemoryFree(t *testing.T) {
	const limit = 8 << 20
	request := testkit.Grid(40, 40).Request()
	request.MemoryLimit = limit
	runBeside := func(ownBytes int64) (reachedRun bool, err error) {
		work := func(ctx context.Context, s *plan.Series) (int, error) {
			s.Reserve(ownBytes, 0)
			reachedRun = true
			plan.Solve(ctx, s, s.Request(), new(betweenness.Measure), s.Meter)
			return 0, nil
		}
		_, err = plan.RunSeries(t.Context(), request, engine.Loads, work)
		return reachedRun, err
	}
	_, err := runBeside(0)
	require.NoError(t, err)

	const linearBytes = 200*1600 + 150*3120
	reachedRun, err := runBeside(limit - linearBytes)
	require.True(t, reachedRun)
	require.ErrorAs(t, err, new(*fault.MemoryError))
}
