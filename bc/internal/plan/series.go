package plan

import (
	"context"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/run"
	"adaptivebc/bc/internal/simd"
)

// Series is a call that makes several runs of the pipeline, as the scores of several groups do. It gives such a call
// what Compute gives a single run: validation, the memory budget, zones and lines, and one meter for its progress.
//
// The functions that take a Series return no errors. They unwind to RunSeries, which returns the error.
type Series struct {
	// Meter measures the progress of the whole call. Each run gets a Share of it.
	Meter *run.Meter

	request *Request
	planner *Planner
	// ownBytes is the shared memory that the call has reserved, and that each of its runs must leave free.
	ownBytes int64
}

// RunSeries admits a request, and calls work with the series for it. The needs are what the runs will ask of an
// engine, so that a forced engine that cannot serve them is refused at once.
func RunSeries[R any](
	ctx context.Context, r *Request, needs engine.Needs, work func(context.Context, *Series) (R, error),
) (R, error) {
	return run.Metered(ctx, r.Progress, func(ctx context.Context, meter *run.Meter) (none R, _ error) {
		// A series has no measure whose input admit could check. Each run checks that of its own
		// measure.
		noOwnInput := func(*Request) (int64, error) { return 0, nil }
		planner, err := admit(ctx, r, needs, noOwnInput)
		if err != nil {
			return none, err
		}
		return work(ctx, &Series{Meter: meter, request: r, planner: planner})
	})
}

// Request returns a copy of the call's request, zones and lines included, which the caller may change for a run.
func (s *Series) Request() *Request {
	r := *s.request
	return &r
}

// Expanded returns the call's request with its zones and lines put into the graph, for searches that the caller
// makes by itself.
func (s *Series) Expanded(ctx context.Context) *Request {
	expanded, err := s.request.Expanded(ctx)
	halt.Unwind(err)
	return expanded
}

// ISA is the instruction set of the kernels on this machine.
func (s *Series) ISA() simd.ISA { return s.planner.isa }

// Reserve takes shared memory out of the budget until the call ends. It returns how many threads then have room for
// perThread bytes each, and unwinds if not even one has.
func (s *Series) Reserve(shared, perThread int64) (threads int) {
	s.ownBytes += shared
	return s.planner.reserve(shared, perThread)
}

// Solve plans and makes one run of a series, with any request and measure. The meter is a Share of the series' own.
func Solve[R any](ctx context.Context, s *Series, r *Request, m Measure[R], meter *run.Meter) R {
	return Execute(ctx, PlanRun(ctx, s, r, m), meter)
}

// PlanRun plans one run of a series, for a caller who wants to keep the plan. The run leaves free the
// memory that the series has reserved.
func PlanRun[R any](ctx context.Context, s *Series, r *Request, m Measure[R]) *Plan[R] {
	own := *r
	own.reservedBySeries = s.ownBytes
	p, err := Make(ctx, &own, m)
	halt.Unwind(err)
	return p
}

// Execute runs a plan of a series to its end, and counts the meter as complete.
func Execute[R any](ctx context.Context, p *Plan[R], meter *run.Meter) R {
	result, err := p.Run(ctx, meter)
	halt.Unwind(err)
	meter.Complete()
	return result
}

// Reduced is the request of a series, cut into parts once, so that several runs can each solve some of the parts.
type Reduced[R any] struct {
	*Reduction
	series  *Series
	measure Measure[R]
}

// ReduceOnce cuts the request of a series into parts. The measure must have no input of its own to check.
func ReduceOnce[R any](ctx context.Context, s *Series, m Measure[R]) *Reduced[R] {
	reduction, err := expandAndReduce(ctx, s.request, m)
	halt.Unwind(err)
	return &Reduced[R]{Reduction: reduction, series: s, measure: m}
}

// PlanParts plans a run that solves some of the parts, and adds their loads to the settled ones. Engines stop
// planning once they cannot reach scoreToBeat, which may be infinite. The result is nil if that leaves no engine.
func (r *Reduced[R]) PlanParts(
	ctx context.Context, parts []*block.Part, settled paths.Loads, scoreToBeat float64,
) *Plan[R] {
	planner := *r.series.planner
	planner.scoreToBeat = scoreToBeat
	reduction := *r.Reduction
	// The new split has only the given loads and parts, and the shared reduction keeps its own.
	reduction.Split = &block.Split{Settled: settled}
	for _, part := range parts {
		own := *part // Refining may reverse a part, and the caller's must stay as it is.
		reduction.Parts = append(reduction.Parts, &own)
	}
	return chooseEngines(ctx, planner, r.measure, &reduction)
}
