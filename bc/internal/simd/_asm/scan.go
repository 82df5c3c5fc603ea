package main

// This file describes the kernels of simd.Scanner, which finds the steps of a breadth-first search from its last level
// back to its first. A simd.Visit is a vertex with the lanes that reach it at one depth. Each arc from a visit to a
// vertex that some of those lanes need is a step. The two kernels differ only in what they write of a step.

func init() {
	const common = "visits []Visit, start, heads []int32, targets, needed []uint32, written int, traced []TracedVisit"
	define("prependSteps", "("+common+", trace []Step) int", describePrependSteps)
	define("appendHeads", "(arcs bool, "+common+", stepHeads, stepArcs []int32) int", describeAppendHeads)
}

// scanOperands are what a back end needs to write the steps of one visit, whose vertex has at least one arc.
type scanOperands struct {
	heads   address  // by arc
	needed  address  // by vertex: the lanes that need it
	visit   address  // the vertex and its lanes
	start   address  // the vertex's entry in the parameter start
	arc     register // the number of the vertex's first arc, which the back end advances
	end     register // the number after that of its last arc
	written register // the number of steps so far, which the back end advances

	// If wholeSteps is set, the steps are written down from traceEnd. Otherwise their heads go to stepHeads, and if
	// the parameter arcs is set, their arcs go to stepArcs.
	wholeSteps          bool
	traceEnd            address
	stepHeads, stepArcs address
}

// firstStep returns the address of the first step of the trace so far.
func (s scanOperands) firstStep() address {
	bytes := load(s.written)
	cpu.do("shiftLeft", bytes, log2(s.traceEnd.size()))
	first := s.traceEnd.cursor()
	cpu.do("subtract", first.base, bytes)
	return first
}

// describePrependSteps describes the kernel for Scanner.PrependSteps.
func describePrependSteps() {
	traceEnd := pointer("trace")
	traceEnd.base = traceEnd.past(sliceLength("trace"))
	describeScan(scanOperands{wholeSteps: true, traceEnd: traceEnd})
}

// describeAppendHeads describes the kernel for Scanner.AppendHeads.
func describeAppendHeads() {
	s := scanOperands{stepHeads: pointer("stepHeads")}
	if isSet("arcs") {
		s.stepArcs = pointer("stepArcs")
	}
	describeScan(s)
}

// describeScan describes the loop over the visits, given the operands that say where the steps go. The loop lists the
// visits that have a step or a target. Integer registers are too few for the parameters that it uses once for each
// visit, so it loads those where they are needed.
func describeScan(s scanOperands) {
	s.heads = pointer("heads")
	s.needed = pointer("needed")
	s.visit = pointer("visits")
	s.written = load(parameter("written"))
	traced := pointer("traced")
	// The back end supplies the loop over one visit's arcs. writeSteps emits that loop, and returns a
	// register with the union of the lanes of the steps.
	writeSteps := cpu.prepareScan()

	s.visit.each("visits", func() {
		noArcs := newLabel("noArcs")
		v := load(s.visit.field("Vertex"))
		cpu.do("move", traced.field("Vertex"), v)
		// A lane needs the visit if the vertex is one of its targets, or if it has a step from the
		// vertex.
		targetLanes := load(pointer("targets").at(v))
		cpu.do("and", targetLanes, load(s.visit.field("Mask")))
		cpu.do("move", traced.field("Mask"), targetLanes)

		s.start = pointer("start").at(v)
		s.arc = load(s.start)
		s.end = load(s.start.next(1))
		cpu.jumpIf(s.arc, "==", s.end, noArcs)
		cpu.do("or", traced.field("Mask"), writeSteps(s))
		cpu.label(noArcs)

		// The visit is written in any case, and the next overwrites one that no lane needs.
		cpu.do("move", traced.field("StepsSoFar"), s.written)
		cpu.moveUnlessZero(traced.base, addressOf(traced.next(1)), load(traced.field("Mask")))
	})
	// The result is the number of listed visits, which follows from how far traced has advanced.
	count := traced.base
	cpu.do("subtract", count, pointer("traced").base)
	cpu.do("shiftRight", count, log2(traced.size()))
	setResult(count)
}
