package main

// This file describes the kernels of simd.Scanner, which finds the steps of a breadth-first search from its last level
// back to its first. A simd.Visit is a vertex with the lanes that reach it at one depth. Each arc from a visit to a
// vertex that some of those lanes need is a step. The steps are appended to a trace, which runs.go explains.

func init() {
	define("scan", "(arcs bool, visits []Visit, start, heads []int32, needed []uint32, "+
		"runs []Run, steps []Step, stepArcs []int32) int", describeScan)
	define("keepNeeded", "(visits []Visit, start []int32, targets, needed []uint32, arcs *int) int", describeKeepNeeded)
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

	// The steps go to steps. If the parameter arcs is set, their arcs go to stepArcs.
	steps, stepArcs address
}

// describeScan describes the kernel for Scanner.Scan. It writes a run for each visit that has steps, and its result is
// the number of those runs.
func describeScan() {
	s := scanOperands{
		heads:   pointer("heads"),
		needed:  pointer("needed"),
		visit:   pointer("visits"),
		written: sliceLength("steps"),
		steps:   pointer("steps"),
	}
	if isSet("arcs") {
		s.stepArcs = pointer("stepArcs")
	}
	run := pointer("runs")
	s.visit.each("visits", func() {
		noArcs := newLabel("noArcs")
		v := load(s.visit.field("Vertex"))
		cpu.do("move", run.field("Tail"), v)
		cpu.do("move", run.field("First"), s.written)
		s.start = pointer("start").at(v)
		s.arc = load(s.start)
		s.end = load(s.start.next(1))
		cpu.jumpIf(s.arc, "==", s.end, noArcs)
		lanes := cpu.scanArcsOf(s)
		cpu.do("move", run.field("Mask"), lanes)
		cpu.do("move", run.field("End"), s.written)
		advanceUnlessEmpty(run, lanes)
		cpu.label(noArcs)
	})
	setResultToItemsBefore(run, "runs")
}

// describeKeepNeeded describes the kernel for Scanner.KeepNeeded. It uses no vectors, and gains over Go by checking no
// bounds. Its result is the number of visits that it keeps.
func describeKeepNeeded() {
	start := pointer("start")
	targets := pointer("targets")
	needed := pointer("needed")
	visit := pointer("visits")
	kept := visit.cursor()
	arcs := zeroed()
	visit.each("visits", func() {
		v := load(visit.field("Vertex"))
		neededBefore := load(needed.at(v))
		lanes := load(targets.at(v))
		cpu.do("or", lanes, neededBefore)
		cpu.do("and", lanes, load(visit.field("Mask")))
		cpu.do("or", neededBefore, lanes)
		arcsWithOwn := load(start.at(v).next(1))
		cpu.do("subtract", arcsWithOwn, load(start.at(v)))
		cpu.do("add", arcsWithOwn, arcs)

		cpu.do("move", needed.at(v), neededBefore)
		// The visit is written in any case, and the next overwrites one that no lane needs.
		cpu.do("move", kept.field("Vertex"), v)
		cpu.do("move", kept.field("Mask"), lanes)
		cpu.moveUnlessZero(arcs, arcsWithOwn, lanes)
		advanceUnlessEmpty(kept, lanes)
	})
	cpu.do("move", pointer("arcs"), arcs)
	setResultToItemsBefore(kept, "visits")
}
