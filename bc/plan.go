package bc

import (
	"context"

	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/run"
)

// Plan is a decided way of scoring a graph. It tells what would happen, and lets several machines
// share the work: each runs some shards, and one finishes their sum. A Plan does not refer to the
// graph's slices, and may be used from several goroutines.
type Plan struct {
	// These are the methods of a plan.Plan, whose type depends on its measure.
	report func() Report
	shard  func(ctx context.Context, index, count int, r *plan.Request) ([]float64, error)
	finish func(ctx context.Context, sums []float64) (*Scores, error)
}

// Report says what a plan would do: the reductions, the engines of the largest blocks, time and memory.
type Report = plan.Report

// BlockReport says how one block would be scored.
type BlockReport = plan.BlockReport

// NewPlan validates, reduces and plans g, but scores nothing. Its options and errors are those of Betweenness.
func NewPlan(ctx context.Context, g Graph, options ...Option) (*Plan, error) {
	s, err := betweennessTakes.read(g, options)
	if err != nil {
		return nil, err
	}
	return newPlan(ctx, &s.Request, s.betweenness(), asScores)
}

// newPlan plans any measure. The function toScores turns the outcome of that measure into the outcome of Finish.
func newPlan[R any](
	ctx context.Context, r *plan.Request, m plan.Measure[R], toScores func(R, error) (*Scores, error),
) (*Plan, error) {
	// Metered turns an unwinding or a panic into an error. Planning reports no progress, hence the
	// nil.
	return run.Metered(ctx, nil, func(ctx context.Context, _ *run.Meter) (*Plan, error) {
		// Make runs the pipeline up to the choice of jobs, and runs none of them.
		p, err := plan.Make(ctx, r, m)
		if err != nil {
			return nil, err
		}
		finish := func(ctx context.Context, sums []float64) (*Scores, error) { return toScores(p.Finish(ctx, sums)) }
		return &Plan{report: p.Report, shard: p.Shard, finish: finish}, nil
	})
}

// Report describes the plan, in time linear in the size of the graph.
func (p *Plan) Report() Report { return p.report() }

// Shard does share number index of count equal shares of the work, and returns partial sums whose
// meaning is private to plans with the same recipe. It heeds only WithThreads and WithProgress.
// The first call on a plan also does the preprocessing.
func (p *Plan) Shard(ctx context.Context, index, count int, options ...Option) (sums []float64, err error) {
	return p.shard(ctx, index, count, &newSettings(options).Request)
}

// Finish turns the element-wise sum of all shards into scores.
func (p *Plan) Finish(ctx context.Context, sums []float64) (scores *Scores, err error) {
	return p.finish(ctx, sums)
}
