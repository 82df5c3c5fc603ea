package main

// This file describes the kernels of simd.Search, which runs Brandes' algorithm for a batch of sources. Its passes go
// over the trace, a list of steps. A simd.Step is a tight arc with the mask of the lanes in which the arc is tight.
//
// A vertex can stand for several twins, its copies, and a path through it then stands for so many paths. If the
// parameter narrow is set, path counts are float32, and so are the copies that countPaths takes.

var (
	// searchLanes is the number of sources in a batch.
	searchLanes = constantOf("SearchLanes")
	// prefetchSteps is how many steps ahead rows are prefetched. Callers pad their steps by so many on either side.
	prefetchSteps = constantOf("StepPadding")
)

func init() {
	define("countPaths", "(narrow bool, steps []Step, counts, copies unsafe.Pointer)", describeCountPaths)
	define("initDependencies", "(narrow bool, vertices, ahead []int32, counts unsafe.Pointer, rows []Row, send *Row, "+
		"receive []float64, maximum *maximum)", describeInitDependencies)
	define("accumulate", "(arcs, narrow bool, steps []Step, counts unsafe.Pointer, rows []Row, "+
		"copies, through, along []float64)", describeAccumulate)
	define("sumFactorProducts", "(steps []Step, weights []Row, factors []float64)", describeSumFactorProducts)
	define("accumulateWithFactors", "(arcs bool, steps []Step, weights, rows []Row, factors, through, along []float64)",
		describeSpreadWithFactors)
}

// prefetchRow asks for every cache line of a row.
func prefetchRow(wholeRow address) {
	const cacheLineBytes = 64
	for offset := 0; offset < wholeRow.size(); offset += cacheLineBytes {
		cpu.prefetch(wholeRow.plus(offset))
	}
}

// describeCountPaths describes the kernel for Search.CountPaths. Each step adds its tail's path counts, times the
// tail's copies, to the path counts of its head.
func describeCountPaths() {
	n := narrowIf("narrow", f32)
	counts := n.rows(pointer("counts"), searchLanes)
	copies := pointer("copies").as(n.name)
	forwardPass(n, counts, copies, "Tail")
}

// describeSumFactorProducts describes the kernel for Search.SumFactorProducts. It is like countPaths, but multiplies by
// the factor of each step's arc. The parameter weights thus receives factored path counts, in which each path counts as
// the product of its factors.
func describeSumFactorProducts() {
	factoredCounts := pointer("weights")
	factors := pointer("factors")
	forwardPass(f64, factoredCounts, factors, "Arc")
}

// forwardPass goes over the parameter steps. In a step's lanes it adds the tail's row, times a multiplier, to the
// head's row. The multiplier's index is in the step's field indexField.
func forwardPass(n number, rows, multipliers address, indexField string) {
	const multiplier, tailChunk = uniform, temp
	step := pointer("steps")
	step.each("steps", func() {
		prefetchRow(rows.element(step.next(prefetchSteps).field("Head")))
		tailRow := rows.element(step.field("Tail"))
		headRow := rows.element(step.field("Head"))
		cpu.broadcast(n, multiplier, multipliers.element(step.field(indexField)))
		// The argument true lets the kernel skip the chunks in which the step has no lane.
		cpu.eachChunk(n, step.field("Mask"), n.chunks(searchLanes), true, func(i int) {
			cpu.keep(n, tailChunk, tailRow.chunk(i))
			cpu.addProductTo(n, headRow.chunk(i), multiplier, tailChunk)
		})
	})
}

// describeInitDependencies describes the kernel for Search.InitDependencies, which starts the backward pass. It sets
// the row of each of the vertices to the traffic that ends there on each path: the source's weight times the vertex's,
// divided by the path count. It also notes the largest path count. The slice ahead is as long as vertices, and says
// whose rows to prefetch.
func describeInitDependencies() {
	const receiveWeight, pathCounts, trafficPerPath = uniform, spare, temp
	n := narrowIf("narrow", f32)
	counts := n.rows(pointer("counts"), searchLanes)
	rows := pointer("rows")
	receiveWeights := pointer("receive")
	vertex := pointer("vertices")
	ahead := pointer("ahead")
	sendWeights := pointer("send")
	largestCount := pointer("maximum")
	// The largest count so far stays in a vector during the loop, where noteMaximum raises it. The
	// caller uses it to learn whether any count was too large.
	cpu.loadMaximum(largestCount)
	vertex.each("vertices", func() {
		prefetchRow(counts.element(ahead))
		prefetchRow(rows.element(ahead))
		ahead.advance(1)
		vertexCounts := counts.element(vertex)
		vertexRow := rows.element(vertex)
		cpu.broadcast(f64, receiveWeight, receiveWeights.element(vertex))
		for i := range f64.chunks(searchLanes) {
			n.loadFloats(pathCounts, vertexCounts, i)
			cpu.noteMaximum(pathCounts)
			f64.divide(trafficPerPath, receiveWeight, pathCounts)
			f64.multiply(trafficPerPath, trafficPerPath, sendWeights.chunk(i))
			cpu.move(vertexRow.chunk(i), trafficPerPath)
		}
	})
	cpu.storeMaximum(largestCount)
}
