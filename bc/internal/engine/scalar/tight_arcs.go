package scalar

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/paths"
)

// tightArcsJob shows the shortest paths of each source to a measure's reader.
type tightArcsJob struct {
	searches
	reader engine.Reader
}

func newTightArcsJob(ctx context.Context, b *engine.PlanInput, reader engine.Reader) *tightArcsJob {
	reading := reader.Cost(b.Problem, b.Workload(ctx))
	j := &tightArcsJob{searches: newSearches(ctx, b, reading.Sums), reader: reader}
	j.cost.Parallel += reading.Nanoseconds
	j.cost.WorkerBytes += reading.VisitorBytes + paths.DAGBytes(len(b.Graph.Head))
	return j
}

// NewWorker implements engine.Job.
func (j *tightArcsJob) NewWorker(ctx context.Context) engine.Worker {
	return &tightArcsWorker{
		sources: j.sources,
		search:  paths.NewSearch(ctx, j.graph, j.problem.TieRule, nil),
		visitor: j.reader.NewVisitor(ctx, j.problem, j.graph),
	}
}

type tightArcsWorker struct {
	sources []int32
	search  *paths.Search
	visitor engine.Visitor
}

// Run implements engine.Worker.
func (w *tightArcsWorker) Run(first, end int, sums []float64, done func()) bool {
	for _, source := range w.sources[first:end] {
		w.search.From(source)
		w.visitor.Visit(w.search.DAG(), sums)
		done()
	}
	return true
}
