package betweenness

import (
	"context"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
)

// Reduce implements plan.Measure. Each part gets a tie rule that the engines can follow.
func (m *Measure) Reduce(ctx context.Context, request *plan.Request) (*plan.Reduction, error) {
	r := &plan.Reduction{Refine: refine}
	r.Whole, r.OpenEdges = m.Problem(ctx, request)
	p := *r.Whole
	metric.Simplify(ctx, &p)
	r.Split = m.split(ctx, &p)
	r.Calibrate(ctx, request.WantedThreads())
	if p.Trips() != nil {
		r.DealTrips(ctx, &p)
	}
	return r, nil
}

// split cuts p as far as its demand allows.
func (m *Measure) split(ctx context.Context, p *engine.Problem) *block.Split {
	switch {
	case !metric.MaySplit(p) || p.Trips() != nil:
		return block.Components(ctx, p)
	case p.AllPairs():
		return block.Reduce(ctx, p)
	}
	m.peeled = block.Peel(ctx, p)
	if m.peeled == nil {
		return block.Components(ctx, p)
	}
	split := block.Components(ctx, &m.peeled.Core)
	split.TreeVertices = m.peeled.Removed()
	return split
}

// TakesOtherFactors reports, after Reduce, whether plan.Plan.SetFactors may be used.
func (m *Measure) TakesOtherFactors() bool { return m.peeled == nil }

func refine(ctx context.Context, p *engine.Problem) {
	searchFromFewerEnd(ctx, p)
	metric.CloseDetours(ctx, p)
}

// searchFromFewerEnd turns the problem round if fewer vertices receive than send. The loads stay
// the same, and every engine's work grows with its sources.
func searchFromFewerEnd(ctx context.Context, p *engine.Problem) {
	active := func(weights []float64, ends []int32) (count int) {
		counted := graph.Marked(p.N, ends)
		for v, weight := range weights {
			if weight > 0 && (counted[v] || !p.Directed) {
				count++
			}
		}
		return count
	}
	if !p.TieRule.Regroups() || active(p.Receive, p.Heads) >= active(p.Send, p.Tails) {
		return
	}
	p.Reverse()
	if p.Trips() != nil {
		p.Demand = p.Trips().Reversed(ctx)
	}
}
