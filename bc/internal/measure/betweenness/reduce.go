package betweenness

// This file cuts the problem into parts, and makes each part cheaper before the engines see it.

import (
	"context"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
)

// Reduce implements plan.Measure. It states the whole problem, cuts a copy of it into parts, and
// calibrates each part. If there are trips, each part gets those that lie within it.
func (m *Measure) Reduce(ctx context.Context, request *plan.Request) (*plan.Reduction, error) {
	// The pipeline calls Refine on each part, just before the part's contest.
	r := &plan.Reduction{Refine: refine}
	r.Whole, r.OpenEdges = m.Problem(ctx, request)
	p := *r.Whole
	// This drops a cutoff that cuts nothing and lengths that are all equal, which could hinder the
	// cutting.
	metric.Simplify(ctx, &p)
	r.Split = m.split(ctx, &p, request.Engine)
	r.Calibrate(ctx, request.WantedThreads())
	if p.Trips() != nil {
		r.DealTrips(ctx, &p)
	}
	return r, nil
}

// Finding the blocks of a graph takes longer than so many breadth-first searches of the whole.
const sourcesWorthBlocks = 2

// split cuts p as far as its demand allows. All pairs pass through cut vertices as vertex weights, so the parts are
// blocks. With factors, only the pending trees can be removed. Trips, and tie rules that depend on the whole of a
// route, leave nothing but the components.
func (m *Measure) split(ctx context.Context, p *engine.Problem, engineName string) *block.Split {
	switch {
	case !metric.MaySplit(p) || p.Trips() != nil:
		return block.Components(ctx, p)
	// A forced engine may need the blocks. With lengths, each block has its lengths fitted to the tie rule by itself.
	case engineName == plan.Auto && p.Lengths == nil && p.Senders() <= sourcesWorthBlocks:
		return block.Components(ctx, p)
	case p.AllPairs():
		return block.Reduce(ctx, p)
	}
	// The demand has factors. Peel returns nil if it removes no trees.
	m.peeled = block.Peel(ctx, p)
	if m.peeled == nil {
		return block.Components(ctx, p)
	}
	split := block.Components(ctx, &m.peeled.Core)
	// Only the plan's report reads this count. Collect adds the loads of the trees from m.peeled.
	split.TreeVertices = m.peeled.Removed()
	return split
}

// TakesOtherFactors reports, after Reduce, whether plan.Plan.SetFactors may be used. It may not if pending trees were
// removed, because their factors have gone into the core's vertex weights.
func (m *Measure) TakesOtherFactors() bool { return m.peeled == nil }

// refine makes a part cheaper to solve, and leaves its loads the same.
func refine(ctx context.Context, p *engine.Problem) {
	reverseIfFewerTargets(ctx, p)
	metric.CloseDetours(ctx, p) // A detour is an edge that lies on no shortest path.
}

// reverseIfFewerTargets turns the problem round if it has fewer targets than sources, since every engine's work grows
// with its sources. A tie rule that sums lengths from the source outward forbids that.
func reverseIfFewerTargets(ctx context.Context, p *engine.Problem) {
	if !p.TieRule.Regroups() {
		return
	}
	// A vertex of a directed graph counts only if it has an arc to send or to receive by.
	countActive := func(weights []float64, endsOfArcs []int32) (count int) {
		hasArc := graph.Marked(p.N, endsOfArcs)
		for v, weight := range weights {
			if weight > 0 && (hasArc[v] || !p.Directed) {
				count++
			}
		}
		return count
	}
	if countActive(p.Receive, p.Heads) >= countActive(p.Send, p.Tails) {
		return
	}
	p.Reverse()
	// Reverse has turned the arcs round and swapped the weights, but has left the trips alone.
	if trips := p.Trips(); trips != nil {
		p.Demand = trips.Reversed(ctx)
	}
}
