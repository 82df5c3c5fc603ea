package main

// This file describes the kernels of simd.Search for Brandes' backward pass. The pass serves one half of the lanes,
// from firstLane on, and goes over the runs of a trace, which runs.go explains.
//
// A vertex's row holds the traffic on each path into it, and initDependencies starts that with what ends there. Each
// step then adds its head's row to its tail's. The tail's path counts times what was added are the load along the arc
// and through the tail. The steps of a run are summed in the row vectors, so that the tail's row is written only once.
//
// The parameter counts has whole rows, but points to the first lane of the half. Its numbers are of the given kind.

func init() {
	define("initDependencies", "(kind countKind, vertices []int32, counts unsafe.Pointer, "+
		"rows []halfRow, send *halfRow, receive []float64)", describeInitDependencies)
	const common = "arcs bool, runs []Run, steps []Step, stepArcs []int32, firstLane int, " +
		"counts unsafe.Pointer, rows []halfRow, multipliers, vertexLoads, arcLoads []float64)"
	define("accumulate", "(kind countKind, "+common, describeAccumulate)
	define("accumulateWithFactors", "("+common, describeAccumulateWithFactors)
}

// halfLanes is the number of lanes in a backward pass.
var halfLanes = constantOf("HalfLanes")

// prefetchHalfOfCounts asks for the path counts of one half, at the vertex whose number is at index.
func prefetchHalfOfCounts(n number, counts, index address) {
	prefetchRow(n.rows(counts.indexedBy(index), halfLanes))
}

// describeInitDependencies describes the kernel for Search.InitDependencies. It sets the row of each of the vertices
// to the traffic that ends there on each path: the source's weight times the vertex's, divided by the path count.
func describeInitDependencies() {
	const receiveWeight, pathCounts, trafficPerPath = uniform, spare, temp
	n := numberOfCounts()
	counts := n.rows(pointer("counts"), searchLanes)
	rows := pointer("rows")
	receiveWeights := pointer("receive")
	vertex := pointer("vertices")
	chunks := f64.chunks(halfLanes)
	// The weights of the sources stay in the row vectors.
	loadRow(pointer("send"), chunks)
	vertex.each("vertices", func() {
		prefetchHalfOfCounts(n, counts, vertex.next(verticesAhead))
		prefetchRow(rows.indexedBy(vertex.next(verticesAhead)))
		vertexCounts := counts.element(vertex)
		vertexRow := rows.element(vertex)
		cpu.broadcast(f64, receiveWeight, receiveWeights.at(load(vertex)))
		for i := range chunks {
			n.loadFloats(pathCounts, vertexCounts, i)
			f64.divide(trafficPerPath, receiveWeight, pathCounts)
			f64.multiply(trafficPerPath, trafficPerPath, row(i))
			cpu.move(vertexRow.chunk(i), trafficPerPath)
		}
	})
}

// A backwardPass holds the addresses of either kernel that accumulates.
type backwardPass struct {
	countNumber number  // the number in which path counts are held
	hasFactors  bool    // whether each arc has a factor; otherwise each tail has a number of copies
	steps       address // by step
	halfMasks   address // like steps, but moved on so that the field Mask begins with the lanes of this half
	counts      address // by vertex: a row of path counts, factored if hasFactors
	rows        address // by vertex: a row of traffic per path
	multipliers address // the factors by arc if hasFactors, or else the copies by vertex
	// stepArcs is by step, and arcLoads by arc. They are set only where they are needed.
	stepArcs, arcLoads address
}

// multiplier is the vector that holds the current entry of backwardPass.multipliers.
const multiplier = uniform

// pathsToTail returns the vector with chunk i of the current tail's path counts. It is one of the row vectors that a
// half row leaves free.
func pathsToTail(i int) vector { return row(f64.chunks(halfLanes) + i) }

// describeAccumulate describes the kernel accumulate, in which a step multiplies by its tail's copies, the number of
// twins that the tail stands for.
func describeAccumulate() { backwardPass{countNumber: numberOfCounts()}.describe() }

// describeAccumulateWithFactors describes the kernel accumulateWithFactors, in which a step multiplies by its arc's
// factor. The parameter counts has the factored counts.
func describeAccumulateWithFactors() { backwardPass{countNumber: f64, hasFactors: true}.describe() }

