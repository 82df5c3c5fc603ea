package lanes

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/simd"
)

// StartingWithoutRoom returns the job with workers whose traces begin with no room, so that they have to
// grow on any graph. A trace may grow to the given number of steps.
func (j *Job) StartingWithoutRoom(steps int) engine.Job {
	j.maxSteps = steps + 2*simd.StepPadding
	return withoutRoom{j}
}

type withoutRoom struct{ *Job }

func (j withoutRoom) NewWorker(ctx context.Context) engine.Worker {
	w := j.Job.NewWorker(ctx).(*worker)
	w.batch.trace.buffer = make([]simd.Step, simd.StepPadding, 2*simd.StepPadding)
	return w
}

// SearchingInOrder returns a job within a radius whose batches fall back on a search in order, once they have pulled
// each vertex so many times.
func (j *Job) SearchingInOrder(mostPulls int) engine.Job { return withFewPulls{j, mostPulls} }

type withFewPulls struct {
	*Job
	mostPulls int
}

func (j withFewPulls) Prepare(ctx context.Context) {
	j.Job.Prepare(ctx)
	j.radiusGraph.mostPulls = j.mostPulls
}

// GoesTheQuickWay reports whether the quick way manages each batch of a job that routes by level.
func (j *Job) GoesTheQuickWay(ctx context.Context) (managed []bool) {
	j.Prepare(ctx)
	w := j.NewWorker(ctx).(*worker)
	for index := range j.cost.Units {
		w.beginBatch(index)
		managed = append(managed, w.levelRouter.traceAndCount(&w.batch))
		w.endBatch()
	}
	return managed
}
