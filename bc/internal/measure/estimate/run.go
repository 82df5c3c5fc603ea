package estimate

import (
	"context"
	"math"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/measure/estimate/sampling"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/run"
)

// estimator is one call of Compute. It scores the small parts of the graph exactly, and samples the
// large ones in rounds, until a goal is met or scoring them exactly looks as quick.
//
// Its choices go by estimated times on two threads, like the planner's. Only a Goal.Time lets the
// clock and the real number of threads into them.
type estimator struct {
	goal     Goal
	measure  *betweenness.Measure
	vertices int
	started  time.Time
	method   sampling.Method // tests name one, to have everything sampled

	planner   *plan.Planner
	reduction *plan.Reduction
	large     []*block.Part
	known     []float64 // the scores, but for what the large parts add
	sampler   *sampling.Sampler
	risks     risks
	threads   int // that sample

	exact    *exactPlan // of the large parts, once one was worth making
	exactFor float64    // the rival against which it was made
	sampled  atomic.Pointer[func() float64]
}

type exactPlan = plan.Plan[*betweenness.Result]

func (e *estimator) run(ctx context.Context, meter *run.Meter) *Estimates {
	e.scoreSmallParts(ctx, meter)
	if len(e.large) == 0 {
		return e.exactly(ctx, e.known)
	}
	e.prepareSampler(ctx)
	if slices.Max(e.sampler.Ways) == 0 {
		return e.exactly(ctx, e.known)
	}
	for needed := e.forecast(nil); ; {
		end := e.roundEnd(needed)
		expected := max(needed, end)
		if scores := e.exactIfAsQuick(ctx, expected, meter); scores != nil {
			return e.exactly(ctx, scores)
		}
		sampled := func() float64 { return float64(e.sampler.Count()) / expected }
		if e.sampler.Count() > 0 { // the first forecast is only a floor
			e.sampled.Store(&sampled)
		}
		late := e.within(ctx, 1, func(ctx context.Context) { e.sampler.Draw(ctx, int64(end), e.threads) })
		estimates := e.intervals(ctx)
		needed = e.forecast(estimates)
		if late || needed == 0 {
			return estimates
		}
	}
}

func (e *estimator) scoreSmallParts(ctx context.Context, meter *run.Meter) {
	const smallPiece = 512 // vertices; up to there, exact scores cost little more than reading the graph
	var small []*block.Part
	for _, part := range e.reduction.Parts {
		if part.N < smallPiece*(len(part.Pieces)-1) && e.method == sampling.Cheaper {
			small = append(small, part)
		} else {
			e.large, meter = append(e.large, part), new(run.Meter)
		}
	}
	e.known = e.score(ctx, e.planFor(ctx, small, e.reduction.Settled, 0), meter)
}

func (e *estimator) prepareSampler(ctx context.Context) {
	whole := e.reduction.Whole
	items := whole.N
	if whole.WantEdges {
		items = whole.M()
	}
	shared, perThread := sampling.Bytes(e.large, items)
	e.threads = e.planner.Reserve(shared+intervalBytes*int64(items+len(e.known)), perThread)
	e.sampler = sampling.New(ctx, e.large, items, e.goal.Seed, e.method)
	e.risks = e.shareRisk(ctx)
}

// roundEnd is the number of samples at which to look at the intervals next.
func (e *estimator) roundEnd(needed float64) float64 {
	const fewest, growth = 256, 4 // fewer samples say nothing of the variance
	if e.goal.Error == 0 && e.goal.Top == 0 {
		return 0x1p62
	}
	count := float64(e.sampler.Count())
	least := max(fewest, 1.05*count+e.lookNanoseconds()/e.sampler.Nanoseconds())
	if count == 0 && !math.IsInf(needed, 1) {
		return math.Ceil(max(least, min(needed/growth, 0x1p20)))
	}
	return math.Ceil(max(least, min(1.02*needed, growth*count)))
}

