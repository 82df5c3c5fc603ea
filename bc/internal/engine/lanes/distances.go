package lanes

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// distancesJob serves a demand for engine.Distances in a graph with lengths. It corrects the labels of one batch of
// sources after another, and hands the rows of final labels to the measure's sink. It needs no trace.
type distancesJob struct{ baseJob }

func newDistancesJob(ctx context.Context, input *engine.PlanInput) *distancesJob {
	p := input.Problem
	work := input.Workload(ctx)
	backward := work.Problem.Backward(ctx, work.Graph)
	components := findStrongComponents(ctx, p, work.Graph)
	tree := growHubTree(ctx, work.Problem, backward, components)
	l := layoutForLengths(ctx, tree, work.Problem, work.Graph)

	// The workload's lengths are clamped, so the width that suits them may be too narrow for the real distances.
	longestEdge := slices.Max(p.Lengths)
	l.width = narrowestWidth(p.TieRule, longestEdge, longestEdge*float64(p.N))
	cost := distancesCost(work, l, input.PlannedISA)
	return &distancesJob{newBaseJob(p, l, cost, input.ISA)}
}

// Sums implements engine.Job.
func (j *distancesJob) Sums() int { return j.cost.Sums }

// Prepare implements engine.Job.
func (j *distancesJob) Prepare(ctx context.Context) { j.prepareGraph(ctx) }

// NewWorker implements engine.Job.
func (j *distancesJob) NewWorker(ctx context.Context) engine.Worker {
	return &distancesWorker{
		job:    j,
		ctx:    ctx,
		marks:  newMarks(j.problem.N),
		labels: j.newLabelCorrector(nil),
		sink:   j.problem.Consumer().NewSink(ctx, j.problem, j.isa),
	}
}

// distancesWorker is one thread's scratch memory for a distancesJob.
type distancesWorker struct {
	job    *distancesJob
	ctx    context.Context
	marks  marks
	labels *labelCorrector
	sink   engine.Sink
}

// Run implements engine.Worker.
func (w *distancesWorker) Run(first, end int, sums []float64, done func()) bool {
	rows := w.labels.distances.View(simd.Targets{Weights: w.job.receive, Vertices: w.job.original})
	for sources := range slices.Chunk(w.job.sourcesOf(first, end), simd.SearchLanes) {
		w.labels.findDistances(w.ctx, sources, &w.marks)
		w.feedSink(sources, rows, sums)
		w.labels.resetLabels(w.marks.reached)
		w.marks.clearMarks()
		done()
	}
	return true
}

// feedSink shows the sink the rows of all vertices that a batch has reached.
func (w *distancesWorker) feedSink(sources []int32, rows *simd.DistanceRows, sums []float64) {
	// A sink must not see the distance from a source to itself.
	for lane, source := range sources {
		rows.Hide(source, lane)
	}
	w.sink.Begin(graph.Gather(w.job.original, sources), sums)
	for targets := range slices.Chunk(w.marks.reached, itemsPerCall) {
		halt.Poll(w.ctx)
		rows.Numbers = targets
		w.sink.Rows(rows)
	}
	w.sink.End()
}
