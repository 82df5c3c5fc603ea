// Package estimate computes betweenness from samples of shortest paths, with an interval around each score.
//
// The graph is reduced as for exact scores, and its small parts are scored exactly. The large parts are sampled in
// rounds, by package sampling. After each round, package confidence turns the samples into intervals. That goes on
// until a goal is met, or until scoring the large parts exactly looks as quick.
package estimate

import (
	"context"
	"time"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/measure/estimate/sampling"
	"adaptivebc/bc/internal/plan"
)

// Goal says when an estimate is good enough. It stops at the first of Error, Top and Time that
// is met. Those left at 0 do not count, and if all are, Error is 0.001.
type Goal struct {
	// Error is met when Estimates.Error is at most this.
	Error float64
	// Top is met when each of so many best scores is at least 0.9 times the true Top-th highest.
	Top int
	// Time is met when it has passed. The reductions, which take linear time, are never cut short.
	Time time.Duration
	// Confidence is the probability that all intervals are right. It is below 1, and 0 means 0.95.
	Confidence float64
	// Seed picks the samples. Unless there is a Time, it fixes the result for any number of threads.
	Seed uint64
}

// Estimates are scores of the vertices, or with bc.WithEdgeScores of the edges instead. They are
// normalised: divided by (n-1)(n-2) for vertices, and by n(n-1) for edges.
type Estimates struct {
	// With the confidence asked for, every exact score lies between its Low and its High.
	Scores, Low, High []float64
	// Top lists the Goal.Top highest scores by number, best first, or all if there are fewer.
	Top []int
	// Error is the largest distance from a score to an end of its interval.
	Error float64
	// Samples is the number of pairs or sources drawn. It is 0 if the scores are Exact.
	Samples int64
	Exact   bool
	// TyingTolerance is as in bc.Scores.
	TyingTolerance float64
}

// Compute estimates the scores of the vertices, or of the edges. It checks the goal, reduces the graph
// once, and leaves the rounds to an estimator. The method is sampling.Cheaper, except in tests that
// force one kind of sample.
func Compute(
	ctx context.Context, r *plan.Request, goal Goal, ofEdges bool, method sampling.Method,
) (*Estimates, error) {
	started := time.Now()
	goal = goal.withDefaults()
	if err := goal.validate(); err != nil {
		return nil, err
	}
	// A request has Ends only if its nodes are lines.
	if r.Ends != nil {
		return nil, fault.Input("lines with turns or angles are not estimated, since their scores are sums over " +
			"turns; give a cutoff, or score them exactly")
	}
	return plan.RunSeries(ctx, r, engine.Loads, func(ctx context.Context, series *plan.Series) (*Estimates, error) {
		e := &estimator{
			goal:     goal,
			started:  started,
			method:   method,
			vertices: r.Graph.N,
			series:   series,
			measure:  &betweenness.Measure{Edges: ofEdges},
		}
		// The progress is at least the share of the goal's time that has passed.
		series.Meter.Follow(e.fractionOfTime)
		e.reduction = plan.ReduceOnce(ctx, series, e.measure)
		return e.estimate(ctx), nil
	})
}

// withDefaults returns the goal with the default error if it has no way to stop, and with the default
// confidence if it has none.
func (g Goal) withDefaults() Goal {
	const defaultError, defaultConfidence = 0.001, 0.95
	if g.Error == 0 && g.Top == 0 && g.Time == 0 {
		g.Error = defaultError
	}
	if g.Confidence == 0 {
		g.Confidence = defaultConfidence
	}
	return g
}

// validate returns an error for a field that is out of range. Its comparisons are written so that NaN
// fails them.
func (g Goal) validate() error {
	switch {
	case !(g.Error >= 0):
		return fault.Input("the error to reach is %v; it must not be negative or NaN", g.Error)
	case g.Top < 0:
		return fault.Input("top is %d; it must not be negative", g.Top)
	case g.Time < 0:
		return fault.Input("the time is %v; it must not be negative", g.Time)
	case !(g.Confidence > 0 && g.Confidence < 1):
		return fault.Input("the confidence is %v; it must be above 0 and below 1", g.Confidence)
	}
	return nil
}
