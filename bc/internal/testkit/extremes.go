package testkit

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
)

// RequireExtremes holds the diameter and the radius to the totals of all vertices. It returns how many vertices the
// two searched from.
func RequireExtremes(t testing.TB, s *Sample, all *bc.Totals, options ...bc.Option) (searched [2]int) {
	t.Helper()
	diameter, err := bc.Diameter(t.Context(), s.Graph(), options...)
	require.NoError(t, err)
	radius, err := bc.Radius(t.Context(), s.Graph(), options...)
	require.NoError(t, err)
	if slices.Min(all.Reached) < float64(s.Vertices-1) {
		require.Equal(t, bc.Extreme{Distance: math.Inf(1), Vertex: -1, Searched: 1}, *diameter, s)
		require.Equal(t, diameter, radius, s)
	} else {
		want := []float64{slices.Max(all.Farthest), slices.Min(all.Farthest)}
		RequireClose(t, want, []float64{diameter.Distance, radius.Distance}, s)
		RequireClose(t, want, []float64{all.Farthest[diameter.Vertex], all.Farthest[radius.Vertex]}, "vertices", s)
	}
	return [2]int{diameter.Searched, radius.Searched}
}
