package estimate_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/measure/estimate"
	"adaptivebc/bc/internal/measure/estimate/sampling"
	"adaptivebc/bc/internal/testkit"
)

// slowContext takes a second of synctest's clock to tell whether it is done, which the reductions often ask.
type slowContext struct{ context.Context }

func (c slowContext) Err() error {
	time.Sleep(time.Second)
	return c.Context.Err()
}

func TestTimeCountsFromTheCall(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		samplesWithin := func(limit time.Duration) int64 {
			r := testkit.Grid(6, 6).Request()
			r.Threads = 1
			e, err := estimate.Compute(
				slowContext{t.Context()},
				r,
				estimate.Goal{Error: 0.02, Time: limit},
				false,
				sampling.Pairs,
			)
			require.NoError(t, err)
			return e.Samples
		}
		require.Zero(t, samplesWithin(time.Second))
		require.Positive(t, samplesWithin(time.Hour))
	})
}
