// Package group computes the betweenness of groups of vertices (Everett and Borgatti 1999).
//
// A group's score is the traffic whose path meets at least one member. To find it, the edges at the members get the
// factor 0, so that this traffic is what a run of package betweenness reports as lost.
package group

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/plan"
)

// Result has the fields of bc.GroupScores, which describes them.
type Result struct {
	Scores         []float64
	Members        []int32
	TyingTolerance float64
}

const (
	// needs are what every run for a group asks of an engine.
	needs = engine.Loads | engine.Factors
	// All runs of a call are on one graph, so they count alike in its progress. Any large amount would do.
	nanosecondsPerRun = 1e6
)

// Scores scores each of the groups. With endpoints, a pair with an end in a group counts for that group too.
func Scores(ctx context.Context, r *plan.Request, groups [][]int32, endpoints bool) (*Result, error) {
	return plan.RunSeries(ctx, r, needs, func(ctx context.Context, series *plan.Series) (*Result, error) {
		for _, group := range groups {
			if err := checkVertices(group, r.Graph.N); err != nil {
				return nil, err
			}
		}
		c := newComputation(series, len(groups), endpoints)
		for _, group := range groups {
			c.score(ctx, group)
		}
		return &c.result, nil
	})
}

// checkVertices returns an error if the list names a vertex that a graph of so many vertices does not
// have.
func checkVertices(list []int32, vertices int) error {
	for _, v := range list {
		if v < 0 || int(v) >= vertices {
			return fault.Input("%d is listed, but there are only %d vertices, numbered from 0", v, vertices)
		}
	}
	return nil
}

// computation is the state of one call, which makes a known number of runs on one graph.
type computation struct {
	series    *plan.Series
	endpoints bool
	result    Result
}

// newComputation announces so many runs to the progress meter, and returns a computation without
// scores.
func newComputation(series *plan.Series, runs int, endpoints bool) *computation {
	series.Meter.Expect(nanosecondsPerRun * float64(runs))
	return &computation{series: series, endpoints: endpoints, result: Result{Scores: []float64{}}}
}

// score appends the score of a group to the result.
func (c *computation) score(ctx context.Context, group []int32) {
	request, measure := Meeting(*c.series.Request(), group, c.endpoints)
	scores := c.execute(ctx, plan.PlanRun(ctx, c.series, request, measure))
	c.result.Scores = append(c.result.Scores, scores.Lost)
}

// execute makes one of the call's runs.
func (c *computation) execute(ctx context.Context, p *plan.Plan[*betweenness.Result]) *betweenness.Result {
	scores := plan.Execute(ctx, p, c.series.Meter.Share(nanosecondsPerRun))
	// TyingTolerance advises the user of a wider tolerance that would tie the routes which now nearly
	// tie. The widest advice of any run is kept.
	c.result.TyingTolerance = max(c.result.TyingTolerance, scores.TyingTolerance)
	return scores
}

// Meeting returns the request and the measure of the run whose lost traffic is the score of a group.
func Meeting(r plan.Request, group []int32, endpoints bool) (*plan.Request, *betweenness.Measure) {
	if !endpoints { // The members then neither send nor receive.
		r.Send = graph.Filled(r.Graph.N, 1.0)
		for _, v := range group {
			r.Send[v] = 0
		}
		r.Receive = r.Send
	}
	// The demand Meeting asks only for the lost traffic, so engines may leave the loads unfinished.
	demandOf := func(g graph.Edges) engine.Factored { return engine.Meeting(factorsAround(group, g)) }
	return &r, &betweenness.Measure{FactorsOf: demandOf}
}

// factorsAround gives the factor 0 to the edges at the members of a group, and 1 to the other edges. A loop keeps
// the factor 1, because it stands for an arc inside a zone, which no route takes to get anywhere.
func factorsAround(group []int32, g graph.Edges) []float64 {
	isMember := graph.Marked(g.N, group)
	factors := make([]float64, g.M())
	for e, u := range g.Tails {
		v := g.Heads[e]
		meetsGroup := isMember[u] || isMember[v]
		if u == v || !meetsGroup {
			factors[e] = 1
		}
	}
	return factors
}
