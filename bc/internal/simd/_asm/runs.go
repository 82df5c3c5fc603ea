package main

// This file has what the kernels share that read or write a simd.Trace. A trace is a list of runs, and a simd.Run has a
// tail and the steps from First to End-1. A simd.Step is a tight arc from that tail: its head, and the mask of the
// lanes in which it is tight. If the parameter arcs is set, a list beside the steps has the number of each step's arc.

var (
	// searchLanes is the number of sources in a batch.
	searchLanes = constantOf("SearchLanes")
	// Rows are prefetched so many steps, runs and vertices ahead. Callers pad their lists by as many.
	stepsAhead    = constantOf("StepPadding")
	runsAhead     = constantOf("RunPadding")
	verticesAhead = constantOf("VertexPadding")
)

// prefetchRow asks for every cache line of a row.
func prefetchRow(wholeRow address) {
	const cacheLineBytes = 64
	for offset := 0; offset < wholeRow.size(); offset += cacheLineBytes {
		cpu.prefetch(wholeRow.plus(offset))
	}
}

// eachRunBackward repeats body for the parameter runs, from the last run to the first.
func eachRunBackward(body func(run address)) {
	run := pointer("runs")
	run.base = run.past(sliceLength("runs"))
	again := newLabel("run")
	done := newLabel("done")
	first := sliceStart("runs")
	cpu.jumpIf(first, "==", run.base, done)
	cpu.label(again)
	run.advance(-1)
	body(run)
	cpu.jumpIf(first, "!=", run.base, again)
	cpu.label(done)
}

// eachStep repeats body with the number of each step of a run.
func eachStep(run address, body func(step register)) { eachStepUpTo(run, load(run.field("End")), body) }

// eachStepUpTo is eachStep, given the run's end. A kernel that is short of registers can leave that in memory. A run is
// never empty, so the test comes last.
func eachStepUpTo(run address, end operand, body func(step register)) {
	again := newLabel("step")
	step := load(run.field("First"))
	cpu.label(again)
	body(step)
	cpu.change("increment", step)
	cpu.jumpIf(end, "!=", step, again)
}

// eachStepBackward is eachStep, from the last step to the first.
func eachStepBackward(run address, body func(step register)) {
	again := newLabel("step")
	step := load(run.field("End"))
	first := load(run.field("First"))
	cpu.label(again)
	cpu.do("subtract", step, 1)
	body(step)
	cpu.jumpIf(step, "!=", first, again)
}

// A stepWriter appends steps to a trace.
type stepWriter struct {
	steps    address
	arcsName string   // the parameter that has the trace's arcs; registers are too few to hold its address
	written  register // the number of steps in the trace
	lanes    register // the lanes of the current run's steps so far
}

// newStepWriter takes the names of the parameters that have the steps and the arcs of a trace.
func newStepWriter(stepsName, arcsName string) stepWriter {
	return stepWriter{steps: pointer(stepsName), arcsName: arcsName, written: sliceLength(stepsName), lanes: zeroed()}
}

// beginRun starts a run at the given address.
func (w stepWriter) beginRun(run address, tail register) {
	cpu.do("move", run.field("Tail"), tail)
	cpu.do("move", run.field("First"), w.written)
	cpu.do("xor", w.lanes, w.lanes)
}

// put writes a step after the last one of the trace. The step counts only once keepUnlessEmpty has kept it.
func (w stepWriter) put(head, lanes register) {
	step := w.steps.at(w.written)
	cpu.do("move", step.field("Head"), head)
	cpu.do("move", step.field("Mask"), lanes)
}

// putArc writes the arc of the step that put has written.
func (w stepWriter) putArc(arc register) { cpu.do("move", pointer(w.arcsName).at(w.written), arc) }

// keepUnlessEmpty keeps the step that put has written with these lanes. An empty step is overwritten by the next, which
// spares a branch.
func (w stepWriter) keepUnlessEmpty(lanes register) {
	cpu.do("or", w.lanes, lanes)
	cpu.countUnlessZero(w.written, lanes)
}

// endRun completes the run that beginRun has started. The caller keeps the run only if w.lanes is not zero.
func (w stepWriter) endRun(run address) {
	cpu.do("move", run.field("Mask"), w.lanes)
	cpu.do("move", run.field("End"), w.written)
}

// advanceUnlessEmpty moves the address of a run or a visit on to the next, unless its lanes are zero.
func advanceUnlessEmpty(item address, lanes register) {
	cpu.moveUnlessZero(item.base, addressOf(item.next(1)), lanes)
}

// setResultToItemsBefore makes the kernel's result the number of items from the start of the named slice to an address,
// whose register it overwrites.
func setResultToItemsBefore(item address, slice string) {
	count := item.base
	cpu.do("subtract", count, pointer(slice).base)
	cpu.do("shiftRight", count, log2(item.size()))
	setResult(count)
}
