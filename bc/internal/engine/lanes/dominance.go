package lanes

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/pool"
	"adaptivebc/bc/internal/simd"
)

// dominance is what a directed graph's one-way cut vertices save. Either part may be nil.
type dominance struct {
	funnels *funnels
	pockets *pockets
}

// largestFunnel is the size at which a member's search takes about as long as a lane. It is 0 where
// the sources are too few to hide the cost of looking for dominators.
func largestFunnel(work *engine.Workload) int {
	if len(work.Sources) < 4096 {
		return 0
	}
	return (perVertex*work.Graph.N() + len(work.Graph.Head)) / 24
}

func findDominance(ctx context.Context, work *engine.Workload, backward *graph.Adjacency, strong components, largestFunnel int) (d dominance) {
	p, g := work.Problem, work.Graph
	// Distances must add up exactly, and the demand must not depend on them.
	if largestFunnel == 0 || !p.Directed || p.Lengths != nil || p.TieRule.HasCutoff() || !p.AllPairs() {
		return d
	}
	hub := strong.hubOfBulk(backward)
	pool.All(ctx,
		func() { d.funnels = findFunnels(ctx, p, g, backward, hub, largestFunnel) },
		func() { d.pockets = findPockets(ctx, g, backward, hub, int(work.Reach())) })
	if d.pockets.count <= p.N/50 {
		d.pockets = nil
	}
	return d
}

// adjust corrects the cost of lanes that run from the necks over all of g.
func (d dominance) adjust(cost *engine.Cost, g *graph.Adjacency) {
	n, arcs := int64(g.N()), int64(len(g.Head))
	search := paths.Bytes(paths.Exactly(), g.N(), len(g.Head))
	if s := d.pockets; s != nil {
		cost.Parallel *= 1 - float64(s.count)/float64(n)
		cost.SharedBytes += 40*n + 12*arcs + search
	}
	if f := d.funnels; f != nil {
		cost.Parallel += 2.8 * f.work
		cost.SharedBytes += 48*n + 12*arcs
		cost.WorkerBytes += search + 20*n + 72*simd.SearchLanes*int64(f.mostVertices)
	}
}
