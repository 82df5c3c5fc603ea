package graph

import (
	"context"
	"math"

	"adaptivebc/bc/internal/halt"
)

// StrongComponents labels the strongly connected components (Tarjan 1972) so that no arc leads
// to a higher label.
func (g *Adjacency) StrongComponents(ctx context.Context) (component []int32, count int) {
	const unseen, closed = 0, math.MaxInt32
	type call struct{ vertex, arc, number int32 }
	var (
		calls []call
		open  []int32
		low   = make([]int32, g.N())
		seen  int32
	)
	component = make([]int32, g.N())
	enter := func(v int32) {
		seen++
		halt.PollEvery(ctx, int(seen))
		low[v] = seen
		calls, open = append(calls, call{v, g.Start[v], seen}), append(open, v)
	}
	for root := range int32(g.N()) {
		if low[root] == unseen {
			enter(root)
		}
		for len(calls) > 0 {
			top := &calls[len(calls)-1]
			u := top.vertex
			for ; top.arc < g.Start[u+1] && low[g.Head[top.arc]] != unseen; top.arc++ {
				low[u] = min(low[u], low[g.Head[top.arc]])
			}
			if top.arc < g.Start[u+1] {
				enter(g.Head[top.arc])
				continue
			}
			if low[u] == top.number {
				for low[u] != closed {
					v := open[len(open)-1]
					open = open[:len(open)-1]
					low[v], component[v] = closed, int32(count)
				}
				count++
			}
			calls = calls[:len(calls)-1]
		}
	}
	return component, count
}
