package bc

import (
	"context"

	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/plan"
)

// Plan is a decided way of scoring a graph. It tells what would happen, and lets several machines
// share the work: each runs some shards, and one finishes their sum. A Plan does not refer to the
// graph's slices, and may be used from several goroutines.
type Plan struct {
	planned planned
}

// planned is a plan.Plan of any measure.
type planned interface {
	Report() Report
	Shard(ctx context.Context, index, count int, r *plan.Request) ([]float64, error)
	scores(ctx context.Context, sums []float64) (*Scores, error)
}

type plannedAs[R any] struct {
	*plan.Plan[R]
	asScores func(R, error) (*Scores, error)
}

func (p *plannedAs[R]) scores(ctx context.Context, sums []float64) (*Scores, error) {
	return p.asScores(p.Finish(ctx, sums))
}

// Report says what a plan would do: the reductions, the engines of the largest blocks, time and memory.
type Report = plan.Report

// BlockReport says how one block would be scored.
type BlockReport = plan.BlockReport

// NewPlan validates, reduces and plans g, but scores nothing.
func NewPlan(ctx context.Context, g Graph, options ...Option) (*Plan, error) {
	s := newSettings(options)
	measure := s.measure
	return newPlan(ctx, s.request(g), &measure, asScores)
}

func newPlan[R any](ctx context.Context, r *plan.Request, m plan.Measure[R], asScores func(R, error) (*Scores, error)) (made *Plan, err error) {
	err = halt.Guard(func() error {
		p, err := plan.Make(ctx, r, m)
		if err == nil {
			made = &Plan{&plannedAs[R]{p, asScores}}
		}
		return err
	})
	return made, err
}

// Report describes the plan, in time linear in the size of the graph.
func (p *Plan) Report() Report { return p.planned.Report() }

// Shard does share number index of count equal shares of the work, and returns partial sums whose
// meaning is private to plans with the same recipe. It heeds only WithThreads and WithProgress.
// The first call on a plan also does the preprocessing.
func (p *Plan) Shard(ctx context.Context, index, count int, options ...Option) (sums []float64, err error) {
	return p.planned.Shard(ctx, index, count, &newSettings(options).Request)
}

// Finish turns the element-wise sum of all shards into scores.
func (p *Plan) Finish(ctx context.Context, sums []float64) (scores *Scores, err error) {
	return p.planned.scores(ctx, sums)
}
