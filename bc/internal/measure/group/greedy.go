package group

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/expand"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/plan"
)

// Prominent builds a group greedily, and scores it.
func Prominent(ctx context.Context, r *plan.Request, size int, excluded []int32, endpoints bool) (*Result, error) {
	if err := check(r, excluded); err != nil {
		return nil, err
	}
	if free := r.Graph.N - len(slices.Compact(slices.Sorted(slices.Values(excluded)))); size < 0 || size > free {
		return nil, fault.Input("the group's size is %d; it must be from 0 to the %d vertices that can be picked", size, free)
	}
	c := &computation{request: r, endpoints: endpoints, runs: size + 1, Result: Result{Members: make([]int32, 0, size)}}
	if err := c.pick(ctx, size, marked(r.Graph.N, excluded)); err != nil {
		return nil, err
	}
	if err := c.score(ctx, c.Members); err != nil {
		return nil, err
	}
	return c.finish(), nil
}

// Gains is the measure whose score of a vertex is what that would add to a group, endpoints counted: the
// traffic that passes it or ends there, and has met no member.
func Gains(group []int32) *betweenness.Measure {
	if len(group) == 0 { // Without factors, the graph can be cut into blocks.
		return &betweenness.Measure{Endpoints: true}
	}
	return &betweenness.Measure{Endpoints: true, FactorKind: engine.Avoiding, FactorsOf: blockedAt(group)}
}

// pick adds members one by one. The steps that have factors share one plan, if its reductions allow that.
func (c *computation) pick(ctx context.Context, size int, taken []bool) error {
	var (
		shared   *plan.Plan[*betweenness.Result]
		measure  *betweenness.Measure
		partners partners
	)
	planned := func(ctx context.Context) (_ *plan.Plan[*betweenness.Result], err error) {
		if len(c.Members) > 0 && !c.endpoints {
			if err := partners.drop(ctx, c.request, c.Members[len(c.Members)-1]); err != nil {
				return nil, err
			}
		}
		if len(c.Members) > 1 && measure.TakesOtherFactors() {
			shared.SetFactors(ctx, blockedAt(c.Members))
			return shared, nil
		}
		measure = Gains(c.Members)
		shared, err = plan.Make(ctx, c.request, measure)
		return shared, err
	}
	for range size {
		gains, err := c.run(ctx, planned)
		if err != nil {
			return err
		}
		if len(c.Members) == 0 && !c.endpoints { // A new member's own pairs then drop out of the score.
			partners.count(gains)
		}
		best := bestGain(gains.Vertices, partners.counts, taken)
		c.Members, taken[best] = append(c.Members, best), true
	}
	return nil
}

// bestGain takes gains that differ by no more than their rounding as equal.
func bestGain(gained, dropped []float64, taken []bool) (best int32) {
	const rounding = 1e-12
	gain := func(v int, margin float64) float64 {
		if dropped == nil {
			return gained[v] * (1 + margin)
		}
		return gained[v]*(1+margin) - dropped[v]
	}
	sure := math.Inf(-1)
	for v := range gained {
		if !taken[v] {
			sure = max(sure, gain(v, -rounding))
		}
	}
	for v := range gained {
		if !taken[v] && gain(v, rounding) >= sure {
			best = int32(v)
		}
	}
	return best
}

// partners counts, for each vertex, the ordered pairs with a path that it forms with those outside
// a growing group.
type partners struct {
	counts   []float64
	nodes    *expand.Graph
	problem  *engine.Problem
	outAndIn [2]*graph.Adjacency
}

// count takes the gains of an empty group.
func (p *partners) count(gains *betweenness.Result) {
	p.counts = make([]float64, len(gains.Vertices))
	for v, through := range gains.Through {
		p.counts[v] = math.Round(gains.Vertices[v] - through)
	}
}

// drop takes off the pairs with a new member.
func (p *partners) drop(ctx context.Context, r *plan.Request, member int32) error {
	if p.problem == nil {
		r, err := r.Expanded(ctx)
		if err != nil {
			return err
		}
		p.problem, _ = r.Problem(ctx)
		p.nodes, p.problem.Lengths = r.Nodes, nil
		out := p.problem.Adjacency(ctx)
		p.outAndIn = [2]*graph.Adjacency{out, p.problem.Backward(ctx, out)}
	}
	starts, weights := append([]int32{member}, p.nodes.Targets([]int32{member})...), [2][]float64{p.problem.Receive, p.problem.Send}
	pairs := make([]float64, p.problem.N)
	for side, arcs := range p.outAndIn {
		search := paths.NewSearch(ctx, arcs, paths.Exactly(), nil)
		search.From(starts[side])
		for _, v := range search.Order {
			pairs[v] -= weights[side][v]
		}
	}
	engine.Add(p.counts, p.nodes.ByNode(pairs))
	return nil
}
