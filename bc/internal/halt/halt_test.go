package halt

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestGuardTellsCancellationFromAFault(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	poll := func() { Poll(ctx) }
	require.NoError(t, Guard(poll))
	cancel()
	require.ErrorIs(t, Guard(poll), context.Canceled)
	require.ErrorContains(t, Guard(func() { panic("broken") }), "internal fault: broken")
}

func TestCatchLetsOtherErrorsPass(t *testing.T) {
	unwind := func() { Unwind(context.Canceled) }
	require.False(t, Catch(context.Canceled, func() {}))
	require.True(t, Catch(context.Canceled, unwind))
	require.ErrorIs(t, Guard(func() { Catch(context.DeadlineExceeded, unwind) }), context.Canceled)
}
