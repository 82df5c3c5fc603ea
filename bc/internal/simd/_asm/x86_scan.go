package main

// This file has the inner loop of the kernel scan for x86. For each arc of a visited vertex, the loop finds the
// visit's lanes that have not seen the arc's head. If there are any, it writes a Step: the four 32-bit words Arc,
// Tail, Head and Mask. It takes eight arcs at a time, and uses AVX2 for both instruction sets.

// scanWidth is the number of 32-bit words in an AVX2 vector.
const scanWidth = 8

// These are the loop's vector registers. Each holds one word for each of eight arcs.
const (
	scanTail     = "Y0" // the visit's vertex, in every word
	scanLanes    = "Y1" // the visit's lanes, in every word
	scanEnd      = "Y2" // the number of the first arc that is not the vertex's, in every word
	scanZero     = "Y3"
	scanMasks    = "Y4" // the lanes for which each arc's head is new
	scanArcs     = "Y5" // the numbers of the arcs
	scanZeroLow  = "X3" // the first 16 bytes of scanZero
	scanArcsLow  = "X5" // the first 16 bytes of scanArcs
	scanScratch1 = "Y6"
	scanScratch2 = "Y7"
	scanArcTail  = "Y8" // pairs of Arc and Tail
	scanHeadMask = "Y9" // pairs of Head and Mask
	scanTwoSteps = "Y10"
)

func (x86) prepareScan() func(scanOperands) {
	orders := address{base: addressOf(table("kept", 1<<scanWidth, scanWidth, keptOrder))}.as("uint64")
	emit("VXORPD", scanZeroLow, scanZeroLow, scanZeroLow)
	return func(s scanOperands) {
		more := newLabel("more")
		emit("VPBROADCASTD", s.visit.field("Vertex"), scanTail)
		emit("VPBROADCASTD", s.visit.field("Mask"), scanLanes)
		emit("VPBROADCASTD", s.start.next(1), scanEnd)

		cpu.label(more)
		heads := s.heads.at(s.arc)
		findUnseenLanes(s.seen, heads)
		keptArcs := findKeptArcs(s.arc)
		writeKeptSteps(s.step, heads, orders.at(keptArcs))

		// All eight steps were written, but only the kept ones count. The next round overwrites the others.
		keptBytes := keptArcs
		emit("POPCNTQ", keptArcs, keptBytes)
		emit("SHLQ", log2(s.step.size()), keptBytes)
		emit("ADDQ", keptBytes, s.step.base)
		emit("ADDQ", scanWidth, s.arc)
		emit("CMPQ", s.arc, s.end)
		emit("JL", more)
	}
}

// findUnseenLanes sets scanMasks to the visit's lanes that have not seen each of eight heads. Plain loads are faster
// here than a gather instruction.
func findUnseenLanes(seen, heads address) {
	const seenAtHead = scanScratch2
	emit("VPBROADCASTD", seen.at(load(heads)), scanMasks)
	for i := 1; i < scanWidth; i++ {
		emit("VPBROADCASTD", seen.at(load(heads.next(i))), seenAtHead)
		emit("VPBLENDD", 1<<i, seenAtHead, scanMasks, scanMasks)
	}
	emit("VPANDN", scanLanes, scanMasks, scanMasks)
}

// findKeptArcs returns a register with a bit for each of the eight arcs from firstArc on that belongs to the vertex
// and has a lane in scanMasks. It leaves firstArc in every word of scanArcs.
func findKeptArcs(firstArc register) register {
	const numbers, belongs = scanScratch1, scanScratch1
	const hasNoLane, isKept = scanScratch2, scanScratch2
	counting := table("counting", scanWidth, i32.bytes, func(i int) uint64 { return uint64(i) })
	emit("VMOVD", firstArc, scanArcsLow)
	emit("VPBROADCASTD", scanArcsLow, scanArcs)
	emit("VPADDD", counting, scanArcs, numbers)
	emit("VPCMPGTD", numbers, scanEnd, belongs)
	emit("VPCMPEQD", scanZero, scanMasks, hasNoLane)
	emit("VPANDN", belongs, hasNoLane, isKept)
	keptArcs := newRegister()
	emit("VMOVMSKPS", isKept, keptArcs)
	return keptArcs
}

// writeKeptSteps writes eight steps, of which the first are those of the kept arcs. The order is the result of
// keptOrder for those arcs. The four fields are permuted by that order, and then interleaved into whole steps.
func writeKeptSteps(steps, heads, order address) {
	const positions, keptHeads = scanScratch1, scanScratch1
	emit("VPMOVZXBD", order, positions)
	emit("VPADDD", positions, scanArcs, scanArcs)
	emit("VPERMD", scanMasks, positions, scanMasks)
	emit("VPERMD", heads, positions, keptHeads)
	for half, interleaveWords := range []string{"VPUNPCKLDQ", "VPUNPCKHDQ"} {
		emit(interleaveWords, scanTail, scanArcs, scanArcTail)
		emit(interleaveWords, scanMasks, keptHeads, scanHeadMask)
		for quarter, interleavePairs := range []string{"VPUNPCKLQDQ", "VPUNPCKHQDQ"} {
			emit(interleavePairs, scanHeadMask, scanArcTail, scanTwoSteps)
			emit("VMOVDQU", scanTwoSteps, steps.next(4*half+2*quarter))
		}
	}
}

// keptOrder returns the positions of the set bits of keptArcs, a byte for each. AVX2 interleaves each half of a
// vector by itself, so word j of the lower half becomes step 2j, and word j of the upper half becomes step 2j+1. The
// positions therefore go to the two halves in turn, and the steps come out in the order of the arcs.
func keptOrder(keptArcs int) (order uint64) {
	step := 0
	for position := range scanWidth {
		if keptArcs&(1<<position) != 0 {
			half := step % 2
			word := half*scanWidth/2 + step/2
			order |= uint64(position) << (bitsPerByte * word)
			step++
		}
	}
	return order
}
