package main

import (
	"fmt"
	"math"
	"strings"
)

// x86 is what the back ends for AVX2 and AVX-512 have in common.
type x86 struct {
	name, prefix string // of the instruction set, and of its vector registers
	bytes        int
}

func (x x86) isa() string      { return x.name }
func (x x86) vectorBytes() int { return x.bytes }

func (x86) freeRegisters() []string {
	return strings.Fields("AX CX DX BX SI DI R8 R9 R10 R11 R12 R13 R14 R15")
}

func (x x86) spell(o operand) string {
	if v, ok := o.(vector); ok {
		return fmt.Sprint(x.prefix, int(v))
	}
	return spell(o)
}

// xmm and ymm are the first 16 and 32 bytes of a vector. xmm leaves other operands as they are.
func xmm(o operand) operand {
	if v, ok := o.(vector); ok {
		return fmt.Sprint("X", int(v))
	}
	return o
}

func ymm(v vector) string { return fmt.Sprint("Y", int(v)) }

func (x86) finish() {
	emit("VZEROUPPER")
	emit("RET")
}

var x86Integers = map[string]string{
	"move": "MOVQ", "address": "LEAQ", "add": "ADDQ", "subtract": "SUBQ", "multiply": "IMULQ",
	"and": "ANDQ", "or": "ORQ", "xor": "XORQ", "shiftLeft": "SHLQ", "shiftRight": "SHRQ",
	"increment": "INCQ", "not": "NOTQ", "not32": "NOTL",
	"==": "JE", "!=": "JNE", ">": "JG",
}

func is32(o operand) bool {
	a, ok := o.(address)
	return ok && a.size() == 4
}

// sized turns an instruction on 64 bits into that for the width of an operand.
func sized(mnemonic string, o operand) string {
	if is32(o) {
		return strings.TrimSuffix(mnemonic, "Q") + "L"
	}
	return mnemonic
}

func (x86) do(operation string, to, from operand) {
	switch source, loads := from.(address); {
	case operation == "move" && is32(from):
		emit("MOVLQSX", from, to)
	case operation == "move" && loads && source.size() == 1:
		emit("MOVBQZX", from, to)
	default:
		emit(sized(lookUp(x86Integers, operation), to), from, to)
	}
}

func (x86) change(operation string, r register) { emit(lookUp(x86Integers, operation), r) }

func (x86) moveUnlessZero(to, from, test register) {
	emit("TESTQ", test, test)
	emit("CMOVQNE", from, to)
}

func (x86) scaled(base, count register, size int) register {
	r := newRegister()
	emit("IMUL3Q", size, count, r)
	emit("ADDQ", base, r)
	return r
}

func (x86) element(base register, index address, size int) register {
	r := load(index)
	emit("SHLQ", log2(size), r)
	emit("ADDQ", base, r)
	return r
}

func log2(size int) int {
	if size&(size-1) != 0 {
		panic(fmt.Sprint(size, " is no power of two"))
	}
	return math.Ilogb(float64(size))
}

func (x86) prefetch(at address) { emit("PREFETCHT0", at) }
func (x86) label(name string)   { lines = append(lines, name+":") }
func (x86) jump(label string)   { emit("JMP", label) }

func (x86) jumpIf(a operand, relation string, b operand, label string) {
	emit(sized("CMPQ", a), a, b)
	emit(lookUp(x86Integers, relation), label)
}

func (x86) jumpIfNegative(r register, label string) {
	emit("TESTQ", r, r)
	emit("JS", label)
}

var x86Vectors = map[string]string{
	"add float64": "VADDPD", "subtract float64": "VSUBPD", "multiply float64": "VMULPD", "divide float64": "VDIVPD",
	"min float64": "VMINPD", "max float64": "VMAXPD", "addProduct float64": "VFMADD231PD",
	"less float64": "VCMPPD $17,", "atMost float64": "VCMPPD $18,",
	"max first": "VMAXSD", "multiply first": "VMULSD",
	"add int32": "VPADDD", "min int32": "VPMINSD", "less int32": "VPCMPGTD", "equal int32": "VPCMPEQD",
	"add uint8": "VPADDUSB", "min uint8": "VPMINUB", "equal uint8": "VPCMPEQB",
	"and bits": "VANDPD", "or bits": "VORPD", "xor bits": "VXORPD", "andNot bits": "VANDNPD",

	"broadcast float64": "VBROADCASTSD", "broadcast float32": "VBROADCASTSS",
	"broadcast int32": "VPBROADCASTD",
	"widen float32":   "VCVTPS2PD", "widen int32": "VCVTDQ2PD",
}

func x86Vector(operation string, n number) string { return lookUp(x86Vectors, operation+" "+n.name) }

// packed ends the names of instructions on floats.
func packed(n number) string { return map[number]string{f64: "PD", f32: "PS"}[n] }

func (x86) apply(operation string, n number, to, a, b operand) {
	switch {
	case n == first:
		to, a, b = xmm(to), xmm(a), xmm(b)
	case operation == "andNot", operation == "less" && n == i32:
		a, b = b, a
	}
	emit(x86Vector(operation, n), b, a, to)
}

