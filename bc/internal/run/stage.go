package run

// This file cuts a job into tasks, runs one task, and turns the total output into the answer. A job's
// engine.Cost estimates its Units, the length of its vector of Sums, and the nanoseconds of all units
// together (Parallel). To redo a task is to route its pairs by scalar search, after a fast engine has
// given it up (redo.go).

import (
	"context"
	"math"
	"sync/atomic"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

const bytesPerSum = 8

// Stage is a job whose units are cut into tasks. The cut depends on the job alone, never on the machine.
//
// A stage's output starts with the job's sums. For a LoadsJob it goes on with the loads of the tasks that its
// workers gave up and scalar search redid, and it ends with the number of those tasks.
type Stage struct {
	Problem *engine.Problem
	Job     engine.Job
	Tasks   int

	prepared bool
	graph    atomic.Pointer[graph.Adjacency] // nil until a task is redone
}

// task is the units first to end-1 of one stage of a schedule.
type task struct {
	stage      int
	first, end int
}

// NewStage cuts a job into as many tasks as it can have without their overhead showing.
func NewStage(p *engine.Problem, job engine.Job) *Stage {
	const (
		// A task must outlast handing it out, and also adding and clearing its sums, many times over.
		leastNanoseconds       = 100e3
		leastNanosecondsPerSum = 20
		// More tasks than this would serve no number of threads or shards.
		mostTasks = 1 << 16
		// A job that is estimated to take no time still gets a task.
		slightlyMore = 1e-9
	)
	cost := job.Cost()
	shortestTask := max(leastNanoseconds, leastNanosecondsPerSum*float64(cost.Sums))
	tasks := min(math.Ceil(cost.Parallel/shortestTask+slightlyMore), mostTasks)
	return &Stage{Problem: p, Job: job, Tasks: min(cost.Units, int(tasks))}
}

// outputLength is known once the stage is prepared.
func (s *Stage) outputLength() int { return s.Job.Sums() + s.redoneLength() }

// redoneLength is the length of the part of the output that follows the job's sums.
func (s *Stage) redoneLength() int {
	if _, forLoads := s.Job.(engine.LoadsJob); forLoads {
		return s.Problem.LoadCount() + 1
	}
	return 0
}

// Finish turns the sum of all tasks' outputs, which it overwrites, into the answer to the problem. If the demand is
// for loads, the answer is the vector that Problem.Loads reads. Otherwise it is the sums of the measure's consumer
// or reader.
func (s *Stage) Finish(ctx context.Context, output []float64) (answer []float64, redoneTasks int) {
	job, forLoads := s.Job.(engine.LoadsJob)
	if !forLoads {
		return output, 0
	}
	sums := output[:job.Sums()]
	loads := output[job.Sums() : len(output)-1]
	// loads already has what scalar search has redone, and the job adds the rest to that.
	job.Finish(ctx, sums, s.Problem.Loads(loads))
	return loads, int(output[len(output)-1])
}

// Unprepare has the job prepared again before its next task, as it must be once the problem's factors have
// changed. No task may be running.
func (s *Stage) Unprepare() { s.prepared = false }

// Bytes estimates the memory that the stage keeps, and the memory that each thread needs to work on it.
// The stage keeps the prepared job and its output. A thread has a worker, a scalar search in case it
// must redo a task, and the buffers in which tasks gather their sums. The only task of a stage needs no
// buffer, since it writes straight into the output.
func (s *Stage) Bytes() (shared, perThread int64) {
	p := s.Problem
	cost := s.Job.Cost()
	shared = cost.SharedBytes + bytesPerSum*int64(cost.Sums+s.redoneLength())

	searchForRedoing := paths.Bytes(p.TieRule, p.N, p.ArcCount())
	perThread = cost.WorkerBytes + searchForRedoing
	buffer := bytesPerSum * int64(cost.Sums)
	if p.TieRule.IsOptimistic() {
		perThread += buffer // for retryInSmallerSets
	}
	if s.Tasks > 1 {
		perThread += buffersPerThread * buffer
	}
	return shared, perThread
}

// unitsOfTask returns the range of units that make up a task.
func (s *Stage) unitsOfTask(number int) (first, end int) {
	units := s.Job.Cost().Units
	return number * units / s.Tasks, (number + 1) * units / s.Tasks
}

// nanosecondsOf estimates the time of the units first to end-1.
func nanosecondsOf(cost engine.Cost, first, end int) float64 {
	perUnit := cost.Parallel / float64(cost.Units)
	if cost.Tapering {
		// The costs fall from twice the mean to 0, and the middle of the range has the range's own mean.
		perUnit *= 2 - float64(first+end)/float64(cost.Units)
	}
	return perUnit * float64(end-first)
}

// run adds a task's output to sums, which must be zero. It returns nil, unless the worker gives up. Then sums hold
// only what the worker managed on a second try, and the result is the output of redo for the other sources.
func (s *Stage) run(
	ctx context.Context, worker engine.Worker, t task, sums []float64, meter *Meter,
) (redone []float64) {
	// All threads share the meter, so short units are reported several at a time.
	const leastReportedNanoseconds = 1e5
	cost := s.Job.Cost()
	nextUnit := t.first
	unreported := 0.0
	unitDone := func() {
		unreported += nanosecondsOf(cost, nextUnit, nextUnit+1)
		nextUnit++
		if unreported > leastReportedNanoseconds {
			meter.add(unreported)
			unreported = 0
		}
	}
	if !worker.Run(t.first, t.end, sums, unitDone) {
		clear(sums)
		// Only the worker of a LoadsJob may give up. Pairs lists the task's sources, and for a half
		// sweep also the ranks that tell which targets each of them serves.
		sources, rank := s.Job.(engine.LoadsJob).Pairs(t.first, t.end)
		// Under an optimistic tie rule a worker gives up at a single near tie, which few of its sources may have.
		if w, ok := worker.(engine.SourceWorker); ok && s.Problem.TieRule.IsOptimistic() {
			// This adds the output of the sources that succeed to sums, and returns those that fail
			// alone.
			sources = retryInSmallerSets(w, sources, sums, make([]float64, len(sums)))
		}
		redone = s.redo(ctx, sources, rank)
	}
	// The units that the worker has not reported were given up, and are done by now too.
	meter.add(unreported + nanosecondsOf(cost, nextUnit, t.end))
	return redone
}
