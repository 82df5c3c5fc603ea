package main

// This file describes the kernels of simd.Search that count paths, which is Brandes' forward pass. Most go over the
// runs of a trace, which runs.go explains, from the last to the first.
//
// The parameter kind says in which numbers paths are counted. A vertex can stand for several twins, its copies, and a
// path through it then stands for so many paths.

func init() {
	define("countPaths", "(kind countKind, runs []Run, steps []Step, counts unsafe.Pointer, "+
		"twins []twinCount, copies []float64)", describeCountPaths)
	define("largestCounts", "(kind countKind, vertices []int32, counts unsafe.Pointer, largest *Row)",
		describeLargestCounts)
	define("sumFactorProducts", "(runs []Run, steps []Step, stepArcs []int32, products []Row, "+
		"factors []float64)", describeSumFactorProducts)
}

// numberOfCounts returns the number that the parameter kind stands for, in the form that is being described.
func numberOfCounts() number {
	return map[string]number{"shortCounts": u16, "narrowCounts": f32, "wideCounts": f64}[settled["kind"]]
}

// forwardPass goes over all runs and their steps. For each run, it loads the tail's row into the row vectors, and emits
// atTail. For each step it emits atStep, and then add for each chunk of the head's row, with the mask set to the step's
// lanes.
func forwardPass(
	n number, rows address, atTail func(tail address), atStep func(step register), add func(i int, head address),
) {
	steps := pointer("steps")
	chunks := n.chunks(searchLanes)
	eachRunBackward(func(run address) {
		prefetchRow(rows.indexedBy(run.next(-runsAhead).field("Tail")))
		loadRow(rows.element(run.field("Tail")), chunks)
		atTail(run.field("Tail"))
		eachStepBackward(run, func(step register) {
			current := steps.at(step)
			prefetchRow(rows.indexedBy(current.next(-stepsAhead).field("Head")))
			headRow := rows.indexedBy(current.field("Head"))
			atStep(step)
			// The argument true lets the kernel skip the chunks in which the step has no lane.
			cpu.eachChunk(n, current.field("Mask"), chunks, true, func(i int) { add(i, headRow.chunk(i)) })
		})
	})
}

// describeCountPaths describes the kernel for Search.CountPaths. Each step adds its tail's path counts, times the
// tail's copies, to the path counts of its head.
func describeCountPaths() {
	const total = spare
	n := numberOfCounts()
	counts := n.rows(pointer("counts"), searchLanes)
	twins := pointer("twins")
	timesCopies := func(tail address) { multiplyByCopies(n, tail, twins.element(tail)) }
	forwardPass(n, counts, timesCopies, func(register) {}, func(i int, head address) {
		cpu.keep(n, total, row(i))
		n.add(total, total, head)
		cpu.move(head, total)
	})
}

// multiplyByCopies multiplies the path counts in the row vectors by the copies of the vertex whose number is at tail.
// The vertex's simd.twinCount is at twins. Most vertices have no twin, and then nothing is done.
func multiplyByCopies(n number, tail, twins address) {
	const copies = uniform
	done := newLabel("noTwins")
	cpu.jumpIf(twins.field("others"), "==", 0, done)
	multiplyFloatsBy := func(factor address) {
		cpu.broadcast(n, copies, factor)
		for i := range n.chunks(searchLanes) {
			n.multiply(row(i), row(i), copies)
		}
	}
	switch n {
	case u16:
		multiplyShortCounts(twins)
	case f32:
		multiplyFloatsBy(twins.field("narrow"))
	case f64:
		multiplyFloatsBy(pointer("copies").element(tail))
	}
	cpu.label(done)
}

// multiplyShortCounts multiplies the row vectors by the twins, and stops at the largest uint16 as sums do. A plain
// product would wrap round, so each count is first cut down to shortLimit. If it was larger, the twins are added once
// more. That gives shortLimit+1 times the twins, which exceeds MaxShortCount, so the sum stops.
func multiplyShortCounts(twins address) {
	const copies, limit, ones, excess = uniform, maximum, one, spare
	const oneInEachUint16 = 0x0001_0001_0001_0001
	// Each field holds its uint16 twice, so a broadcast of 32 bits fills every lane of 16 bits.
	cpu.broadcast(i32, copies, twins.field("short"))
	cpu.broadcast(i32, limit, twins.field("shortLimit"))
	cpu.fill(ones, oneInEachUint16)
	for i := range u16.chunks(searchLanes) {
		u16.subtract(excess, row(i), limit)
		u16.subtract(row(i), row(i), excess)
		u16.multiply(row(i), row(i), copies)
		u16.min(excess, excess, ones)
		u16.multiply(excess, excess, copies)
		u16.add(row(i), row(i), excess)
	}
}

// describeSumFactorProducts describes the kernel for Search.SumFactorProducts. It is like countPaths, but multiplies by
// the factor of each step's arc. The parameter products thus receives factored path counts, in which each path counts
// as the product of its factors.
func describeSumFactorProducts() {
	const factor, tailChunk = uniform, spare
	stepArcs := pointer("stepArcs")
	factors := pointer("factors")
	loadFactor := func(step register) { cpu.broadcast(f64, factor, factors.at(load(stepArcs.at(step)))) }
	forwardPass(f64, pointer("products"), func(address) {}, loadFactor, func(i int, head address) {
		cpu.keep(f64, tailChunk, row(i))
		cpu.addProductTo(head, factor, tailChunk)
	})
}

// describeLargestCounts describes the kernel for Search.LargestCount. It writes to largest, for each lane, the largest
// path count of any of the vertices.
func describeLargestCounts() {
	n := numberOfCounts()
	chunks := n.chunks(searchLanes)
	counts := n.rows(pointer("counts"), searchLanes)
	vertex := pointer("vertices")
	zeroRow(chunks)
	vertex.each("vertices", func() {
		vertexCounts := counts.element(vertex)
		for i := range chunks {
			n.max(row(i), row(i), vertexCounts.chunk(i))
		}
	})
	// The maxima are stored as they are, and then widened to float64 in place. Going from the last chunk to the first,
	// no chunk overwrites a number that has yet to be widened.
	largest := pointer("largest")
	storeRow(largest, chunks)
	for i := f64.chunks(searchLanes) - 1; i >= 0; i-- {
		n.loadFloats(spare, largest, i)
		cpu.move(largest.chunk(i), spare)
	}
}
