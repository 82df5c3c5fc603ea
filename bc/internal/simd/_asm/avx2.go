package main

// avx2 is the back end for AVX2, whose vectors have 32 bytes and whose mask is the vector laneMask. The comments of
// the interfaces in operations.go say what its methods do.
type avx2 struct {
	x86
	vectorMasks
	// signsOnly is set inside eachChunk, where only the highest bit of each lane of laneMask is right.
	signsOnly bool
}

func newAVX2() backEnd { return &avx2{x86: x86{name: "AVX2", vectorPrefix: "Y", bytes: 32}} }

// jumpIfBits jumps if all bits of the vectors are zero, for the relation ==, or if any is set, for !=.
func (*avx2) jumpIfBits(vectors []vector, relation, label string) {
	// union emits the "or" of the vectors. VPTEST sets the zero flag if that has no bit, so the jump
	// is the same as after a comparison of integers.
	combined := union(vectors)
	emit("VPTEST", combined, combined)
	emit(lookUp(x86Integers, relation), label)
}

// compare returns a register with a bit for each lane of a row, given a body that compares chunk i. It
// takes the highest bit of each lane of a chunk's result, and shifts those bits above the earlier chunks'.
func (*avx2) compare(n number, chunks int, body func(i int, result operand)) (laneBits register) {
	takeHighestBits := map[int]string{8: "VMOVMSKPD", 4: "VMOVMSKPS", 1: "VPMOVMSKB"}[n.bytes]
	for i := range chunks {
		chunkBits := newRegister()
		// The comparison leaves all ones in the lanes of temp in which it holds, and zeros in the
		// others.
		body(i, temp)
		emit(takeHighestBits, temp, chunkBits)
		if i == 0 {
			laneBits = chunkBits
		} else {
			emit("SHLQ", i*n.lanes(), chunkBits)
			emit("ORQ", chunkBits, laneBits)
		}
	}
	return laneBits
}

// eachChunk emits body for each chunk of a row, with the mask set to that chunk's share of the bits at
// laneBits. It repeats those 32 bits throughout a vector, and shifts each lane's own bit to the top. One
// shift that differs from lane to lane does that for the last chunk. Earlier chunks have lower bits, and
// so need a further shift that is the same in all lanes.
func (x *avx2) eachChunk(n number, laneBits address, chunks int, _ bool, body func(i int)) {
	if n == u16 {
		x.eachShortChunk(laneBits, chunks, body)
		return
	}
	const wordBits = 32
	// The table has one shift for each lane of a row, as wide as the lane, so each width needs a table
	// of its own name. The vector maskBits keeps the shifted bits while laneMask changes from chunk to
	// chunk.
	shifts := table("shifts"+packedSuffix[n], wordBits, n.bytes, func(lane int) uint64 {
		return uint64(wordBits - 1 - lane)
	})
	laneWidth := map[number]string{f64: "Q", f32: "D"}[n]
	lastChunk := chunks - 1
	emit("VPBROADCASTD", laneBits, maskBits)
	emit("VPSLLV"+laneWidth, shifts.chunk(lastChunk), maskBits, maskBits)
	x.signsOnly = true
	for i := range chunks {
		emit("VPSLL"+laneWidth, (lastChunk-i)*n.lanes(), maskBits, laneMask)
		body(i)
	}
	x.signsOnly = false
}

// eachShortChunk is eachChunk for uint16, which have no shift that differs from lane to lane. It repeats a chunk's 16
// bits throughout a vector, and tests each lane for its own bit.
func (*avx2) eachShortChunk(laneBits address, chunks int, body func(i int)) {
	// In the vector maskBits, lane k has only bit k. A lane of laneMask becomes all ones if that bit
	// survives the "and", and otherwise 0.
	ownBits := table("ownBits", u16.lanes(), u16.bytes, func(lane int) uint64 { return 1 << lane })
	cpu.move(maskBits, ownBits)
	for i := range chunks {
		emit("VPBROADCASTW", laneBits.plus(i*u16.bytes), laneMask)
		emit("VPAND", maskBits, laneMask, laneMask)
		emit("VPCMPEQW", maskBits, laneMask, laneMask)
		body(i)
	}
}

// keep copies the lanes of the mask, and zeroes the other lanes. It can use a plain "and" only if all bits
// of the mask are right. Masked loads and blends read the highest bit of each lane alone.
func (x *avx2) keep(n number, to vector, from operand) {
	_, loads := from.(address)
	// AVX2 has no masked load for uint16, whose masks always have all bits right. packedSuffix is the
	// ending of an instruction for float64 or for float32.
	switch {
	case loads && n != u16:
		emit("VMASKMOV"+packedSuffix[n], from, laneMask, to)
	case x.signsOnly:
		x.zero(to)
		emit("VBLENDV"+packedSuffix[n], laneMask, from, to, to)
	default:
		emit("VANDPD", from, laneMask, to)
	}
}
