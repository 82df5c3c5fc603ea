package search

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// Lanes searches from simd.SearchLanes sources at once (after Then et al. 2017). It first writes a
// trace of the shortest paths of all lanes, then replays it forward to count paths and backward to
// spread loads. A unit is a batch of sources.
type Lanes struct {
	direct
	level   simd.Level
	order   []int32 // the vertices, by their labels here
	sources []int32 // their labels, those of a batch close together

	graph   *graph.Adjacency
	targets []simd.Target
}

// NewLanes plans the problem of a scalar job as if for the level planned, or returns nil if its
// ruler needs scalar search.
func NewLanes(ctx context.Context, scalar *Scalar, planned, level simd.Level) *Lanes {
	p := scalar.problem
	if p.Lengths != nil && !p.Ruler.Plain() {
		return nil
	}
	j := &Lanes{direct: direct{problem: p}, level: level}
	layout := arrange(ctx, p, scalar.graph)
	j.order, j.sources = layout.order, layout.sources
	j.cost = lanesCost(scalar, layout, planned)
	return j
}

// Method implements engine.Job.
func (j *Lanes) Method() (string, string) {
	if j.problem.Lengths == nil {
		return Name, "breadth-first in lanes"
	}
	return Name, "label-correcting in lanes"
}

// Prepare implements engine.Job.
func (j *Lanes) Prepare(ctx context.Context) {
	p := j.problem
	j.graph = p.Relabelled(graph.Inverse(j.order)).Adjacency(ctx)
	j.targets = make([]simd.Target, p.N)
	for label, v := range j.order {
		j.targets[label] = simd.Target{Receive: p.Receive[v], Copies: p.CopiesOf(v)}
	}
}

func (j *Lanes) batches(first, end int) []int32 {
	return j.sources[first*simd.SearchLanes : min(end*simd.SearchLanes, len(j.sources))]
}

// Pairs implements engine.Job.
func (j *Lanes) Pairs(first, end int) (sources, rank []int32) {
	return graph.Gather(j.order, j.batches(first, end)), nil
}

// Finish implements engine.Job.
func (j *Lanes) Finish(_ context.Context, sums []float64, loads paths.Loads) {
	own := j.problem.Loads(sums)
	for label, v := range j.order {
		loads.Vertex[v] += own.Vertex[label]
	}
	engine.Add(loads.Edge, own.Edge)
}

// NewWorker implements engine.Job.
func (j *Lanes) NewWorker(ctx context.Context) engine.Worker {
	n := j.problem.N
	w := &lanesWorker{
		Lanes: j, ctx: ctx, seen: make([]uint32, n), pending: make([]uint32, n), discarded: make([]float64, n),
		kernels: simd.Search{Level: j.level, Rows: make([]simd.Row, n), Targets: j.targets},
	}
	w.trace.withEdges = j.problem.WantEdges
	return w
}

type lanesWorker struct {
	*Lanes
	ctx     context.Context
	kernels simd.Search
	trace   trace
	// Per vertex, the lanes that have reached it, and those that have yet to go on from it. Both
	// are all zero between batches.
	seen, pending []uint32
	discarded     []float64 // takes the sources' own traffic, which does not pass through them
	weighted      weightedScratch
}

func (w *lanesWorker) Run(first, end int, sums []float64, done func()) bool {
	for sources := range slices.Chunk(w.batches(first, end), simd.SearchLanes) {
		w.trace.reset()
		if w.graph.Length == nil {
			w.traceLevels(sources)
		} else {
			w.traceLengths(sources)
		}
		if !w.replay(sources, w.problem.Loads(sums)) {
			return false
		}
		done()
	}
	return true
}

// replay needs a trace that begins with the visits of the sources.
func (w *lanesWorker) replay(sources []int32, loads paths.Loads) bool {
	k, t := &w.kernels, &w.trace
	w.clearReached()
	for lane, source := range sources {
		k.Rows[source][lane], k.Send[lane] = 1, w.problem.Send[w.order[source]]
	}
	stretches := t.stretches(len(sources))
	for _, s := range stretches {
		halt.Poll(w.ctx)
		k.Count(s.visits, s.steps)
	}
	if k.LargestCount() > paths.MaxCount {
		return false
	}
	for i, s := range slices.Backward(stretches) {
		halt.Poll(w.ctx)
		through := loads.Vertex
		if i == 0 {
			through = w.discarded
		}
		k.Spread(s.visits, s.steps, s.edges, through, loads.Edge)
	}
	return true
}

// clearReached zeroes seen and the rows of the vertices in the trace.
func (w *lanesWorker) clearReached() {
	if len(w.trace.visits) > len(w.seen) {
		clear(w.seen)
		clear(w.kernels.Rows)
		return
	}
	for _, visit := range w.trace.visits {
		w.seen[visit.Vertex], w.kernels.Rows[visit.Vertex] = 0, simd.Row{}
	}
}
