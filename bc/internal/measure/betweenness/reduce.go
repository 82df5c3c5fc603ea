package betweenness

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/run"
)

// Reduce implements plan.Measure. Each part gets a tie rule that the engines can follow.
func (m *Measure) Reduce(ctx context.Context, request *plan.Request) (*plan.Reduction, error) {
	r := &plan.Reduction{Refine: refine}
	r.Whole, r.OpenEdges = m.Problem(ctx, request)
	p := *r.Whole
	metric.Simplify(ctx, &p)
	r.Split = m.split(ctx, &p)
	calibrated, tying := make([][]*block.Part, len(r.Parts)), make([]float64, len(r.Parts)+1)
	threads := run.ThreadsFor(20*float64(len(p.Lengths)), request.WantedThreads())
	run.Each(ctx, len(r.Parts), threads, func(ctx context.Context, i int) {
		tying[i] = metric.TyingTolerance(ctx, &r.Parts[i].Problem)
		calibrated[i] = calibrate(ctx, r.Parts[i])
	})
	r.Parts, r.TyingTolerance = slices.Concat(calibrated...), slices.Max(tying)
	if p.Trips != nil {
		r.DealTrips(ctx, &p)
	}
	return r, nil
}

// split cuts p as far as its demand allows.
func (m *Measure) split(ctx context.Context, p *engine.Problem) *block.Split {
	switch {
	case !metric.MaySplit(p) || p.Trips != nil:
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

// calibrate keeps in one pool only the pieces that come out with the same tie rule.
func calibrate(ctx context.Context, part *block.Part) (parts []*block.Part) {
	if metric.Calibrate(ctx, &part.Problem) {
		return []*block.Part{part}
	}
	type kind struct {
		paths.TieRule
		hasLengths bool
	}
	var pools [][]*block.Part
	poolOf := map[kind]int{}
	for _, piece := range part.Apart() {
		metric.Calibrate(ctx, &piece.Problem)
		k := kind{piece.TieRule, piece.Lengths != nil}
		if _, known := poolOf[k]; !known {
			poolOf[k], pools = len(pools), append(pools, nil)
		}
		pools[poolOf[k]] = append(pools[poolOf[k]], piece)
	}
	for _, pieces := range pools {
		parts = append(parts, block.Pool(pieces))
	}
	return parts
}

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
	if p.Trips != nil {
		p.Trips = p.Trips.Reversed(ctx)
	}
}
