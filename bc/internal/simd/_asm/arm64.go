package main

import (
	"fmt"
	"maps"
	"strings"
)

// arm64 is the part of the NEON back end that deals with integers, addresses and jumps. The comments of the
// interfaces in operations.go say what its methods do. Unlike x86, arm64 computes only on registers, and its loads
// and stores take only simple addresses, so one operation can become several instructions.
type arm64 struct {
	// bases holds the registers that encodable has computed since the last label, by the address that each points to.
	// A jump may arrive at a label without having computed them, so a label empties the map.
	bases map[address]register
}

// freeRegisters leaves out R18, which belongs to the system, R27, which belongs to the assembler, and the registers
// after that, which belong to Go's runtime.
func (*arm64) freeRegisters() []string {
	return strings.Fields(`R0 R1 R2 R3 R4 R5 R6 R7 R8 R9 R10 R11 R12 R13 R14 R15 R16 R17
		R19 R20 R21 R22 R23 R24 R25 R26`)
}

func (*arm64) spell(o operand) string {
	if a, ok := o.(address); ok && a.index != 0 {
		return fmt.Sprintf("(%v)(%s)", a.base, shifted(a.index, a.scale))
	}
	return spell(o)
}

// shifted spells the operand that is a register times a power of two.
func shifted(r register, size int) string { return fmt.Sprint(r, "<<", log2(size)) }

// pair spells the operand of an instruction that loads or stores two registers.
func pair(a, b operand) string { return fmt.Sprintf("(%v, %v)", a, b) }

func (x *arm64) finish() {
	emit("RET")
	x.bases = nil
}

// pairOffsetLimit bounds the offset with which one instruction can load or store a pair of vector registers.
const pairOffsetLimit = 1024

// encodable returns the same place as a, given as a base register and an offset below pairOffsetLimit, which any
// load or store can take. If that needs a new base register, it emits the addition, or reuses an earlier one.
func (x *arm64) encodable(a address) address {
	a = withTableInRegister(a)
	nearby := address{
		base:   a.base,
		index:  a.index,
		scale:  a.scale,
		offset: a.offset / pairOffsetLimit * pairOffsetLimit,
	}
	if nearby.index == 0 && nearby.offset == 0 {
		return a
	}
	if x.bases == nil {
		x.bases = map[address]register{}
	}
	if x.bases[nearby] == 0 {
		x.bases[nearby] = addressOf(nearby)
	}
	return address{base: x.bases[nearby], offset: a.offset - nearby.offset, item: a.item}
}

// encodableOrIndexed is encodable for loads and stores of one number. Those can take an index in place of an offset,
// if the index counts in numbers of that size.
func (x *arm64) encodableOrIndexed(a address) address {
	if a.offset == 0 && (a.index == 0 || a.scale == a.size()) {
		return withTableInRegister(a)
	}
	return x.encodable(a)
}

// withTableInRegister replaces a table's symbol with a base register, which is loaded at the start of the function.
// It returns any other address unchanged.
func withTableInRegister(a address) address {
	if a.isTable() {
		// preload emits the load only once for each symbol. In Go's assembler, $name(SB) is the
		// address of the symbol and not its contents.
		a.base = preload(a.symbol, func() register { return load("$" + a.symbol + "(SB)") })
		a.symbol = ""
	}
	return a
}

// forgetBasesFrom drops the bases that were computed from a register which has changed since.
func (x *arm64) forgetBasesFrom(changed operand) {
	maps.DeleteFunc(x.bases, func(a address, _ register) bool { return changed == a.base || changed == a.index })
}

// inRegister loads an operand if it is an address, and returns any other operand unchanged.
func inRegister(o operand) operand {
	if a, ok := o.(address); ok {
		return load(a)
	}
	return o
}

// arm64Integers has the instruction for each operation on integers, and the jump for each relation.
var arm64Integers = map[string]string{
	"add":        "ADD",
	"subtract":   "SUB",
	"multiply":   "MUL",
	"and":        "AND",
	"or":         "ORR",
	"xor":        "EOR",
	"shiftLeft":  "LSL",
	"shiftRight": "LSR",
	"not":        "MVN",
	"not32":      "MVNW",
	"==":         "BEQ",
	"!=":         "BNE",
	">":          "BGT",
}

// arm64Moves has the instruction that loads or stores an integer of so many bytes.
var arm64Moves = map[int]string{1: "MOVBU", 2: "MOVHU", 4: "MOVW", 8: "MOVD"}

