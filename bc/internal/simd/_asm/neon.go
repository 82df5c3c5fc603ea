package main

import (
	"fmt"
	"slices"
)

// neon is the back end for NEON. The comments of the interfaces in operations.go say what its methods do, and the
// methods that concern the mask are in neon_masks.go.
//
// NEON has 32 registers of 16 bytes. This back end makes a vector of two registers, its halves, because one
// instruction loads or stores such a pair. The vectors whose lanes are all alike use one register for both halves.
// That leaves room for a constant, and for a pair that receives operands from memory, which NEON must load first.
type neon struct {
	arm64
	vectorMasks
}

// A half is one register of NEON.
type half uint32

const halfBytes = 16

// String names the register for instructions that take it whole or take its first lane.
func (h half) String() string { return fmt.Sprint("F", uint32(h)) }

// as names the register with an arrangement of lanes, such as D2 for two lanes of 64 bits or B16 for 16 bytes.
func (h half) as(arrangement string) string { return fmt.Sprintf("V%d.%s", uint32(h), arrangement) }

const (
	// bitValues holds 1, 2, 4 and so on up to 128 in its first eight bytes, and again in the other eight.
	bitValues half = 29
	// loaded is an extra vector, private to this back end, for an operand that comes from memory.
	loaded vector = one + 1
)

// irregularHalves lists the registers of the last vectors. Every other vector v has the registers 2v and 2v+1.
var irregularHalves = map[vector][2]half{
	sum:     {24, 25},
	uniform: {26, 26},
	maximum: {27, 27},
	one:     {28, 28},
	loaded:  {30, 31},
}

// halves returns the registers that hold the lower and the upper lanes of a vector.
func halves(v vector) []half {
	if registers, found := irregularHalves[v]; found {
		return registers[:]
	}
	return []half{half(2 * v), half(2*v + 1)}
}

func lowHalf(v vector) half  { return halves(v)[0] }
func highHalf(v vector) half { return halves(v)[1] }

// distinctHalves returns the one or two registers that an operation must write to set a vector.
func distinctHalves(v vector) []half { return slices.Compact(halves(v)) }

func (*neon) isa() string      { return "NEON" }
func (*neon) vectorBytes() int { return 2 * halfBytes }

// neonWords has the encoding of each operation on lanes, with 0 in the fields that name registers. The assembler of
// Go 1.26 has no names for most of these instructions, so they are written as words. The operations less and atMost
// are NEON's "greater" and "at least", for which apply exchanges the operands.
var neonWords = map[string]uint32{
	"add float64":        0x4e60d400, // FADD
	"subtract float64":   0x4ee0d400, // FSUB
	"multiply float64":   0x6e60dc00, // FMUL
	"divide float64":     0x6e60fc00, // FDIV
	"min float64":        0x4ee0c400, // FMINNM
	"max float64":        0x4e60f400, // FMAX
	"addProduct float64": 0x4e60cc00, // FMLA
	"add float32":        0x4e20d400, // FADD
	"multiply float32":   0x6e20dc00, // FMUL
	"max float32":        0x4e20f400, // FMAX
	"less float64":       0x6ee0e400, // FCMGT
	"atMost float64":     0x6e60e400, // FCMGE
	"equal float64":      0x4e60e400, // FCMEQ
	"add int32":          0x4ea08400, // ADD
	"min int32":          0x4ea06c00, // SMIN
	"less int32":         0x4ea03400, // CMGT
	"equal int32":        0x6ea08c00, // CMEQ
	"add uint16":         0x6e600c00, // UQADD
	"subtract uint16":    0x6e602c00, // UQSUB
	"multiply uint16":    0x4e609c00, // MUL
	"min uint16":         0x6e606c00, // UMIN
	"max uint16":         0x6e606400, // UMAX
	"add uint8":          0x6e200c00, // UQADD
	"min uint8":          0x6e206c00, // UMIN
	"equal uint8":        0x6e208c00, // CMEQ
	"and bits":           0x4e201c00, // AND
	"or bits":            0x4ea01c00, // ORR
	"xor bits":           0x6e201c00, // EOR
	"andNot bits":        0x4e601c00, // BIC

	"max uint32":           0x6ea06400, // UMAX
	"max pairs of uint32":  0x6ea0a400, // UMAXP
	"add pairs of float64": 0x6e60d400, // FADDP
	"add pairs of bytes":   0x4e20bc00, // ADDP
	"even bytes":           0x4e001800, // UZP1
	"widen low float32":    0x0e617800, // FCVTL
	"widen high float32":   0x4e617800, // FCVTL2
	"widen low uint16":     0x2f10a400, // UXTL
	"widen low int32":      0x0f20a400, // SXTL
	"widen high int32":     0x4f20a400, // SXTL2
	"int64 to float64":     0x4e61d800, // SCVTF
}

