package order

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/pool"
)

func join(g *graph.Edges, u, v int) {
	g.Tails, g.Heads, g.N = append(g.Tails, int32(u)), append(g.Heads, int32(v)), max(g.N, u+1, v+1)
}

func mesh(side int) (g graph.Edges) {
	for v := range side * side {
		if v%side > 0 {
			join(&g, v-1, v)
		}
		if v >= side {
			join(&g, v-side, v)
		}
	}
	return g
}

// triangles counts the pairs of higher neighbours that an order causes.
func triangles(g graph.Edges, order []int32) (count int) {
	fill := newSparseFill(context.Background(), g)
	for _, v := range order {
		d := len(fill.eliminate(v))
		count += d * (d - 1) / 2
	}
	return count
}

func find(t *testing.T, g graph.Edges, threads int) (order []int32) {
	pool.Each(t.Context(), 1, threads, func(ctx context.Context, _ int) {
		order = Find(ctx, g, func(Progress) bool { return false })
	})
	require.Len(t, order, g.N)
	for i, v := range slices.Sorted(slices.Values(order)) {
		require.EqualValues(t, i, v)
	}
	return order
}

func TestMeshesAreDissectedAlikeOnAnyThreads(t *testing.T) {
	const side = 130
	g := mesh(side)
	order := find(t, g, 1)
	assert.Equal(t, order, find(t, g, 3))
	if testing.Short() {
		return // The rest runs on one thread, and is slow under the race detector.
	}
	byDegree := newElimination(t.Context(), g, func(Progress) bool { return false })
	byDegree.eliminateUpTo(anyDegree)
	assert.Less(t, triangles(g, order), triangles(g, byDegree.order))
}

func TestAHubDoesNotHideAMesh(t *testing.T) {
	g := mesh(101)
	hub := g.N
	for v := 0; v < hub; v += 13 {
		join(&g, v, hub)
	}
	adjacency := g.Adjacency(t.Context())
	require.Equal(t, []int32{int32(hub)}, findHubs(adjacency))
	assert.Greater(t, widestLevel(t.Context(), adjacency, nil), g.N/4)
	assert.Equal(t, 101, widestLevel(t.Context(), adjacency, findHubs(adjacency)))
	assert.EqualValues(t, hub, find(t, g, 2)[hub])
}

func TestOnlyGrowingFillIsForecastToExplode(t *testing.T) {
	const n, degree = 20000, 6
	rng := rand.New(rand.NewPCG(1, 1))
	var random, cliques graph.Edges
	for v := 1; v < n; v++ {
		for _, u := range rng.Perm(min(v, degree)) {
			join(&random, u+degree*rng.IntN(max(1, v/degree)), v)
		}
		for u := (v - 1) / degree * degree; u < v; u++ { // a row of cliques, each hung from an earlier vertex
			if u%degree == 0 {
				join(&cliques, u/degree, v)
			} else {
				join(&cliques, u, v)
			}
		}
	}
	remaining := 0
	exploded := func(progress Progress) bool {
		remaining = progress.Remaining
		return progress.Edges > 10*n*degree
	}
	assert.Nil(t, Find(t.Context(), random, exploded))
	assert.Greater(t, remaining, n*9/10)
	assert.Len(t, Find(t.Context(), cliques, exploded), n)
}

func TestAGraphWhoseFillExplodesIsStillOrdered(t *testing.T) {
	if testing.Short() {
		t.Skip("needs a large graph")
	}
	const n = 200_000
	rng := rand.New(rand.NewPCG(2, 2))
	var g graph.Edges
	for v := 1; v < n; v++ {
		for range 3 {
			join(&g, rng.IntN(v), v)
		}
	}
	remaining := 0 // at the last report of progress
	order := Find(t.Context(), g, func(progress Progress) bool {
		remaining = progress.Remaining
		return false
	})
	assert.Greater(t, remaining, 1<<14, "it stopped before the rest could be held as a matrix")
	assert.True(t, slices.Equal(graph.Ascending(n), slices.Sorted(slices.Values(order))))
}

func TestNarrowGraphsMakeShallowTrees(t *testing.T) {
	const n = 1 << 14
	// Each shape lists the later neighbours of a vertex.
	for name, after := range map[string]func(v int) []int{
		"path":         func(v int) []int { return []int{v + 1} },
		"strip":        func(v int) []int { return []int{v + 1, v + 2} },
		"ring lattice": func(v int) []int { return []int{(v + 1) % n, (v + 2) % n, (v + 3) % n} },
		"fan":          func(v int) []int { return []int{v + 1, n + 1} },
		"ladder":       func(v int) []int { return []int{v + 2, v + 1}[:2-v%2] },
	} {
		var g graph.Edges
		for v := range n {
			for _, w := range after(v) {
				join(&g, v, w)
			}
		}
		fill, below := newSparseFill(t.Context(), g), make([]int, g.N)
		for _, v := range find(t, g, 1) {
			for _, u := range fill.eliminate(v) {
				below[u] = max(below[u], below[v]+1)
			}
		}
		assert.Less(t, slices.Max(below), 128, name)
	}
}
