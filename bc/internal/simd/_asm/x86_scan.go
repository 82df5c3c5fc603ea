package main

// This file has the inner loop of the scanning kernel for x86. For each arc of a visited vertex, the loop finds the
// visit's lanes that need the arc's head. If there are any, the arc is kept as a step. Most vertices have few arcs, so
// even AVX-512 takes only eight at a time, in half of a vector.
//
// In the scanOperands, arc and end are the range of the vertex's arcs, start is where that range is stored, and written
// counts the steps so far. emit takes its operands in the order of Go's assembler, with the destination last.

// scanWidth is the number of arcs in one round of the loop.
const scanWidth = avx2Words

// These are the loop's vectors. Each holds one word for each of eight arcs.
const (
	scanLanes vector = iota // the visit's lanes, in every word
	scanEnd                 // the number of the first arc that is not the vertex's, in every word
	scanArcs                // the numbers of the arcs
	scanMasks               // the visit's lanes that need each arc's head
	scanUnion               // the union of scanMasks over the visit's arcs so far
	scanScratch1
	scanScratch2
)

// scanLoop emits the loop over the arcs of one visit, and returns a register with the union of the lanes of its steps.
// In each round, writeKept writes the steps of those arcs that have lanes in scanMasks, and returns their number.
func scanLoop(s scanOperands, writeKept func(heads address) register) register {
	counting := table("counting", scanWidth, i32.bytes, func(i int) uint64 { return uint64(i) })
	widths := table("scanWidths", scanWidth, i32.bytes, func(int) uint64 { return scanWidth })
	more := newLabel("more")
	emit("VPBROADCASTD", s.visit.field("Mask"), ymm(scanLanes))
	// The first eight arcs have the number of the vertex's first arc, plus 0 to 7.
	emit("VPBROADCASTD", s.start, ymm(scanArcs))
	emit("VPADDD", counting, ymm(scanArcs), ymm(scanArcs))
	emit("VPBROADCASTD", s.start.next(1), ymm(scanEnd))
	cpu.zero(scanUnion)

	cpu.label(more)
	heads := s.heads.at(s.arc)
	findNeedingLanes(s.needed, heads)
	emit("VPOR", ymm(scanMasks), ymm(scanUnion), ymm(scanUnion))
	// Eight steps are written, but only the kept ones count. The next round overwrites the others.
	cpu.do("add", s.written, writeKept(heads))
	emit("VPADDD", widths, ymm(scanArcs), ymm(scanArcs))
	cpu.do("add", s.arc, scanWidth)
	cpu.jumpIf(s.end, ">", s.arc, more)
	return uniteWords()
}

// findNeedingLanes sets scanMasks to the visit's lanes that need each of eight heads, and to 0 for the arcs that are
// not the vertex's own. Their heads are valid vertices too, since callers pad the list of heads.
func findNeedingLanes(needed, heads address) {
	// gather leaves the masks of so many heads, from first on, in their words of a vector. Plain loads are faster here
	// than a gather instruction. Each mask is broadcast, and blends in the shape of a tree pick the right words.
	spareVectors := []vector{scanScratch1, scanScratch2, temp}
	var gather func(first, count int, into vector, free []vector)
	gather = func(first, count int, into vector, free []vector) {
		if count == 1 {
			emit("VPBROADCASTD", needed.at(load(heads.next(first))), ymm(into))
			return
		}
		half := count / 2
		gather(first, half, into, free)
		gather(first+half, half, free[0], free[1:])
		wordsOfSecondHalf := (1<<half - 1) << (first + half)
		emit("VPBLENDD", wordsOfSecondHalf, ymm(free[0]), ymm(into), ymm(into))
	}
	gather(0, scanWidth, scanMasks, spareVectors)

	const lanesOfOwnArcs = scanScratch1
	emit("VPCMPGTD", ymm(scanArcs), ymm(scanEnd), ymm(lanesOfOwnArcs))
	emit("VPAND", ymm(scanLanes), ymm(lanesOfOwnArcs), ymm(lanesOfOwnArcs))
	emit("VPAND", ymm(lanesOfOwnArcs), ymm(scanMasks), ymm(scanMasks))
}

// uniteWords returns a register with the union of the eight words of scanUnion.
func uniteWords() register {
	const swapPairs, swapNeighbours = 0b01_00_11_10, 0b10_11_00_01
	emit("VEXTRACTI128", 1, ymm(scanUnion), xmm(temp))
	emit("VPOR", xmm(temp), xmm(scanUnion), xmm(scanUnion))
	for _, swap := range []int{swapPairs, swapNeighbours} {
		emit("VPSHUFD", swap, xmm(scanUnion), xmm(temp))
		emit("VPOR", xmm(temp), xmm(scanUnion), xmm(scanUnion))
	}
	lanes := newRegister()
	emit("VMOVD", xmm(scanUnion), lanes)
	return lanes
}

func (x *avx2) scanArcsOf(s scanOperands) register {
	return scanLoop(s, func(heads address) register {
		x.maskNonZero(scanMasks)
		if isSet("arcs") {
			x.storeKept(s.stepArcs.at(s.written), scanArcs)
		}
		x.move(scanScratch1, heads)
		return x.storeKeptPairs(s.steps.at(s.written), scanScratch1, scanMasks)
	})
}

// scanArcsOf joins each head and its mask to a step of 64 bits, so that eight steps fill one vector.
func (x avx512) scanArcsOf(s scanOperands) register {
	return scanLoop(s, func(heads address) register {
		const steps, order = scanScratch1, scanScratch2
		emit("VPTESTMD", ymm(scanMasks), ymm(scanMasks), opmask)
		if isSet("arcs") {
			emit("VPCOMPRESSD.Z", ymm(scanArcs), opmask, ymm(temp))
			emit("VMOVDQU", ymm(temp), s.stepArcs.at(s.written))
		}
		emit("VMOVDQU", heads, ymm(steps))
		x.move(order, interleaving())
		emit("VPERMT2D", scanMasks, order, steps)
		emit("VPCOMPRESSQ.Z", steps, opmask, steps)
		x.move(s.steps.at(s.written), steps)
		return x.countKept()
	})
}
