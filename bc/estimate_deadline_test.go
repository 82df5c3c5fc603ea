package bc

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/sampling"
)

// These tests run on synctest's clock, which stands still unless everything waits.

func TestEndlessWorkIsStoppedInTimeForALastLook(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		e := &estimator{goal: Goal{Time: time.Hour}, started: time.Now(), known: make([]float64, 1000)}
		time.Sleep(20 * time.Minute) // for reductions and earlier rounds
		late, err := e.within(t.Context(), 1, func(ctx context.Context) error {
			<-ctx.Done()
			return ctx.Err()
		})
		require.NoError(t, err)
		require.True(t, late)
		require.Equal(t, time.Hour-time.Duration(e.lookNanoseconds()), time.Since(e.started))
	})
}

// slowContext takes a second to tell whether it is done, which the reductions often ask.
type slowContext struct{ context.Context }

func (c slowContext) Err() error {
	time.Sleep(time.Second)
	return c.Context.Err()
}

func TestTimeCountsFromTheCall(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		samplesWithin := func(limit time.Duration) int64 {
			goal, options := Goal{Error: 0.02, Time: limit}, []Option{WithThreads(1)}
			e, err := estimateBy(slowContext{t.Context()}, sampling.Pairs, grid(6, 6).graph(), goal, options)
			require.NoError(t, err)
			return e.Samples
		}
		require.Zero(t, samplesWithin(time.Second))
		require.Positive(t, samplesWithin(time.Hour))
	})
}
