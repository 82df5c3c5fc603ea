package plan

import (
	"context"
	"slices"
	"sync/atomic"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/pool"
	"adaptivebc/bc/internal/run"
)

// Plan is a decided way of computing a measure. But for SetFactors, its methods may be called from several
// goroutines.
type Plan[R any] struct {
	measure   Measure[R]
	planner   Planner
	reduction *Reduction
	choices   []choice

	schedule          *run.Schedule
	shared, perThread int64 // bytes
	planning          int64 // the most bytes before any engine is prepared
	score             float64
	threads           int
}

func (p *Plan[R]) scheduleChoices() {
	stages := make([]*run.Stage, len(p.choices))
	p.shared, p.score = p.planner.spent, 0
	for i, c := range p.choices {
		shared, perThread := c.stage.Bytes()
		stages[i], p.shared, p.perThread = c.stage, p.shared+shared, max(p.perThread, perThread)
		p.planning = max(p.planning, p.planner.spent+c.planning)
		p.score += c.stage.Job.Cost().Score()
	}
	p.schedule = run.NewSchedule(stages)
	p.threads = p.threadsThatFit(p.planner.threads)
	if p.reduction.Allowance != nil {
		p.reduction.Allowance.open(p.planner.own, p.bytes(p.threads))
	}
}

// Score is that of all its jobs, as in engine.Cost.
func (p *Plan[R]) Score() float64 { return p.score }

func (p *Plan[R]) threadsThatFit(wanted int) int {
	return p.planner.own.threadsThatFit(pool.ThreadsFor(p.score, wanted), p.bytes)
}

func (p *Plan[R]) bytes(threads int) int64 {
	return max(p.planning, p.shared+int64(threads)*p.perThread)
}

// SetFactors replaces the factors of the whole problem's edges by others of the same kind. The reductions,
// the engines and all that these know of the graph's shape and lengths are kept. Only a part whose twins
// the new factors tell apart has its contest again.
func (p *Plan[R]) SetFactors(ctx context.Context, factorsOf func(graph.Edges) []float64) {
	factors := factorsOf(p.reduction.Nodes.Between(p.reduction.Whole.Edges))
	for i, c := range p.choices {
		c.part.SetFactors(graph.Gather(factors, c.part.EdgeOrigins))
		if c.twins == nil || c.twins.TakeFactors() {
			c.stage.Unprepare()
		} else {
			p.choices[i] = p.planner.choose(ctx, c.part)
		}
	}
	p.scheduleChoices()
}

// Run does all of the work as one shard. It must be called under halt.Guard.
func (p *Plan[R]) Run(ctx context.Context, meter *run.Meter) (R, error) {
	return p.finish(ctx, p.schedule.Shard(ctx, 0, 1, p.threads, meter))
}

// Shard does share number index of count, with the threads and the progress of a request.
func (p *Plan[R]) Shard(ctx context.Context, index, count int, r *Request) (sums []float64, err error) {
	if index < 0 || index >= count {
		return nil, fault.Input("there is no shard number %d among %d", index, count)
	}
	if err := r.validateThreads(); err != nil {
		return nil, err
	}
	return run.Metered(ctx, r.Progress, func(ctx context.Context, meter *run.Meter) ([]float64, error) {
		halt.Poll(ctx)
		return p.schedule.Shard(ctx, index, count, p.threadsThatFit(r.WantedThreads()), meter), nil
	})
}

// Finish turns the element-wise sum of all shards into the result.
func (p *Plan[R]) Finish(ctx context.Context, sums []float64) (R, error) {
	return run.Metered(ctx, nil, func(ctx context.Context, meter *run.Meter) (none R, _ error) {
		if length := p.schedule.Prepare(ctx, p.threads, meter); len(sums) != length {
			return none, fault.Input("there are %d partial sums, but this plan's shards have %d", len(sums), length)
		}
		return p.finish(ctx, slices.Clone(sums))
	})
}

// finish overwrites sums.
func (p *Plan[R]) finish(ctx context.Context, sums []float64) (R, error) {
	var redone atomic.Int64
	answers := p.schedule.Outputs(sums)
	pool.Each(ctx, len(p.choices), p.threads, func(ctx context.Context, i int) {
		c := p.choices[i]
		answer, tasks := c.stage.Finish(ctx, answers[i])
		if c.twins != nil {
			answer = c.twins.Expand(answer)
		}
		answers[i] = answer
		redone.Add(int64(tasks))
	})
	return p.measure.Collect(ctx, &Solution{Reduction: p.reduction, Answers: answers, Redone: int(redone.Load())})
}
