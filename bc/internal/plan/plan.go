package plan

// This file runs a plan, whole or in shards. Each part has a choice, which is the outcome of its
// contest: the stage of the winning job, the quotient if that job solves the part with its twins
// merged, and the memory that planning took. The planner has the memory budget, and in reserved the
// memory that the call takes whichever jobs have won.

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

// Plan is a decided way of computing a measure: a reduction, and a job for each of its parts. Except for
// SetFactors, its methods may be called from several goroutines.
type Plan[R any] struct {
	measure   Measure[R]
	planner   Planner
	reduction *Reduction
	choices   []choice // for each part

	// These follow from the choices; see scheduleChoices.
	schedule       *run.Schedule
	sharedBytes    int64
	bytesPerThread int64
	planningBytes  int64 // the peak before any job is prepared
	score          float64
	threads        int
}

// scheduleChoices totals the time and memory of the chosen jobs, and settles how many threads fit the budget.
func (p *Plan[R]) scheduleChoices() {
	stages := make([]*run.Stage, len(p.choices))
	p.sharedBytes = p.planner.reserved
	p.score = 0
	for i, c := range p.choices {
		stages[i] = c.stage
		shared, perThread := c.stage.Bytes()
		p.sharedBytes += shared
		// A thread works on one stage at a time.
		p.bytesPerThread = max(p.bytesPerThread, perThread)
		p.planningBytes = max(p.planningBytes, p.planner.reserved+c.planningBytes)
		p.score += c.stage.Job.Cost().Score()
	}
	p.schedule = run.NewSchedule(stages)
	p.threads = p.threadsThatFit(p.planner.threads)
	// A result of unknown size may take what the plan leaves of the budget.
	if allowance := p.reduction.Allowance; allowance != nil {
		allowance.open(p.planner.budget, p.peakBytes(p.threads))
	}
}

// Score is the total engine.Cost.Score of the plan's jobs.
func (p *Plan[R]) Score() float64 { return p.score }

// threadsThatFit lowers the wanted number of threads to what the work is worth, and what the memory allows.
func (p *Plan[R]) threadsThatFit(wanted int) int {
	return p.planner.budget.threadsThatFit(pool.ThreadsFor(p.score, wanted), p.peakBytes)
}

// peakBytes estimates the peak memory of the whole call on so many threads.
func (p *Plan[R]) peakBytes(threads int) int64 {
	return max(p.planningBytes, p.sharedBytes+int64(threads)*p.bytesPerThread)
}

// SetFactors replaces the factors of the plan's demand, which must be engine.Factored. factorsOf gets the whole
// problem's edges, with the user's nodes at their ends, and returns the factor of each.
//
// The reductions and the jobs are kept, with all that the jobs know of the graph's shape and lengths. Only a part
// whose twins the new factors tell apart has its contest again.
func (p *Plan[R]) SetFactors(ctx context.Context, factorsOf func(graph.Edges) []float64) {
	factors := factorsOf(p.reduction.Nodes.Between(p.reduction.Whole.Edges))
	for i, c := range p.choices {
		c.part.SetFactors(graph.Gather(factors, c.part.EdgeOrigins))
		// TakeFactors copies the factors to the quotient, and fails if merged edges now differ. A job
		// that is kept must repeat its preprocessing.
		if c.twins == nil || c.twins.TakeFactors() {
			c.stage.Unprepare()
		} else {
			p.choices[i] = p.planner.choose(ctx, c.part)
		}
	}
	p.scheduleChoices()
}

// Run does all of the work, as a single shard. It must be called under halt.Guard.
func (p *Plan[R]) Run(ctx context.Context, meter *run.Meter) (R, error) {
	// Shard number 0 of 1 has all tasks.
	return p.collect(ctx, p.schedule.Shard(ctx, 0, 1, p.threads, meter))
}

// Shard does shard number index of count, and returns its sums. Of the request, only Threads and Progress matter.
func (p *Plan[R]) Shard(ctx context.Context, index, count int, r *Request) (sums []float64, err error) {
	if index < 0 || index >= count {
		return nil, fault.Input("there is no shard number %d among %d", index, count)
	}
	if err := r.validateThreads(); err != nil {
		return nil, err
	}
	return run.Metered(ctx, r.Progress, func(ctx context.Context, meter *run.Meter) ([]float64, error) {
		// A call that has been cancelled ends here, even if its shard has no task.
		halt.Poll(ctx)
		return p.schedule.Shard(ctx, index, count, p.threadsThatFit(r.WantedThreads()), meter), nil
	})
}

// Finish turns the element-wise sum of all shards into the result. It prepares the jobs first, since
// this machine may have run no shard, and only prepared jobs know the length of their sums.
func (p *Plan[R]) Finish(ctx context.Context, sums []float64) (R, error) {
	return run.Metered(ctx, nil, func(ctx context.Context, meter *run.Meter) (none R, _ error) {
		if length := p.schedule.Prepare(ctx, p.threads, meter); len(sums) != length {
			return none, fault.Input("there are %d partial sums, but this plan's shards have %d", len(sums), length)
		}
		return p.collect(ctx, slices.Clone(sums))
	})
}

// collect finishes each part's answer from the sums of all tasks, which it overwrites, and hands the answers to
// the measure.
func (p *Plan[R]) collect(ctx context.Context, sums []float64) (R, error) {
	// The sums of all stages lie one after another, and Outputs cuts them apart.
	outputs := p.schedule.Outputs(sums)
	answers := make([][]float64, len(p.choices))
	var redone atomic.Int64
	pool.Each(ctx, len(p.choices), p.threads, func(ctx context.Context, i int) {
		c := p.choices[i]
		answer, redoneTasks := c.stage.Finish(ctx, outputs[i])
		if c.twins != nil {
			// The job has solved the quotient, so its answer is spread over the twins.
			answer = c.twins.Expand(answer)
		}
		answers[i] = answer
		redone.Add(int64(redoneTasks))
	})
	return p.measure.Collect(ctx, &Solution{Reduction: p.reduction, Answers: answers, Redone: int(redone.Load())})
}
