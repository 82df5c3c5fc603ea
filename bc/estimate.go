package bc

import (
	"context"
	"time"

	"adaptivebc/bc/internal/run"
	"adaptivebc/bc/internal/sampling"
)

// Goal says when an estimate is good enough. Estimate stops at the first of Error, Top and Time that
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

// Estimates are scores of the vertices, or with WithEdgeScores of the edges instead. They are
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
	// TyingTolerance is as in Scores.
	TyingTolerance float64
}

// Estimate samples shortest paths until a goal is met, or scores g exactly where that is about as
// quick. It refuses WithEndpoints, WithVertexWeights, WithCutoff, WithDecay, WithTrips and WithRecipe.
// Its errors are those of Betweenness. docs/estimates.md has the guarantee.
func Estimate(ctx context.Context, g Graph, goal Goal, options ...Option) (*Estimates, error) {
	return estimateBy(ctx, sampling.Cheaper, g, goal, options)
}

func estimateBy(ctx context.Context, method sampling.Method, g Graph, goal Goal, options []Option) (*Estimates, error) {
	e := &estimator{goal: goal.withDefaults(), settings: newSettings(options), started: time.Now(), method: method}
	if err := e.validate(); err != nil {
		return nil, err
	}
	var estimates *Estimates
	err := run.Metered(ctx, e.reporter(), func(ctx context.Context, meter *run.Meter) (err error) {
		if e.plan, err = reducedPlan(ctx, g, e.settings); err == nil {
			estimates, err = e.run(ctx, meter)
		}
		return err
	})
	return estimates, err
}

func (g Goal) withDefaults() Goal {
	if g.Error == 0 && g.Top == 0 && g.Time == 0 {
		g.Error = 0.001
	}
	if g.Confidence == 0 {
		g.Confidence = 0.95
	}
	return g
}

func (e *estimator) validate() error {
	switch g, s := e.goal, e.settings; {
	case !(g.Error >= 0):
		return badInput("the error to reach is %v; it must not be negative or NaN", g.Error)
	case g.Top < 0:
		return badInput("top is %d; it must not be negative", g.Top)
	case g.Time < 0:
		return badInput("the time is %v; it must not be negative", g.Time)
	case !(g.Confidence > 0 && g.Confidence < 1):
		return badInput("the confidence is %v; it must be above 0 and below 1", g.Confidence)
	case s.endpoints || !s.pairsCountAlike() || s.recipe != "":
		return badInput("an estimate takes no endpoints, vertex weights, cutoff, decay, trips or recipe")
	}
	return nil
}