// emitWord emits an instruction of neonWords, with one or two source registers.
func emitWord(name string, to half, from ...half) {
	// The destination's number goes in the lowest bits, and the sources' numbers begin at these bits.
	sourceShifts := []int{5, 16}
	encoded := lookUp(neonWords, name) | uint32(to)
	for i, source := range from {
		encoded |= uint32(source) << sourceShifts[i]
	}
	emit(fmt.Sprintf("WORD $0x%08x // %v = %s %v", encoded, to, name, from))
}

// inVector returns an operand that is a vector, and loads an operand that is an address into the vector loaded.
func (x *neon) inVector(n number, o operand) vector {
	if v, ok := o.(vector); ok {
		return v
	}
	if n == firstLane {
		x.loadFirst(loaded, o.(address))
	} else {
		x.move(loaded, o)
	}
	return loaded
}

// apply emits to = a operation b, lane by lane, with one instruction for each half of the destination.
func (x *neon) apply(operation string, n number, to, a, b operand) {
	left := halves(a.(vector))
	right := halves(x.inVector(n, b))
	if operation == "less" || operation == "atMost" {
		left, right = right, left
	}
	if n == firstLane { // The other lanes may hold anything, so the operation on all lanes serves.
		n = f64
	}
	for i, h := range distinctHalves(to.(vector)) {
		emitWord(operation+" "+n.name, h, left[i], right[i])
	}
}

// move loads, stores or copies both halves of a vector.
func (x *neon) move(to, from operand) {
	bothHalves := func(v operand) string { return pair(lowHalf(v.(vector)), highHalf(v.(vector))) }
	source, loads := from.(address)
	target, stores := to.(address)
	// FLDPQ and FSTPQ load and store a pair of registers. encodable restates an address as a base and
	// a small offset, which is all that they can take.
	switch {
	case loads:
		emit("FLDPQ", x.encodable(source), bothHalves(to))
	case stores:
		emit("FSTPQ", bothHalves(from), x.encodable(target))
	default: // NEON copies a register by "or" with itself.
		x.apply("or", bits, to, from, from)
	}
}

func (*neon) zero(v vector) {
	for _, h := range distinctHalves(v) {
		emit("VMOVI", 0, h.as("B16"))
	}
}

func (x *neon) loadFirst(to vector, from address) {
	mnemonic := map[int]string{4: "FMOVS", 8: "FMOVD"}[from.size()]
	emit(mnemonic, x.encodableOrIndexed(from), lowHalf(to))
}

// broadcast fills all lanes with the number at an address, or with the first lane of a vector. A number
// from memory is first loaded into the destination's first lane.
func (x *neon) broadcast(n number, to vector, from operand) {
	if source, loads := from.(address); loads {
		x.loadFirst(to, source)
		from = to
	}
	// S and D name lanes of 32 and of 64 bits. VDUP copies the source lane to all lanes of a register.
	laneWidth := map[int]string{4: "S", 8: "D"}[n.bytes]
	sourceLane := lowHalf(from.(vector)).as(laneWidth + "[0]")
	allLanes := fmt.Sprint(laneWidth, halfBytes/n.bytes)
	for _, h := range distinctHalves(to) {
		emit("VDUP", sourceLane, h.as(allLanes))
	}
}

