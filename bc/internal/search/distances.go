package search

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// ScalarDistances totals distances by one search at a time. A unit is a search.
type ScalarDistances struct {
	engine.Tally
	graph *graph.Adjacency
	// plan has the sources and the estimates. Its lengths are tamed: clamped to usualLengths.
	plan *Scalar
	// fromTargets is set if the searches run backward from the targets, of which there are fewer.
	fromTargets bool
}

// NewScalarDistances plans a problem whose adjacency is g.
func NewScalarDistances(ctx context.Context, tally engine.Tally, g *graph.Adjacency) *ScalarDistances {
	p, tamedGraph := *tally.Problem, *g
	if p.Lengths != nil {
		low, high := usualLengths(p.Lengths)
		p.Lengths, tamedGraph.Length = clamped(p.Lengths, low, high), clamped(g.Length, low, high)
	}
	j := &ScalarDistances{Tally: tally, graph: g, plan: NewScalar(ctx, &p, &tamedGraph)}
	j.plan.cost.Parallel, j.plan.cost.Sums = 0.7*j.plan.cost.Parallel, tally.Sums()
	return j
}

// usualLengths is a range around the median. Planning looks at shortest paths, which need lengths
// that no sum swallows; it only has to see about the same distances.
func usualLengths(lengths []float64) (low, high float64) {
	const samples, spread = 63, 1024
	sample := paths.SampleLengths(lengths, samples)
	if len(sample) == 0 {
		return 1, 1
	}
	slices.Sort(sample)
	return sample[len(sample)/2] / spread, sample[len(sample)/2] * spread
}

func clamped(lengths []float64, low, high float64) []float64 {
	result := slices.Clone(lengths)
	for i, length := range result {
		if length < low {
			result[i] = low
		} else if length > high {
			result[i] = high
		}
	}
	return result
}

// NewDistancesFromTargets returns nil unless there are fewer targets than sources. Each search then
// adds to the totals of many sources, which cannot give a maximum.
func NewDistancesFromTargets(ctx context.Context, tally engine.Tally) *ScalarDistances {
	back := *tally.Problem
	back.Edges, back.Send, back.Receive = back.Reversed(), back.Receive, back.Send
	if tally.Measures&engine.Farthest != 0 || back.Senders() >= tally.Problem.Senders() {
		return nil
	}
	j := NewScalarDistances(ctx, engine.Tally{Problem: &back, Measures: tally.Measures}, back.Adjacency(ctx))
	j.fromTargets = true
	return j
}

// Reach is about how many vertices one search reaches.
func (j *ScalarDistances) Reach() float64 { return j.plan.Reach() }

// Method implements engine.Job.
func (j *ScalarDistances) Method() (string, string) {
	name, method := j.plan.Method()
	if j.fromTargets {
		method += " from the targets"
	}
	return name, method
}

// Cost implements engine.Job.
func (j *ScalarDistances) Cost() engine.Cost { return j.plan.cost }

// Prepare implements engine.Job.
func (j *ScalarDistances) Prepare(context.Context) {}

// NewWorker implements engine.Job.
func (j *ScalarDistances) NewWorker(ctx context.Context) engine.Worker {
	return scalarDistancesWorker{j, paths.NewSearch(ctx, j.graph, j.Problem.Ruler, nil)}
}

type scalarDistancesWorker struct {
	*ScalarDistances
	search *paths.Search
}

func (w scalarDistancesWorker) Run(first, end int, sums []float64, done func()) bool {
	p, search := w.Problem, w.search
	for _, source := range w.plan.sources[first:end] {
		if p.Lengths == nil {
			search.From(source)
		} else {
			search.Nearest(source, math.MaxInt)
		}
		var own engine.Totals
		for _, v := range search.Order[1:] {
			if !w.fromTargets {
				own.Add(search.Dist[v], p.Receive[v])
			} else if p.Receive[v] > 0 {
				var theirs engine.Totals
				theirs.Add(search.Dist[v], p.Send[source])
				w.Record(sums, v, theirs)
			}
		}
		w.Record(sums, source, own)
		done()
	}
	return true
}
