package halt

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestGuardTellsCancellationFromAFault(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	poll := func() error {
		Poll(ctx)
		return nil
	}
	require.NoError(t, Guard(poll))
	cancel()
	require.ErrorIs(t, Guard(poll), context.Canceled)
	require.ErrorContains(t, Guard(func() error { panic("broken") }), "internal fault: broken")
}
