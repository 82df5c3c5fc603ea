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
	// The library refuses bins from these numbers on. A width of 0 stands for a bin for each whole distance.
	const endOfWholeBins, endOfWideBins = 1 << 53, 1e10
	// Histogram is the oracle's, and gives nil if the number of a bin would reach its second
	// argument.
	if width == 0 {
		return s.Histogram(width, endOfWholeBins)
	}
	return s.Histogram(width, endOfWideBins)
}

// RequireHistogram holds the pipeline and every engine to a result of RightHistogram. If that is nil,
// the pipeline must refuse the call. Otherwise each result must list the same bins in rising order,
// with the same numbers of pairs.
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
	// After the pipeline's own choice of engines, CheckEveryEngine forces each engine in turn.
	check("the pipeline", got)
	CheckEveryEngine(t, s.Request(), &histogram.Measure{Width: width}, check)
}
