package main

func init() {
	define("marked", "(masks *[Strip]uint32) uint64", marked)
	// These return the bytes of steps that they kept. They write downward from the end of the trace.
	define("narrow", "(steps, trace []Step, needed []uint32) int", narrow)
	define("untangle", "(steps, trace, later []Step, late []uint32, putOff *int) int", untangle)
}

func marked() {
	masks := pointer("masks")
	cpu.zero(spare)
	empty := cpu.compare(i32, i32.chunks(constantOf("Strip")), func(i int, result operand) { i32.equal(result, spare, masks.chunk(i)) })
	cpu.change("not", empty)
	cpu.do("move", parameter("ret"), empty)
}

// heldStep is a step in registers. Loading all of it before any store is much quicker where the addresses of
// the stores are known late.
type heldStep struct{ arcAndTail, head, mask register }

func hold(step address) heldStep {
	return heldStep{load(step.as("uint64")), load(step.field("Head")), load(step.field("Mask"))}
}

// put writes the step with other lanes at to, and advances that by so many steps unless there are none.
func (s heldStep) put(to address, lanes register, advance int) {
	cpu.do("move", to.as("uint64"), s.arcAndTail)
	cpu.do("move", to.field("Head").as("uint64"), joined(s.head, lanes))
	cpu.moveUnlessZero(to.base, addressOf(address{base: to.base, offset: advance * to.size()}), lanes)
}

// joined makes one word of two fields of 32 bits, since stores are scarcer than shifts. low must not be negative.
func joined(low register, high operand) register {
	both := load(high)
	cpu.do("shiftLeft", both, 32)
	cpu.do("or", both, low)
	return both
}

// sift runs body until it has moved step from the end of the steps to the first. kept starts at the trace's last.
func sift(body func(step, kept address, first register)) {
	steps, trace := pointer("steps"), pointer("trace")
	step := steps
	step.base, trace.base = steps.past(length("steps")), trace.past(length("trace"))
	loop(step.base, steps.base, func() { body(step, trace.next(-1), steps.base) })
	end := pointer("trace").past(length("trace"))
	cpu.do("subtract", end, trace.base)
	cpu.do("move", parameter("ret"), end)
}

// narrow gathers a tail's lanes in a register, or each step would wait for the last one's store.
func narrow() {
	needed := pointer("needed")
	sift(func(step, kept address, first register) {
		tail, ofTail, sameTail, done := load(step.next(-1).field("Tail")), zeroed(), newLabel("sameTail"), newLabel("done")
		cpu.label(sameTail)
		step.advance(-1)
		s := hold(step)
		cpu.do("and", s.mask, load(needed.at(s.head)))
		cpu.do("or", ofTail, s.mask)
		s.put(kept, s.mask, -1)
		cpu.jumpIf(step.base, "==", first, done)
		cpu.jumpIf(step.next(-1).field("Tail"), "==", tail, sameTail)
		cpu.label(done)
		cpu.do("or", needed.at(tail), ofTail)
	})
}

// untangle has few steps from each tail, and so no branch for that.
func untangle() {
	late, later, tail, ofTail, none := pointer("late"), pointer("later"), zeroed(), zeroed(), zeroed()
	sift(func(step, kept address, _ register) {
		step.advance(-1)
		next := load(step.field("Tail"))
		cpu.do("xor", tail, next)
		cpu.moveUnlessZero(ofTail, none, tail)
		cpu.do("move", tail, next)
		s := hold(step)
		lanes := load(late.at(s.head))
		cpu.do("and", lanes, s.mask)
		cpu.do("xor", s.mask, lanes)
		cpu.do("or", ofTail, lanes)
		cpu.do("move", late.at(tail), ofTail)
		s.put(later, lanes, 1)
		s.put(kept, s.mask, -1)
	})
	cpu.do("subtract", later.base, pointer("later").base)
	cpu.do("move", pointer("putOff"), later.base)
}
