// Package run executes the engines' jobs: on threads, in shards, with progress, and with sums that do not depend on
// the number of threads. All of it must run under Metered, or under another halt.Guard.
package run

import (
	"context"
	"sync"
	"sync/atomic"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/pool"
)

// Schedule is the stages of one plan. Its methods may be called from several goroutines.
type Schedule struct {
	Stages    []*Stage
	preparing chan struct{} // a lock for which one can stop waiting
}

// NewSchedule wraps stages that are not yet prepared.
func NewSchedule(stages []*Stage) *Schedule {
	return &Schedule{Stages: stages, preparing: make(chan struct{}, 1)}
}

// Prepare prepares the stages that no earlier call has, and returns the length of their outputs.
func (s *Schedule) Prepare(ctx context.Context, threads int, meter *Meter) (length int) {
	select {
	case s.preparing <- struct{}{}:
		defer func() { <-s.preparing }()
	case <-ctx.Done():
		halt.Poll(ctx)
	}
	pool.Each(ctx, len(s.Stages), threads, func(ctx context.Context, i int) {
		if stage := s.Stages[i]; !stage.prepared {
			stage.Job.Prepare(ctx)
			stage.prepared = true
		}
		meter.add(s.Stages[i].Job.Cost().Serial / 2)
	})
	for _, stage := range s.Stages {
		length += stage.outputLength()
	}
	return length
}

// Outputs cuts the outputs of all stages apart.
func (s *Schedule) Outputs(all []float64) [][]float64 {
	outputs := make([][]float64, len(s.Stages))
	for i, stage := range s.Stages {
		outputs[i], all = all[:stage.outputLength()], all[stage.outputLength():]
	}
	return outputs
}

// Shard runs every count-th task, from number index on, and returns the outputs of all stages.
// Dealing tasks out in turn keeps shards even when tasks taper.
func (s *Schedule) Shard(ctx context.Context, index, count, threads int, meter *Meter) []float64 {
	l := &ledger{schedule: s, waiting: map[int]result{}}
	dealt := 0
	for i, stage := range s.Stages {
		meter.expect(stage.Job.Cost().Serial)
		for number := range stage.Tasks {
			dealt++
			if (dealt-1)%count == index {
				t := stage.task(i, number)
				l.tasks = append(l.tasks, t)
				meter.expect(costOf(stage.Job.Cost(), t.first, t.end))
			}
		}
	}
	all := graph.Zeroed[float64](s.Prepare(ctx, threads, meter))
	threads = max(1, min(threads, len(l.tasks)))
	l.outputs, l.buffers = s.Outputs(all), make(chan []float64, buffersPerThread*threads)
	for range cap(l.buffers) {
		l.buffers <- nil
	}
	pool.Together(ctx, threads, func(ctx context.Context) { l.work(ctx, meter) })
	return all
}

// With two buffers a thread need not wait for an earlier task before it starts another.
const buffersPerThread = 2

// ledger hands out tasks and adds up their results in task order. Floating-point addition is not
// associative, so that order is what makes the scores the same for any number of threads.
type ledger struct {
	schedule *Schedule
	tasks    []task
	outputs  [][]float64
	buffers  chan []float64 // zeroed
	started  atomic.Int64

	mutex   sync.Mutex
	booked  int
	waiting map[int]result
	booking bool
}

type result struct{ sums, redone []float64 }

func (l *ledger) work(ctx context.Context, meter *Meter) {
	var worker engine.Worker
	current := -1
	for {
		// The buffer is taken first, so the earliest unbooked task always has one.
		var r result
		select {
		case r.sums = <-l.buffers:
		case <-ctx.Done():
			halt.Poll(ctx)
		}
		number := int(l.started.Add(1)) - 1
		if number >= len(l.tasks) {
			l.buffers <- r.sums
			return
		}
		t := l.tasks[number]
		stage := l.schedule.Stages[t.stage]
		if t.stage != current {
			worker, current = stage.Job.NewWorker(ctx), t.stage
		}
		size, sums := stage.Job.Sums(), l.outputs[t.stage]
		r.sums = r.sums[:0]
		if stage.Tasks > 1 {
			if cap(r.sums) < size {
				r.sums = graph.Zeroed[float64](size)
			}
			r.sums = r.sums[:size]
			sums = r.sums
		}
		r.redone = stage.run(ctx, worker, t, sums[:size], meter)
		l.book(number, r)
	}
}

// book adds every result whose turn has come, unless another thread is already at it.
func (l *ledger) book(number int, r result) {
	l.mutex.Lock()
	l.waiting[number] = r
	if !l.booking {
		l.booking = true
		for r, ready := l.waiting[l.booked]; ready; r, ready = l.waiting[l.booked] {
			stage := l.tasks[l.booked].stage
			delete(l.waiting, l.booked)
			l.booked++
			l.mutex.Unlock()
			engine.Add(l.outputs[stage], r.sums)
			engine.Add(l.outputs[stage][l.schedule.Stages[stage].Job.Sums():], r.redone)
			clear(r.sums)
			l.buffers <- r.sums
			l.mutex.Lock()
		}
		l.booking = false
	}
	l.mutex.Unlock()
}
