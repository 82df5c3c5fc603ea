package main

import (
	"fmt"
	"strings"
)

// x86 is what the back ends for AVX2 and AVX-512 have in common. The comments of the interfaces in operations.go say
// what its methods do. In Go's assembler the suffixes L and Q mean 32 and 64 bits, and the destination comes last.
type x86 struct {
	name         string // the instruction set's name in package simd
	vectorPrefix string // Y or Z, with which the names of the vector registers begin
	bytes        int    // the size of a vector
}

func (x x86) isa() string      { return x.name }
func (x x86) vectorBytes() int { return x.bytes }

// freeRegisters leaves out SP and BP, which hold the stack and frame pointers.
func (x86) freeRegisters() []string {
	return strings.Fields("AX CX DX BX SI DI R8 R9 R10 R11 R12 R13 R14 R15")
}

func (x x86) spell(o operand) string {
	if v, ok := o.(vector); ok {
		return fmt.Sprint(x.vectorPrefix, int(v))
	}
	return spell(o)
}

// xmm names the first 16 bytes of a vector. It returns any other operand unchanged.
func xmm(o operand) operand {
	if v, ok := o.(vector); ok {
		return fmt.Sprint("X", int(v))
	}
	return o
}

// ymm names the first 32 bytes of a vector.
func ymm(v vector) string { return fmt.Sprint("Y", int(v)) }

// finish clears the upper parts of the vectors, which would otherwise slow down the SSE instructions of Go code.
func (x86) finish() {
	emit("VZEROUPPER")
	emit("RET")
}

// x86Integers has the instruction for each operation on integers, and the jump for each relation.
var x86Integers = map[string]string{
	"move":       "MOVQ",
	"address":    "LEAQ",
	"add":        "ADDQ",
	"subtract":   "SUBQ",
	"multiply":   "IMULQ",
	"and":        "ANDQ",
	"or":         "ORQ",
	"xor":        "XORQ",
	"shiftLeft":  "SHLQ",
	"shiftRight": "SHRQ",
	"increment":  "INCQ",
	"not":        "NOTQ",
	"not32":      "NOTL",
	"==":         "JE",
	"!=":         "JNE",
	">":          "JG",
}

// isInMemory reports whether an operand is the address of an item of so many bytes.
func isInMemory(o operand, bytes int) bool {
	a, ok := o.(address)
	return ok && a.size() == bytes
}

// sized turns an instruction on 64 bits into the instruction on 32 bits, if the operand is 32 bits of memory.
func sized(mnemonic string, o operand) string {
	if isInMemory(o, 4) {
		return strings.TrimSuffix(mnemonic, "Q") + "L"
	}
	return mnemonic
}

// do emits to = to operation from, for integers. Loading 32 bits extends the sign, and loading fewer
// extends with zeros. An operation whose destination is 32 bits of memory takes the instruction for that
// width.
func (x86) do(operation string, to, from operand) {
	switch {
	case operation == "move" && isInMemory(from, 4):
		emit("MOVLQSX", from, to)
	case operation == "move" && isInMemory(from, 2):
		emit("MOVWQZX", from, to)
	case operation == "move" && isInMemory(from, 1):
		emit("MOVBQZX", from, to)
	// Here the 32 bits of memory are the source, of which the usual instruction would read too much.
	case operation == "or" && isInMemory(from, 4):
		emit("ORL", from, to)
	default:
		emit(sized(lookUp(x86Integers, operation), to), from, to)
	}
}

func (x86) change(operation string, r register) { emit(lookUp(x86Integers, operation), r) }

func (x86) moveUnlessZero(to, from, test register) {
	emit("TESTQ", test, test)
	emit("CMOVQNE", from, to)
}

// countUnlessZero relies on the borrow of test - 1, which arises only for 0. It adds 1, less that borrow.
func (x86) countUnlessZero(count, test register) {
	emit("CMPL", test, 1)
	emit("SBBQ", -1, count)
}

// scaled returns a new register with base + count*size.
func (x86) scaled(base, count register, size int) register {
	r := newRegister()
	emit("IMUL3Q", size, count, r)
	emit("ADDQ", base, r)
	return r
}

// element returns a new register with base + index*size, for an index in memory and a size that is a power
// of two.
func (x86) element(base register, index address, size int) register {
	r := load(index)
	emit("SHLQ", log2(size), r)
	emit("ADDQ", base, r)
	return r
}

func (x86) prefetch(at address) { emit("PREFETCHT0", at) }
func (x86) label(name string)   { emitLabel(name) }
func (x86) jump(label string)   { emit("JMP", label) }

func (x86) jumpIf(a operand, relation string, b operand, label string) {
	emit(sized("CMPQ", a), a, b)
	emit(lookUp(x86Integers, relation), label)
}

func (x86) jumpIfNegative(r register, label string) {
	emit("TESTQ", r, r)
	emit("JS", label)
}

