package cch

import (
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/graph"
)

func TestATreeIsGivenUpOnceItHasTooManyLinks(t *testing.T) {
	// A star whose middle goes first fills up to a clique.
	const n, clique = 300, 300 * 299 / 2
	star, order := graph.Edges{N: n}, make([]int32, n)
	for v := int32(1); v < n; v++ {
		star.Tails, star.Heads, order[v] = append(star.Tails, 0), append(star.Heads, v), v
	}
	tree := NewTree(t.Context(), star, order, func(links int) bool { return links > clique })
	require.EqualValues(t, clique, tree.Links)

	counted := 0
	overATenth := func(links int) bool {
		counted = links
		return links > clique/10
	}
	require.Nil(t, NewTree(t.Context(), star, order, overATenth))
	require.Less(t, counted, clique/9)
}
