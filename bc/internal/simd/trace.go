package simd

// This file has the trace of a batch of sources, and the kernel that puts its steps in order. A trace lists tight arcs,
// each with the lanes in which the arc lies on a shortest path. NonZero is 1 for a mask with any lane, and otherwise 0.

import (
	"math"
	"slices"
)

// Step is a tight arc. It has the arc's head, and the mask of the lanes in which the arc is tight.
type Step struct {
	Head int32
	Mask uint32
}

// Run is some consecutive steps that leave one tail. They are Steps[First:End] of their trace, and there is at least
// one. Mask has all lanes of those steps.
type Run struct {
	Tail       int32
	Mask       uint32
	First, End int32
}

// Kernels prefetch by the steps, runs and vertices that lie so far from the current one, which covers the delay of main
// memory. They also write whole vectors of steps. So that much memory must lie around whatever a kernel is given.
const (
	StepPadding   = 48
	RunPadding    = 12
	VertexPadding = 16
)

// maxSteps is the most steps that a Trace can number.
const maxSteps = math.MaxInt32 - StepPadding

// Trace is a list of runs with their steps. A sorted trace is in the order of Brandes' backward pass: in every lane,
// all steps out of a vertex come before all steps into that vertex.
//
// Whoever appends to a trace must call Reserve first, which also provides the padding.
type Trace struct {
	Runs  []Run
	Steps []Step
	// Arcs has the number of each step's arc. It is nil in a trace without arcs.
	Arcs []int32

	mostSteps int
}

// NewTrace returns an empty trace that may grow to so many steps. Only the loads of arcs and their factors need a trace
// with arcs.
func NewTrace(mostSteps int, withArcs bool) *Trace {
	t := &Trace{mostSteps: min(mostSteps, maxSteps)}
	if withArcs {
		t.Arcs = []int32{}
	}
	return t
}

func (t *Trace) hasArcs() bool { return t.Arcs != nil }

// Reserve makes room to append so many runs and steps. It returns false if the trace may not have that many steps.
func (t *Trace) Reserve(runs, steps int) bool {
	if len(t.Steps)+steps > t.mostSteps {
		return false
	}
	t.Runs = grownBy(t.Runs, runs, t.mostSteps, RunPadding)
	t.Steps = grownBy(t.Steps, steps, t.mostSteps, StepPadding)
	if t.hasArcs() {
		t.Arcs = grownBy(t.Arcs, steps, t.mostSteps, StepPadding)
	}
	return true
}

// grownBy returns the items in a slice that has room for so many more, and padding on either side. A new slice is half
// as large again as it has to be, so that it is seldom copied. That spare room ends at the given limit.
func grownBy[T any](items []T, more, limit, padding int) []T {
	needed := len(items) + more
	if needed+padding <= cap(items) {
		return items
	}
	room := max(needed, min(needed+needed/2, limit))
	memory := make([]T, padding+room+padding)
	return append(memory[padding:padding], items...)
}

// SetLength makes the trace end after so many runs. It can shorten the trace, or take in runs that have been written
// to the reserved room.
func (t *Trace) SetLength(runs int) {
	t.Runs = t.Runs[:runs]
	steps := int32(0)
	if runs > 0 {
		steps = t.Runs[runs-1].End
	}
	t.Steps = t.Steps[:steps]
	if t.hasArcs() {
		t.Arcs = t.Arcs[:steps]
	}
}

// freeRuns returns the reserved room for so many runs, to which a kernel appends.
func (t *Trace) freeRuns(count int) []Run { return t.Runs[len(t.Runs):][:count] }

// Put appends a step along an arc, unless the step has no lane. There must be room for it. Once all steps of a tail
// have been put, EndRun must follow.
func (t *Trace) Put(arc int32, step Step) {
	// The step is stored in any case, and the next overwrites one without lanes. That spares a branch.
	index := len(t.Steps)
	t.Steps[:index+1][index] = step
	if t.hasArcs() {
		t.Arcs[:index+1][index] = arc
	}
	t.Steps = t.Steps[:index+NonZero(step.Mask)]
}

// EndRun makes a run of the steps that have been put since the last run, given the union of their lanes. It does
// nothing if that is zero.
func (t *Trace) EndRun(tail int32, lanes uint32) {
	if lanes == 0 {
		return
	}
	run := Run{Tail: tail, Mask: lanes, End: int32(len(t.Steps))}
	if len(t.Runs) > 0 {
		run.First = t.Runs[len(t.Runs)-1].End
	}
	t.Runs = append(t.Runs, run)
	if t.hasArcs() {
		t.Arcs = t.Arcs[:run.End]
	}
}

// arcOf returns the arc of the step at an index, or 0 in a trace without arcs.
func (t *Trace) arcOf(step int32) int32 {
	if t.hasArcs() {
		return t.Arcs[step]
	}
	return 0
}

// runCounts is how many runs the kernel of PlaceReadySteps has appended to each of its two traces.
type runCounts struct{ placed, deferred int }

// PlaceReadySteps is one pass of a topological sort in all lanes at once. It takes some runs of the trace from, of
// which no two may have the same tail, from the last to the first.
//
// For each vertex, unplaced has the lanes in which some step out of the vertex is not yet in the trace sorted. A step
// must wait in the lanes that are unplaced at its head, and is ready in its other lanes. The pass appends the ready
// part of each step to sorted, and the waiting part to later. It keeps unplaced up to date.
//
// Both traces need room for all the runs and their steps. Either all three traces have arcs, or none has.
func PlaceReadySteps(isa ISA, from *Trace, runs []Run, sorted, later *Trace, unplaced []uint32) {
	if isa != None {
		var counts runCounts
		placeReadyStepsKernel(isa, from.hasArcs(), runs, from.Steps, from.Arcs,
			sorted.freeRuns(len(runs)), sorted.Steps, sorted.Arcs,
			later.freeRuns(len(runs)), later.Steps, later.Arcs, unplaced, &counts)
		sorted.SetLength(len(sorted.Runs) + counts.placed)
		later.SetLength(len(later.Runs) + counts.deferred)
		return
	}
	for _, run := range slices.Backward(runs) {
		var readyLanes, waitingLanes uint32
		for index := run.First; index < run.End; index++ {
			ready, waiting := from.Steps[index], from.Steps[index]
			waiting.Mask &= unplaced[waiting.Head]
			ready.Mask &^= waiting.Mask
			sorted.Put(from.arcOf(index), ready)
			later.Put(from.arcOf(index), waiting)
			readyLanes |= ready.Mask
			waitingLanes |= waiting.Mask
		}
		sorted.EndRun(run.Tail, readyLanes)
		later.EndRun(run.Tail, waitingLanes)
		unplaced[run.Tail] = waitingLanes
	}
}
