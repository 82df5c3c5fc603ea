package lanes

// This file has the job that finds only distances. Its baseJob has the renumbered graph and the sources in
// batches.
//
// An engine.Workload counts what single searches would visit, and has a copy of the problem for planning
// to search. Except under a radius, the lengths of that copy are clamped to a range around their median,
// so that no length is lost in the rounding of a sum. The job itself runs on the real lengths.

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

// newDistancesJob orders the vertices and the sources for label correcting, and chooses the width of the labels. A tie
// rule with a radius has a plan of its own.
//
// The orders come from the hub tree, a forest of shortest paths towards the hub of each piece, which is grown along
// the reversed arcs. Sources that are close in that tree share most of their routes, and so make a good batch. In a
// directed graph the vertices are also sorted by strong component, which keeps the bands short.
func newDistancesJob(ctx context.Context, input *engine.PlanInput) *distancesJob {
	p := input.Problem
	if p.TieRule.HasRadius() {
		base, _ := planWithinRadius(ctx, input) // The second result limits a trace, and this job writes none.
		return &distancesJob{base}
	}
	work := input.Workload(ctx)
	backward := work.Problem.Backward(ctx, work.Graph)
	components := findStrongComponents(ctx, p, work.Graph)
	tree := growHubTree(ctx, work.Problem, backward, components)
	l := layoutForLengths(ctx, tree, work.Problem, work.Graph)

	// The workload's lengths are clamped, so the width that suits them may be too narrow for the real distances.
	// The width is chosen again from the real lengths, given that a shortest path has fewer than N edges.
	longestEdge := slices.Max(p.Lengths)
	l.width = narrowestWidth(p.TieRule, longestEdge, longestEdge*float64(p.N))
	cost := distancesCost(work, l, input.PlannedISA)
	return &distancesJob{newBaseJob(p, l, cost, input.ISA)}
}

// Sums implements engine.Job.
func (j *distancesJob) Sums() int { return j.cost.Sums }

// Prepare implements engine.Job.
func (j *distancesJob) Prepare(ctx context.Context) { j.prepareGraph(ctx) }

// NewWorker implements engine.Job. The worker pulls its labels under a radius, and otherwise corrects them
// in the manner of Bellman and Ford.
func (j *distancesJob) NewWorker(ctx context.Context) engine.Worker {
	// A job for loads lends its idle rows to the labels. This job has none, and nil lets the labels
	// allocate theirs.
	var labels distanceFinder
	if j.tracing == Pulling {
		labels = j.newLabelPuller()
	} else {
		labels = j.newLabelCorrector()
	}
	return &distancesWorker{
		job:    j,
		ctx:    ctx,
		marks:  newMarks(j.problem.N),
		labels: labels,
		feeder: j.newSinkFeeder(ctx, j.problem.Consumer(), labels),
	}
}

// A distanceFinder is one thread's labels, with the way in which it corrects them.
type distanceFinder interface {
	// findDistances makes the labels of each lane the distances from its source, and lists the reached vertices in m.
	// The marks must be clear on entry.
	findDistances(ctx context.Context, sources []int32, m *marks)
	// view returns a view of the labels, which serves all batches.
	view(targets simd.Targets) *simd.DistanceRows
	// resetLabels readies the labels for the next batch, given the vertices that this batch has reached.
	resetLabels(reached []int32)
}

// distancesWorker is one thread's scratch memory for a distancesJob.
type distancesWorker struct {
	job    *distancesJob
	ctx    context.Context
	marks  marks
	labels distanceFinder
	feeder *sinkFeeder
}

// Run implements engine.Worker. It finds the distances of the batches first to end-1, shows each batch to
// the sink, and calls done after each. It never gives up.
func (w *distancesWorker) Run(first, end int, sums []float64, done func()) bool {
	for sources := range slices.Chunk(w.job.sourcesOf(first, end), simd.SearchLanes) {
		w.labels.findDistances(w.ctx, sources, &w.marks)
		w.feeder.feed(w.ctx, sources, w.marks.reached, sums)
		w.labels.resetLabels(w.marks.reached)
		w.marks.clearMarks()
		done()
	}
	return true
}

// sinkFeeder shows the final labels of each batch to one thread's sink.
type sinkFeeder struct {
	sink engine.Sink
	rows *simd.DistanceRows
}

// newSinkFeeder makes a sink of the consumer, and a view of the labels that names targets as the problem
// does.
func (j *baseJob) newSinkFeeder(ctx context.Context, consumer engine.Consumer, labels distanceFinder) *sinkFeeder {
	return &sinkFeeder{
		sink: consumer.NewSink(ctx, j.problem, j.isa),
		rows: labels.view(simd.Targets{Weights: j.receive, Vertices: j.original}),
	}
}

// feed shows the sink the rows of all vertices that a batch has reached. It spoils the labels of those vertices.
func (f *sinkFeeder) feed(ctx context.Context, sources, reached []int32, sums []float64) {
	// A sink must not see the distance from a source to itself.
	for lane, source := range sources {
		f.rows.Hide(source, lane)
	}
	// The sink is told the sources by the problem's own numbers, and has added its output to sums when
	// End returns.
	f.sink.Begin(graph.Gather(f.rows.Vertices, sources), sums)
	for targets := range slices.Chunk(reached, itemsPerCall) {
		halt.Poll(ctx)
		f.rows.Numbers = targets
		f.sink.Rows(f.rows)
	}
	f.sink.End()
}
