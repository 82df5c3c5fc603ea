package testkit

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
)

// RequireExtremes holds the diameter and the radius to the right totals of distances, whose column Farthest has each
// vertex's eccentricity. It returns how many vertices were searched from, first for the diameter and then the radius.
func RequireExtremes(t testing.TB, s *Sample, totals *bc.Totals, options ...bc.Option) (searched [2]int) {
	t.Helper()
	diameter, err := bc.Diameter(t.Context(), s.Graph(), options...)
	require.NoError(t, err)
	radius, err := bc.Radius(t.Context(), s.Graph(), options...)
	require.NoError(t, err)

	// Reached counts the other vertices that each vertex reaches. If any falls short, both results
	// must be infinite, name no vertex, and have taken one search.
	allReachAll := slices.Min(totals.Reached) >= float64(s.Vertices-1)
	if allReachAll {
		eccentricities := totals.Farthest
		want := []float64{slices.Max(eccentricities), slices.Min(eccentricities)}
		RequireClose(t, want, []float64{diameter.Distance, radius.Distance}, s)
		RequireClose(t, want, []float64{eccentricities[diameter.Vertex], eccentricities[radius.Vertex]}, "vertices", s)
	} else {
		require.Equal(t, bc.Extreme{Distance: math.Inf(1), Vertex: -1, Searched: 1}, *diameter, s)
		require.Equal(t, diameter, radius, s)
	}
	return [2]int{diameter.Searched, radius.Searched}
}
