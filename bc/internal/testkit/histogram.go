package testkit

// This file checks the histogram of distances.

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/measure/histogram"
	"adaptivebc/bc/internal/plan"
)

// RightHistogram returns the oracle's pairs in each bin, or nil if the bins are so narrow that a call must be refused.
func (s *Sample) RightHistogram(width float64) map[int64]int64 {
	if width == 0 {
		return s.Histogram(width, 1<<53)
	}
	return s.Histogram(width, 1e10)
}

// RequireHistogram holds the pipeline and every engine to a result of RightHistogram.
func RequireHistogram(t testing.TB, s *Sample, width float64, want map[int64]int64) {
	t.Helper()
	got, err := plan.Compute(t.Context(), s.Request(), &histogram.Measure{Width: width})
	if want == nil {
		require.ErrorAs(t, err, new(*bc.InputError), "%v", s)
		return
	}
	require.NoError(t, err, "%v", s)
	bins := slices.Sorted(maps.Keys(want))
	check := func(method string, got *histogram.Result) {
		require.Equal(t, bins, got.Bins, "%s, width %v: %v", method, width, s)
		for i, bin := range bins {
			require.Equal(t, want[bin], got.Pairs[i], "bin %d by %s, width %v: %v", bin, method, width, s)
		}
	}
	check("the pipeline", got)
	CheckEveryEngine(t, s.Request(), &histogram.Measure{Width: width}, check)
}
