package main

// This file has the inner loop of the scanning kernels for x86. For each arc of a visited vertex, the loop finds the
// visit's lanes that need the arc's head. If there are any, the arc is kept as a step. The loop takes eight arcs at a
// time, and uses AVX2 for both instruction sets.
//
// In the scanOperands, arc and end are the range of the vertex's arcs, start is where that range is
// stored, and written counts the steps so far. Whole steps go before firstStep, since a trace is written
// from its end down. emit takes its operands in the order of Go's assembler, with the destination last.

// scanWidth is the number of 32-bit words in an AVX2 vector.
const scanWidth = 8

// These are the loop's vector registers. Each holds one word for each of eight arcs. A name that ends in Low is that of
// the first 16 bytes.
const (
	scanTail        = "Y0" // the visit's vertex, in every word
	scanLanes       = "Y1" // the visit's lanes, in every word
	scanEnd         = "Y2" // the number of the first arc that is not the vertex's, in every word
	scanZero        = "Y3"
	scanZeroLow     = "X3"
	scanMasks       = "Y4" // the visit's lanes that need each arc's head
	scanArcs        = "Y5" // the numbers of the arcs
	scanScratch1    = "Y6"
	scanScratch1Low = "X6"
	scanScratch2    = "Y7"
	scanArcTail     = "Y8" // pairs of Arc and Tail
	scanHeadMask    = "Y9" // pairs of Head and Mask
	scanTwoSteps    = "Y10"
	scanUnion       = "Y11" // the union of scanMasks over the visit's arcs so far
	scanUnionLow    = "X11"
)

// prepareScan emits what must come before the loop over the visits. It returns the function that emits the
// steps of one visit, and gives a register with the union of their lanes.
func (x86) prepareScan() func(scanOperands) register {
	counting := table("counting", scanWidth, i32.bytes, func(i int) uint64 { return uint64(i) })
	widths := table("scanWidths", scanWidth, i32.bytes, func(int) uint64 { return scanWidth })
	emit("VXORPD", scanZeroLow, scanZeroLow, scanZeroLow)
	return func(s scanOperands) register {
		more := newLabel("more")
		emit("VPBROADCASTD", s.visit.field("Mask"), scanLanes)
		// The first eight arcs have the number of the vertex's first arc, plus 0 to 7.
		emit("VPBROADCASTD", s.start, scanArcs)
		emit("VPADDD", counting, scanArcs, scanArcs)
		emit("VPBROADCASTD", s.start.next(1), scanEnd)
		emit("VPXOR", scanUnionLow, scanUnionLow, scanUnionLow)

		cpu.label(more)
		heads := s.heads.at(s.arc)
		findNeedingLanes(s.needed, heads)
		keptArcs := findKeptArcs()
		// Each kernel writes either whole steps, or only the heads and perhaps the arcs.
		if s.wholeSteps {
			prependKeptSteps(s, heads, keptArcs)
		} else {
			appendKeptHeads(s, heads, keptArcs)
		}

		// Eight steps were written, but only the kept ones count. The next round overwrites the others.
		emit("POPCNTQ", keptArcs, keptArcs)
		emit("ADDQ", keptArcs, s.written)
		emit("VPADDD", widths, scanArcs, scanArcs)
		emit("ADDQ", scanWidth, s.arc)
		emit("CMPQ", s.arc, s.end)
		emit("JL", more)
		return uniteWords()
	}
}

// findNeedingLanes sets scanMasks to the visit's lanes that need each of eight heads. Plain loads are faster here than
// a gather instruction.
func findNeedingLanes(needed, heads address) {
	const neededAtHead = scanScratch2
	// Each head's mask is broadcast, and the blend takes only word i of it. The heads beyond the
	// vertex's own are valid vertices too, since callers pad the list of heads.
	emit("VPBROADCASTD", needed.at(load(heads)), scanMasks)
	for i := 1; i < scanWidth; i++ {
		emit("VPBROADCASTD", needed.at(load(heads.next(i))), neededAtHead)
		emit("VPBLENDD", 1<<i, neededAtHead, scanMasks, scanMasks)
	}
	emit("VPAND", scanLanes, scanMasks, scanMasks)
}

