package main

// This file describes the kernels that build a batch's trace: the list of its tight arcs in an order that suits
// every lane. An entry of the trace is a simd.Step, a tight arc with the mask of the lanes in which it is tight.

func init() {
	define("nonZeroMasks", "(masks *[StripSize]uint32) uint64", describeNonZeroMasks)
	define("placeReadySteps", "(steps, trace, later []Step, late []uint32, putOff *int) int", describePlaceReadySteps)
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

// heldStep is a step in registers, without its mask. Loading all of a step before any store is much quicker where
// the addresses of the stores are known late.
type heldStep struct {
	arcAndTail register // the step's first 64 bits
	head       register
}

// put writes the step with the given lanes at to. Unless the lanes are empty, it then moves to's base register by so
// many steps. An empty step is thus overwritten by the next, with no branch.
func (s heldStep) put(to address, lanes register, advance int) {
	cpu.do("move", to.as("uint64"), s.arcAndTail)
	cpu.do("move", to.field("Head").as("uint64"), joinFields(s.head, lanes))
	moved := addressOf(address{base: to.base, offset: advance * to.size()})
	cpu.moveUnlessZero(to.base, moved, lanes)
}

// joinFields returns one word with two fields of 32 bits, since a processor can do fewer stores than shifts. The
// field low must not be negative.
func joinFields(low register, high operand) register {
	word := load(high)
	cpu.do("shiftLeft", word, 32)
	cpu.do("or", word, low)
	return word
}

// describePlaceReadySteps describes the kernel for PlaceReadySteps. It goes backward over steps in which those of one
// tail are together. A vertex is late in a lane if some step from it has yet to get into the trace. A step is put off
// in the lanes in which its head is late, which makes its tail late there, and is kept in its other lanes.
//
// Kept steps are written downward from the end of trace, and the result is their bytes. The steps that are put off
// are written upward from the start of later, and putOff receives their bytes.
func describePlaceReadySteps() {
	late := pointer("late")
	later := pointer("later")
	tail := zeroed()
	lateAtTail := zeroed() // the lanes put off so far among the steps of this tail
	noLanes := zeroed()
	step := pointer("steps")
	firstStep := pointer("steps").base
	trace := pointer("trace")
	step.base = step.past(sliceLength("steps"))
	trace.base = trace.past(sliceLength("trace"))

	loopUntilEqual(step.base, firstStep, func() {
		step.advance(-1)

		// A new tail starts with no late lanes. Each tail has too few steps for a branch to be predicted.
		newTail := load(step.field("Tail"))
		tailDiffers := tail
		cpu.do("xor", tailDiffers, newTail)
		cpu.moveUnlessZero(lateAtTail, noLanes, tailDiffers)
		cpu.do("move", tail, newTail)

		held := heldStep{arcAndTail: load(step.as("uint64")), head: load(step.field("Head"))}
		keptLanes := load(step.field("Mask"))
		putOffLanes := load(late.at(held.head))
		cpu.do("and", putOffLanes, keptLanes)
		// The lanes that are put off are among the step's, so this removes them.
		cpu.do("xor", keptLanes, putOffLanes)
		cpu.do("or", lateAtTail, putOffLanes)
		// The store is repeated for each step of the tail, and the last one leaves the tail's final
		// late lanes.
		cpu.do("move", late.at(tail), lateAtTail)
		held.put(later, putOffLanes, 1)
		held.put(trace.next(-1), keptLanes, -1)
	})

	keptBytes := pointer("trace").past(sliceLength("trace"))
	cpu.do("subtract", keptBytes, trace.base)
	setResult(keptBytes)
	putOffBytes := later.base
	cpu.do("subtract", putOffBytes, pointer("later").base)
	cpu.do("move", pointer("putOff"), putOffBytes)
}
