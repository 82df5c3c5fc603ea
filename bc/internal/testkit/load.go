package testkit

// This file checks load centrality.

import (
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/measure/load"
	"adaptivebc/bc/internal/plan"
)

// RequireLoadCentrality holds the measure to the given scores. Package bc takes no vertex weights for
// it, so a sample that has any goes straight to the pipeline. It switches the sample's Endpoints off,
// since load centrality has no such option.
func RequireLoadCentrality(t testing.TB, s *Sample, want []float64) {
	t.Helper()
	s.Endpoints = false
	if s.Send == nil && s.Receive == nil {
		got, err := bc.LoadCentrality(t.Context(), s.Graph(), s.Options()...)
		require.NoError(t, err)
		RequireClose(t, want, got.Vertices, "a call", s)
		return
	}
	got, err := plan.Compute(t.Context(), s.Request(), load.Measure{})
	require.NoError(t, err)
	RequireClose(t, want, got.Vertices, "the pipeline", s)
}
