package scalar

// This file has scalar search's job for the shortest paths themselves. The embedded baseJob (scalar.go)
// has the problem, its adjacency, the sources and the cost. A paths.DAG lists the tight arcs of one
// search.

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/paths"
)

// tightArcsJob shows the shortest paths of each source to a measure's reader.
type tightArcsJob struct {
	baseJob
	reader engine.Reader
}

// newTightArcsJob plans one search from each source, and adds the reader's own time and memory, and the
// memory of the list of tight arcs, to the cost.
func newTightArcsJob(ctx context.Context, input *engine.PlanInput, reader engine.Reader) *tightArcsJob {
	reading := reader.Cost(input.Problem, input.Workload(ctx))
	j := &tightArcsJob{baseJob: newBaseJob(ctx, input, reading.Sums), reader: reader}
	j.cost.Parallel += reading.Nanoseconds
	j.cost.WorkerBytes += reading.VisitorBytes + paths.DAGBytes(len(input.Graph.Head))
	return j
}

// NewWorker implements engine.Job. Each worker has its own search and its own visitor.
func (j *tightArcsJob) NewWorker(ctx context.Context) engine.Worker {
	return &tightArcsWorker{
		sources: j.sources,
		listed:  j.problem.Listed,
		// The nil says that no vertex stands for several twins.
		search:  paths.NewSearch(ctx, j.graph, j.problem.TieRule, nil),
		visitor: j.reader.NewVisitor(ctx, j.problem, j.graph),
	}
}

// tightArcsWorker is one thread's scratch memory for a tightArcsJob.
type tightArcsWorker struct {
	sources []int32
	listed  *engine.Trips // the problem's Listed, which may be nil
	search  *paths.Search
	visitor engine.Visitor
}

// Run implements engine.Worker. It searches from each source, and shows the visitor the tight arcs. If
// the problem lists its pairs, Await lets a search stop once it has all paths to the source's targets.
func (w *tightArcsWorker) Run(first, end int, sums []float64, done func()) bool {
	for _, source := range w.sources[first:end] {
		if w.listed != nil {
			w.search.Await(w.listed.DestinationsOf(source))
		}
		w.search.From(source)
		w.visitor.Visit(w.search.DAG(), sums)
		done()
	}
	return true
}
