package main

// This file describes the kernels that help to put a batch's tight arcs in an order that suits every lane. The arcs are
// held in traces, which runs.go explains.

func init() {
	define("nonZeroMasks", "(masks *[StripSize]uint32) uint64", describeNonZeroMasks)
	define("placeReadySteps", "(arcs bool, runs []Run, steps []Step, stepArcs []int32, "+
		"sortedRuns []Run, sortedSteps []Step, sortedArcs []int32, "+
		"laterRuns []Run, laterSteps []Step, laterArcs []int32, unplaced []uint32, counts *runCounts)",
		describePlaceReadySteps)
}

// describeNonZeroMasks describes the kernel for NonZeroMasks. Bit i of its result says whether mask number i has any
// lane.
func describeNonZeroMasks() {
	const zeros = spare
	masks := pointer("masks")
	cpu.zero(zeros)
	isEmpty := cpu.compare(i32, i32.chunks(constantOf("StripSize")), func(i int, result operand) {
		i32.equal(result, zeros, masks.chunk(i))
	})
	cpu.change("not", isEmpty)
	setResult(isEmpty)
}

// describePlaceReadySteps describes the kernel for PlaceReadySteps. A vertex is unplaced in a lane if some step from it
// has yet to get into the sorted trace. A step waits in the lanes in which its head is unplaced, which leaves its tail
// unplaced there. It is ready in its other lanes.
//
// The ready parts are appended to the sorted trace, and the waiting parts to the later one. Registers are too few to
// point to the current run of each, so those are found by the numbers in counts.
func describePlaceReadySteps() {
	steps := pointer("steps")
	unplaced := pointer("unplaced")
	sorted := newStepWriter("sortedSteps", "sortedArcs")
	later := newStepWriter("laterSteps", "laterArcs")
	currentRun := func(runsName, countName string) address {
		return pointer(runsName).element(pointer("counts").field(countName))
	}
	endRun := func(w stepWriter, runsName, countName string) {
		w.endRun(currentRun(runsName, countName))
		counter := pointer("counts").field(countName)
		count := load(counter)
		cpu.countUnlessZero(count, w.lanes)
		cpu.do("move", counter, count)
	}

	eachRunBackward(func(run address) {
		tail := load(run.field("Tail"))
		sorted.beginRun(currentRun("sortedRuns", "placed"), tail)
		later.beginRun(currentRun("laterRuns", "deferred"), tail)
		eachStepUpTo(run, run.field("End"), func(step register) {
			head := load(steps.at(step).field("Head"))
			readyLanes := load(steps.at(step).field("Mask"))
			waitingLanes := load(unplaced.at(head))
			cpu.do("and", waitingLanes, readyLanes)
			// The waiting lanes are among the step's, so this removes them.
			cpu.do("xor", readyLanes, waitingLanes)
			sorted.put(head, readyLanes)
			later.put(head, waitingLanes)
			if isSet("arcs") {
				arc := load(pointer("stepArcs").at(step))
				sorted.putArc(arc)
				later.putArc(arc)
			}
			sorted.keepUnlessEmpty(readyLanes)
			later.keepUnlessEmpty(waitingLanes)
		})
		cpu.do("move", unplaced.at(load(run.field("Tail"))), later.lanes)
		endRun(sorted, "sortedRuns", "placed")
		endRun(later, "laterRuns", "deferred")
	})
}
