package run

// This file runs the tasks of a shard on several threads. A task is a range of the units of one stage,
// and Stage.run has a worker add its output to a buffer. If the worker gives the task up, scalar search
// redoes it, and those loads belong in the stage's output just after the job's own sums.

import (
	"context"
	"sync"
	"sync/atomic"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// With two buffers for each thread, a thread need not wait for an earlier task before it starts another.
const buffersPerThread = 2

// ledger hands out tasks to threads, and adds their results to the stages' outputs in the order of the tasks.
// Floating-point addition is not associative, so that order is what makes the scores the same for any number of
// threads. To book a result is to add it.
type ledger struct {
	stages  []*Stage
	tasks   []task
	outputs [][]float64 // for each stage
	// freeBuffers holds the vectors, all zero, in which tasks gather their sums. Their fixed number bounds the
	// memory of the results that wait.
	freeBuffers chan []float64
	started     atomic.Int64 // how many tasks have been handed out

	mutex   sync.Mutex
	booked  int            // how many results have been booked
	waiting map[int]result // the results whose turn has not come, by the number of their task
	booking bool           // whether some thread is adding results just now
}

// result is the output of one task.
type result struct {
	sums []float64
	// redone is nil, unless the worker gave the task up. It is then the output of Stage.redo.
	redone []float64
}

// newLedger returns a ledger in which no task is done, with a fixed number of buffers for each thread.
func newLedger(stages []*Stage, tasks []task, outputs [][]float64, threads int) *ledger {
	l := &ledger{
		stages:      stages,
		tasks:       tasks,
		outputs:     outputs,
		freeBuffers: make(chan []float64, buffersPerThread*threads),
		waiting:     map[int]result{},
	}
	for range cap(l.freeBuffers) {
		l.freeBuffers <- nil // A buffer is allocated when a task first needs it.
	}
	return l
}

// work is the loop of one thread, which runs tasks until none is left. It keeps its worker for as long
// as its tasks are of the same stage. If the call is cancelled while it waits for a buffer, halt.Poll
// unwinds it.
func (l *ledger) work(ctx context.Context, meter *Meter) {
	var (
		worker        engine.Worker
		stageOfWorker *Stage
	)
	for {
		// The buffer is taken before the task, so the earliest task that is not booked never waits for one.
		var buffer []float64
		select {
		case buffer = <-l.freeBuffers:
		case <-ctx.Done():
			halt.Poll(ctx)
		}
		number := int(l.started.Add(1)) - 1
		if number >= len(l.tasks) {
			l.freeBuffers <- buffer
			return
		}
		t := l.tasks[number]
		stage := l.stages[t.stage]
		if stage != stageOfWorker {
			worker = stage.Job.NewWorker(ctx)
			stageOfWorker = stage
		}
		l.book(number, l.runTask(ctx, worker, t, buffer, meter))
	}
}

// runTask gathers a task's sums in the buffer, which it replaces if that is too small. The only task of
// a stage writes straight into the stage's output instead, and leaves nothing to add. The result has
// the buffer in either case, so that booking can free it.
func (l *ledger) runTask(ctx context.Context, worker engine.Worker, t task, buffer []float64, meter *Meter) result {
	stage := l.stages[t.stage]
	// Stage.run below returns nil, or else the loads of what scalar search had to redo.
	size := stage.Job.Sums()
	if stage.Tasks == 1 {
		return result{sums: buffer[:0], redone: stage.run(ctx, worker, t, l.outputs[t.stage][:size], meter)}
	}
	if cap(buffer) < size {
		buffer = graph.Zeroed[float64](size)
	}
	return result{sums: buffer[:size], redone: stage.run(ctx, worker, t, buffer[:size], meter)}
}

// book hands in the result of a task. It then adds every result whose turn has come, unless another thread is
// already doing so.
func (l *ledger) book(number int, finished result) {
	l.mutex.Lock()
	l.waiting[number] = finished
	if l.booking {
		l.mutex.Unlock()
		return
	}
	l.booking = true
	for next, ready := l.waiting[l.booked]; ready; next, ready = l.waiting[l.booked] {
		stage := l.tasks[l.booked].stage
		delete(l.waiting, l.booked)
		l.booked++
		// Adding takes long, and other threads may hand in their results meanwhile.
		l.mutex.Unlock()
		l.add(stage, next)
		l.mutex.Lock()
	}
	l.booking = false
	l.mutex.Unlock()
}

// add adds a result to the output of its stage, and frees the result's buffer.
func (l *ledger) add(stage int, r result) {
	output := l.outputs[stage]
	engine.Add(output, r.sums)
	engine.Add(output[l.stages[stage].Job.Sums():], r.redone)
	clear(r.sums)
	l.freeBuffers <- r.sums
}
