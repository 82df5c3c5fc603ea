package search

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// LanesFloor is a cost that InLanes cannot beat, and that takes no time to know.
func (j *ScalarDistances) LanesFloor(level simd.Level) engine.Cost {
	if j.Problem.Lengths == nil {
		return floodCost(j, 0, level)
	}
	cost, _ := lanesCost(j.plan, layout{width: min(simd.Whole, widthFor(j.Problem.Ruler, 0, 0))}, level)
	return j.withoutTrace(cost)
}

// InLanes plans the same totals for many sources at once, as if for the level planned.
func (j *ScalarDistances) InLanes(ctx context.Context, planned, level simd.Level) engine.Job {
	p := j.Problem
	if p.Lengths == nil {
		return newFlood(ctx, j, planned, level)
	}
	layout := arrange(ctx, j.plan.problem, j.plan.graph, j.plan.problem.Backward(ctx, j.plan.graph), level)
	// The layout has seen only tamed lengths, so it cannot tell which rows hold the real distances.
	// Short ones cannot be tallied.
	longest := slices.Max(p.Lengths)
	layout.width = min(simd.Whole, widthFor(p.Ruler, longest, longest*float64(p.N)))
	cost, _ := lanesCost(j.plan, layout, planned)
	return &laneDistances{Tally: j.Tally, lanes: laidOut(p, layout, j.withoutTrace(cost), level)}
}

// withoutTrace turns the cost of Lanes into that of its first step, correcting labels.
func (j *ScalarDistances) withoutTrace(cost engine.Cost) engine.Cost {
	cost.Parallel, cost.Sums, cost.WorkerBytes = 0.4*cost.Parallel, j.Sums(), 280*int64(j.Problem.N)
	return cost
}

// laneDistances totals distances in a graph with lengths. A unit is a batch of sources.
type laneDistances struct {
	engine.Tally
	lanes *Lanes
}

func (j *laneDistances) Method() (string, string)    { return j.lanes.Method() }
func (j *laneDistances) Cost() engine.Cost           { return j.lanes.cost }
func (j *laneDistances) Prepare(ctx context.Context) { j.lanes.Prepare(ctx) }

func (j *laneDistances) NewWorker(ctx context.Context) engine.Worker {
	l, n, ruler := j.lanes, j.Problem.N, j.Problem.Ruler
	distances := simd.NewDistances(l.level, l.arcs, make([]simd.Row, n), ruler.Stretch(), ruler.Horizon())
	return &laneDistancesWorker{
		laneDistances: j, marks: newMarks(n), ctx: ctx, corrector: newCorrector(l.arcs, distances), tally: distances.NewTally(j.Wanted()),
	}
}

type laneDistancesWorker struct {
	*laneDistances
	marks
	ctx       context.Context
	corrector *corrector
	tally     *simd.Tally
}

func (w *laneDistancesWorker) Run(first, end int, sums []float64, done func()) bool {
	for sources := range slices.Chunk(w.lanes.batches(first, end), simd.SearchLanes) {
		w.corrector.settle(w.ctx, sources, w.Problem.Pieces, &w.marks)
		for vertices := range slices.Chunk(w.reached, perCall) {
			halt.Poll(w.ctx)
			w.corrector.TallyRows(w.tally, vertices, w.lanes.receive)
		}
		w.forget()
		for lane, source := range sources {
			w.RecordLane(sums, w.lanes.order[source], w.tally.Take(lane))
		}
		done()
	}
	return true
}