// x86Vectors has the instruction for each operation on lanes, by the names of the operation and of the number.
var x86Vectors = map[string]string{
	"add float64":        "VADDPD",
	"subtract float64":   "VSUBPD",
	"multiply float64":   "VMULPD",
	"divide float64":     "VDIVPD",
	"min float64":        "VMINPD",
	"max float64":        "VMAXPD",
	"addProduct float64": "VFMADD231PD",
	"less float64":       "VCMPPD $17,", // The predicate LT_OQ is false for NaN.
	"atMost float64":     "VCMPPD $18,", // The predicate LE_OQ is false for NaN.
	"equal float64":      "VCMPPD $0,",  // The predicate EQ_OQ is false for NaN.
	"add float32":        "VADDPS",
	"multiply float32":   "VMULPS",
	"max float32":        "VMAXPS",
	"min uint16":         "VPMINUW",
	"max uint16":         "VPMAXUW",
	"max first":          "VMAXSD",
	"multiply first":     "VMULSD",
	"add int32":          "VPADDD",
	"min int32":          "VPMINSD",
	"less int32":         "VPCMPGTD", // This is "greater", so apply exchanges the operands.
	"equal int32":        "VPCMPEQD",
	"add uint16":         "VPADDUSW",
	"subtract uint16":    "VPSUBUSW",
	"multiply uint16":    "VPMULLW",
	"add uint8":          "VPADDUSB",
	"min uint8":          "VPMINUB",
	"equal uint8":        "VPCMPEQB",
	"and bits":           "VANDPD",
	"or bits":            "VORPD",
	"xor bits":           "VXORPD",
	"andNot bits":        "VANDNPD", // This inverts its first operand, so apply exchanges the operands.

	"broadcast float64": "VBROADCASTSD",
	"broadcast float32": "VBROADCASTSS",
	"broadcast int32":   "VPBROADCASTD",
	"widen float32":     "VCVTPS2PD",
	"widen int32":       "VCVTDQ2PD",
}

// x86Vector returns the instruction for an operation on lanes.
func x86Vector(operation string, n number) string { return lookUp(x86Vectors, operation+" "+n.name) }

// packedSuffix ends the names of instructions on vectors of floats: "packed double" and "packed single".
var packedSuffix = map[number]string{f64: "PD", f32: "PS"}

// apply emits to = a operation b, lane by lane. Instructions on the first lane alone take 16-byte
// registers.
func (x86) apply(operation string, n number, to, a, b operand) {
	switch {
	case n == firstLane:
		to, a, b = xmm(to), xmm(a), xmm(b)
	case operation == "andNot", operation == "less" && n == i32:
		a, b = b, a
	}
	emit(x86Vector(operation, n), b, a, to)
}

// move loads, stores or copies a vector. It does not assume that memory is aligned.
func (x86) move(to, from operand) {
	_, loads := from.(address)
	_, stores := to.(address)
	if loads || stores {
		emit("VMOVUPD", from, to)
	} else {
		emit("VMOVAPD", from, to)
	}
}

// zero relies on the rule that writing the first 16 bytes of a vector clears the rest.
func (x86) zero(v vector) { emit("VXORPD", xmm(v), xmm(v), xmm(v)) }

// loadFirst loads 8 bytes, with the instruction for floats or that for integers, as the item's type says.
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

// widen loads narrow numbers and converts them to a vector of float64. It takes uint16 by way of int32,
// which fill half of the vector.
func (x x86) widen(n number, to vector, from address) {
	if n != u16 {
		emit(x86Vector("widen", n), from, to)
		return
	}
	lowerHalf := map[string]operand{"Y": xmm(to), "Z": ymm(to)}[x.vectorPrefix]
	emit("VPMOVZXWD", from, lowerHalf)
	emit(x86Vector("widen", i32), lowerHalf, to)
}

func (x86) scaleAndAdd(v, times vector, term operand) { emit("VFMADD213PD", term, times, v) }

func (x86) addProductTo(chunk address, times, v vector) {
	emit("VFMADD213PD", chunk, times, v) // v = times*v + chunk
	emit("VMOVUPD", v, chunk)
}

func (x86) toExponent(v vector) { emit("VPSLLQ", fractionBits, v, v) }

// addSumTo adds up the first four lanes of sum. It adds the upper two to the lower two, and both of those to total.
func (x86) addSumTo(total address) {
	emit("VEXTRACTF128", 1, ymm(sum), xmm(temp))
	emit("VADDPD", xmm(temp), xmm(sum), xmm(sum))
	// This copies the second lane to the first lane of temp, since VADDSD adds only first lanes.
	emit("VUNPCKHPD", xmm(sum), xmm(sum), xmm(temp))
	emit("VADDSD", total, xmm(sum), xmm(sum))
	emit("VADDSD", xmm(temp), xmm(sum), xmm(sum))
	emit("VMOVSD", xmm(sum), total)
}

// A simd.maximum has 32 bytes, and is raised by comparing unsigned words of 32 bits. Floats that are not negative
// are ordered as their upper words are, so those words keep the largest count's exponent and leading digits.

func (x86) loadMaximum(from address)  { emit("VMOVDQU", from, ymm(maximum)) }
func (x86) noteMaximum(counts vector) { emit("VPMAXUD", counts, maximum, maximum) }
func (x86) storeMaximum(to address)   { emit("VMOVDQU", ymm(maximum), to) }
