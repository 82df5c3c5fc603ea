package bitbfs

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// balls is an order of the vertices in which the sources of a batch are close together. Such a batch
// passes each vertex within a few levels.
type balls struct {
	order, sources []int32
	radius         float64 // about how far the sources of a batch are from its first
}

// growBalls grows each ball from the edge of the earlier ones, until it fills a batch or is hemmed in.
func growBalls(ctx context.Context, p *engine.Problem, g *graph.Adjacency) balls {
	b := balls{order: make([]int32, 0, p.N), sources: make([]int32, 0, p.N)}
	const placed = -1
	ballOf, depth := graph.Zeroed[int32](p.N), make([]int32, p.N)
	var ball int32
	var queue, seeds []int32
	grow := func(seed int32) {
		ball++
		queue, depth[seed] = append(queue[:0], seed), 0
		for i := 0; i < len(queue); i++ {
			v := queue[i]
			halt.PollEvery(ctx, len(b.order))
			ballOf[v], b.order = placed, append(b.order, v)
			for _, w := range g.Neighbours(v) {
				if ballOf[w] != placed && ballOf[w] != ball {
					if ballOf[w] == 0 {
						seeds = append(seeds, w)
					}
					ballOf[w], depth[w], queue = ball, depth[v]+1, append(queue, w)
				}
			}
			if p.IsSource(g, v) {
				b.sources, b.radius = append(b.sources, v), b.radius+float64(depth[v])
				if len(b.sources)%simd.MaskLanes == 0 {
					return
				}
			}
		}
	}
	for i, end := range p.Pieces[1:] {
		for v, root := p.Pieces[i], g.Hub(p.Pieces[i], end); v <= end; v, root = v+1, v {
			seeds = append(seeds[:0], root)
			for next := 0; next < len(seeds); next++ {
				if ballOf[seeds[next]] != placed {
					grow(seeds[next])
				}
			}
		}
	}
	b.radius /= float64(max(1, len(b.sources)))
	return b
}
