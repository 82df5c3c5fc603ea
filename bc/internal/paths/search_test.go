package paths_test

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/testkit"
)

func TestASearchCanBeReusedAndCountsAllShortestPaths(t *testing.T) {
	const side = 8
	grid := testkit.Grid(side, side).Request().Graph.Adjacency(t.Context())
	search := paths.NewSearch(t.Context(), grid, paths.Exactly(), nil)
	search.Within(side+1, 1)
	require.Len(t, search.Order, 5)
	search.From(0)
	require.True(t, search.CountPaths())
	for v := range int64(side * side) {
		steps := v/side + v%side
		require.EqualValues(t, steps, search.Dist[v])
		require.EqualValues(t, new(big.Int).Binomial(steps, v/side).Int64(), search.Count[v])
	}
}
