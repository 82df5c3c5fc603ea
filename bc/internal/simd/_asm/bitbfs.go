package main

// This file describes the kernels of simd.BitBFS, which runs a breadth-first search in each bit of a simd.Mask, and
// the kernel that counts such bits. For each vertex, seen has the lanes that have reached it.

func init() {
	define("gather", "(seen []Mask, start, tails []int32, lanes *Mask, candidates, found []int32, fresh []Mask) int",
		describeGather)
	define("markSeen", "(seen []Mask, lanes *Mask, found []int32, fresh []Mask)", describeMarkSeen)
	define("countLanes", "(masks, planes []Mask)", describeCountLanes)
}

// maskChunks returns how many vectors a simd.Mask fills, which is one or two.
func maskChunks() int { return constantOf("MaskLanes") / bitsPerByte / cpu.vectorBytes() }

// describeGather describes the kernel for BitBFS.Gather, one level of a bottom-up search. A candidate vertex is found
// in the active lanes that have not seen it, but have seen the tail of an arc into it. The arcs into v come from
// tails[start[v]:start[v+1]]. The kernel appends each such vertex to found and its lanes to fresh, and returns their
// number.
func describeGather() {
	chunks := maskChunks()
	activeLanes := []vector{row(0), row(1)}[:chunks]
	missingLanes := []vector{row(2), row(3)}[:chunks] // the active lanes that have not seen the candidate
	offeredLanes := []vector{row(4), row(5)}[:chunks] // the lanes that have seen any of its tails

	seen := pointer("seen")
	start := pointer("start")
	tails := pointer("tails")
	found := pointer("found")
	fresh := pointer("fresh")
	for i := range chunks {
		// The parameter lanes has the active lanes, which are those whose frontier is not empty.
		cpu.move(activeLanes[i], pointer("lanes").chunk(i))
	}
	candidate := pointer("candidates")
	foundCount := zeroed()
	candidate.each("candidates", func() {
		next := newLabel("next")
		seenAtCandidate := seen.element(candidate)
		for i := range chunks {
			cpu.move(missingLanes[i], seenAtCandidate.chunk(i))
			bits.andNot(missingLanes[i], activeLanes[i], missingLanes[i])
			cpu.zero(offeredLanes[i])
		}
		cpu.jumpIfBits(missingLanes, "==", next)

		v := load(candidate)
		arc := load(start.at(v))
		arcsEnd := load(start.at(v).next(1))
		loopUntilEqual(arc, arcsEnd, func() {
			seenAtTail := seen.element(tails.at(arc))
			for i := range chunks {
				bits.or(offeredLanes[i], offeredLanes[i], seenAtTail.chunk(i))
			}
			cpu.do("add", arc, 1)
		})

		// The candidate is written in any case, and counted only if it has fresh lanes.
		cpu.do("move", found.at(foundCount), v)
		freshAtCandidate := address{base: fresh.past(foundCount)}
		freshLanes := offeredLanes
		for i := range chunks {
			bits.and(freshLanes[i], offeredLanes[i], missingLanes[i])
			cpu.move(freshAtCandidate.chunk(i), freshLanes[i])
		}
		cpu.jumpIfBits(freshLanes, "==", next)
		cpu.change("increment", foundCount)
		cpu.label(next)
	})
	setResult(foundCount)
}

// describeMarkSeen describes the kernel for BitBFS.MarkSeen. It adds the fresh lanes of each found vertex to those that
// have seen the vertex, and to the active lanes, which it keeps in the row vectors.
func describeMarkSeen() {
	const vertexLanes = temp
	seen := pointer("seen")
	found := pointer("found")
	fresh := pointer("fresh")
	activeLanes := pointer("lanes")
	loadRow(activeLanes, maskChunks())
	found.each("found", func() {
		seenAtVertex := seen.element(found)
		for i := range maskChunks() {
			cpu.move(vertexLanes, fresh.chunk(i))
			bits.or(row(i), row(i), vertexLanes)
			bits.or(vertexLanes, vertexLanes, seenAtVertex.chunk(i))
			cpu.move(seenAtVertex.chunk(i), vertexLanes)
		}
		fresh.advance(1)
	})
	storeRow(activeLanes, maskChunks())
}

// describeCountLanes describes the kernel for LaneCounter.Add. For each lane it counts the masks that have the lane's
// bit, by the carry-save method of Harley and Seal. Plane k is a mask that holds bit k of every lane's count.
//
// The kernel takes simd.MasksPerAdd masks at a time. The planes that so many masks can change without a carry stay
// in the first row vectors, and the row vectors after those hold carries. The other planes are in memory.
func describeCountLanes() {
	heldPlanes := log2(constantOf("MasksPerAdd"))
	carry := row(heldPlanes)
	// The lanes are independent, so each chunk of the masks gets a pass of its own.
	for chunk := range maskChunks() {
		masks := pointer("masks").chunk(chunk)
		planes := pointer("planes").chunk(chunk)
		for k := range heldPlanes {
			cpu.move(row(k), planes.next(k))
		}
		loopUntilEqual(masks.base, masks.past(sliceLength("masks")), func() {
			addToHeldPlanes(heldPlanes, masks, carry)
			rippleCarry(planes.cursor().next(heldPlanes), carry)
			masks.advance(1 << heldPlanes)
		})
		for k := range heldPlanes {
			cpu.move(planes.next(k), row(k))
		}
	}
}

// addToHeldPlanes adds 2^k masks to the planes in row(0) to row(k-1), and leaves in carry what is due to plane k. It
// overwrites temp and the k vectors after carry.
func addToHeldPlanes(k int, masks address, carry vector) {
	if k == 0 {
		cpu.move(carry, masks)
		return
	}
	// Each half of the masks gives a carry into plane k-1.
	first := carry
	second := carry + 1
	addToHeldPlanes(k-1, masks, first)
	addToHeldPlanes(k-1, masks.next(1<<(k-1)), second)

	// A full adder takes both carries into that plane.
	const exactlyOne = temp
	plane := row(k - 1)
	both := first
	oneAndPlane := second
	bits.xor(exactlyOne, second, first)
	bits.and(both, second, first)
	bits.and(oneAndPlane, exactlyOne, plane)
	bits.xor(plane, exactlyOne, plane)
	bits.or(carry, oneAndPlane, both)
}

// rippleCarry adds a carry to a plane in memory, and advances through the higher planes until no lane carries.
func rippleCarry(plane address, carry vector) {
	const newBits = spare
	ripple := newLabel("ripple")
	cpu.label(ripple)
	bits.xor(newBits, carry, plane)
	bits.and(carry, carry, plane)
	cpu.move(plane, newBits)
	plane.advance(1)
	cpu.jumpIfBits([]vector{carry}, "!=", ripple)
}
