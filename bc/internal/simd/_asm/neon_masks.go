package main

// This file converts between a bit for each lane and a vector whose lanes are all ones or all zeros. NEON has no
// instruction for either direction.
//
// This back end makes each vector of two NEON registers of 16 bytes, its halves. The register bitValues
// has the bytes 1, 2, 4 and so on up to 128, twice. emitWord emits a named instruction, with its
// destination first. The vectors maskBits and laneMask are set aside for the mask.

import (
	"fmt"
	"math"
)

// compare packs the results of the comparisons, two registers into one, so that the width of a lane halves each
// time. When a lane is a byte, the byte is cut down to the value of the lane's bit: 1, 2, 4 and so on. From there,
// adding neighbouring bytes goes on halving the width, until a lane is one bit.
// The result is an integer register with those bits, for so many chunks, each of which body compares.
func (*neon) compare(n number, chunks int, body func(i int, result operand)) register {
	// preload emits this once, at the start of the function. No integer register has to be remembered,
	// so the result is 0.
	preload("bitValues", func() register {
		emit("VDUP", load(uint64(0x80_40_20_10_08_04_02_01)), bitValues.as("D2"))
		return 0
	})

	// join packs the results of count chunks from start on into one register, and returns the bits that each lane
	// has there. It overwrites the registers after into. For 16 chunks, the last of those belongs to temp.
	var join func(start, count int, into half) (laneWidth int)
	join = func(start, count int, into half) int {
		if count > 1 {
			join(start, count/2, into)
			laneWidth := join(start+count/2, count/2, into+1)
			return packLanes(into, into, into+1, laneWidth)
		}
		body(start, temp)
		if n == u8 { // These lanes are bytes from the start.
			for _, h := range halves(temp) {
				emitWord("and bits", h, h, bitValues)
			}
		}
		return packLanes(into, lowHalf(temp), highHalf(temp), bitsPerByte*n.bytes)
	}

	packed := lowHalf(maskBits)
	laneWidth := join(0, chunks, packed)
	for laneWidth > 1 {
		laneWidth = packLanes(packed, packed, packed, laneWidth)
	}
	laneBits := newRegister()
	// FMOVD copies 64 bits to the integer register, and FMOVS copies 32.
	if chunks*n.lanes() > 32 {
		emit("FMOVD", packed, laneBits)
	} else {
		emit("FMOVS", packed, laneBits)
	}
	return laneBits
}

// packLanes packs two registers whose lanes have laneWidth bits into one register, and returns the new width, which
// is half. Lanes that have just become bytes are cut down to the values of their bits.
func packLanes(to, low, high half, laneWidth int) int {
	// A wide lane is all ones or all zeros, so every other byte is enough. Narrower lanes have
	// distinct bits already, which adding cannot carry into each other.
	if laneWidth > bitsPerByte {
		emitWord("even bytes", to, low, high)
	} else {
		emitWord("add pairs of bytes", to, low, high)
	}
	packedWidth := laneWidth / 2
	if packedWidth == bitsPerByte {
		emitWord("and bits", to, to, bitValues)
	}
	return packedWidth
}

// eachChunk emits body for each chunk of a row, with the mask set to that chunk's share of the bits at
// laneBits. It looks up the masks of eight lanes at a time in a table, which leaves the vector units to
// the body. If sparse is set, the kernel jumps over the chunks of any eight lanes whose bits are all 0.
func (x *neon) eachChunk(n number, laneBits address, chunks int, sparse bool, body func(i int)) {
	// For each value of a byte, the table has eight lanes that are all ones where the byte has a bit,
	// and otherwise 0. encodable puts the table's address in a register.
	masks := x.encodable(bitTable(fmt.Sprint("masks", bitsPerByte*n.bytes), n.bytes, math.MaxUint64))
	if n == u16 {
		x.eachShortChunk(masks, laneBits, chunks, body)
		return
	}
	chunksPerByte := n.chunks(bitsPerByte)
	for start := 0; start < chunks; start += chunksPerByte {
		eightBits := load(laneBits.as("byte").next(start / chunksPerByte))
		empty := newLabel("empty")
		if sparse {
			x.jumpIf(eightBits, "==", 0, empty)
		}
		eightMasks := address{base: x.scaled(masks.base, eightBits, bitsPerByte*n.bytes)}
		for i := range chunksPerByte {
			x.move(laneMask, eightMasks.chunk(i))
			body(start + i)
		}
		if sparse {
			x.label(empty)
		}
	}
}

// eachShortChunk is eachChunk for uint16, of which eight fill only one half of a vector.
func (x *neon) eachShortChunk(masks, laneBits address, chunks int, body func(i int)) {
	// Each half takes the next byte of laneBits, and loads that byte's eight masks from the table
	// masks.
	for i := range chunks {
		for side, h := range halves(laneMask) {
			eightBits := load(laneBits.as("byte").next(2*i + side))
			emit("FMOVQ", address{base: x.scaled(masks.base, eightBits, halfBytes)}, h)
		}
		body(i)
	}
}

func (*neon) keep(_ number, to vector, from operand) { bits.and(to, laneMask, from) }

func (x *neon) maskZero(v vector) {
	x.zero(temp)
	i32.equal(laneMask, v, temp)
}

// maskNonZero inverts the result of maskZero, which has left zeros in temp.
func (x *neon) maskNonZero(v vector) {
	x.maskZero(v)
	i32.equal(laneMask, laneMask, temp)
}

func (x *neon) storeKept(to address, v vector) register { return x.storeKeptWords(to, v) }

func (x *neon) storeKeptPairs(to address, first, second vector) register {
	return x.storeKeptWords(to, first, second)
}

// storeKeptWords goes lane by lane, since NEON cannot close the gaps in a vector. For each lane it writes an item with
// that lane's word of each vector. The next item overwrites one that is not in the mask.
func (x *neon) storeKeptWords(to address, vectors ...vector) register {
	const wordsPerHalf = halfBytes / 4
	word := func(v vector, lane int) register {
		r := newRegister()
		emit("VMOV", halves(v)[lane/wordsPerHalf].as(fmt.Sprintf("S[%d]", lane%wordsPerHalf)), r)
		return r
	}
	first := addressOf(to)
	count := zeroed()
	for lane := range i32.lanes() {
		item := address{base: x.scaled(first, count, len(vectors)*i32.bytes)}.as("uint32")
		for i, v := range vectors {
			x.do("move", item.next(i), word(v, lane))
		}
		x.countUnlessZero(count, word(laneMask, lane))
	}
	return count
}
