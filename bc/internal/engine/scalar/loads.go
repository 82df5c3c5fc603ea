package scalar

// This file has scalar search's job for loads, which is Brandes' algorithm from one source at a time.
// The embedded baseJob (scalar.go) has the problem, its adjacency, the sources and the cost. A
// paths.Search finds the shortest paths from a source (From), and the problem's Route then runs the
// backward pass that its demand needs. A paths.Nearby does both in one call.

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// loadsJob serves every kind of engine.Traffic. Its sums are the loads themselves, as engine.Problem.Loads views them.
type loadsJob struct {
	baseJob
	// usesNearby is set if the cutoff is so small that paths.Nearby, which corrects labels from a plain queue, is
	// quicker than Dijkstra's algorithm.
	usesNearby bool
}

// newLoadsJob plans the job with Dijkstra's algorithm or breadth-first search, and then changes to paths.Nearby if that
// is allowed and is forecast to be quicker. Nearby loses its lead as the searches grow, because it corrects more
// labels.
func newLoadsJob(ctx context.Context, input *engine.PlanInput) *loadsJob {
	p := input.Problem
	work := input.Workload(ctx)
	// The sums are the problem's loads, whose number is LoadCount.
	j := &loadsJob{baseJob: newBaseJob(ctx, input, p.LoadCount())}

	arcsPerSearch := work.Arcs / float64(max(1, len(work.Sources)))
	// Nearby's time, as a share of Dijkstra's, is fitted as a straight line in the arcs of one search.
	shareOfDijkstraTime := paths.Times.LeastNearbyRatio + arcsPerSearch/paths.Times.ArcsPerNearbyRatio
	if nearbyCanServe(p) && shareOfDijkstraTime < 1 {
		j.usesNearby = true
		j.cost.Parallel *= shareOfDijkstraTime
		j.cost.WorkerBytes += paths.NearbyBytes(p.N)
	}
	return j
}

// nearbyCanServe reports whether a problem has the lengths, the tie rule and the demand that paths.Nearby needs.
func nearbyCanServe(p *engine.Problem) bool {
	switch p.Demand.(type) {
	case engine.AllPairs, engine.Decaying:
		return p.Lengths != nil && p.TieRule.HasCutoff() && p.TieRule.Plain()
	default:
		return false
	}
}

// Method implements engine.Job.
func (j *loadsJob) Method() (name, method string) {
	if j.usesNearby {
		return engineName, "label-correcting"
	}
	return j.baseJob.Method()
}

// Pairs implements engine.LoadsJob. Each source is routed to all of its targets, so there are no ranks.
func (j *loadsJob) Pairs(first, end int) (sources, rank []int32) { return j.sources[first:end], nil }

// Finish implements engine.LoadsJob. The sums are loads already, so it only adds each kind of them.
func (j *loadsJob) Finish(_ context.Context, sums []float64, loads paths.Loads) {
	summed := j.problem.Loads(sums)
	engine.Add(loads.Vertex, summed.Vertex)
	engine.Add(loads.Edge, summed.Edge)
	// IfSelected belongs to a select-link analysis, and Lost to a demand that counts lost traffic. A
	// kind of loads that the problem does not ask for is an empty slice.
	engine.Add(loads.IfSelected, summed.IfSelected)
	engine.Add(loads.Lost, summed.Lost)
}

// NewWorker implements engine.Job. The worker gets a paths.Nearby if the job uses that, and a sink if
// the problem has an observer.
func (j *loadsJob) NewWorker(ctx context.Context) engine.Worker {
	w := &loadsWorker{job: j, ctx: ctx}
	if j.usesNearby {
		w.nearby = paths.NewNearby(j.graph, j.problem.TieRule)
	}
	if p := j.problem; p.Observer != nil {
		// The vector kernels need full rows, so the sink works in plain Go.
		w.observer = p.Observer.NewSink(ctx, p, simd.None)
	}
	return w
}

// loadsWorker is one thread's scratch memory for a loadsJob.
type loadsWorker struct {
	job *loadsJob
	ctx context.Context
	// nearby is nil unless the job uses it.
	nearby *paths.Nearby
	// search is made when it is first needed, since nearby may well serve every source.
	search *paths.Search
	// observer is the sink of the problem's Observer, or nil if there is none.
	observer engine.Sink
}

// Run implements engine.Worker. It never gives up.
func (w *loadsWorker) Run(first, end int, sums []float64, done func()) bool {
	loads := w.job.problem.Loads(sums)
	for _, source := range w.job.sources[first:end] {
		halt.Poll(w.ctx)
		w.route(source, loads)
		done()
	}
	return true
}

// route adds the dependencies of one source to loads. The general search takes over where paths.Nearby
// is not in use, and where it declines a source for having too many routes or paths. The observer sees
// the distances of the general search only.
func (w *loadsWorker) route(source int32, loads paths.Loads) {
	p := w.job.problem
	if w.nearby != nil && w.nearby.Route(source, p.Send[source], p.Receive, p.Factors(), loads) {
		return
	}
	if w.search == nil {
		w.search = paths.NewSearch(w.ctx, w.job.graph, p.TieRule, p.Copies)
	}
	w.search.From(source)
	p.Route(w.search, p.Receive, loads)
	if w.observer != nil {
		// The observer gets the distances as a batch of one lane. It adds to no sums, and so is given
		// none.
		rows := simd.NewDistanceRows(w.search.Dist, lanesPerBatch, simd.Targets{Weights: p.Receive})
		showDistances(w.search, rows, w.observer, nil)
	}
}