// exactIfAsQuick returns the exact scores, or nil if it is better to go on to so many samples.
// Sampling stops short of two thirds of the exact run's time, which keeps their sum below twice that.
func (e *estimator) exactIfAsQuick(ctx context.Context, samples float64, meter *run.Meter) (scores []float64) {
	const (
		preference = 1.5
		// A rival this much slower spares planning again whenever the forecast grows a little.
		headroom = 4
		// Shares of the time that is left: an exact run must be expected within the first, and is given
		// up after the second, which leaves some to sample.
		promising, overdue = 0.7, 0.85
	)
	rival := min(preference*samples*e.sampler.Nanoseconds()/2, promising*e.nanosecondsLeft()*float64(min(e.threads, runtime.GOMAXPROCS(0)))/2)
	if e.method != sampling.Cheaper || rival < e.leastExactNanoseconds() {
		return nil
	}
	late := e.within(ctx, overdue, func(ctx context.Context) {
		if rival > e.exactFor {
			whole := e.reduction.Whole
			e.exactFor = headroom * rival
			e.exact = e.planFor(ctx, e.large, whole.NewLoads(), e.exactFor)
		}
		if e.exact != nil && e.exact.Score() <= rival {
			scores = e.score(ctx, e.exact, meter)
		}
	})
	if late {
		e.exact, e.exactFor = nil, math.Inf(1)
	}
	for i := range scores {
		scores[i] += e.known[i]
	}
	return scores
}

// leastExactNanoseconds is what even planning an exact run takes. Feedback edges cost the most.
func (e *estimator) leastExactNanoseconds() (time float64) {
	for _, part := range e.large {
		time += 50*float64(part.N+part.M()) + 300*float64(max(0, part.M()-part.N))
	}
	return time
}

// planFor chooses engines for some of the parts. Their loads are to be added to settled. It returns nil
// if no engine beats the rival.
func (e *estimator) planFor(ctx context.Context, parts []*block.Part, settled paths.Loads, rival float64) (exact *exactPlan) {
	planner, some := *e.planner, *e.reduction
	planner.Rival, some.Split = rival, &block.Split{Settled: settled}
	for _, part := range parts {
		own := *part // planning may turn it round
		some.Parts = append(some.Parts, &own)
	}
	// A shortage of memory must end the estimate, as samples alone may never meet its goal.
	halt.Catch(plan.ErrLostToRival, func() { exact = plan.Choose(ctx, planner, e.measure, &some) })
	return exact
}

func (e *estimator) score(ctx context.Context, exact *exactPlan, meter *run.Meter) []float64 {
	scores, err := exact.Run(ctx, meter)
	halt.Unwind(err)
	if e.measure.Edges {
		return scores.Edges
	}
	return scores.Vertices
}

// nanosecondsLeft keeps back enough for the last look at the intervals.
func (e *estimator) nanosecondsLeft() float64 {
	if e.goal.Time == 0 {
		return math.Inf(1)
	}
	return float64(e.goal.Time-time.Since(e.started)) - e.lookNanoseconds()
}

// within gives work a share of the time that is left, and reports whether it used that up.
func (e *estimator) within(ctx context.Context, share float64, work func(context.Context)) (late bool) {
	limited, cancel := context.WithTimeout(ctx, time.Duration(min(share*e.nanosecondsLeft(), 0x1p62)))
	defer cancel()
	late = halt.Catch(context.DeadlineExceeded, func() { work(limited) })
	if late {
		halt.Poll(ctx) // The deadline may have been the caller's.
	}
	return late
}

// reporter turns the progress of an exact run into that of the estimate, or is nil.
func (e *estimator) reporter(progress func(float64)) func(float64) {
	if progress == nil {
		return nil
	}
	fraction := 0.0
	return func(exact float64) {
		if sampled := e.sampled.Load(); sampled != nil {
			fraction = max(fraction, (*sampled)())
		}
		if e.goal.Time > 0 {
			fraction = max(fraction, float64(time.Since(e.started))/float64(e.goal.Time))
		}
		fraction = max(min(fraction, 0.999), exact)
		progress(fraction)
	}
}