// do emits to = to operation from, for integers. A move becomes a load, a store or a copy. Any other
// operation on memory must first load its operand, and store the result if the destination is in memory.
func (x *arm64) do(operation string, to, from operand) {
	source, loads := from.(address)
	target, stores := to.(address)
	switch {
	case operation == "address":
		x.takeAddress(to.(register), source)
	case operation == "move" && loads:
		emit(arm64Moves[source.size()], x.encodableOrIndexed(source), to)
	case operation == "move" && stores:
		emit(arm64Moves[target.size()], from, x.encodableOrIndexed(target))
	case operation == "move":
		emit("MOVD", from, to)
	case stores:
		value := load(target)
		x.do(operation, value, from)
		x.do("move", target, value)
	default:
		emit(lookUp(arm64Integers, operation), inRegister(from), to)
	}
	x.forgetBasesFrom(to)
}

// takeAddress adds up the base, the scaled index and the offset of an address in a register.
func (x *arm64) takeAddress(to register, a address) {
	// The address of a table has only a symbol, which must first be turned into a base register.
	if a.isTable() {
		a = x.encodable(a)
	}
	if a.index == 0 {
		emit("ADD", a.offset, a.base, to)
		return
	}
	emit("ADD", shifted(a.index, a.scale), a.base, to)
	if a.offset != 0 {
		emit("ADD", a.offset, to, to)
	}
}

// change increments a register or inverts its bits, in place.
func (x *arm64) change(operation string, r register) {
	if operation == "increment" {
		emit("ADD", 1, r)
	} else {
		emit(lookUp(arm64Integers, operation), r, r)
	}
	x.forgetBasesFrom(r)
}

func (x *arm64) moveUnlessZero(to, from, test register) {
	emit("CMP", 0, test)
	emit("CSEL", "NE", from, to, to)
	x.forgetBasesFrom(to)
}

func (x *arm64) countUnlessZero(count, test register) {
	emit("CMPW", 0, test)
	emit("CINC", "NE", count, count)
	x.forgetBasesFrom(count)
}

// scaled returns a new register with base + count*size. A power of two needs only a shift, and any other
// size needs a multiplication.
func (*arm64) scaled(base, count register, size int) register {
	r := newRegister()
	if isPowerOfTwo(size) {
		emit("ADD", shifted(count, size), base, r)
	} else {
		emit("MADD", load(size), base, count, r)
	}
	return r
}

func (x *arm64) element(base register, index address, size int) register {
	return x.scaled(base, load(index), size)
}

func (x *arm64) prefetch(at address) { emit("PRFM", x.encodable(at), "PLDL1KEEP") }
func (*arm64) jump(label string)     { emit("B", label) }

func (x *arm64) label(name string) {
	emitLabel(name)
	x.bases = nil
}

// jumpIf jumps to the label if two integers stand in the relation. It needs only one instruction to test
// whether a value equals 0.
func (*arm64) jumpIf(a operand, relation string, b operand, label string) {
	compareWithZero, testsEquality := map[string]string{"==": "CBZ", "!=": "CBNZ"}[relation]
	if testsEquality && b == 0 {
		emit(compareWithZero, inRegister(a), label)
		return
	}
	emit("CMP", inRegister(b), inRegister(a))
	emit(lookUp(arm64Integers, relation), label)
}

func (*arm64) jumpIfNegative(r register, label string) {
	const signBit = 63
	emit("TBNZ", signBit, r, label)
}

// scanArcsOf emits the inner loop of the scanning kernel. That loop goes over
// the arcs of one visit, and writes a step for each arc whose head is needed in any of the visit's lanes.
// It returns a register with the union of the steps' lanes.
//
// The loop takes one arc at a time. NEON has no gather and no quick way from lanes to bits, so vectors
// would save next to nothing. Every arc's step is written, and the next arc overwrites a step that has no
// lanes.
func (x *arm64) scanArcsOf(s scanOperands) register {
	// s.arc runs up to s.end over the visit's arcs, of which there is at least one. s.needed has
	// the lanes that need each vertex, and s.written counts the steps so far.
	more := newLabel("more")
	lanes := load(s.visit.field("Mask"))
	allStepLanes := zeroed()

	x.label(more)
	head := load(s.heads.at(s.arc))
	stepLanes := load(s.needed.at(head))
	emit("ANDSW", lanes, stepLanes, stepLanes) // This also sets the flags that CINC tests.
	// STPW stores two fields of 32 bits at once.
	emit("STPW", pair(head, stepLanes), x.encodable(s.steps.at(s.written)))
	if isSet("arcs") {
		x.do("move", s.stepArcs.at(s.written), s.arc)
	}
	// The count of written steps rises only if the step has lanes.
	emit("CINC", "NE", s.written, s.written)
	x.do("or", allStepLanes, stepLanes)
	x.change("increment", s.arc)
	x.jumpIf(s.arc, "!=", s.end, more)
	return allStepLanes
}
