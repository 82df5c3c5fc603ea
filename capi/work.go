package main

import (
	"context"
	"encoding/json"

	"github.com/pkg/errors"

	"adaptivebc/bc"
)

// plan is a finished plan job.
type plan struct {
	*bc.Plan
	report bc.Report
	scale  scale
}

func startScores(p problem) *job {
	return launch(p.scale, func(ctx context.Context, progress bc.Option) (result, error) {
		if p.measure != 0 {
			return totalsResult(bc.Distances(ctx, p.graph, p.measure, append(p.options, progress)...))
		}
		return scoresResult(bc.Betweenness(ctx, p.graph, append(p.options, progress)...))
	})
}

func startPlan(p problem) *job {
	return launch(p.scale, func(ctx context.Context, _ bc.Option) (result, error) {
		made, err := p.newPlan(ctx)
		if err != nil {
			return result{}, err
		}
		return result{plan: &plan{Plan: made, report: made.Report(), scale: p.scale}}, nil
	})
}

func (p problem) newPlan(ctx context.Context) (*bc.Plan, error) {
	if p.measure != 0 {
		return bc.NewDistancesPlan(ctx, p.graph, p.measure, p.options...)
	}
	return bc.NewPlan(ctx, p.graph, p.options...)
}

func (p *plan) startShard(index, count, threads int) *job {
	return launch(p.scale.follower(), func(ctx context.Context, progress bc.Option) (result, error) {
		return sumsResult(p.Shard(ctx, index, count, bc.WithThreads(threads), progress))
	})
}

func (p *plan) startFinish(sums []float64) *job {
	return launch(p.scale.follower(), func(ctx context.Context, _ bc.Option) (result, error) {
		return scoresResult(p.Finish(ctx, sums))
	})
}

func (p *plan) describe() ([]byte, error) {
	text, err := json.Marshal(p.report)
	return text, errors.Wrap(err, "describing the plan")
}
