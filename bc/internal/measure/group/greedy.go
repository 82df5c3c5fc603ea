package group

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/expand"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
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
	return compute(r, size+1, func(c *computation) {
		c.Members = c.pick(ctx, size, graph.Marked(r.Graph.N, excluded), endpoints)
		c.score(ctx, c.Members, endpoints)
	})
}

// Gains is the measure whose score of a vertex is what that would add to a group, endpoints counted: the
// traffic that passes it or ends there, and has met no member.
func Gains(group []int32) *betweenness.Measure {
	if len(group) == 0 { // Without factors, the graph can be cut into blocks.
		return &betweenness.Measure{Endpoints: true}
	}
	return &betweenness.Measure{Endpoints: true, FactorsOf: func(g graph.Edges) engine.Factored { return engine.Avoiding(blockedAt(group)(g)) }}
}

// pick adds members one by one. The steps that have factors share one plan, if its reductions allow that.
func (c *computation) pick(ctx context.Context, size int, taken []bool, endpoints bool) []int32 {
	var (
		step     *plan.Plan[*betweenness.Result]
		measure  *betweenness.Measure
		partners partners // without endpoints, a new member's own pairs drop out of the score
	)
	members := make([]int32, 0, size)
	for i := range size {
		if i > 1 && measure.TakesOtherFactors() {
			step.SetFactors(ctx, blockedAt(members))
		} else {
			measure = Gains(members)
			step = newPlan(ctx, c.request, measure)
		}
		gains := c.run(ctx, step)
		if !endpoints && i == 0 {
			partners = newPartners(ctx, c.request, gains)
		} else if !endpoints {
			partners.drop(ctx, members[i-1])
		}
		best := bestGain(gains.Vertices, partners.counts, taken)
		members, taken[best] = append(members, best), true
	}
	return members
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

// newPartners takes the gains of an empty group.
func newPartners(ctx context.Context, r *plan.Request, gains *betweenness.Result) partners {
	expanded, err := r.Expanded(ctx)
	halt.Unwind(err)
	p := partners{counts: make([]float64, len(gains.Vertices)), nodes: expanded.Nodes}
	for v, through := range gains.Through {
		p.counts[v] = math.Round(gains.Vertices[v] - through)
	}
	p.problem, _ = expanded.Problem(ctx)
	p.problem.Lengths = nil
	out := p.problem.Adjacency(ctx)
	p.outAndIn = [2]*graph.Adjacency{out, p.problem.Backward(ctx, out)}
	return p
}

// drop takes off the pairs with a new member.
func (p *partners) drop(ctx context.Context, member int32) {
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
}
