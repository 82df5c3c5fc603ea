package main

func init() {
	define("marked", "(masks *[Strip]uint32) uint64", marked)
	// It returns the bytes of steps that it kept, which it writes downward from the end of the trace.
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
type heldStep struct{ arcAndTail, head register }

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

// untangle has few steps from each tail, and so no branch for that.
func untangle() {
	late, later, tail, ofTail, none := pointer("late"), pointer("later"), zeroed(), zeroed(), zeroed()
	step, first, trace := pointer("steps"), pointer("steps").base, pointer("trace")
	step.base, trace.base = step.past(length("steps")), trace.past(length("trace"))
	loop(step.base, first, func() {
		step.advance(-1)
		next := load(step.field("Tail"))
		cpu.do("xor", tail, next)
		cpu.moveUnlessZero(ofTail, none, tail)
		cpu.do("move", tail, next)
		s, mask := heldStep{load(step.as("uint64")), load(step.field("Head"))}, load(step.field("Mask"))
		lanes := load(late.at(s.head))
		cpu.do("and", lanes, mask)
		cpu.do("xor", mask, lanes)
		cpu.do("or", ofTail, lanes)
		cpu.do("move", late.at(tail), ofTail)
		s.put(later, lanes, 1)
		s.put(trace.next(-1), mask, -1)
	})
	end := pointer("trace").past(length("trace"))
	cpu.do("subtract", end, trace.base)
	cpu.do("move", parameter("ret"), end)
	cpu.do("subtract", later.base, pointer("later").base)
	cpu.do("move", pointer("putOff"), later.base)
}
