package main

// This file describes the kernels accumulate and accumulateWithFactors, whose plain Go reference is Search.Accumulate.
// They are Brandes' backward pass over a trace, which is a list of steps: tight arcs, each with the lanes in which it
// is tight.
//
// A vertex's row holds the traffic on each path into it, and InitDependencies has started that with what ends there.
// From the last step to the first, each step adds its head's row to its tail's. The tail's path counts times what was
// added are the load along the arc and through the tail. Consecutive steps with one tail form a run, which is summed
// in the row vectors, so that the tail's row is written only once.

// A backwardPass holds the addresses of either kernel.
type backwardPass struct {
	countNumber number  // the number in which path counts are held
	hasFactors  bool    // whether each arc has a factor; otherwise each tail has a number of copies
	firstStep   address // the start of the trace
	step        address // the step that was taken last; it starts past the end of the trace
	counts      address // by vertex: a row of path counts, factored if hasFactors
	rows        address // by vertex: a row of traffic per path
	multipliers address // the factors by arc if hasFactors, or else the copies by vertex
	vertexLoads address
	arcLoads    address // used only if the parameter arcs is set
}

// stepMultiplier is the vector that holds the current step's entry of backwardPass.multipliers.
const stepMultiplier = uniform

// describeAccumulate describes the kernel accumulate, in which a step multiplies by its tail's copies, the
// number of twins that the tail stands for.
func describeAccumulate() {
	p := backwardPass{countNumber: narrowIf("narrow", f32)}
	p.describe("counts", "copies")
}

// describeSpreadWithFactors describes the kernel accumulateWithFactors, in which a step multiplies by its
// arc's factor. The parameter weights has the factored counts.
func describeSpreadWithFactors() {
	p := backwardPass{countNumber: f64, hasFactors: true}
	p.describe("weights", "factors")
}

// describe emits the pass, given the names of the two parameters in which the kernels differ.
func (p backwardPass) describe(countsParameter, multipliersParameter string) {
	p.firstStep = pointer("steps")
	p.counts = p.countNumber.rows(pointer(countsParameter), searchLanes)
	p.rows = pointer("rows")
	p.multipliers = pointer(multipliersParameter)
	// The parameters through and along sum the loads through each vertex, and along each arc.
	p.vertexLoads = pointer("through")
	p.arcLoads = pointer("along")
	// finishRun needs this 1 as its multiplier.
	if p.hasFactors {
		fillFloat(one, 1)
	}
	p.step = address{base: p.firstStep.past(sliceLength("steps")), item: p.firstStep.item}
	loopUntilEqual(p.step.base, p.firstStep.base, p.takeRun)
}

// takeRun takes the run of steps that ends just before p.step.
func (p backwardPass) takeRun() {
	nextTail := p.step.next(-1).field("Tail") // This address moves with p.step.
	tail := load(nextTail)
	tailCounts := p.counts.element(nextTail)
	tailRow := p.rows.element(nextTail)
	if !p.hasFactors {
		cpu.broadcast(f64, stepMultiplier, p.multipliers.at(tail))
	}
	// Callers pad the trace in front, so this step can be read even near the start.
	upcomingTail := p.step.next(-prefetchSteps).field("Tail")
	prefetchRow(p.counts.element(upcomingTail))
	prefetchRow(p.rows.element(upcomingTail))
	zeroRow(f64.chunks(searchLanes))

	sameTail := newLabel("sameTail")
	done := newLabel("done")
	cpu.label(sameTail)
	p.takeStep(tailCounts)
	cpu.jumpIf(p.step.base, "==", p.firstStep.base, done)
	cpu.jumpIf(nextTail, "==", tail, sameTail)
	cpu.label(done)

	p.finishRun(tail, tailCounts, tailRow)
}

// takeStep moves back by one step, and adds its head's row to the row vectors in the step's lanes. If the parameter
// arcs is set, it also adds to the load of the step's arc.
func (p backwardPass) takeStep(tailCounts address) {
	const headTraffic, pathCounts, arcLoad = temp, spare, sum
	cpu.do("subtract", p.step.base, p.step.size())
	prefetchRow(p.rows.element(p.step.next(-prefetchSteps).field("Head")))
	headRow := p.rows.element(p.step.field("Head"))
	if p.hasFactors {
		cpu.broadcast(f64, stepMultiplier, p.multipliers.element(p.step.field("Arc")))
	}
	// The argument true lets the kernel skip the chunks in which the step has no lane.
	eachChunk := func(body func(i int)) {
		cpu.eachChunk(f64, p.step.field("Mask"), f64.chunks(searchLanes), true, body)
	}

	if !isSet("arcs") {
		eachChunk(func(i int) {
			if p.hasFactors {
				cpu.where("addProduct", row(i), stepMultiplier, headRow.chunk(i))
			} else {
				cpu.where("add", row(i), row(i), headRow.chunk(i))
			}
		})
		return
	}

	// The arc's load is the tail's path counts times the head's traffic per path, summed over the
	// step's lanes, times the step's multiplier.
	cpu.zero(arcLoad)
	eachChunk(func(i int) {
		cpu.keep(f64, headTraffic, headRow.chunk(i))
		p.countNumber.loadFloats(pathCounts, tailCounts, i)
		if p.hasFactors {
			f64.addProduct(row(i), stepMultiplier, headTraffic)
		} else {
			f64.add(row(i), row(i), headTraffic)
		}
		f64.addProduct(arcLoad, headTraffic, pathCounts)
	})
	f64.multiply(arcLoad, arcLoad, stepMultiplier)
	cpu.addSumTo(p.arcLoads.element(p.step.field("Arc")))
}

// finishRun adds the run's sum in the row vectors to the tail's row, and to the tail's load. Copies are the same for
// the whole run, so they are multiplied in only now. Factors were applied step by step, so their multiplier is 1.
func (p backwardPass) finishRun(tail register, tailCounts, tailRow address) {
	const pathCounts, tailLoad = spare, sum
	if p.hasFactors {
		cpu.move(stepMultiplier, one)
	}
	cpu.zero(tailLoad)
	for i := range f64.chunks(searchLanes) {
		p.countNumber.loadFloats(pathCounts, tailCounts, i)
		f64.addProduct(tailLoad, row(i), pathCounts)
		cpu.addProductTo(f64, tailRow.chunk(i), stepMultiplier, row(i))
	}
	f64.multiply(tailLoad, tailLoad, stepMultiplier)
	cpu.addSumTo(p.vertexLoads.at(tail))
}
