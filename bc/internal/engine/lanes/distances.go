package lanes

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// distancesJob finds distances in a graph with lengths.
type distancesJob struct{ batches }

func newDistancesJob(ctx context.Context, b *engine.PlanInput) *distancesJob {
	p, work := b.Problem, b.Workload(ctx)
	tree := growTree(ctx, work.Problem, work.Problem.Backward(ctx, work.Graph), findComponents(ctx, p, work.Graph))
	layout := tree.forLengths(ctx, work.Problem, work.Graph)
	// The layout has seen only clamped lengths, so it cannot tell which rows hold the real distances.
	longest := slices.Max(p.Lengths)
	layout.width = widthFor(p.TieRule, longest, longest*float64(p.N))
	cost := distancesCost(work, layout, b.PlannedISA)
	return &distancesJob{newBatches(p, layout, cost, b.ISA)}
}

func (j *distancesJob) Sums() int                   { return j.cost.Sums }
func (j *distancesJob) Prepare(ctx context.Context) { j.relabel(ctx) }

func (j *distancesJob) NewWorker(ctx context.Context) engine.Worker {
	p := j.problem
	return &distancesWorker{
		distancesJob: j, marks: newMarks(p.N), ctx: ctx, labels: j.newLabelCorrecting(nil), sink: p.Consumer().NewSink(ctx, p, j.isa),
	}
}

type distancesWorker struct {
	*distancesJob
	marks
	ctx    context.Context
	labels *labelCorrecting
	sink   engine.Sink
}

func (w *distancesWorker) Run(first, end int, sums []float64, done func()) bool {
	view := w.labels.View(simd.Targets{Weights: w.receive, Vertices: w.order})
	for sources := range slices.Chunk(w.sourcesOf(first, end), simd.SearchLanes) {
		w.labels.settle(w.ctx, w.problem, sources, &w.marks)
		for lane, source := range sources {
			view.Hide(source, lane)
		}
		w.sink.Begin(graph.Gather(w.order, sources), sums)
		for view.Numbers = range slices.Chunk(w.reached, perCall) {
			halt.Poll(w.ctx)
			w.sink.Rows(view)
		}
		w.sink.End()
		w.labels.forget(w.reached)
		w.forget()
		done()
	}
	return true
}
