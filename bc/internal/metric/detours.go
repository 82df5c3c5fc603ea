package metric

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// CloseDetours closes edges that are longer than some way round, and so lie on no shortest path. In
// dense graphs with lengths that is many or most of them.
func CloseDetours(ctx context.Context, p *engine.Problem) {
	const dense, manySources = 8, 256
	if p.Lengths == nil || !p.TieRule.Plain() || p.M() < dense*p.N || p.Senders() < manySources {
		return
	}
	p.Lengths = slices.Clone(p.Lengths)
	margin := 1 + 4*p.TieRule.Tolerance
	closeByLandmarks(ctx, p, margin)
	closeByTriangles(ctx, p, margin)
}

// closeByTriangles tries the ways round that take two edges, the first among its tail's shortest.
func closeByTriangles(ctx context.Context, p *engine.Problem, margin float64) {
	const mostTried = 12
	g, way := p.Adjacency(ctx), graph.Filled(p.N, math.Inf(1))
	// Each first edge takes a step for each second, which must stay a small part of all searches.
	squares := 0.0
	for _, v := range g.Head {
		squares += float64(g.Degree(v))
	}
	if 60*min(1, mostTried*float64(p.N)/float64(len(g.Head)))*squares > float64(p.Senders())*float64(len(g.Head)) {
		return
	}
	var sorted []float64
	for u := range int32(p.N) {
		halt.Poll(ctx)
		heads, lengths := g.Neighbours(u), g.Length[g.Start[u]:g.Start[u+1]]
		if len(heads) < 2 {
			continue
		}
		sorted = append(sorted[:0], lengths...)
		slices.Sort(sorted)
		for _, v := range heads {
			way[v] = math.Inf(1)
		}
		limit, tried := sorted[min(mostTried, len(sorted)/2)-1], 0
		for a, via := range heads {
			if first := lengths[a]; first <= limit && first < sorted[len(sorted)-1] && tried < mostTried {
				tried++
				seconds := g.Length[g.Start[via]:g.Start[via+1]]
				for b, v := range g.Neighbours(via) {
					way[v] = math.Float64frombits(min(math.Float64bits(way[v]), math.Float64bits(first+seconds[b])))
				}
			}
		}
		for a, v := range heads {
			if lengths[a] > way[v]*margin {
				p.Lengths[g.Edge[int(g.Start[u])+a]] = math.Inf(1)
			}
		}
	}
}

// closeByLandmarks tries the ways round through a landmark. It stops as soon as one closes too few
// to pay for the next.
func closeByLandmarks(ctx context.Context, p *engine.Problem, margin float64) {
	const worthAnother = 0.04
	open := p.Edges
	open.Tails, open.Heads, open.Lengths = slices.Clone(p.Tails), slices.Clone(p.Heads), slices.Clone(p.Lengths)
	ids := make([]int32, p.M())
	for e := range ids {
		ids[e] = int32(e)
	}
	const stride = 7919 // a prime, to scatter the landmarks
	for landmark := 0; ; landmark = (landmark + stride) % p.N {
		searches := bothWays(ctx, open)
		searches[0].Nearest(int32(landmark), math.MaxInt)
		if p.Directed {
			searches[1].Nearest(int32(landmark), math.MaxInt)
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
		if float64(kept) >= (1-worthAnother)*float64(open.M()) {
			return
		}
		open.Tails, open.Heads, open.Lengths = open.Tails[:kept], open.Heads[:kept], open.Lengths[:kept]
	}
}
