package cch_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/order"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/testkit"
)

func TestOneSetOfShortcutsTakesSeveralMetrics(t *testing.T) {
	rng, ctx := rand.New(rand.NewPCG(45, 45)), t.Context()
	s := testkit.Grid(6, 7)
	g := s.Request().Graph
	vertices := order.Find(ctx, g, func(order.Progress) bool { return false })
	tree := cch.NewTree(ctx, g, vertices, func(int) bool { return false })
	shortcuts := cch.NewShortcuts(ctx, tree, g)
	for range 3 {
		s.Lengths = testkit.Drawn(rng, g.M(), 1, 2, 3, 20)
		distance := map[[2]int32]float64{}
		for pair := range s.Pairs {
			distance[[2]int32{pair.Source, pair.Target}] = pair.Distance
		}
		m := shortcuts.Customize(ctx, s.Lengths, paths.Exactly())
		require.Less(t, m.KeptArcs(cch.Upward), len(m.Up), "some shortcuts are detours")
		require.GreaterOrEqual(t, m.KeptArcs(cch.Upward), g.N-1)
		for v, vertex := range m.Vertex {
			for link := m.Start[v]; link < m.Start[v+1]; link++ {
				if m.Kept(link) {
					require.Equal(t, distance[[2]int32{vertex, m.Vertex[m.Up[link]]}], m.Length[link])
				}
			}
		}
	}
}
