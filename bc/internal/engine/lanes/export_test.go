package lanes

import (
	"context"

	"adaptivebc/bc/internal/engine"
)

// WithTraceLimit returns the job with traces that may grow to only so many steps.
func (j *Job) WithTraceLimit(steps int) engine.Job {
	j.maxSteps = steps
	return j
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
