package main

import "fmt"

// avx512 is the back end for AVX-512, whose vectors have 64 bytes and whose mask is a register with a bit for each
// lane. The comments of the interfaces in operations.go say what its methods do. The suffix .Z makes an instruction
// zero the lanes outside the mask, which it would otherwise leave unchanged.
type avx512 struct{ x86 }

func newAVX512() backEnd { return avx512{x86{name: "AVX512", vectorPrefix: "Z", bytes: 64}} }

// opmask is the register that holds the mask.
const opmask = "K1"

// jumpIfBits jumps if all bits of the vectors are zero, for the relation ==, or if any is set, for !=.
// VPTESTMQ marks the lanes that are not zero, and KORTESTB sets the flags from those marks.
func (avx512) jumpIfBits(vectors []vector, relation, label string) {
	// union emits the "or" of the vectors. The jump is then the same as after a comparison of
	// integers.
	combined := union(vectors)
	emit("VPTESTMQ", combined, combined, opmask)
	emit("KORTESTB", opmask, opmask)
	emit(lookUp(x86Integers, relation), label)
}

// addSumTo adds the upper half of sum to the lower half, and goes on as AVX2 does.
func (x avx512) addSumTo(total address) {
	emit("VEXTRACTF64X4", 1, sum, ymm(temp))
	emit("VADDPD", ymm(temp), ymm(sum), ymm(sum))
	x.x86.addSumTo(total)
}

// storeMaximum raises the lower half of maximum to cover the upper half, since only the lower half is stored.
func (x avx512) storeMaximum(to address) {
	emit("VEXTRACTF64X4", 1, maximum, ymm(temp))
	emit("VPMAXUD", ymm(temp), ymm(maximum), ymm(maximum))
	x.x86.storeMaximum(to)
}

// compare returns a register with a bit for each lane of a row, given a body that compares chunk i. It
// puts each chunk's result in a mask register, and concatenates those registers in pairs.
func (avx512) compare(n number, chunks int, body func(i int, result operand)) register {
	concatenateToBits := map[int]string{16: "KUNPCKBW", 32: "KUNPCKWD", 64: "KUNPCKDQ"}

	// join leaves the bits of count chunks from start on in the mask register with the number into, and returns that
	// register's name. It overwrites the mask registers with higher numbers.
	var join func(start, count, into int) string
	join = func(start, count, into int) string {
		joined := fmt.Sprint("K", into)
		if count == 1 {
			body(start, joined)
			return joined
		}
		low := join(start, count/2, into)
		high := join(start+count/2, count/2, into+1)
		emit(concatenateToBits[count*n.lanes()], low, high, joined)
		return joined
	}
	laneBits := newRegister()
	emit("KMOVQ", join(0, chunks, 1), laneBits)
	return laneBits
}

// eachChunk emits body for each chunk of a row, with the mask set to that chunk's share of the bits at
// laneBits. It loads those bits straight into the mask register.
func (avx512) eachChunk(n number, laneBits address, chunks int, _ bool, body func(i int)) {
	// A chunk has 8, 16 or 32 lanes, and the instruction loads as many bits. The unnamed parameter
	// would allow empty chunks to be skipped, which this back end never does.
	loadMask := map[number]string{f64: "KMOVB", f32: "KMOVW", u16: "KMOVD"}[n]
	for i := range chunks {
		emit(loadMask, laneBits.plus(i*n.lanes()/bitsPerByte), opmask)
		body(i)
	}
}

func (avx512) maskAtMost(a, b vector) { f64.atMost(opmask, a, b) }

// maskPositive tests for any set bit, since a float that is not negative is positive unless all its bits are 0.
func (avx512) maskPositive(v vector) { emit("VPTESTMQ", v, v, opmask, opmask) }

// keep copies the lanes of the mask, and zeroes the other lanes. A load must not assume that memory is
// aligned, so it takes MOVU where a copy between registers takes MOVA.
func (avx512) keep(n number, to vector, from operand) {
	_, loads := from.(address)
	switch {
	case n == u16:
		emit("VMOVDQU16.Z", from, opmask, to)
	case loads:
		emit("VMOVU"+packedSuffix[n]+".Z", from, opmask, to)
	default:
		emit("VMOVA"+packedSuffix[n]+".Z", from, opmask, to)
	}
}

func (avx512) keepProduct(to, times vector, from address) { emit("VMULPD.Z", from, times, opmask, to) }

func (avx512) where(operation string, to, a vector, b operand) {
	emit(x86Vector(operation, f64), b, a, opmask, to)
}
