package main

import (
	"cmp"
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/measure/totals"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/plan"
)

// question is a call of a measure.
type question struct {
	name   string
	reduce func(context.Context) (*plan.Reduction, error)
}

// questionsAbout returns calls that, between them, depend on most of the engines' constants. They ask
// for betweenness from all sources, from about a hundred, under a cutoff and under a decay, and for
// two kinds of totals of distances. The cutoff and the decay are set in edges of the median length.
func questionsAbout(g graph.Edges) []question {
	const (
		sampledSources   = 100
		edgesInCutoff    = 10
		edgesPerDecay    = 50
		samplesForMedian = 63
	)
	typicalLength := 1.0
	if len(g.Lengths) > 0 {
		typicalLength = paths.MedianLength(g.Lengths, samplesForMedian)
	}
	all := plan.Request{Graph: g, Cutoff: math.Inf(1), Tolerance: metric.DefaultTolerance, Engine: plan.Auto}
	near := all
	near.Cutoff = edgesInCutoff * typicalLength
	sampled := all
	sampled.Send = make([]float64, g.N)
	for v := 0; v < g.N; v += max(1, g.N/sampledSources) {
		sampled.Send[v] = 1
	}
	return []question{
		ask("betweenness", all, &betweenness.Measure{}),
		ask("sampled edges", sampled, &betweenness.Measure{Edges: true}),
		ask("cutoff", near, &betweenness.Measure{}),
		ask("decay", all, &betweenness.Measure{Decay: 1 / (edgesPerDecay * typicalLength)}),
		ask("harmonic", all, &totals.Measure{Wanted: totals.Reciprocals}),
		ask("sampled sums", sampled, &totals.Measure{Wanted: totals.Sum}),
		ask("sums in a cutoff", near, &totals.Measure{Wanted: totals.Reached | totals.Sum}),
	}
}

// ask returns the question that takes a request and its measure through the pipeline's reductions.
func ask[R any](name string, request plan.Request, m plan.Measure[R]) question {
	return question{name: name, reduce: func(ctx context.Context) (*plan.Reduction, error) {
		_, reduction, err := plan.Reduce(ctx, &request, m)
		return reduction, err
	}}
}

// largestPart returns the largest problem that the question leaves to the engines, or nil if it leaves none.
func (q question) largestPart(ctx context.Context) (*engine.Problem, error) {
	reduction, err := q.reduce(ctx)
	if err != nil || len(reduction.Parts) == 0 {
		return nil, err
	}
	largest := slices.MaxFunc(reduction.Parts, func(a, b *block.Part) int { return cmp.Compare(a.M(), b.M()) })
	// The pipeline would simplify the part in this way just before its contest.
	if reduction.Refine != nil {
		reduction.Refine(ctx, &largest.Problem)
	}
	return &largest.Problem, nil
}
