package scalar

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

type distancesJob struct {
	searches
	fromTargets bool // the problem has been reversed
}

// newDistancesJob searches from the targets if the consumer allows that, and it is quicker.
func newDistancesJob(ctx context.Context, b *engine.PlanInput) *distancesJob {
	forward := searchesForDistances(ctx, b)
	reversible, ok := b.Problem.Consumer().(engine.Reversible)
	if !ok {
		return forward
	}
	back := *b.Problem
	back.Reverse()
	back.Demand = engine.Distances{Consumer: reversible.Reversed()}
	if back.Consumer() == nil || back.Senders() >= b.Problem.Senders() {
		return forward
	}
	backward := searchesForDistances(ctx, &engine.PlanInput{Problem: &back, Graph: back.Adjacency(ctx)})
	backward.fromTargets = true
	if backward.cost.Score() < forward.cost.Score() {
		return backward
	}
	return forward
}

func searchesForDistances(ctx context.Context, b *engine.PlanInput) *distancesJob {
	const withoutRouting = 0.7
	p := b.Problem
	j := &distancesJob{searches: newSearches(ctx, b, p.Consumer().Sums(p.N))}
	j.cost.Parallel *= withoutRouting
	j.cost.WorkerBytes += p.Consumer().SinkBytes(p.N, 1)
	return j
}

func (j *distancesJob) Method() (string, string) {
	name, method := j.searches.Method()
	if j.fromTargets {
		method += " from the targets"
	}
	return name, method
}

func (j *distancesJob) NewWorker(ctx context.Context) engine.Worker {
	p := j.problem
	return distancesWorker{j, paths.NewSearch(ctx, j.graph, p.TieRule, nil), p.Consumer().NewSink(ctx, p, simd.None)}
}

type distancesWorker struct {
	*distancesJob
	search *paths.Search
	sink   engine.Sink
}

func (w distancesWorker) Run(first, end int, sums []float64, done func()) bool {
	view := simd.NewDistanceRows(w.search.Dist, 1, simd.Targets{Weights: w.problem.Receive})
	for i := first; i < end; i++ {
		if w.problem.Lengths == nil {
			w.search.From(w.sources[i])
		} else {
			w.search.Reach(w.sources[i])
		}
		view.Numbers = w.search.Order[1:]
		w.sink.Begin(w.sources[i:i+1], sums)
		w.sink.Rows(view)
		w.sink.End()
		done()
	}
	return true
}
