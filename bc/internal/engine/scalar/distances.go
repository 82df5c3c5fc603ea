package scalar

// This file has scalar search's job for distances. The embedded baseJob (scalar.go) has the problem,
// its adjacency, the sources and the cost. A paths.Search leaves the distances from one source in Dist,
// and lists the vertices that it has reached in Order. If the problem has Listed pairs, only their
// distances are needed.

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// distancesJob serves a demand for engine.Distances. It shows the measure's sink one source at a time, as a batch that
// has one lane.
type distancesJob struct {
	baseJob
	// fromTargets is set if the job's problem is the reverse of the one that was asked for.
	fromTargets bool
}

// newDistancesJob plans to search from the sources or, if that is allowed and quicker, backward from
// the targets. It plans the backward job only if the targets are fewer than the sources, and then
// compares the two costs.
func newDistancesJob(ctx context.Context, input *engine.PlanInput) *distancesJob {
	forward := newJobFromSources(ctx, input)
	reversed := reversedProblem(input.Problem)
	if reversed == nil || reversed.Senders() >= input.Problem.Senders() {
		return forward
	}
	// Scalar search reads neither the contest nor the instruction sets, so the input leaves them out.
	backward := newJobFromSources(ctx, &engine.PlanInput{Problem: reversed, Graph: reversed.Adjacency(ctx)})
	backward.fromTargets = true
	if backward.cost.Score() < forward.cost.Score() {
		return backward
	}
	return forward
}

// reversedProblem returns a problem that has the same answer as p, with the arcs turned round and the targets as its
// sources. It returns nil if p's consumer cannot work from the side of the targets.
func reversedProblem(p *engine.Problem) *engine.Problem {
	reversible, ok := p.Consumer().(engine.Reversible)
	if !ok {
		return nil
	}
	consumer := reversible.Reversed()
	if consumer == nil {
		return nil
	}
	reversed := *p
	// Reverse turns the arcs of the copy round, and swaps its Send and Receive.
	reversed.Reverse()
	reversed.Demand = engine.Distances{Consumer: consumer}
	return &reversed
}

// newJobFromSources plans one search from each source of the input's problem. The base job's time
// includes routing, so it is replaced by that of finding distances alone.
func newJobFromSources(ctx context.Context, input *engine.PlanInput) *distancesJob {
	p := input.Problem
	j := &distancesJob{baseJob: newBaseJob(ctx, input, p.Consumer().Sums(p.N))}
	work := input.Workload(ctx)
	searches := float64(len(work.Sources))
	j.cost.Parallel = paths.NanosecondsForDistances(p.TieRule, p.Lengths != nil, searches, work.Vertices, work.Arcs)
	j.cost.WorkerBytes += p.Consumer().SinkBytes(p.N, lanesPerBatch)
	return j
}

// lanesPerBatch is the number of sources that a sink is shown at a time.
const lanesPerBatch = 1

// Method implements engine.Job.
func (j *distancesJob) Method() (name, method string) {
	name, method = j.baseJob.Method()
	if j.fromTargets {
		method += " from the targets"
	}
	return name, method
}

// NewWorker implements engine.Job. Without listed pairs the worker needs only Reach, for which a search
// that finds nothing but distances will do.
func (j *distancesJob) NewWorker(ctx context.Context) engine.Worker {
	p := j.problem
	var search *paths.Search
	if p.Listed == nil {
		search = paths.NewDistanceSearch(ctx, j.graph, p.TieRule)
	} else {
		// The nil says that no vertex stands for several twins.
		search = paths.NewSearch(ctx, j.graph, p.TieRule, nil)
	}
	return &distancesWorker{
		job:    j,
		search: search,
		// The vector kernels need full rows, so the sink works in plain Go.
		sink: p.Consumer().NewSink(ctx, p, simd.None),
	}
}

// distancesWorker is one thread's scratch memory for a distancesJob.
type distancesWorker struct {
	job    *distancesJob
	search *paths.Search
	sink   engine.Sink
}

// Run implements engine.Worker. It searches from each source, and shows the sink the distances, as rows
// of one lane in which each target has its weight.
func (w *distancesWorker) Run(first, end int, sums []float64, done func()) bool {
	p, sources := w.job.problem, w.job.sources
	rows := simd.NewDistanceRows(w.search.Dist, lanesPerBatch, simd.Targets{Weights: p.Receive})
	for i := first; i < end; i++ {
		w.searchFrom(sources[i])
		showDistances(w.search, rows, w.sink, sums)
		done()
	}
	return true
}

// searchFrom finds the distances from a source. Reach finds them for all vertices within the cutoff.
// With listed pairs, Await lets the next search stop once it has the source's targets. That search is
// breadth-first (From) if there are no lengths, and otherwise Dijkstra's algorithm (Nearest). Reach and
// Nearest decide no ties, so they serve any lengths.
func (w *distancesWorker) searchFrom(source int32) {
	p := w.job.problem
	if p.Listed == nil {
		w.search.Reach(source)
		return
	}
	// Reach is quicker for all targets, but cannot stop at the last listed one.
	w.search.Await(p.Listed.DestinationsOf(source))
	if p.Lengths == nil {
		w.search.From(source)
	} else {
		// A count of p.N sets no limit. The list that Nearest returns is also in the search's Order.
		w.search.Nearest(source, p.N)
	}
}

// showDistances hands the latest search to a sink, as a batch of one lane. The rows must be a view of search.Dist.
func showDistances(search *paths.Search, rows *simd.DistanceRows, sink engine.Sink, sums []float64) {
	// The source comes first in the order, and a sink must not see its distance to itself.
	rows.Numbers = search.Order[1:]
	sink.Begin(search.Order[:1], sums)
	sink.Rows(rows)
	sink.End()
}
