package lanes

// This file has the quick way through the passes that follow a breadth-first search, which simd.LevelSearch explains.
// It writes only the heads of the steps, counts paths in 16 bits, and has no pass that initialises the dependencies.
// A batch that does not fit it goes the general way, with the levels that have been found.
//
// The tracer's search has the levels, and the tracer lists the visits that any lane needs in traced, from
// the last level to the first. In a simd.LevelSearch, TakeCounts gives each visit the path counts that
// have arrived at its vertex, and PassCounts hands them on to the heads of its steps. Both report whether
// the counts fit. Accumulate is the backward pass, for half of the lanes at a time.

import (
	"iter"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

const (
	// visitsPerCall is the most visits, with all their steps, that one call of a kernel gets.
	visitsPerCall = 1 << 8
	// The quick way works on a whole row for each visit, and the general way on a row for each vertex. So the quick way
	// takes a batch only if it has at most so many visits for each reached vertex. To bound the memory, the visits may
	// also have only so many arcs for each arc of the graph.
	mostLevelsPerVertex = 4
)

// routesByLevel reports whether the job's batches try the quick way first.
func (j *Job) routesByLevel() bool {
	return j.tracing == BreadthFirst && allowsQuickWay(j.problem, j.isa)
}

// allowsQuickWay reports whether a problem may go the quick way. It rules out trips and factors, which
// change the dependencies of many vertices between the counting and the backward pass. It also rules out
// plain Go, which is quicker lane by lane and needs the masks of whole steps for that.
func allowsQuickWay(p *engine.Problem, isa simd.ISA) bool {
	return p.AllPairs() && isa != simd.None && p.TieRule.AcceptsCount(simd.MaxShortCount)
}

// levelRouter is one thread's scratch memory for the quick way.
type levelRouter struct {
	tracer *breadthFirstTracer
	// general is the search of the general way, which lends its weights and rows.
	general *simd.Search
	search  *simd.LevelSearch
	// funnels is nil if the job has none.
	funnels *funnelWorker
	// counts has a row for each of the tracer's traced visits.
	counts []simd.ShortRow
	// The traced visits at a depth are those from levelEnd[depth+1] to levelEnd[depth]-1.
	levelEnd []int
	// discarded has a number for each vertex, and takes the vertex loads that are not wanted.
	discarded []float64
}

// traceAndCount runs the passes up to the counting of paths. It returns false if the batch has too many visits or a
// path count overflows, and the batch must then go the general way.
func (r *levelRouter) traceAndCount(b *batch) bool {
	// findLevels runs the breadth-first searches, and fails if they make more visits than a trace has
	// room for.
	if !r.tracer.findLevels(b) || !r.hasFewLevels() {
		return false
	}
	if r.search == nil {
		r.allocate()
	}
	r.trace(b)
	return r.countPaths(b)
}

// route adds to loads the dependencies of a batch for which traceAndCount has succeeded. It returns false to give the
// batch up, which happens if the sources of its funnels have too many paths.
func (r *levelRouter) route(b *batch, loads paths.Loads) bool {
	if r.hasFunnels() && !r.routeFunnels(b, loads) {
		return false
	}
	for firstLane := 0; firstLane < len(b.sources); firstLane += simd.HalfLanes {
		r.accumulate(b, firstLane, loads)
	}
	return true
}

// accumulate is Brandes' backward pass for one half of the lanes.
func (r *levelRouter) accumulate(b *batch, firstLane int, loads paths.Loads) {
	for depth := r.tracer.search.depth(); depth >= 0; depth-- {
		vertexLoads := loads.Vertex
		if depth == 0 {
			// A source's own traffic loads the arcs that leave the source, but does not pass through the source.
			vertexLoads = r.discarded
		}
		for run := range r.runsAt(b, depth) {
			r.search.Accumulate(run, firstLane, vertexLoads, loads.Edge)
		}
		if r.hasFunnels() {
			r.correctReentries(depth, firstLane)
		}
	}
}

// hasFewLevels reports whether the levels of the batch keep within mostLevelsPerVertex.
func (r *levelRouter) hasFewLevels() bool {
	levels := r.tracer.search
	arcs := 0
	for _, arcsOfLevel := range levels.arcsOfLevel {
		arcs += arcsOfLevel
	}
	hasFewVisits := len(levels.visits) <= mostLevelsPerVertex*len(levels.marks.reached)
	return hasFewVisits && arcs <= mostLevelsPerVertex*len(levels.graph.Head)
}

// trace writes the heads of all steps, from the last level to the first. It notes in levelEnd where the
// traced visits of each level end.
func (r *levelRouter) trace(b *batch) {
	t := r.tracer
	appendHeads := func(visits []simd.Visit, written int, traced []simd.TracedVisit) int {
		return t.scanner.AppendHeads(visits, r.search.StepHeads, r.search.StepArcs, written, traced)
	}
	// The tracer forgets the visits and steps of its last trace. traceLevel then appends the needed
	// visits of one level to t.traced, and has appendHeads write their steps.
	t.beginTracing(b)
	r.levelEnd = append(r.levelEnd[:0], 0)
	for depth := t.search.depth(); depth >= 0; depth-- {
		t.traceLevel(b, depth, appendHeads)
		r.levelEnd = append(r.levelEnd, len(t.traced))
	}
	// The levels were traced from the deepest up, and levelEnd must go by depth.
	slices.Reverse(r.levelEnd)
}

// allocate makes room for the largest batch that hasFewLevels accepts. In a deep graph it is never called.
func (r *levelRouter) allocate() {
	j := r.tracer.job
	r.search = simd.NewLevelSearch(r.general)
	r.counts = make([]simd.ShortRow, mostLevelsPerVertex*j.problem.N)
	r.discarded = make([]float64, j.problem.N)
	// The kernels prefetch by later steps, and so read a little beyond the last one.
	steps := mostLevelsPerVertex*len(j.graph.Head) + simd.HeadPadding
	r.search.StepHeads = make([]int32, steps)
	if j.problem.WantEdges {
		r.search.StepArcs = make([]int32, steps)
	}
}

// stepsBefore is the number of steps that belong to the traced visits before an index.
func (r *levelRouter) stepsBefore(index int) int {
	if index == 0 {
		return 0
	}
	return r.tracer.traced[index-1].StepsSoFar
}

// runsAt cuts the traced visits at a depth into runs for the kernels, and polls for cancellation between those.
func (r *levelRouter) runsAt(b *batch, depth int) iter.Seq[simd.Run] {
	return func(yield func(simd.Run) bool) {
		t := r.tracer
		for first := r.levelEnd[depth+1]; first < r.levelEnd[depth]; first += visitsPerCall {
			halt.Poll(b.ctx)
			end := min(first+visitsPerCall, r.levelEnd[depth])
			run := simd.Run{
				Visits:      t.traced[first:end],
				Counts:      r.counts[first:end],
				Depth:       depth,
				StepsBefore: r.stepsBefore(first),
			}
			if !yield(run) {
				return
			}
		}
	}
}

// countPaths is Brandes' forward pass. It returns false after an overflow. It then stops as soon as it has taken all
// counts that were passed on, so that none is left for the next batch.
func (r *levelRouter) countPaths(b *batch) bool {
	for lane, source := range b.sources {
		r.search.SetSource(source, lane)
	}
	fits := true
	for depth := range r.tracer.search.depth() + 1 {
		for run := range r.runsAt(b, depth) {
			fits = r.search.TakeCounts(run) && fits
		}
		if !fits {
			return false
		}
		for run := range r.runsAt(b, depth) {
			// An overflow here does not end the loop yet, since the next level must still take what
			// was passed to it.
			fits = r.search.PassCounts(run) && fits
		}
	}
	return fits
}
