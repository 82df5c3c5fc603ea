package main

import (
	"maps"
	"slices"
	"testing"

	"adaptivebc/bc/internal/testkit"

	"github.com/stretchr/testify/require"
)

func TestEveryTableIsObserved(t *testing.T) {
	observations, err := observe(t.Context(), testkit.Grid(8, 8).Request().Graph)
	require.NoError(t, err)
	engines := map[string]bool{}
	for _, o := range observations {
		engines[o.Engine] = true
		if o.Engine != "scalar" || o.Question != "betweenness" {
			continue
		}
		// This estimate is a plain sum of times, so their shares add up to 1.
		shares := 0.0
		for _, c := range o.Constants {
			shares += c.Elasticity
		}
		require.InDelta(t, 1, shares, 1e-6)
	}
	require.Equal(t, []string{"bitbfs", "chain", "lanes", "scalar", "sweep"}, slices.Sorted(maps.Keys(engines)))
}
