// Package run executes the engines' jobs: on threads, in shards, with progress, and with sums that do not depend on
// the number of threads.
//
// A job's units are cut into tasks, and a job with that cut is a Stage. A Schedule is the stages of one plan. A
// shard is every n-th task of a schedule, so that n machines can share the work. All of this must run under
// Metered, or under another halt.Guard.
package run

import (
	"context"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/pool"
)

// Schedule is the stages of one plan. Its methods may be called from several goroutines.
type Schedule struct {
	Stages []*Stage
	// preparing is a lock. It is a channel so that a caller who is cancelled can stop waiting for it.
	preparing chan struct{}
}

// NewSchedule wraps stages that need not be prepared yet.
func NewSchedule(stages []*Stage) *Schedule {
	return &Schedule{Stages: stages, preparing: make(chan struct{}, 1)}
}

// Prepare prepares the stages that no earlier call has prepared, and returns the total length of their
// outputs. Only one caller prepares at a time, and the others wait. Different stages are prepared on up
// to so many threads.
func (s *Schedule) Prepare(ctx context.Context, threads int, meter *Meter) (length int) {
	select {
	case s.preparing <- struct{}{}:
		defer func() { <-s.preparing }()
	case <-ctx.Done():
		// The call is cancelled, so Poll unwinds it, and nothing below runs without the lock.
		halt.Poll(ctx)
	}
	pool.Each(ctx, len(s.Stages), threads, func(ctx context.Context, i int) {
		stage := s.Stages[i]
		if !stage.prepared {
			stage.Job.Prepare(ctx)
			stage.prepared = true
		}
		// The other half of a job's serial time is taken to be in its Finish.
		meter.add(stage.Job.Cost().Serial / 2)
	})
	for _, stage := range s.Stages {
		length += stage.outputLength()
	}
	return length
}

// Outputs cuts a vector that holds the outputs of all stages, one after another, into one slice for each stage.
func (s *Schedule) Outputs(all []float64) [][]float64 {
	outputs := make([][]float64, len(s.Stages))
	for i, stage := range s.Stages {
		outputs[i] = all[:stage.outputLength()]
		all = all[stage.outputLength():]
	}
	return outputs
}

// Shard runs shard number index of count, and returns the outputs of all stages in one vector. It
// announces all its work to the meter, prepares the stages, and has each thread take tasks from a
// ledger (ledger.go), which adds their results in a fixed order.
func (s *Schedule) Shard(ctx context.Context, index, count, threads int, meter *Meter) []float64 {
	tasks := s.tasksOfShard(index, count)
	for _, stage := range s.Stages {
		meter.Expect(stage.Job.Cost().Serial)
	}
	for _, t := range tasks {
		// This is the task's part of the job's parallel time.
		meter.Expect(nanosecondsOf(s.Stages[t.stage].Job.Cost(), t.first, t.end))
	}
	// Prepare returns the length of all outputs, which is known only once the jobs are prepared.
	all := graph.Zeroed[float64](s.Prepare(ctx, threads, meter))
	threads = max(1, min(threads, len(tasks)))
	ledger := newLedger(s.Stages, tasks, s.Outputs(all), threads)
	pool.Together(ctx, threads, func(ctx context.Context) { ledger.work(ctx, meter) })
	return all
}

// tasksOfShard lists every count-th task, from number index on. Dealing the tasks out in turn keeps the shards even
// when the tasks' costs fall.
func (s *Schedule) tasksOfShard(index, count int) (tasks []task) {
	dealt := 0
	for i, stage := range s.Stages {
		for number := range stage.Tasks {
			if dealt%count == index {
				first, end := stage.unitsOfTask(number)
				tasks = append(tasks, task{stage: i, first: first, end: end})
			}
			dealt++
		}
	}
	return tasks
}
