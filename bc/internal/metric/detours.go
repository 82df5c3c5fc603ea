package metric

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
)

// CloseDetours saves work in dense graphs with lengths, where most edges can lie on no shortest path.
func CloseDetours(ctx context.Context, p *engine.Problem) {
	const dense, manySources = 8, 256
	if p.Lengths != nil && p.TieRule.Plain() && p.M() >= dense*p.N && p.Senders() >= manySources {
		closeDetours(ctx, p, 1)
	}
}

// closeDetours closes edges that are longer than the way round through a landmark. After so many landmarks,
// it stops as soon as one closes too few to pay for the next.
func closeDetours(ctx context.Context, p *engine.Problem, landmarks int) {
	const rounding = 0x1p-40
	p.Lengths = slices.Clone(p.Lengths)
	margin := 1 + 4*p.TieRule.Tolerance + rounding
	const worthAnother = 0.04
	open := p.Edges
	open.Tails, open.Heads, open.Lengths = slices.Clone(p.Tails), slices.Clone(p.Heads), slices.Clone(p.Lengths)
	ids := graph.Ascending(p.M())
	const stride = 7919 // a prime, to scatter the landmarks
	for landmark := 0; ; landmark = (landmark + stride) % p.N {
		searches := bothWays(ctx, open)
		searches[0].Reach(int32(landmark))
		if p.Directed {
			searches[1].Reach(int32(landmark))
		}
		from, to := searches[0].Dist, searches[1].Dist
		kept := 0
		for e, length := range open.Lengths {
			u, v := open.Tails[e], open.Heads[e]
			if length > (to[u]+from[v])*margin {
				p.Lengths[ids[e]] = math.Inf(1)
				continue
			}
			open.Tails[kept], open.Heads[kept], open.Lengths[kept], ids[kept] = u, v, length, ids[e]
			kept++
		}
		landmarks--
		if landmarks <= 0 && float64(kept) >= (1-worthAnother)*float64(open.M()) {
			return
		}
		open.Tails, open.Heads, open.Lengths = open.Tails[:kept], open.Heads[:kept], open.Lengths[:kept]
	}
}
