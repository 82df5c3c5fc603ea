package lanes

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// NewWorker implements engine.Job.
func (j *Job) NewWorker(ctx context.Context) engine.Worker {
	n := j.problem.N
	w := &worker{
		Job: j, wave: newWave(ctx, j.isa, j.graph), demand: j.receive,
		trace: make([]simd.Step, simd.StepPadding, min(3*len(j.graph.Head)+2*simd.StepPadding, j.maxSteps)), discarded: make([]float64, n),
	}
	if j.batchOf != nil || j.problem.Trips() != nil {
		w.demand, w.left = make([]float64, n), make([]int32, n)
	}
	if j.pockets != nil {
		w.demand = slices.Clone(j.receive)
	}
	w.kernels = simd.NewSearch(j.isa, w.demand, j.copies)
	var distances *simd.Distances
	if j.corrects {
		w.tight = j.newTightScratch(w.kernels.Rows)
		distances = w.tight.Distances
	}
	if j.pockets != nil {
		w.sites = newPocketWorker(j.doors, w.seen, j.receive, w.demand, distances)
	}
	if weighs(j.problem) {
		w.kernels.SetFactors(j.factors)
	}
	if j.necks != nil {
		w.members = j.newFunnelWorker(ctx)
	}
	return w
}

type worker struct {
	*Job
	wave
	kernels *simd.Search
	// trace is in use from first on, which leaves simd.StepPadding steps at least. In each lane,
	// all steps into a vertex come before all steps out of it.
	trace       []simd.Step
	first       int
	demand      []float64     // what each vertex receives from this batch
	left        []int32       // for keepSteps
	blocked     []simd.Step   // for spreadToGroup
	fromSources int           // the steps that leave their lane's source come first, and end here
	discarded   []float64     // takes the sources' own traffic, which does not pass through them
	tight       *tightScratch // nil for breadth-first search
	sites       *pocketWorker // nil without pockets
	members     *funnelWorker // nil without funnels
}

// perCall is how many steps or vertices a kernel gets at a time.
const perCall = 1 << 13

func (w *worker) Run(first, end int, sums []float64, done func()) bool {
	for batch := first; batch < end; batch++ {
		if !w.route(batch, sums) {
			return false
		}
		done()
	}
	return true
}

func (w *worker) route(batch int, sums []float64) bool {
	defer w.endBatch()
	sources := w.sourcesOf(batch, batch+1)
	w.beginBatch(sources)
	trace := w.traceLevels
	if w.corrects {
		trace = w.traceTightArcs
	}
	if !trace(batch) {
		return false
	}
	p, vertices, lost := w.problem, w.reached, 0.0
	if p.Trips() != nil {
		vertices, lost = w.keepTrips(sources)
	} else if w.batchOf != nil {
		vertices = w.keepHalf(int32(batch))
	}
	defer w.kernels.Forget(vertices)
	if !w.count(sources, vertices) {
		return false
	}
	if p.Trips() != nil {
		w.ownTrips(sources)
	} else if weighs(p) {
		w.replay(w.kernels.Weigh)
	}
	loads, entered := w.split(sums)
	if w.sites != nil {
		w.sites.enter(w.reached, &w.kernels.Send, entered)
	}
	if w.members != nil && !w.routeMembers(sources, loads) {
		return false
	}
	if p.WantsOnlyLost() {
		lost = w.spreadToGroup()
	} else {
		w.spread(loads.Vertex, loads.Edge)
	}
	loads.Lost[0] += lost
	return true
}

func (w *worker) beginBatch(sources []int32) {
	w.trace, w.first, w.fromSources = w.trace[:simd.StepPadding], simd.StepPadding, simd.StepPadding
	if w.members != nil {
		w.members.watch(sources)
	}
	if w.sites == nil {
		return
	}
	w.sites.open(sources)
	if w.members != nil {
		for _, funnel := range w.members.funnel {
			w.sites.open(funnel)
		}
	}
}

func (w *worker) endBatch() {
	if w.corrects {
		w.tight.forget(w.reached)
	}
	w.forget()
	if w.sites != nil {
		w.sites.closeAll()
	}
}

// reserve makes room for more steps and the padding after them, unless that is more than planned.
func (w *worker) reserve(steps int) bool {
	size := len(w.trace) + steps + simd.StepPadding
	if size > cap(w.trace) && size <= w.maxSteps {
		w.trace = append(make([]simd.Step, 0, min(size+size/2, w.maxSteps)), w.trace...)
	}
	return size <= w.maxSteps
}

func (w *worker) replay(kernel func([]simd.Step)) {
	for steps := w.trace[w.first:]; len(steps) > 0; steps = steps[min(perCall, len(steps)):] {
		halt.Poll(w.ctx)
		kernel(steps[:min(perCall, len(steps))])
	}
}

// count replays the trace forward, and reports whether the counts stayed within the tie rule's limit.
func (w *worker) count(sources, vertices []int32) bool {
	k := w.kernels
	for lane, source := range sources {
		k.Start(source, lane)
		k.Send[lane] = w.problem.Send[w.order[source]]
	}
	w.replay(k.Count)
	for some := range slices.Chunk(vertices, perCall) {
		halt.Poll(w.ctx)
		k.Own(some)
	}
	largest := k.LargestCount()
	if k.Narrow() && largest >= simd.MaxNarrowCount {
		k.Widen()
		return w.count(sources, vertices)
	}
	return w.problem.TieRule.AcceptsCount(largest)
}

// spread replays the trace backward. Where it is cut depends on the trace alone, so sums round
// alike on any thread.
func (w *worker) spread(through, along []float64) {
	for end := len(w.trace); end > w.fromSources; end -= perCall {
		halt.Poll(w.ctx)
		w.kernels.Spread(w.trace[max(w.fromSources, end-perCall):end], through, along)
	}
	w.kernels.Spread(w.trace[w.first:w.fromSources], w.discarded, along)
}