func (p backwardPass) describe() {
	p.steps = pointer("steps")
	p.counts = p.countNumber.rows(pointer("counts"), searchLanes)
	p.rows = pointer("rows")
	p.multipliers = pointer("multipliers")
	if isSet("arcs") || p.hasFactors {
		p.stepArcs = pointer("stepArcs")
	}
	if isSet("arcs") {
		p.arcLoads = pointer("arcLoads")
	}
	// The masks of this half begin so many bytes into a whole mask.
	maskOffset := load(parameter("firstLane"))
	cpu.do("shiftRight", maskOffset, log2(bitsPerByte))
	p.halfMasks = p.steps.cursor()
	cpu.do("add", p.halfMasks.base, maskOffset)

	run := pointer("runs")
	run.each("runs", func() {
		noLanes := newLabel("noLanes")
		upcomingTail := run.next(runsAhead).field("Tail")
		prefetchHalfOfCounts(p.countNumber, p.counts, upcomingTail)
		prefetchRow(p.rows.indexedBy(upcomingTail))
		halfMask := run.field("Mask").as("uint16")
		halfMask.index, halfMask.scale = maskOffset, 1
		cpu.jumpIf(load(halfMask), "==", 0, noLanes)
		p.takeRun(run)
		cpu.label(noLanes)
	})
}

// takeRun sums the rows of a run's heads, and adds that sum to the tail's row and to the tail's load.
func (p backwardPass) takeRun(run address) {
	const tailLoad = sum
	chunks := f64.chunks(halfLanes)
	tail := run.field("Tail")
	tailCounts := p.counts.element(tail)
	for i := range chunks {
		p.countNumber.loadFloats(pathsToTail(i), tailCounts, i)
	}
	// Copies are the same for the whole run, so they are multiplied into the counts once.
	if !p.hasFactors {
		cpu.broadcast(f64, multiplier, p.multipliers.at(load(tail)))
		for i := range chunks {
			f64.multiply(pathsToTail(i), pathsToTail(i), multiplier)
		}
	}
	zeroRow(chunks)
	eachStep(run, p.takeStep)

	tailRow := p.rows.element(tail)
	for i := range chunks {
		multiplyOrAdd(i, tailLoad, row(i), pathsToTail(i))
		// Factors have been applied step by step.
		if p.hasFactors {
			f64.add(row(i), row(i), tailRow.chunk(i))
			cpu.move(tailRow.chunk(i), row(i))
		} else {
			cpu.addProductTo(tailRow.chunk(i), multiplier, row(i))
		}
	}
	cpu.addSumTo(pointer("vertexLoads").at(load(tail)))
}

// multiplyOrAdd emits term number i of a sum of products. The first term starts the total.
func multiplyOrAdd(i int, total, a, b vector) {
	if i == 0 {
		f64.multiply(total, a, b)
	} else {
		f64.addProduct(total, a, b)
	}
}

// takeStep adds a head's row to the row vectors, in the step's lanes. If the parameter arcs is set, it also adds to the
// load of the step's arc. That load is the tail's path counts times the head's traffic per path, summed over the lanes.
func (p backwardPass) takeStep(step register) {
	const headTraffic, arcLoad = spare, sum
	head := p.steps.at(step).field("Head")
	prefetchRow(p.rows.indexedBy(p.steps.at(step).next(stepsAhead).field("Head")))
	headRow := p.rows.indexedBy(head)
	if p.hasFactors {
		cpu.broadcast(f64, multiplier, p.multipliers.at(load(p.stepArcs.at(step))))
	}
	mask := p.halfMasks.at(step).field("Mask")

	if !isSet("arcs") {
		// The argument true lets the kernel skip the chunks in which the step has no lane.
		cpu.eachChunk(f64, mask, f64.chunks(halfLanes), true, func(i int) {
			if p.hasFactors {
				cpu.where("addProduct", row(i), multiplier, headRow.chunk(i))
			} else {
				cpu.where("add", row(i), row(i), headRow.chunk(i))
			}
		})
		return
	}

	cpu.prefetch(p.arcLoads.at(load(p.stepArcs.at(step).next(stepsAhead))))
	cpu.eachChunk(f64, mask, f64.chunks(halfLanes), false, func(i int) {
		if p.hasFactors {
			cpu.keepProduct(headTraffic, multiplier, headRow.chunk(i))
		} else {
			cpu.keep(f64, headTraffic, headRow.chunk(i))
		}
		f64.add(row(i), row(i), headTraffic)
		multiplyOrAdd(i, arcLoad, headTraffic, pathsToTail(i))
	})
	cpu.addSumTo(p.arcLoads.at(load(p.stepArcs.at(step))))
}
