package lanes

// A problem's demand shapes two passes over a batch. A targetSet says where the batch's traffic goes, and an
// accumulator says how the traffic adds up along the paths. This file chooses both, and has their plain forms.

import (
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// A targetSet knows the vertices to which each batch sends traffic. Its methods weights and lanes always return the
// same slices, which beginBatch brings up to date.
type targetSet interface {
	beginBatch(b *batch)
	// weights returns the weight of each vertex as a target of the current batch.
	weights() []float64
	// lanes returns, for each vertex, the lanes in which the vertex is a target. They include the lane of a source.
	lanes() []uint32
}

// An accumulator runs Brandes' backward pass for one kind of demand.
type accumulator interface {
	// prepare is called once for a batch, after its paths have been counted.
	prepare(b *batch)
	// accumulate adds to loads the dependencies of half of the lanes, from firstLane on. The search must have
	// initialised the dependencies of that half.
	accumulate(b *batch, firstLane int, loads paths.Loads)
}

// newTargetSet returns one worker's target set. The targets are the destinations of trips, or the sources
// of this and earlier batches if the job routes half of the pairs, or else all vertices.
func (j *Job) newTargetSet() targetSet {
	switch {
	case j.problem.Trips() != nil:
		return j.newTripTargets()
	case j.routesHalfOfPairs:
		return j.newSymmetricTargets()
	case j.pockets != nil:
		// The weight of a closed pocket moves to its dominator, so each worker needs weights of its own.
		return newAllTargets(slices.Clone(j.receive))
	default:
		return newAllTargets(j.receive)
	}
}

// newAccumulator returns the accumulator for the problem's demand: for trips, for the traffic that meets a
// group, for paths with factors, or else the plain one. It takes the worker's search, and the target set
// that newTargetSet has returned.
func (j *Job) newAccumulator(search *simd.Search, targets targetSet) accumulator {
	plain := &plainAccumulator{search: search, discarded: make([]float64, j.problem.N)}
	switch j.problem.Demand.(type) {
	case *engine.Trips:
		return &tripAccumulator{plain: plain, targets: targets.(*tripTargets)}
	case engine.Meeting:
		return &meetingAccumulator{plain: plain, arcFactors: j.arcFactors, blocked: simd.NewTrace(j.maxSteps, false)}
	case engine.Factored:
		return newFactorAccumulator(plain, j.arcFactors)
	default:
		return plain
	}
}

// allTargets is the targetSet in which every batch sends to every vertex.
type allTargets struct {
	receive   []float64
	everyLane []uint32
}

func newAllTargets(receive []float64) *allTargets {
	return &allTargets{receive: receive, everyLane: graph.Filled[uint32](len(receive), allLanes)}
}

func (*allTargets) beginBatch(*batch)    {}
func (t *allTargets) weights() []float64 { return t.receive }
func (t *allTargets) lanes() []uint32    { return t.everyLane }

// plainAccumulator is the accumulator for engine.AllPairs. The other accumulators build on it.
type plainAccumulator struct {
	search *simd.Search
	// discarded has a number for each vertex, and takes the vertex loads that are not wanted.
	discarded []float64
}

func (*plainAccumulator) prepare(*batch) {}

func (a *plainAccumulator) accumulate(b *batch, _ int, loads paths.Loads) {
	a.replayBackward(b, loads.Vertex, loads.Edge)
}

// replayBackward pushes the dependencies along the trace, back to the sources. It adds them to vertexLoads,
// and to arcLoads unless that is empty.
func (a *plainAccumulator) replayBackward(b *batch, vertexLoads, arcLoads []float64) {
	t := &b.trace
	for runs := range inChunks(b.ctx, t.Runs[:t.firstSourceRun]) {
		a.search.Accumulate(t.Trace, runs, vertexLoads, arcLoads)
	}
	// A source's own traffic loads the arcs that leave the source, but does not pass through the source.
	a.search.Accumulate(t.Trace, t.Runs[t.firstSourceRun:], a.discarded, arcLoads)
}
