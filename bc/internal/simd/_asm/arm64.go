package main

import (
	"fmt"
	"maps"
	"strings"
)

// arm64 is the part of the NEON back end that deals with integers, addresses and jumps.
type arm64 struct {
	// bases hold the sums that reach has worked out since the last label, by what they add up.
	bases map[address]register
}

// R18 belongs to the system, R27 to the assembler, and those after it to Go's runtime.
func (*arm64) freeRegisters() []string {
	return strings.Fields("R0 R1 R2 R3 R4 R5 R6 R7 R8 R9 R10 R11 R12 R13 R14 R15 R16 R17 R19 R20 R21 R22 R23 R24 R25 R26")
}

func (*arm64) spell(o operand) string {
	if a, ok := o.(address); ok && a.index != 0 {
		return fmt.Sprintf("(%v)(%v<<%d)", a.base, a.index, log2(a.scale))
	}
	return spell(o)
}

func (x *arm64) finish() {
	emit("RET")
	x.bases = nil
}

// reach rewrites an address so that an instruction can take it: with an index only if indexed and
// there is no offset, and with an offset that a pair of vector registers allows.
func (x *arm64) reach(a address, indexed bool) address {
	const span = 1024
	if strings.HasSuffix(a.symbol, "<>") {
		a.base, a.symbol = preload(a.symbol, func() register { return load("$" + a.symbol + "(SB)") }), ""
	}
	part := address{base: a.base, index: a.index, scale: a.scale, offset: a.offset / span * span}
	if a.index == 0 && part.offset == 0 || indexed && a.offset == 0 {
		return a
	}
	if x.bases == nil {
		x.bases = map[address]register{}
	}
	if x.bases[part] == 0 {
		x.bases[part] = addressOf(part)
	}
	return address{base: x.bases[part], offset: a.offset - part.offset, item: a.item}
}

// forget drops the bases that depend on a register which has changed.
func (x *arm64) forget(changed operand) {
	maps.DeleteFunc(x.bases, func(a address, _ register) bool { return changed == a.base || changed == a.index })
}

// value loads an operand if it is an address.
func (*arm64) value(o operand) operand {
	if a, ok := o.(address); ok {
		return load(a)
	}
	return o
}

var arm64Integers = map[string]string{
	"add": "ADD", "subtract": "SUB", "multiply": "MUL", "and": "AND", "or": "ORR", "xor": "EOR", "shiftLeft": "LSL", "shiftRight": "LSR",
	"not": "MVN", "not32": "MVNW",
	"==": "BEQ", "!=": "BNE", ">": "BGT",
}

func (x *arm64) do(operation string, to, from operand) {
	source, loads := from.(address)
	target, stores := to.(address)
	moves := map[int]string{1: "MOVBU", 4: "MOVW", 8: "MOVD"}
	switch {
	case operation == "address" && source.symbol != "":
		x.do(operation, to, x.reach(source, false))
	case operation == "address":
		base := source.base
		if source.index != 0 {
			emit("ADD", fmt.Sprint(source.index, "<<", log2(source.scale)), base, to)
			base = to.(register)
		}
		if source.offset != 0 || source.index == 0 {
			emit("ADD", source.offset, base, to)
		}
	case operation == "move" && loads:
		emit(moves[source.size()], x.reach(source, true), to)
	case operation == "move" && stores:
		emit(moves[target.size()], from, x.reach(target, true))
	case operation == "move":
		emit("MOVD", from, to)
	case stores:
		r := load(to)
		x.do(operation, r, from)
		x.do("move", to, r)
	default:
		emit(lookUp(arm64Integers, operation), x.value(from), to)
	}
	x.forget(to)
}

func (x *arm64) change(operation string, r register) {
	if operation == "increment" {
		emit("ADD", 1, r)
	} else {
		emit(lookUp(arm64Integers, operation), r, r)
	}
	x.forget(r)
}

func (x *arm64) moveUnlessZero(to, from, test register) {
	emit("CMP", 0, test)
	emit("CSEL", "NE", from, to, to)
	x.forget(to)
}

func (*arm64) scaled(base, count register, size int) register {
	r := newRegister()
	if size&(size-1) == 0 {
		emit("ADD", fmt.Sprint(count, "<<", log2(size)), base, r)
	} else {
		emit("MADD", load(size), base, count, r)
	}
	return r
}

func (x *arm64) element(base register, index address, size int) register {
	return x.scaled(base, load(index), size)
}

func (x *arm64) prefetch(at address) { emit("PRFM", x.reach(at, false), "PLDL1KEEP") }
func (*arm64) jump(label string)     { emit("B", label) }

func (x *arm64) label(name string) {
	lines, x.bases = append(lines, name+":"), nil
}

func (x *arm64) jumpIf(a operand, relation string, b operand, label string) {
	if onZero := map[string]string{"==": "CBZ", "!=": "CBNZ"}[relation]; b == 0 && onZero != "" {
		emit(onZero, x.value(a), label)
		return
	}
	emit("CMP", x.value(b), x.value(a))
	emit(lookUp(arm64Integers, relation), label)
}

func (*arm64) jumpIfNegative(r register, label string) { emit("TBNZ", 63, r, label) }

// scanner takes one arc at a time. Without a gather, or a quick way from lanes to bits, vectors would
// save next to nothing.
func (x *arm64) scanner() func(scan) {
	return func(s scan) {
		more, tail, lanes := newLabel("more"), load(s.visit.field("Vertex")), load(s.visit.field("Mask"))
		x.label(more)
		head := load(s.heads.at(s.arc))
		mask := load(s.seen.at(head))
		emit("BICSW", mask, lanes, mask)
		emit("STPW", pair(s.arc, tail), s.step.field("Arc"))
		emit("STPW", pair(head, mask), s.step.field("Head"))
		emit("CSEL", "NE", addressOf(s.step.next(1)), s.step.base, s.step.base)
		x.change("increment", s.arc)
		x.jumpIf(s.arc, "!=", s.end, more)
	}
}

func pair(a, b operand) string { return fmt.Sprintf("(%v, %v)", a, b) }
