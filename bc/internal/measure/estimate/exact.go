package estimate

// This file decides when to score the large parts exactly in place of sampling them.
//
// The estimator has already scored the small parts, and keeps those scores in known. The score of a
// plan is another thing: its estimated time on two threads. The estimator keeps its latest exact plan
// in exact, and in exactPlannedFor the highest score that it would have accepted when it planned.

import (
	"context"
	"math"
	"runtime"
	"slices"

	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/measure/estimate/sampling"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/run"
)

type exactPlan = plan.Plan[*betweenness.Result]

// exactIfAsQuick returns the exact scores, or nil if it is better to sample on until there are so many samples.
func (e *estimator) exactIfAsQuick(ctx context.Context, samples float64) (scores []float64) {
	const (
		// A plan is made for a score this many times higher than is acceptable now, which spares planning again
		// whenever the forecast grows a little.
		headroom = 4
		// An exact run is given up after this share of the time that is left, which leaves some to sample.
		overdue = 0.85
	)
	acceptable := e.acceptableExactScore(samples)
	// A test that forces a method wants samples. Nor is it worth planning if that alone would take too
	// long.
	if e.method != sampling.Cheaper || acceptable < e.exactPlanningNanoseconds() {
		return nil
	}
	// The work is stopped once it has used the share overdue of the time that is left.
	outOfTime := e.within(ctx, overdue, func(ctx context.Context) {
		if acceptable > e.exactPlannedFor {
			e.exactPlannedFor = headroom * acceptable
			// The plan starts from loads of 0, since known has the settled ones. It may be nil if it
			// cannot be so quick.
			e.exact = e.reduction.PlanParts(ctx, e.largeParts, e.reduction.Whole.NewLoads(), e.exactPlannedFor)
		}
		if e.exact != nil && e.exact.Score() <= acceptable {
			scores = e.execute(ctx, e.exact, e.series.Meter)
		}
	})
	if outOfTime { // No later round tries again.
		e.exact = nil
		e.exactPlannedFor = math.Inf(1)
	}
	// The plan has scored only the large parts. If it was not run to its end, scores is nil.
	for i := range scores {
		scores[i] += e.known[i]
	}
	return scores
}

// acceptableExactScore is the highest score of an exact plan that is preferred to so many samples. A score is a time
// on two threads, as in engine.Cost.
func (e *estimator) acceptableExactScore(samples float64) float64 {
	const (
		// Sampling stops short of two thirds of the exact run's time. If it is then given up for the exact run, the
		// two together stay below twice that time.
		preference = 1.5
		// An exact run must be expected to end within this share of the time that is left.
		promising = 0.7
	)
	// The sampler gives the time of one sample on one thread. Both limits are halved to make them
	// scores.
	// The second limit counts the threads that will really run, since a deadline is in wall time.
	besideSampling := preference * samples * e.sampler.Nanoseconds() / 2
	threads := float64(min(e.samplingThreads, runtime.GOMAXPROCS(0)))
	withinDeadline := promising * e.nanosecondsLeft() * threads / 2
	return min(besideSampling, withinDeadline)
}

// exactPlanningNanoseconds estimates what it takes just to plan an exact run.
func (e *estimator) exactPlanningNanoseconds() (nanoseconds float64) {
	// These are fitted. Feedback edges cost the most, since they make the fill of an elimination order.
	const perItem, perFeedbackEdge = 50, 300
	for _, part := range e.largeParts {
		// Feedback edges are those beyond a spanning forest.
		feedbackEdges := max(0, part.M()-part.N)
		nanoseconds += perItem*float64(part.N+part.M()) + perFeedbackEdge*float64(feedbackEdges)
	}
	return nanoseconds
}

// execute runs an exact plan, and returns the scores of the vertices or of the edges, whichever are estimated.
func (e *estimator) execute(ctx context.Context, exact *exactPlan, meter *run.Meter) []float64 {
	result := plan.Execute(ctx, exact, meter)
	if e.measure.Edges {
		return result.Edges
	}
	return result.Vertices
}

// asExact normalises exact scores in place, and returns them as estimates whose intervals have no
// width. To normalise is to divide by the number of pairs that could load one item.
func (e *estimator) asExact(ctx context.Context, scores []float64) *Estimates {
	pairs := e.pairs()
	for i := range scores {
		scores[i] /= pairs
	}
	return &Estimates{
		Scores:         scores,
		Low:            slices.Clone(scores),
		High:           slices.Clone(scores),
		Top:            highest(ctx, scores, e.goal.Top),
		Exact:          true,
		TyingTolerance: e.reduction.TyingTolerance,
	}
}
