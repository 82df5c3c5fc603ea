package estimate

// This file is the main loop of an estimate. Each round draws more samples, and ends with a look, which
// turns all samples so far into intervals. From those it forecasts how many samples the goal needs in
// all. Before each round, the estimator asks whether exact scores would be as quick as that many
// samples.

import (
	"context"
	"math"
	"slices"
	"time"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/measure/estimate/sampling"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/run"
)

// estimator is the state of one call of Compute.
//
// Its choices go by estimated times on two threads, like the planner's, so that a seed fixes the result. Only a
// Goal.Time lets the clock and the real number of threads into them.
type estimator struct {
	goal     Goal
	started  time.Time
	method   sampling.Method // Tests name one, to have every part sampled.
	vertices int             // of the user's graph

	series    *plan.Series
	measure   *betweenness.Measure
	reduction *plan.Reduced[*betweenness.Result]
	// largeParts are the parts that are sampled.
	largeParts []*block.Part
	// known has the scores without what the large parts add to them.
	known []float64

	sampler         *sampling.Sampler
	samplingThreads int
	risks           risks // how the chance of a wrong interval is shared among the items

	// exact is a plan for the large parts, or nil if none has been worth making. It was made for an estimated time
	// of at most exactPlannedFor.
	exact           *exactPlan
	exactPlannedFor float64
}

// estimate samples in rounds until a goal is met, or returns exact scores where those are about as quick.
func (e *estimator) estimate(ctx context.Context) *Estimates {
	e.scoreSmallParts(ctx)
	if len(e.largeParts) == 0 {
		return e.asExact(ctx, e.known)
	}
	e.prepareSampler(ctx)
	if slices.Max(e.sampler.Ways) == 0 { // No item has a way through it, so no sample could load anything.
		return e.asExact(ctx, e.known)
	}
	needed := e.leastSamplesNeeded()
	for {
		roundEnd := e.endOfNextRound(needed)
		expected := max(needed, roundEnd)
		if scores := e.exactIfAsQuick(ctx, expected); scores != nil {
			return e.asExact(ctx, scores)
		}
		if e.sampler.Count() > 0 { // Before the first round, the expectation is only a lower bound.
			// From now on, the meter reports at least the fraction that this function returns.
			e.series.Meter.Follow(func() float64 {
				return max(e.fractionOfTime(), float64(e.sampler.Count())/expected)
			})
		}
		// Sampling may use all of the time that is left.
		outOfTime := e.within(ctx, 1, func(ctx context.Context) {
			e.sampler.Draw(ctx, int64(roundEnd), e.samplingThreads)
		})
		estimates := e.intervals(ctx)
		needed = e.samplesNeeded(estimates)
		// No samples are needed once a goal is met.
		if outOfTime || needed == 0 {
			return estimates
		}
	}
}

// scoreSmallParts sets the large parts aside for sampling, and scores the others exactly. It leaves
// their scores, with the settled loads, in known. A part is small if its pieces are small on average.
func (e *estimator) scoreSmallParts(ctx context.Context) {
	// For pieces of fewer vertices than this, exact scores cost little more than reading the graph.
	const smallPiece = 512
	var smallParts []*block.Part
	for _, part := range e.reduction.Parts {
		pieces := len(part.Pieces) - 1 // The list has the bounds between the pieces, and both of its ends.
		// Cheaper is the method of all calls but those of tests, which want every part sampled.
		if part.N < smallPiece*pieces && e.method == sampling.Cheaper {
			smallParts = append(smallParts, part)
		} else {
			e.largeParts = append(e.largeParts, part)
		}
	}
	meter := e.series.Meter
	if len(e.largeParts) > 0 { // The small parts are then too little of the work to show in the progress.
		meter = new(run.Meter)
	}
	// The infinite score to beat makes sure that there is a plan, however slow it is.
	e.known = e.execute(ctx, e.reduction.PlanParts(ctx, smallParts, e.reduction.Settled, math.Inf(1)), meter)
}

// prepareSampler sets aside the memory for sampling the large parts, and makes the sampler.
func (e *estimator) prepareSampler(ctx context.Context) {
	whole := e.reduction.Whole
	// WantEdges is set if the edges are scored, and those are then the items.
	items := whole.N
	if whole.WantEdges {
		items = whole.M()
	}
	shared, perThread := sampling.Bytes(e.largeParts, items)
	// The intervals are kept both for the items and for the user's scores.
	shared += intervalBytes * int64(items+len(e.known))
	// Reserve returns the number of threads for which the memory budget then has room.
	e.samplingThreads = e.series.Reserve(shared, perThread)
	e.sampler = sampling.New(ctx, e.largeParts, items, e.goal.Seed, e.method)
	e.risks = e.shareRisk(ctx)
}

// endOfNextRound returns the number of samples at which to look at the intervals next, given a forecast of how many
// are needed in all.
func (e *estimator) endOfNextRound(needed float64) float64 {
	const (
		// Fewer samples than this say nothing of the variance.
		fewestSamples = 256
		// Each round adds at least 5%, so that there are few rounds even if the forecasts are always too low.
		leastGrowth = 1.05
		// A forecast from few samples is vague, so a round at most multiplies the samples by this.
		mostGrowth = 4
		// A round goes 2% past the forecast, so that a near miss does not cost one more round.
		overshoot = 1.02
		// The first round has no variance to go by, and is kept to about a second.
		mostInFirstRound = 0x1p20
	)
	if e.goal.Error == 0 && e.goal.Top == 0 { // Only the clock ends the sampling.
		return endless
	}
	count := float64(e.sampler.Count())
	// A round also samples for at least as long as its look will take.
	samplesWorthALook := e.lookNanoseconds() / e.sampler.Nanoseconds()
	earliest := max(fewestSamples, leastGrowth*count+samplesWorthALook)
	aim := min(overshoot*needed, mostGrowth*count)
	// Before the first round, needed is only a lower bound. That round stops where the next could just
	// reach it.
	if count == 0 && !math.IsInf(needed, 1) {
		aim = min(needed/mostGrowth, mostInFirstRound)
	}
	return math.Ceil(max(earliest, aim))
}
