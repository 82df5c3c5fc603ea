package graph

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func reachedWithout(g *Adjacency, starts []int32, without int32) []bool {
	reached := make([]bool, g.N())
	for open := append([]int32(nil), starts...); len(open) > 0; open = open[1:] {
		if v := open[0]; v != without && !reached[v] {
			reached[v], open = true, append(open, g.Neighbours(v)...)
		}
	}
	return reached
}

func TestDominatorsAreTheVerticesThatNoPathAvoids(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 600 {
		edges, fromAnywhere := Edges{N: 2 + rng.IntN(24), Directed: true}, round%2 == 0
		for range edges.N + rng.IntN(edges.N) {
			edges.appendEdge(rng.Int32N(int32(edges.N)), rng.Int32N(int32(edges.N)), 1)
		}
		g, starts := edges.Adjacency(t.Context()), []int32{0}
		order, dominator := g.Dominators(t.Context(), edges.Reversed().Adjacency(t.Context()), 0, fromAnywhere)

		var reached []int32
		for v, isReached := range reachedWithout(g, starts, None) {
			if isReached {
				reached = append(reached, int32(v))
			} else if fromAnywhere {
				starts = append(starts, int32(v))
			}
		}
		require.ElementsMatch(t, reached, order)
		for _, gone := range order[1:] {
			still := reachedWithout(g, starts, gone)
			for i, v := range order {
				at := int32(i)
				for at != None && order[at] != gone {
					at = dominator[at]
				}
				require.Equal(t, !still[v], at != None, "%d over %d in %v", gone, v, edges)
			}
		}
	}
}
