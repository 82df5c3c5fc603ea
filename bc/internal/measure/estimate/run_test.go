package estimate

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"
)

// The clock of synctest stands still unless everything waits.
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
