package estimate

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/halt"
)

// The clock of synctest stands still unless everything waits.
func TestEndlessWorkIsStoppedInTimeForALastLook(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		e := &estimator{goal: Goal{Time: time.Hour}, started: time.Now(), known: make([]float64, 1000)}
		time.Sleep(20 * time.Minute) // for reductions and earlier rounds
		late := e.within(t.Context(), 1, func(ctx context.Context) {
			<-ctx.Done()
			halt.Poll(ctx)
		})
		require.True(t, late)
		require.Equal(t, time.Hour-time.Duration(e.lookNanoseconds()), time.Since(e.started))
	})
}
