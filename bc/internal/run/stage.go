package run

import (
	"context"
	"math"
	"sync/atomic"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// Stage is a job cut into tasks. The cut depends on the job alone, never on the machine.
//
// A stage's output is the job's sums. For a LoadsJob, these are followed by the loads of the tasks that
// its workers gave up, and by the number of those tasks.
type Stage struct {
	Problem *engine.Problem
	Job     engine.Job
	Tasks   int

	prepared bool
	graph    atomic.Pointer[graph.Adjacency] // made on the first redo
}

// NewStage cuts a job into as many tasks as can be without their overhead showing.
func NewStage(p *engine.Problem, job engine.Job) *Stage {
	const shortestTask, perSum, maxTasks = 100e3, 20, 1 << 16 // nanoseconds, nanoseconds, a count
	cost := job.Cost()
	tasks := cost.Parallel / max(shortestTask, perSum*float64(cost.Sums))
	return &Stage{Problem: p, Job: job, Tasks: min(cost.Units, int(min(math.Ceil(tasks+1e-9), maxTasks)))}
}

// outputLength needs a prepared stage.
func (s *Stage) outputLength() int { return s.Job.Sums() + s.redoneLength() }

func (s *Stage) redoneLength() int {
	if _, forLoads := s.Job.(engine.LoadsJob); forLoads {
		return s.Problem.LoadCount() + 1
	}
	return 0
}

// Finish turns the sum of all tasks' outputs, which it overwrites, into the answer to the problem: the
// numbers that Problem.Loads reads, or the sums of its Consumer. It also counts the tasks that were redone.
func (s *Stage) Finish(ctx context.Context, output []float64) (answer []float64, redone int) {
	job, forLoads := s.Job.(engine.LoadsJob)
	if !forLoads {
		return output, 0
	}
	sums, last := job.Sums(), len(output)-1
	job.Finish(ctx, output[:sums], s.Problem.Loads(output[sums:]))
	return output[sums:last], int(output[last])
}

// Unprepare has the job prepared again before its next task, as it must be once the problem's factors
// have changed. No task may be running.
func (s *Stage) Unprepare() { s.prepared = false }

// Bytes estimates the memory that the stage keeps, and what each thread needs for it.
func (s *Stage) Bytes() (shared, perThread int64) {
	cost := s.Job.Cost()
	shared, perThread = cost.SharedBytes+8*int64(cost.Sums+s.redoneLength()), cost.WorkerBytes
	perThread += paths.Bytes(s.Problem.TieRule, s.Problem.N, s.Problem.ArcCount()) // for redo
	if s.Problem.TieRule.IsOptimistic() {
		perThread += 8 * int64(cost.Sums) // for salvage
	}
	if s.Tasks > 1 {
		perThread += buffersPerThread * 8 * int64(cost.Sums)
	}
	return shared, perThread
}

// task is a range of a stage's units.
type task struct {
	stage      int
	first, end int
}

func (s *Stage) task(stage, number int) task {
	units := s.Job.Cost().Units
	return task{stage, number * units / s.Tasks, (number + 1) * units / s.Tasks}
}

// costOf estimates the time of the units first to end-1.
func costOf(cost engine.Cost, first, end int) float64 {
	each := cost.Parallel / float64(cost.Units)
	if cost.Tapering {
		each *= 2 - float64(first+end)/float64(cost.Units)
	}
	return each * float64(end-first)
}

// run adds a task's output to sums, which are zero. If the worker gives up, it leaves them so and
// returns the rest of the task's output instead, but for what salvage adds.
func (s *Stage) run(ctx context.Context, worker engine.Worker, t task, sums []float64, meter *Meter) (redone []float64) {
	cost, unit, unreported := s.Job.Cost(), t.first, 0.0
	done := func() {
		unreported += costOf(cost, unit, unit+1)
		unit++
		if unreported > 1e5 {
			meter.add(unreported)
			unreported = 0
		}
	}
	if !worker.Run(t.first, t.end, sums, done) {
		clear(sums)
		sources, rank := s.Job.(engine.LoadsJob).Pairs(t.first, t.end)
		if w, ok := worker.(engine.SourceWorker); ok && s.Problem.TieRule.IsOptimistic() {
			sources = salvage(w, sources, sums, make([]float64, len(sums)))
		}
		redone = s.redo(ctx, sources, rank)
	}
	meter.add(unreported + costOf(cost, unit, t.end))
	return redone
}
