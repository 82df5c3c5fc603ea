// Package group is the betweenness of groups of vertices. It is betweenness with the factor 0 on the edges
// at a group's members: what is lost on those has met the group.
package group

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/run"
)

// Result is as in bc.GroupScores.
type Result struct {
	Scores         []float64
	Members        []int32
	TyingTolerance float64
}

// Scores scores each of the groups.
func Scores(ctx context.Context, r *plan.Request, groups [][]int32, endpoints bool) (*Result, error) {
	if err := check(r, groups...); err != nil {
		return nil, err
	}
	return compute(r, len(groups), func(c *computation) {
		for _, group := range groups {
			c.score(ctx, group, endpoints)
		}
	})
}

func check(r *plan.Request, lists ...[]int32) error {
	n := r.Graph.N
	if err := plan.CheckSize(int64(n), int64(r.Graph.M()), r.MemoryLimit); err != nil {
		return err
	}
	for _, v := range slices.Concat(lists...) {
		if v < 0 || int(v) >= n {
			return fault.Input("%d is listed, but there are only %d vertices, numbered from 0", v, n)
		}
	}
	return nil
}

// computation is several runs on one graph, which share the progress evenly.
type computation struct {
	Result
	request    *plan.Request
	runs, done int
}

func compute(r *plan.Request, runs int, work func(*computation)) (*Result, error) {
	c := &computation{Result: Result{Scores: []float64{}}, request: r, runs: runs}
	if err := halt.Guard(func() { work(c) }); err != nil {
		return nil, err
	}
	if r.Progress != nil {
		r.Progress(1)
	}
	return &c.Result, nil
}

// score appends the score of a group to the result.
func (c *computation) score(ctx context.Context, group []int32, endpoints bool) {
	r, m := Meeting(*c.request, group, endpoints)
	c.Scores = append(c.Scores, c.run(ctx, newPlan(ctx, r, m)).Lost)
}

// Meeting is the run that loses just a group's score.
func Meeting(r plan.Request, group []int32, endpoints bool) (*plan.Request, *betweenness.Measure) {
	if !endpoints {
		r.Send = graph.Filled(r.Graph.N, 1.0)
		for _, v := range group {
			r.Send[v] = 0
		}
		r.Receive = r.Send
	}
	return &r, &betweenness.Measure{FactorsOf: func(g graph.Edges) engine.Factored { return engine.Meeting(blockedAt(group)(g)) }}
}

func newPlan(ctx context.Context, r *plan.Request, m *betweenness.Measure) *plan.Plan[*betweenness.Result] {
	p, err := plan.Make(ctx, r, m)
	halt.Unwind(err)
	return p
}

func (c *computation) run(ctx context.Context, p *plan.Plan[*betweenness.Result]) *betweenness.Result {
	var report func(float64)
	if c.request.Progress != nil {
		report = func(fraction float64) { c.request.Progress(min((float64(c.done)+fraction)/float64(c.runs), 0.999)) }
	}
	scores, err := run.Metered(ctx, report, p.Run)
	halt.Unwind(err)
	c.done, c.TyingTolerance = c.done+1, max(c.TyingTolerance, scores.TyingTolerance)
	return scores
}

// blockedAt gives the edges at the members of a group the factor 0, and the others 1.
func blockedAt(group []int32) func(graph.Edges) []float64 {
	return func(g graph.Edges) []float64 {
		isMember, factors := graph.Marked(g.N, group), make([]float64, g.M())
		for e, u := range g.Tails {
			if v := g.Heads[e]; u == v || !isMember[u] && !isMember[v] {
				factors[e] = 1
			}
		}
		return factors
	}
}