// findKeptArcs returns a register with a bit for each of the eight arcs that belongs to the vertex and has a lane in
// scanMasks. It adds those lanes to scanUnion.
func findKeptArcs() register {
	const belongs, hasNoLane = scanScratch1, scanScratch1
	// An arc belongs to the vertex if its number is below scanEnd. VMOVMSKPS later takes one bit from
	// each word.
	emit("VPCMPGTD", scanArcs, scanEnd, belongs)
	emit("VPAND", belongs, scanMasks, scanMasks)
	emit("VPOR", scanMasks, scanUnion, scanUnion)
	emit("VPCMPEQD", scanZero, scanMasks, hasNoLane)
	keptArcs := newRegister()
	emit("VMOVMSKPS", hasNoLane, keptArcs)
	// The bits so far mark the arcs without a lane, so all eight are inverted.
	emit("XORQ", 1<<scanWidth-1, keptArcs)
	return keptArcs
}

// uniteWords returns a register with the union of the eight words of scanUnion.
func uniteWords() register {
	const swapPairs, swapNeighbours = 0b01_00_11_10, 0b10_11_00_01
	emit("VEXTRACTI128", 1, scanUnion, scanScratch1Low)
	emit("VPOR", scanScratch1Low, scanUnionLow, scanUnionLow)
	for _, swap := range []int{swapPairs, swapNeighbours} {
		emit("VPSHUFD", swap, scanUnionLow, scanScratch1Low)
		emit("VPOR", scanScratch1Low, scanUnionLow, scanUnionLow)
	}
	lanes := newRegister()
	emit("VMOVD", scanUnionLow, lanes)
	return lanes
}

// loadOrder loads the permutation that takes the kept arc number i, of the eight, to the word wordOf(i) of a vector.
// The permutations for all values of keptArcs are in a table of the given name, with a byte for each word.
func loadOrder(to operand, name string, keptArcs register, wordOf func(i int) int) {
	orders := table(name, 1<<scanWidth, scanWidth, func(kept int) (order uint64) {
		i := 0
		for position := range scanWidth {
			if kept&(1<<position) != 0 {
				order |= uint64(position) << (bitsPerByte * wordOf(i))
				i++
			}
		}
		return order
	})
	// This widens the eight bytes of the entry for keptArcs to eight words, as VPERMD takes its
	// indices.
	emit("VPMOVZXBD", address{base: addressOf(orders)}.as("uint64").at(keptArcs), to)
}

// appendKeptHeads writes eight heads, of which the first are those of the kept arcs, and likewise the arcs if wanted.
func appendKeptHeads(s scanOperands, heads address, keptArcs register) {
	const order, kept = scanScratch1, scanScratch2
	loadOrder(order, "keptFirst", keptArcs, func(i int) int { return i })
	emit("VPERMD", heads, order, kept)
	emit("VMOVDQU", kept, s.stepHeads.at(s.written))
	if isSet("arcs") {
		emit("VPERMD", scanArcs, order, kept)
		emit("VMOVDQU", kept, s.stepArcs.at(s.written))
	}
}

// prependKeptSteps writes eight steps, of which the last are those of the kept arcs. A Step is the four 32-bit words
// Arc, Tail, Head and Mask. The four fields are permuted, and then interleaved into whole steps.
func prependKeptSteps(s scanOperands, heads address, keptArcs register) {
	const order, keptHeads, keptNumbers = scanScratch1, scanScratch1, scanScratch2
	// AVX2 interleaves each half of a vector by itself, so word j of the lower half becomes step 2j, and word j of the
	// upper half becomes step 2j+1.
	loadOrder(order, "keptLast", keptArcs, func(i int) int {
		step := scanWidth - 1 - i
		return step%2*scanWidth/2 + step/2
	})
	emit("VPBROADCASTD", s.visit.field("Vertex"), scanTail)
	emit("VPERMD", scanArcs, order, keptNumbers)
	emit("VPERMD", scanMasks, order, scanMasks)
	emit("VPERMD", heads, order, keptHeads)
	steps := s.firstStep().next(-scanWidth)
	for half, interleaveWords := range []string{"VPUNPCKLDQ", "VPUNPCKHDQ"} {
		emit(interleaveWords, scanTail, keptNumbers, scanArcTail)
		emit(interleaveWords, scanMasks, keptHeads, scanHeadMask)
		for quarter, interleavePairs := range []string{"VPUNPCKLQDQ", "VPUNPCKHQDQ"} {
			emit(interleavePairs, scanHeadMask, scanArcTail, scanTwoSteps)
			emit("VMOVDQU", scanTwoSteps, steps.next(4*half+2*quarter))
		}
	}
}