// fill repeats a constant of 64 bits throughout a vector. The constant is loaded into an integer register
// once, at the start of the function.
func (*neon) fill(to vector, word uint64) {
	constant := preload(fmt.Sprint(word), func() register { return load(word) })
	for _, h := range distinctHalves(to) {
		emit("VDUP", constant, h.as("D2"))
	}
}

// widen loads four narrow numbers into one register. The lower two become the vector's first half, and the upper two
// its second half. Integers go by way of int32 and int64.
func (x *neon) widen(n number, to vector, from address) {
	narrow := lowHalf(loaded)
	// Four uint16 take 8 bytes, which FMOVD loads. Four numbers of 32 bits take 16, which FMOVQ loads.
	if n == u16 {
		emit("FMOVD", x.encodable(from), narrow)
		emitWord("widen low uint16", narrow, narrow)
		n = i32
	} else {
		emit("FMOVQ", x.encodable(from), narrow)
	}
	for i, operation := range []string{"widen low", "widen high"} {
		h := halves(to)[i]
		emitWord(operation+" "+n.name, h, narrow)
		if n == i32 {
			emitWord("int64 to float64", h, h)
		}
	}
}

// scaleAndAdd sets v = v*times + term. It takes two instructions, since NEON's fused one overwrites the
// term and not the multiplicand.
func (*neon) scaleAndAdd(v, times vector, term operand) {
	f64.multiply(v, v, times)
	f64.add(v, v, term)
}

// addProductTo adds times*v to a chunk in memory.
func (x *neon) addProductTo(chunk address, times, v vector) {
	x.move(loaded, chunk)
	f64.addProduct(loaded, times, v)
	x.move(chunk, loaded)
}

// toExponent shifts the lowest 12 bits of each float64 to the places of its sign and exponent.
func (*neon) toExponent(v vector) {
	for _, h := range distinctHalves(v) {
		emit("VSHL", fractionBits, h.as("D2"), h.as("D2"))
	}
}

// addSumTo adds the two halves of sum, then the two lanes that remain, and then the total so far.
func (x *neon) addSumTo(total address) {
	low := lowHalf(sum)
	x.loadFirst(loaded, total)
	emitWord("add float64", low, low, highHalf(sum))
	emitWord("add pairs of float64", low, low, low)
	emit("FADDD", lowHalf(loaded), low)
	emit("FMOVD", low, x.encodableOrIndexed(total))
}

// This back end uses the first 16 bytes of a simd.maximum, and raises them by comparing unsigned words of 32 bits.
// Floats that are not negative are ordered as their upper words are.

func (*neon) loadMaximum(from address) { emit("FMOVQ", from, lowHalf(maximum)) }
func (*neon) storeMaximum(to address)  { emit("FMOVQ", lowHalf(maximum), to) }

// noteMaximum raises the vector maximum, which tracks the largest path count, to cover both halves of
// counts.
func (*neon) noteMaximum(counts vector) {
	larger := lowHalf(loaded)
	emitWord("max uint32", larger, halves(counts)...)
	emitWord("max uint32", lowHalf(maximum), lowHalf(maximum), larger)
}

// jumpIfBits reduces the vectors to 64 bits that are 0 only if all bits were, and tests those as an integer.
func (x *neon) jumpIfBits(vectors []vector, relation, label string) {
	reduced := lowHalf(temp)
	// union emits the "or" of the vectors, whose two halves are then combined. The maxima of
	// neighbouring words bring the four words of that register down to two.
	emitWord("or bits", reduced, halves(union(vectors))...)
	emitWord("max pairs of uint32", reduced, reduced, reduced)
	anyBits := newRegister()
	emit("FMOVD", reduced, anyBits)
	x.jumpIf(anyBits, relation, 0, label)
}