func (x86) move(to, from operand) {
	_, loads := from.(address)
	_, stores := to.(address)
	if loads || stores {
		emit("VMOVUPD", from, to)
	} else {
		emit("VMOVAPD", from, to)
	}
}

func (x86) zero(v vector) { emit("VXORPD", xmm(v), xmm(v), xmm(v)) }

func (x86) loadFirst(to vector, from address) {
	if goSource(from.item) == "float64" {
		emit("VMOVSD", from, xmm(to))
	} else {
		emit("VMOVQ", from, xmm(to))
	}
}

func (x86) broadcast(n number, to vector, from operand) {
	emit(x86Vector("broadcast", n), xmm(from), to)
}

func (x86) fill(to vector, word uint64) {
	emit("VMOVQ", load(word), xmm(to))
	emit("VPBROADCASTQ", xmm(to), to)
}

func (x86) widen(n number, to vector, from address) { emit(x86Vector("widen", n), from, to) }

func (x86) scaleAndAdd(v, times vector, term operand) { emit("VFMADD213PD", term, times, v) }

func (x86) addProductTo(n number, chunk address, times, v vector) {
	emit("VFMADD213"+packed(n), chunk, times, v)
	emit("VMOVU"+packed(n), v, chunk)
}

func (x86) toExponent(v vector) { emit("VPSLLQ", 52, v, v) }

func (x86) addSumTo(total address) {
	emit("VEXTRACTF128", 1, ymm(sum), xmm(temp))
	emit("VADDPD", xmm(temp), xmm(sum), xmm(sum))
	emit("VUNPCKHPD", xmm(sum), xmm(sum), xmm(temp))
	emit("VADDSD", total, xmm(sum), xmm(sum))
	emit("VADDSD", xmm(temp), xmm(sum), xmm(sum))
	emit("VMOVSD", xmm(sum), total)
}

func (x86) loadMaximum(from address)  { emit("VMOVDQU", from, ymm(maximum)) }
func (x86) noteMaximum(counts vector) { emit("VPMAXUD", counts, maximum, maximum) }
func (x86) storeMaximum(to address)   { emit("VMOVDQU", ymm(maximum), to) }

// scanner takes eight arcs at a time, in AVX2 for both instruction sets. Plain loads beat a gather.
func (x86) scanner() func(scan) {
	const width = 8
	const tails, lanes, ends, none, masks, arcs, picks, word, front, back, two = "Y0", "Y1", "Y2", "Y3", "Y4", "Y5", "Y6", "Y7", "Y8", "Y9", "Y10"
	// kept lists the set bits of each byte, in the places from which interleaving the halves of four
	// vectors brings them into order.
	kept := address{base: addressOf(table("kept", 1<<width, 8, func(set int) (entry uint64) {
		found := 0
		for bit := range width {
			if set>>bit&1 != 0 {
				entry |= uint64(bit) << (8 * (found/2 + found%2*4))
				found++
			}
		}
		return entry
	}))}.as("uint64")
	emit("VXORPD", "X3", "X3", "X3") // none
	return func(s scan) {
		more, head, set := newLabel("more"), s.heads.at(s.arc), newRegister()
		emit("VPBROADCASTD", s.visit.field("Vertex"), tails)
		emit("VPBROADCASTD", s.visit.field("Mask"), lanes)
		emit("VPBROADCASTD", s.start.next(1), ends)
		cpu.label(more)
		emit("VPBROADCASTD", s.seen.at(load(head)), masks)
		for i := 1; i < width; i++ {
			emit("VPBROADCASTD", s.seen.at(load(head.next(i))), word)
			emit("VPBLENDD", 1<<i, word, masks, masks)
		}
		emit("VPANDN", lanes, masks, masks)
		emit("VMOVD", s.arc, "X5") // arcs
		emit("VPBROADCASTD", "X5", arcs)
		emit("VPADDD", table("counting", width, 4, func(i int) uint64 { return uint64(i) }), arcs, picks)
		emit("VPCMPGTD", picks, ends, picks)
		emit("VPCMPEQD", none, masks, word)
		emit("VPANDN", picks, word, word)
		emit("VMOVMSKPS", word, set)

		emit("VPMOVZXBD", kept.at(set), picks)
		emit("VPADDD", picks, arcs, arcs)
		emit("VPERMD", masks, picks, masks)
		emit("VPERMD", head, picks, picks)
		for half, interleave := range []string{"VPUNPCKLDQ", "VPUNPCKHDQ"} {
			emit(interleave, tails, arcs, front)
			emit(interleave, masks, picks, back)
			for quarter, join := range []string{"VPUNPCKLQDQ", "VPUNPCKHQDQ"} {
				emit(join, back, front, two)
				emit("VMOVDQU", two, s.step.next(4*half+2*quarter))
			}
		}
		emit("POPCNTQ", set, set)
		emit("SHLQ", log2(s.step.size()), set)
		emit("ADDQ", set, s.step.base)
		emit("ADDQ", width, s.arc)
		emit("CMPQ", s.arc, s.end)
		emit("JL", more)
	}
}
