package main

// This file lists the operations in which kernels are described, and which every back end supplies. Operations take
// their destination first. Only the last operand may be an address, unless the operation's comment says otherwise.

import (
	"fmt"
	"math"
)

// An operand is a register, a vector, an address or an integer constant. Inside a back end it can also be a string,
// which is written to the listing as it is.
type operand any

// cpu is the back end for which the current description runs.
var cpu backEnd

// A backEnd emits the instructions of one instruction set.
type backEnd interface {
	instructionSet
	integerOperations
	jumpOperations
	vectorOperations
	maskOperations

	// scanArcsOf emits the inner loop of the scanning kernel, which writes the steps of one visit. It returns a
	// register with the union of their lanes. That loop has too little in common between processors to be described
	// once.
	scanArcsOf(s scanOperands) register
}

// instructionSet is what the generator must know of a back end.
type instructionSet interface {
	// isa returns the name of the instruction set's constant in package simd.
	isa() string
	// vectorBytes returns the size of a vector, and so of a chunk.
	vectorBytes() int
	// freeRegisters returns the integer registers that a kernel may overwrite.
	freeRegisters() []string
	// spell writes an operand for the assembler.
	spell(o operand) string
	// finish emits the end of a function.
	finish()
}

// integerOperations work on integers and pointers.
type integerOperations interface {
	// do sets to = to operation from, for add, subtract, multiply, and, or, xor, shiftLeft and shiftRight. The
	// operation move copies from, and the operation address takes from's address. Either operand may be an address,
	// and the type of its item then gives the width. Loading 32 bits extends the sign, and loading fewer does not.
	// After "or" with 32 bits from memory, only the low 32 bits of the register are defined.
	do(operation string, to, from operand)
	// change applies increment, not or not32 to a register. The last inverts the low 32 bits and clears the others.
	change(operation string, r register)
	// moveUnlessZero copies from to to if test is not 0, without a branch.
	moveUnlessZero(to, from, test register)
	// countUnlessZero adds 1 to count if the low 32 bits of test are not 0, without a branch.
	countUnlessZero(count, test register)
	// scaled returns a new register with base + count*size.
	scaled(base, count register, size int) register
	// element is scaled for a count in memory, and a size that is a power of two.
	element(base register, index address, size int) register
	// prefetch asks for the cache line at an address.
	prefetch(at address)
}

// jumpOperations direct the flow of control. Labels come from newLabel.
type jumpOperations interface {
	// label places a label before the next instruction.
	label(name string)
	jump(label string)
	// jumpIf compares two integers by the relation ==, != or >. The operand a may be an address.
	jumpIf(a operand, relation string, b operand, label string)
	jumpIfNegative(r register, label string)
	// jumpIfBits compares all bits of the vectors together with zero, by == or !=. It overwrites temp.
	jumpIfBits(vectors []vector, relation, label string)
}

// vectorOperations work on all lanes of a vector.
type vectorOperations interface {
	// move loads, stores or copies a vector. Either operand may be an address.
	move(to, from operand)
	zero(v vector)
	// loadFirst loads the first lane alone.
	loadFirst(to vector, from address)
	// broadcast fills all lanes with the number at an address, or with the first lane of a vector.
	broadcast(n number, to vector, from operand)
	// fill repeats a constant of 64 bits throughout a vector.
	fill(to vector, word uint64)
	// widen loads a vector's worth of float64 from as many narrower numbers of the kind n.
	widen(n number, to vector, from address)
	// apply sets to = a operation b, lane by lane. The methods of number name the operations.
	apply(operation string, n number, to, a, b operand)
	// scaleAndAdd sets v = v*times + term, in float64.
	scaleAndAdd(v, times vector, term operand)
	// addProductTo adds times*v to a chunk of float64 in memory. It may overwrite v.
	addProductTo(chunk address, times, v vector)
	// toExponent moves the lowest 12 bits of each float64 to the places of its sign and exponent, and zeroes the rest.
	toExponent(v vector)
	// addSumTo adds all lanes of the vector sum to a float64 in memory. It overwrites sum and temp.
	addSumTo(total address)
	// loadMaximum loads a simd.maximum, which tracks the largest path count, into the vector maximum.
	loadMaximum(from address)
	// noteMaximum raises the vector maximum to cover some path counts.
	noteMaximum(counts vector)
	// storeMaximum writes the vector maximum back to a simd.maximum.
	storeMaximum(to address)
}

// maskOperations turn comparisons into bits, and bits into the mask, and work on the lanes of the mask.
type maskOperations interface {
	// compare returns a new register with a bit for each lane of so many chunks. For chunk i, body must end with a
	// comparison into result. If there are fewer than 32 lanes, their bits may be repeated in the register. It
	// overwrites the mask, and overwrites temp once body has compared.
	compare(n number, chunks int, body func(i int, result operand)) register
	// eachChunk runs body for so many chunks, with the mask set to chunk i's share of the bits at laneBits. If
	// sparse is set, the kernel may pass over chunks whose mask is empty.
	eachChunk(n number, laneBits address, chunks int, sparse bool, body func(i int))
	// maskAtMost sets the mask to the lanes in which a <= b, in float64.
	maskAtMost(a, b vector)
	// maskPositive narrows the mask to the lanes in which v is above 0. No lane of v may be negative.
	maskPositive(v vector)
	// maskNonZero and maskZero set the mask to the lanes of 32 bits in which v is not 0, and in which it is. They
	// overwrite temp.
	maskNonZero(v vector)
	maskZero(v vector)
	// storeKept writes the lanes of the mask, which have 32 bits, one after another. It returns a new register with
	// their number. It may write as much as a whole vector, and overwrites temp.
	storeKept(to address, v vector) register
	// storeKeptPairs is storeKept for pairs of a lane of first and the same lane of second. It also overwrites spare.
	storeKeptPairs(to address, first, second vector) register
	// keep copies the lanes of the mask, and zeroes the other lanes.
	keep(n number, to vector, from operand)
	// keepProduct sets to = times*from in the lanes of the mask, and zeroes the other lanes.
	keepProduct(to, times vector, from address)
	// where applies an operation on float64 in the lanes of the mask. A back end may instead apply it in all lanes,
	// with 0 for b outside the mask, so that must leave to unchanged. It overwrites temp.
	where(operation string, to, a vector, b operand)
}

// load copies an integer or a pointer into a new register.
func load(from operand) register {
	r := newRegister()
	cpu.do("move", r, from)
	return r
}

// zeroed returns a new register that holds 0.
func zeroed() register {
	r := newRegister()
	cpu.do("xor", r, r)
	return r
}

// addressOf returns a new register that points to an address.
func addressOf(a address) register {
	r := newRegister()
	cpu.do("address", r, a)
	return r
}

func isPowerOfTwo(size int) bool { return size&(size-1) == 0 }

// log2 returns the shift that multiplies by size, which must be a power of two.
func log2(size int) int {
	if !isPowerOfTwo(size) {
		panic(fmt.Sprint(size, " is no power of two"))
	}
	return math.Ilogb(float64(size))
}
