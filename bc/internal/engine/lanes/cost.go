package lanes

// This file estimates the time and memory of a job, for the contest. Its constants are in times.go and
// cost_constants.go. A job's time is the number of its batches times the time of an average batch.
//
// A batch is traced, and its trace is then replayed forward for path counts and backward for dependencies.
// There are two ways of tracing: breadth-first search, and label correcting, which is the only way if
// there are lengths.
//
// The estimates have two inputs. An engine.Workload counts the vertices and arcs that single searches from
// all sources would visit together, and its Reach is the vertices of one search. A layout is what planning
// has decided: the way of tracing, the order of the vertices and the width of the labels. The layout's
// tree is a forest of shortest paths to the hubs. Its sample has counts from a few trial batches, which
// are 0 where they were not measured.
//
// In an engine.Cost, Serial is the time to prepare the job and Parallel is that of all batches, in
// nanoseconds. Sums is the length of the job's vector of sums.

import (
	"context"
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// leastCost is the engine's Floor: a quick lower bound on the cost, by which the contest can skip
// planning. It estimates the cost for the best layout that could turn up, without making one.
func leastCost(ctx context.Context, input *engine.PlanInput) engine.Cost {
	p := input.Problem
	work := input.Workload(ctx)
	if p.TieRule.HasRadius() {
		// At best, a batch reaches no more than each of its sources does.
		// Here and below, the dropped result is the limit on a trace, which only a real job needs.
		cost, _ := radiusCost(work, work.Reach(), input.PlannedISA)
		return cost
	}
	// The best layout has the narrowest labels that the tie rule allows for any lengths. Its tree and
	// its sample stay zero, which gives the shortest guess at a trace and a single pass of label
	// correcting.
	best := layout{width: narrowestWidth(p.TieRule, 0, 0)}
	if p.TieRule.HasCutoff() && work.Vertices > 0 {
		// On a map, a batch reaches a disc whose radius is that of its sources plus that of one search.
		// A disc of k vertices has the radius sqrt(k), in a unit that makes pi drop out.
		radius := math.Sqrt(work.Reach()) + math.Sqrt(simd.SearchLanes)
		best.sample.vertices = min(radius*radius, float64(p.N))
		best.sample.arcs = best.sample.vertices * work.Arcs / work.Vertices
	}
	if p.Consumer() != nil {
		return distancesCost(work, best, input.PlannedISA)
	}
	cost, _ := loadsCost(work, best, input.PlannedISA)
	return cost
}

// distancesCost is the cost of a distancesJob, which does a fixed share of the work of a job for loads.
func distancesCost(work *engine.Workload, l layout, isa simd.ISA) engine.Cost {
	p := work.Problem
	cost, _ := loadsCost(work, l, isa)
	cost.Parallel *= times.DistancesRatio
	// The consumer decides how many sums there are. A worker has only labels and marks, and its sink.
	cost.Sums = p.Consumer().Sums(p.N)
	cost.WorkerBytes = distancesBytesPerVertex*int64(p.N) + p.Consumer().SinkBytes(p.N, simd.SearchLanes)
	return cost
}

// cheaperTracing picks the way of tracing for a graph without lengths, from the layout's sample. Label
// correcting then keeps each label in one byte.
func (l *layout) cheaperTracing(p *engine.Problem, isa simd.ISA) Tracing {
	// Plain Go corrects labels lane by lane. Only breadth-first search routes half of a symmetric problem.
	if isa == simd.None || p.Symmetric() {
		return BreadthFirst
	}
	// In a deep graph with cycles, too many batches would outgrow their labels and be searched twice.
	if l.sample.mayOutgrowByteLabels() && !l.tree.components.nearlyAcyclic() {
		return BreadthFirst
	}
	if l.labelCorrectingTime() < l.breadthFirstTime() {
		return LabelCorrecting
	}
	return BreadthFirst
}

// breadthFirstTime is the time of the average sampled batch, if it is traced breadth-first.
func (l *layout) breadthFirstTime() float64 {
	s := &l.sample
	return times.BreadthFirstPerStep*s.steps +
		times.BreadthFirstPerScannedArc*s.scannedArcs +
		times.BreadthFirstPerVisit*s.visits
}

// labelCorrectingTime is the time of the average sampled batch without lengths, if its labels are corrected.
// A nearly acyclic graph has only tiny strong components, so about one pass finds all of its labels.
func (l *layout) labelCorrectingTime() float64 {
	s := &l.sample
	if l.tree.components.nearlyAcyclic() {
		return times.AcyclicPerTightArc*s.tightArcs + times.AcyclicPerArc*s.arcs + times.AcyclicPerVertex*s.vertices
	}
	return times.CyclicPerTightArc*s.tightArcs +
		times.CyclicPerArc*s.arcs +
		times.CyclicPerVisit*s.visits +
		times.CyclicPerVertex*s.vertices
}

// loadsCost is the cost of a Job without funnels or pockets. It also returns the longest trace that the estimate of
// memory allows for.
func loadsCost(work *engine.Workload, l layout, isa simd.ISA) (cost engine.Cost, maxSteps int) {
	p := work.Problem
	arcs := len(work.Graph.Head)
	batches := (len(work.Sources) + simd.SearchLanes - 1) / simd.SearchLanes
	model := newBatchModel(work, &l)
	maxSteps = model.maxSteps(arcs)
	cost = engine.Cost{
		Serial:      times.Setup + times.SetupPerVertex*float64(p.N) + times.SetupPerArc*float64(arcs),
		Parallel:    float64(batches) * model.time(isa),
		Units:       batches,
		Sums:        p.N,
		SharedBytes: sharedBytesPerVertex*int64(p.N) + sharedBytesPerArc*int64(arcs),
		WorkerBytes: workerBytesPerVertex*int64(p.N) + growingTraceBytes(p, maxSteps),
	}
	if p.Lengths == nil {
		// The last level that is found may pass the limit on visits, and room for a further level is kept free.
		// A vertex has at most one visit for each lane, and each visit but those of the sources needs a
		// step. The list grows as a trace does.
		visits := min(simd.SearchLanes*p.N, maxSteps+p.N) + p.N
		cost.WorkerBytes += traceCopies * bytesPerVisit * int64(visits)
	}
	if l.tracing == LabelCorrecting || p.Lengths != nil {
		// Each batch looks at all strips of its piece, whether it reaches them or not. p.Pieces has
		// the borders of the pieces, and so one entry more than there are pieces.
		verticesPerPiece := p.N / (len(p.Pieces) - 1)
		cost.Parallel += times.PerStrip * float64(batches) * float64(stripCount(verticesPerPiece))
		cost.Serial += times.LabelSetupPerVertex * float64(p.N)
		cost.WorkerBytes += labelBytesPerVertex*int64(p.N) + sorterBytes(p, arcs)
	}
	if p.WantEdges {
		cost.Parallel *= times.EdgeLoadsRatio
		cost.Sums += arcs
	}
	if p.HasFactors() {
		cost.SharedBytes += factorBytesPerArc * int64(arcs)
		if p.WantsOnlyLost() {
			// A meetingAccumulator copies the steps that meet the group, which may be all steps.
			cost.WorkerBytes += growingTraceBytes(p, maxSteps)
		} else {
			// Other factors take one more forward replay, and a row of factored counts for each
			// vertex.
			cost.Parallel *= times.FactorsRatio
			cost.WorkerBytes += factorBytesPerVertex * int64(p.N)
		}
	}
	return cost, maxSteps
}

// traceBytes is the size of a trace with so many runs and steps.
func traceBytes(p *engine.Problem, runs, steps int) int64 {
	bytes := bytesPerRun*int64(runs) + bytesPerStep*int64(steps)
	if tracesArcs(p) {
		bytes += bytesPerStepArc * int64(steps)
	}
	return bytes
}

// growingTraceBytes is the memory of a trace that may grow to so many steps, with the shorter copies that it leaves
// behind as garbage. A run has at least one step, and it is rare for a vertex to have more runs than there are lanes.
func growingTraceBytes(p *engine.Problem, steps int) int64 {
	return traceCopies * traceBytes(p, min(steps, simd.SearchLanes*p.N), steps)
}

// sorterBytes is the memory of a stepSorter. It has two traces, with room for all arcs and, generously, all vertices.
func sorterBytes(p *engine.Problem, arcs int) int64 { return 2 * traceBytes(p, 2*p.N, arcs) }

// batchModel describes the average batch of a layout. It goes by the layout's sample where there is one, and otherwise
// by the size of one search and the shape of the hub tree.
type batchModel struct {
	problem *engine.Problem
	layout  *layout
	// vertices is the number of vertices that the batch reaches, and arcs is the number that one search reaches.
	vertices, arcs float64
	// stepsOfOneSearch is the length of the trace of a single source.
	stepsOfOneSearch float64
	// traceMultiple is how many times longer the trace of the batch is. It is 1 if the lanes share all of their steps,
	// and the number of lanes if they share none.
	traceMultiple float64
}

// newBatchModel starts from the mean search of the workload and a guess at the trace. If the layout's sample has
// counted steps, those counts can lengthen the trace, but never shorten it.
func newBatchModel(work *engine.Workload, l *layout) batchModel {
	sources := float64(max(1, len(work.Sources)))
	m := batchModel{
		problem:       work.Problem,
		layout:        l,
		vertices:      work.Vertices / sources,
		arcs:          work.Arcs / sources,
		traceMultiple: guessTraceMultiple(&l.tree, sources/float64(work.Problem.N)),
	}
	// One search has a step into each vertex, and a further step for each of the few arcs that tie.
	m.stepsOfOneSearch = m.vertices + m.arcs/arcsPerExtraStep
	if m.hasSampledSteps() {
		m.vertices = l.sample.vertices
		meanMultiple := l.sample.steps / m.stepsOfOneSearch
		// The longest sampled trace counts too, since the multiple also sets the room for traces.
		largestMultiple := float64(l.sample.mostSteps) / m.stepsOfOneSearch
		// Half of it is enough, as maxSteps leaves room for several times the expected length.
		m.traceMultiple = max(m.traceMultiple, meanMultiple, largestMultiple/2)
	}
	return m
}

// guessTraceMultiple guesses how many times longer the trace of a batch is than that of one search, given the share
// of the vertices that are sources. The multiple is small if the sources are leaves that hang from a few hubs. It
// rises to the number of lanes if the sources are scattered over a deep graph.
// The formula is fitted. The tree's innerShare is the share of the vertices that are not leaves.
func guessTraceMultiple(tree *hubTree, sourceShare float64) float64 {
	inner := tree.innerShare
	scatter := 1 - sourceShare
	multiple := leastTraceMultiple +
		traceMultiplePerInnerShare*inner +
		traceMultiplePerInnerCubed*inner*inner*inner +
		scatter*tree.meanDepth*traceMultiplePerDepth
	return min(simd.SearchLanes, multiple)
}

func (m *batchModel) hasSampledSteps() bool { return m.layout.sample.steps > 0 }

// maxSteps is the capacity to which a trace may grow in a graph with so many arcs. No trace has more than one step for
// each arc and lane. The rest is for the tracers, which reserve room for all arcs ahead of their writing.
func (m *batchModel) maxSteps(arcs int) int {
	longestPossible := simd.SearchLanes * float64(arcs)
	longestExpected := traceHeadroom*m.traceMultiple*m.stepsOfOneSearch + spareSteps
	return 2*arcs + int(min(longestPossible, longestExpected))
}

// batchTime is the time of a batch in its parts, before the caches and the instruction set are allowed for.
type batchTime struct {
	// inVectors is the time with vector kernels, and plainGoExtra is what plain Go takes beyond that.
	inVectors, plainGoExtra float64
	// rows is the number of vertices whose rows the batch touches.
	rows float64
}

// time is the time of the batch in an instruction set.
func (m *batchModel) time(isa simd.ISA) float64 {
	var parts batchTime
	if m.problem.Lengths == nil {
		parts = m.timeWithoutLengths()
	} else {
		parts = m.timeWithLengths()
	}
	total := parts.inVectors
	// The sample's rows are those of the batches that take most of the time, which can be more than
	// the average batch has. The slowdown is relative to AVX-512, for which the times were fitted.
	total *= m.cacheSlowdown(max(parts.rows, m.layout.sample.rows))
	total *= isa.Slowdown().Search
	if isa == simd.None {
		total += parts.plainGoExtra
	}
	return total
}

// cacheSlowdown is how many times longer a batch that touches so many rows takes than if they were all in the cache.
func (m *batchModel) cacheSlowdown(rows float64) float64 {
	if m.hasSampledSteps() { // Steps are sampled only in a graph without lengths.
		slowdown := paths.CacheMisses(times.BusyBytesPerRowWithoutLengths * rows)
		return min(slowdown, times.MostCacheSlowdownWithoutLengths)
	}
	return paths.CacheMisses(times.BusyBytesPerRow * rows)
}

// timeWithoutLengths goes by what the sample has counted for the layout's way of tracing, or else by the guessed length
// of the trace.
func (m *batchModel) timeWithoutLengths() batchTime {
	t := batchTime{plainGoExtra: times.PlainGoPerStep * m.stepsOfOneSearch, rows: m.vertices}
	switch {
	case !m.hasSampledSteps():
		t.inVectors = times.PerGuessedStep * m.traceMultiple * m.stepsOfOneSearch
	case m.layout.tracing == LabelCorrecting:
		t.inVectors = m.layout.labelCorrectingTime()
	default:
		t.inVectors = m.layout.breadthFirstTime()
	}
	// Of the pairs (s, t) and (t, s), a symmetric problem needs only one routed.
	if m.problem.Symmetric() {
		t.inVectors *= times.SymmetricRatio
	}
	return t
}

// timeWithLengths is the time of one pass of label correcting over all that the batch reaches, times the
// expected number of passes.
func (m *batchModel) timeWithLengths() batchTime {
	l := m.layout
	vertices := max(m.vertices, l.sample.vertices)
	arcs := max(m.arcs, l.sample.arcs)
	// Only the labels inside a strong component need more than one pass.
	// A pass follows the vertex numbers in one direction, so the passes grow with the reversals: the
	// number of times that the average shortest path changes between rising and falling numbers.
	passes := 1 + l.tree.components.largestShare()*l.sample.reversals/times.ReversalsPerPass
	t := batchTime{
		inVectors:    (times.PassPerArc*arcs + times.PassPerVertex*vertices) * passes,
		plainGoExtra: (times.PlainGoPerArc*arcs + times.PlainGoPerVertex*vertices) * passes,
		rows:         vertices,
	}
	// Whole labels halve the traffic to memory. Under a cutoff, each batch moves on to rows that are
	// in no cache.
	if l.width == simd.Whole {
		t.inVectors *= times.WholeLabelsRatio
	}
	if m.problem.TieRule.HasCutoff() {
		t.inVectors *= times.CutoffRatio
	}
	return t
}
